using System.Numerics;
using Helicon.Data;
using Helicon.Modeling;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Imaging.OneWay;

/// <summary>
/// Migrates a line shot by shot. The source's wave S and the recorded wave R are continued down together, and the image at the subsurface
/// half-offset h is the sum over frequency of conj S(x - h) R(x + h).
/// </summary>
internal sealed class ShotProfile : StreamedMigration
{
    private readonly ImageVelocity _velocity;
    private readonly IReadOnlyList<Shot> _shots;
    private readonly MigrationOptions _options;
    private readonly Sharing _sharing;
    private readonly FrequencyBand _band;
    private readonly float[] _slowness;
    private readonly long[] _starts;
    private readonly int _side;

    private ShotProfile(ImageVelocity velocity, Axis time, IReadOnlyList<Shot> shots, int side, MigrationOptions options, Sharing sharing)
        : base(new(velocity.Columns, (2 * side) + 1, velocity.Vertical.Length), new(shots.Sum(shot => shot.Receivers.Count), time.Length))
    {
        (_velocity, _shots, _side, _options, _sharing, _slowness) = (velocity, shots, side, options, sharing, velocity.LayerSlowness());
        _starts = Runs.Starts(shots.Select(shot => (long)shot.Receivers.Count));

        // A spike sends out waves that lead by 45°. This turn makes a zero-phase event into a zero-phase image.
        _band = new(time, 1.2 * Math.Max(time.Last, velocity.MeanInTime(time).Times[^1]), options.HighestFrequency!.Value, options.LineSource ? 90 : 45);
    }

    public FrequencyBand Band => _band;

    private Axis X => _velocity.Space[0];

    private int Levels => ModelShape.Samples;

    private int Shifts => ModelShape[1];

    public long Bytes => (X.Length + 100L) * ((8 * Levels * Shifts) + (2 * sizeof(float) * Lanes.Count * (Levels + 16)));

    /// <summary>Returns the operator, and the subsurface half-offsets of its image, which go as far as <paramref name="reach"/>.</summary>
    public static (StreamedMigration Kernel, Axis Shifts) For(ImageVelocity velocity, Axis time, IReadOnlyList<Shot> shots, double reach, MigrationOptions options, Sharing sharing)
    {
        double step = velocity.Space[0].Interval;
        int side = Math.Min(32, (int)Math.Ceiling(reach / step));
        return (new ShotProfile(velocity, time, shots, side, options, sharing), new((2 * side) + 1, step, -side * step));
    }

    public override void Migrate(LazyGrid data, Span<float> image)
    {
        (Runs runs, int column) = (Sharing.Cut(_shots.Count, 1), Shifts * Levels);
        (int First, int End)[] spans = [.. Enumerable.Range(0, runs.Count).Select(run => runs.Members(run).Select(Window).ToArray())
            .Select(windows => (windows.Min(window => window.First), windows.Max(window => window.First + window.Count)))];
        _sharing.Sum(runs.Count, Bytes, run => (spans[run].First * column, (spans[run].End - spans[run].First) * column), (run, workers, part) =>
        {
            foreach (int shot in runs.Members(run).Where(shot => Window(shot).Count > 1 && _shots[shot].Receivers.Count > 0))
            {
                ((int first, int count), int traces) = (Window(shot), _shots[shot].Receivers.Count);
                (var spectra, float[] layers) = (new Pair[_band.Groups * traces], new float[count * column]);
                _band.Analyze(data.Fetch([.. Enumerable.Range((int)_starts[shot], traces)]), spectra, 0, traces);
                Shoot(shot, spectra, layers, migrates: true, workers);
                Transposition.Add(layers, Levels, part.AsSpan((first - spans[run].First) * column, layers.Length));
            }
        }, image);
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        (Runs runs, int column, int samples, float[] image) = (Sharing.Cut(_shots.Count, 1), Shifts * Levels, DataShape.Samples, [.. model]);
        int Start(int shot) => (int)_starts[shot] * samples;
        _sharing.Sum(runs.Count, Bytes, run => (Start((int)runs.Start(run)), Start((int)runs.Start(run + 1)) - Start((int)runs.Start(run))), (run, workers, part) =>
        {
            foreach (int shot in runs.Members(run).Where(shot => Window(shot).Count > 1))
            {
                ((int first, int count), int traces) = (Window(shot), _shots[shot].Receivers.Count);
                (var spectra, float[] layers) = (new Pair[_band.Groups * traces], new float[count * column]);
                Transposition.Add(image.AsSpan(first * column, layers.Length), count * Shifts, layers);
                Shoot(shot, spectra, layers, migrates: false, workers);
                _band.Synthesize(spectra, 0, traces, part.AsSpan(Start(shot) - Start((int)runs.Start(run)), traces * samples));
            }
        }, data);
    }

    /// <summary>The columns under a shot's spread and its aperture; none if the source is beyond the image.</summary>
    public (int First, int Count) Window(int shot)
    {
        (double aperture, double[] places) = (_options.Aperture ?? _velocity.Vertical.Last / 2, [.. _shots[shot].Receivers.Append(_shots[shot].Source).Select(place => place.X)]);
        int first = (int)Math.Clamp(X.IndexOf(places.Min() - aperture), 0, X.Length - 1), last = (int)Math.Clamp(X.IndexOf(places.Max() + aperture) + 1, 0, X.Length - 1);
        return (first, _velocity.ColumnAt(new(places[^1], 0)) < 0 ? 0 : last + 1 - first);
    }

    public ShotWaves Waves(int shot, Workers workers) => new(_velocity, _slowness, _shots[shot], Window(shot), _options, workers.Cancellation);

    /// <summary>Goes between a shot's spectra and its image, which is stored depth after depth.</summary>
    private void Shoot(int shot, Pair[] spectra, float[] layers, bool migrates, Workers workers)
    {
        ShotWaves waves = Waves(shot, workers);
        (Wave source, Wave recorded, Extrapolator extrapolator, int cells, int border, int count) = (waves.Source, waves.Recorded, waves.Extrapolator, waves.Cells, waves.Border, Window(shot).Count);
        using Borrowed<Lanes> kept = new(migrates ? 0 : Levels * 2 * cells);
        for (int group = 0, traces = _shots[shot].Receivers.Count; group < _band.Groups; group++)
        {
            waves.Start(_band.Frequencies(group), migrates ? spectra.AsSpan(group * traces, traces) : []);
            for (int level = 0; level < Levels; level++)
            {
                if (migrates)
                {
                    Correlate(source.All, recorded.All, border, layers.AsSpan(level * count * Shifts, count * Shifts));
                }
                else
                {
                    source.All.CopyTo(kept.Span[(level * 2 * cells)..]);
                }

                waves.Prepare(level);
                extrapolator.Step(source, adjoint: true);
                if (migrates)
                {
                    extrapolator.Step(recorded, adjoint: false);
                }
            }

            for (int level = Levels - 1; level >= 0 && !migrates; level--)
            {
                waves.Prepare(level);
                extrapolator.Step(recorded, adjoint: true);
                Scatter(kept.Span.Slice(level * 2 * cells, 2 * cells), recorded.All, border, layers.AsSpan(level * count * Shifts, count * Shifts));
            }

            waves.Record(migrates ? [] : spectra.AsSpan(group * traces, traces));
        }
    }

    public void Correlate(ReadOnlySpan<Lanes> source, ReadOnlySpan<Lanes> recorded, int border, Span<float> image)
    {
        for (int at = 0, cell = border, cells = source.Length / 2; at < image.Length; cell++)
        {
            for (int shift = -_side; shift <= _side; shift++)
            {
                image[at++] += Vector.Sum(Vector.MultiplyAddEstimate(source[cell - shift], recorded[cell + shift], source[cells + cell - shift] * recorded[cells + cell + shift]));
            }
        }
    }

    /// <summary>The adjoint of <see cref="Correlate"/> for the recorded wave. With a <paramref name="sign"/> of -1, the two waves change roles.</summary>
    public void Scatter(ReadOnlySpan<Lanes> source, Span<Lanes> recorded, int border, ReadOnlySpan<float> image, int sign = 1)
    {
        for (int at = 0, cell = border, cells = source.Length / 2; at < image.Length; cell++)
        {
            for (int shift = -_side * sign, end = at + Shifts; at < end; shift += sign, at++)
            {
                recorded[cell + shift] += source[cell - shift] * image[at];
                recorded[cells + cell + shift] += source[cells + cell - shift] * image[at];
            }
        }
    }
}
