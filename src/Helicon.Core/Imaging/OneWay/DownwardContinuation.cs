using System.Numerics;
using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Imaging.OneWay;

/// <summary>Where the traces of some data go on a wave's grid, and which of its cells make the image.</summary>
/// <param name="Grid">The grid.</param>
/// <param name="Taps">For each trace, the cells that it adds to, and with what weight.</param>
/// <param name="Columns">For each cell, the columns of the velocities under its source and its receiver.</param>
/// <param name="Imaged">The cell of each trace of the image.</param>
internal sealed record WaveLayout(WaveGrid Grid, (int Cell, float Weight)[][] Taps, (int Source, int Receiver)[] Columns, int[] Imaged);

/// <summary>Continues one wavefield downwards, frequency by frequency, and takes the image at time zero: of a stack, or of a whole survey as it sinks.</summary>
internal sealed class DownwardContinuation(ImageVelocity velocity, Axis time, WaveLayout layout, double degrees, MigrationOptions options, Sharing sharing)
    : StreamedMigration(new(layout.Imaged.Length, velocity.Vertical.Length), new(layout.Taps.Length, time.Length))
{
    private const int TracesAtOnce = 256;

    private readonly FrequencyBand _band = new(time, 1.3 * Math.Max(time.Last, velocity.MeanInTime(time).Times[^1]), options.HighestFrequency!.Value, degrees);
    private readonly float[] _slowness = velocity.LayerSlowness();

    private int Cells => layout.Grid.Shape.Count;

    private int Floats => 2 * Lanes.Count * Cells;

    public static DownwardContinuation PostStack(ImageVelocity velocity, Axis time, MigrationOptions options, Sharing sharing)
    {
        var grid = new WaveGrid(velocity.Space);
        int[] columns = [.. Enumerable.Range(0, grid.Shape.Count)
            .Select(cell => velocity.Grid.Shape.Spatial.Index([.. grid.Place(cell).Zip(velocity.Space, (index, axis) => Math.Clamp(index, 0, axis.Length - 1))]))];
        return new(velocity, time, new(grid, Array.ConvertAll(grid.Cells, cell => new[] { (cell, 1f) }), [.. columns.Zip(columns)], grid.Cells), 0, options, sharing);
    }

    public override void Migrate(LazyGrid data, Span<float> image)
    {
        (var spectra, var some) = (new Pair[new Shape(_band.Groups, Cells).Count], new Pair[_band.Groups * TracesAtOnce]);
        foreach (int[] traces in Enumerable.Range(0, DataShape.Traces).Chunk(TracesAtOnce))
        {
            _band.Analyze(data.Fetch(traces), some, 0, TracesAtOnce);
            Exchange(traces, some, spectra, toGrid: true);
        }

        (Runs runs, float[] layers, int[] imaged) = (Sharing.Cut(_band.Groups, ModelShape.Count), new float[image.Length], layout.Imaged);
        sharing.Sum(runs.Count, Extrapolator.Bytes(layout.Grid), _ => (0, layers.Length), (run, workers, part) => Sweep(runs.Members(run), workers, migrates: true,
            (group, wave) => Enumerable.Range(0, Cells).ToList().ForEach(cell => wave[cell] = spectra[(group * Cells) + cell]),
            (level, wave) =>
            {
                Span<Lanes> real = wave.Real;
                for (int trace = 0, at = level * imaged.Length; trace < imaged.Length; trace++)
                {
                    part[at + trace] += Vector.Sum(real[imaged[trace]]);
                }
            }), layers);
        Transposition.Add(layers, ModelShape.Samples, image);
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        (Runs runs, float[] layers, int[] imaged) = (Sharing.Cut(_band.Groups, 1), new float[model.Length], layout.Imaged);
        (var spectra, var some) = (new Pair[new Shape(_band.Groups, Cells).Count], new Pair[_band.Groups * TracesAtOnce]);
        Transposition.Add(model, imaged.Length, layers);
        sharing.Sum(runs.Count, Extrapolator.Bytes(layout.Grid), run => ((int)runs.Start(run) * Floats, runs.Length(run) * Floats), (run, workers, part) =>
            Sweep(runs.Members(run), workers, migrates: false,
            (group, wave) => Enumerable.Range(0, Cells).ToList()
                .ForEach(cell => MemoryMarshal.Cast<float, Pair>(part.AsSpan())[((group - (int)runs.Start(run)) * Cells) + cell] = wave[cell]),
            (level, wave) =>
            {
                Span<Lanes> real = wave.Real;
                for (int trace = 0, at = level * imaged.Length; trace < imaged.Length; trace++)
                {
                    real[imaged[trace]] += new Lanes(layers[at + trace]);
                }
            }), MemoryMarshal.Cast<Pair, float>(spectra.AsSpan()));
        foreach (int[] traces in Enumerable.Range(0, DataShape.Traces).Chunk(TracesAtOnce))
        {
            Array.Clear(some);
            Exchange(traces, some, spectra, toGrid: false);
            _band.Synthesize(some, 0, TracesAtOnce, data.Slice(traces[0] * time.Length, traces.Length * time.Length));
        }
    }

    private void Exchange(int[] traces, Pair[] some, Pair[] spectra, bool toGrid)
    {
        for (int group = 0; group < _band.Groups; group++)
        {
            for (int row = 0; row < traces.Length; row++)
            {
                foreach ((int cell, float weight) in layout.Taps[traces[row]])
                {
                    ref Pair trace = ref some[(group * TracesAtOnce) + row], grid = ref spectra[(group * Cells) + cell];
                    (toGrid ? ref grid : ref trace) += (toGrid ? trace : grid) * weight;
                }
            }
        }
    }

    /// <summary>Takes each group of frequencies down from the surface, or up to it, and visits it there and at every depth.</summary>
    private void Sweep(int[] groups, Workers workers, bool migrates, Action<int, Wave> atSurface, Action<int, Wave> atLevel)
    {
        (var extrapolator, var wave, float[] layer, int levels) = (new Extrapolator(layout.Grid, options), new Wave(Cells), new float[Cells], ModelShape.Samples);
        foreach (int group in groups)
        {
            extrapolator.Tune(_band.Frequencies(group));
            wave.All.Clear();
            (migrates ? atSurface : null)?.Invoke(group, wave);
            atLevel(migrates ? 0 : levels - 1, wave);
            for (int turn = 0; turn < levels - 1; turn++)
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                int level = migrates ? turn : levels - 2 - turn;
                ReadOnlySpan<float> slowness = _slowness.AsSpan(level * velocity.Columns, velocity.Columns);
                for (int cell = 0; cell < layer.Length; cell++)
                {
                    layer[cell] = slowness[layout.Columns[cell].Source] + slowness[layout.Columns[cell].Receiver];
                }

                extrapolator.Prepare(layer, (float)velocity.Vertical.Interval, velocity.InTime);
                extrapolator.Step(wave, adjoint: !migrates);
                atLevel(migrates ? level + 1 : level, wave);
            }

            (migrates ? null : atSurface)?.Invoke(group, wave);
        }
    }
}
