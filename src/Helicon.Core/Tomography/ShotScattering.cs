using System.Numerics;
using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Imaging;
using Helicon.Imaging.OneWay;
using Helicon.Inversion;
using Helicon.Modeling;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Tomography;

/// <summary>
/// The derivative of a shot-profile image by the slowness, in the Born approximation (Sava, 2000). Each layer scatters from a wave U the wave
/// ± i ω Δz δs (1 + X²/2 + 3X⁴/8 + 5X⁶/16 + 35X⁸/128) U, where X = k / ω s and the series is 1 / cos θ. The scattered waves go on down as the others do,
/// and the image changes by conj δS · R + conj S · δR.
/// Split-step migration bends waves by a layer's mean slowness alone, so if <c>isSplitStep</c>, the terms in X take the mean δs.
/// </summary>
internal sealed class ShotScattering(ShotProfile profile, LazyGrid data, IReadOnlyList<Shot> shots, Axis depth, Sharing sharing, bool isSplitStep)
    : LinearOperator<float>(new(profile.ModelShape[0], depth.Length), profile.ModelShape)
{
    private readonly long[] _starts = Runs.Starts(shots.Select(shot => (long)shot.Receivers.Count));

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        float[] change = [.. model];
        Sum(DataShape.Count / DataShape[0], data, (shot, first, count, part) =>
        {
            float[] image = new float[part.Count];
            shot.Scatter(Layers(change, first, count), image);
            Transposition.Add(image, depth.Length, part);
        });
    }

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
    {
        (float[] whole, int column) = ([.. data], DataShape.Count / DataShape[0]);
        Sum(depth.Length, model, (shot, first, count, part) =>
        {
            (float[] image, float[] layers) = (new float[count * column], new float[count * depth.Length]);
            Transposition.Add(whole.AsSpan(first * column, image.Length), image.Length / depth.Length, image);
            shot.Gather(image, layers);
            for (int index = 0; index < layers.Length - count; index++)
            {
                int sample = (index % count * depth.Length) + (index / count);
                (part[sample], part[sample + 1]) = (part[sample] + (layers[index] / 2), part[sample + 1] + (layers[index] / 2));
            }
        });
    }

    /// <summary>A layer has the mean slowness of the samples above and below it. Layers are stored one after another.</summary>
    private float[] Layers(float[] samples, int first, int count) => [.. Enumerable.Range(0, count * (depth.Length - 1))
        .Select(index => ((first + (index % count)) * depth.Length) + (index / count)).Select(sample => (samples[sample] + samples[sample + 1]) / 2)];

    /// <summary>Has each shot add to its own columns, of <paramref name="column"/> values each.</summary>
    private void Sum(int column, Span<float> total, Action<OneShot, int, int, ArraySegment<float>> add)
    {
        Runs runs = Sharing.Cut(shots.Count, 1);
        (int First, int End)[] spans = [.. Enumerable.Range(0, runs.Count).Select(run => runs.Members(run).Select(profile.Window).ToArray())
            .Select(windows => (windows.Min(window => window.First), windows.Max(window => window.First + window.Count)))];
        sharing.Sum(runs.Count, 2 * profile.Bytes, run => (spans[run].First * column, (spans[run].End - spans[run].First) * column), (run, workers, part) =>
        {
            foreach (int shot in runs.Members(run).Where(shot => profile.Window(shot).Count > 1 && shots[shot].Receivers.Count > 0))
            {
                ((int first, int count), int traces) = (profile.Window(shot), shots[shot].Receivers.Count);
                var spectra = new Pair[profile.Band.Groups * traces];
                profile.Band.Analyze(data.Fetch([.. Enumerable.Range((int)_starts[shot], traces)]), spectra, 0, traces);
                add(new(profile, profile.Waves(shot, workers), spectra, depth, isSplitStep), first, count, new(part, (first - spans[run].First) * column, count * column));
            }
        }, total);
    }

    private sealed class OneShot(ShotProfile profile, ShotWaves waves, Pair[] spectra, Axis depth, bool isSplitStep)
    {
        private readonly Wave _source = new(waves.Cells), _recorded = new(waves.Cells), _oblique = new(waves.Cells);
        private readonly float[] _own = new float[waves.Cells], _bending = new float[waves.Cells];
        private readonly Aligned<Lanes> _scratch = new(4 * waves.Cells);
        private Lanes _frequencies;

        /// <summary>From layers of slowness to layers of the image.</summary>
        public void Scatter(float[] layers, float[] image)
        {
            (int count, int row) = (layers.Length / (depth.Length - 1), image.Length / depth.Length);
            void Add(Wave background, float sign, Wave sum)
            {
                Lanes phase = Radiate(background, sign);
                for (int cell = 0; cell < _own.Length; cell++)
                {
                    sum[cell] += ((background[cell] * _own[cell]) + (_oblique[cell] * _bending[cell])).TimesMinusI() * phase;
                }
            }

            for (int group = 0; group < profile.Band.Groups; group++)
            {
                Start(group);
                for (int level = 0; level < depth.Length - 1; level++)
                {
                    waves.Prepare(level);
                    for (int cell = 0; cell < _own.Length; cell++)
                    {
                        _own[cell] = layers[(level * count) + Math.Clamp(cell - waves.Border, 0, count - 1)];
                    }

                    _own.CopyTo(_bending, 0);
                    WeighBending();
                    Add(waves.Source, -1, _source);
                    Descend(waves.Source, waves.Recorded);
                    Descend(_source, _recorded);
                    Add(waves.Recorded, 1, _recorded);
                    profile.Correlate(_source.All, waves.Recorded.All, waves.Border, image.AsSpan((level + 1) * row, row));
                    profile.Correlate(waves.Source.All, _recorded.All, waves.Border, image.AsSpan((level + 1) * row, row));
                }
            }
        }

        /// <summary>The adjoint. The background waves go down and are kept; the image then sends waves back up to meet them.</summary>
        public void Gather(float[] image, float[] layers)
        {
            (int count, int row, int size) = (layers.Length / depth.Length, image.Length / depth.Length, 2 * waves.Cells);
            void Meet(Wave background, float sign, Wave rising)
            {
                Lanes phase = Radiate(background, sign);
                for (int cell = 0; cell < _own.Length; cell++)
                {
                    _own[cell] += Vector.Dot(background[cell].TimesConjugate(rising[cell]).Imaginary, phase);
                    _bending[cell] += Vector.Dot(_oblique[cell].TimesConjugate(rising[cell]).Imaginary, phase);
                }
            }

            using Borrowed<Lanes> sources = new(depth.Length * size), records = new(depth.Length * size);
            for (int group = 0; group < profile.Band.Groups; group++)
            {
                Start(group);
                for (int level = 0; level < depth.Length - 1; level++)
                {
                    waves.Source.All.CopyTo(sources.Span[(level * size)..]);
                    waves.Prepare(level);
                    Descend(waves.Source, waves.Recorded);
                    waves.Recorded.All.CopyTo(records.Span[(level * size)..]);
                }

                for (int level = depth.Length - 2; level >= 0; level--)
                {
                    records.Span.Slice(level * size, size).CopyTo(waves.Recorded.All);
                    profile.Scatter(waves.Source.All, _recorded.All, waves.Border, image.AsSpan((level + 1) * row, row));
                    profile.Scatter(waves.Recorded.All, _source.All, waves.Border, image.AsSpan((level + 1) * row, row), sign: -1);
                    waves.Prepare(level);
                    Array.Clear(_own);
                    Array.Clear(_bending);
                    Meet(waves.Recorded, 1, _recorded);
                    Descend(_recorded, _source);
                    sources.Span.Slice(level * size, size).CopyTo(waves.Source.All);
                    Meet(waves.Source, -1, _source);
                    WeighBending();
                    for (int cell = 0; cell < _own.Length; cell++)
                    {
                        layers[(level * count) + Math.Clamp(cell - waves.Border, 0, count - 1)] += _own[cell] + _bending[cell];
                    }
                }
            }
        }

        private void Start(int group)
        {
            int traces = spectra.Length / profile.Band.Groups;
            waves.Start(_frequencies = profile.Band.Frequencies(group), spectra.AsSpan(group * traces, traces));
            _source.All.Clear();
            _recorded.All.Clear();
        }

        /// <summary>A source's wave is delayed and a recorded one advanced. Each step is the other's adjoint, so exchanging the waves takes them up.</summary>
        private void Descend(Wave source, Wave recorded)
        {
            waves.Extrapolator.Step(source, adjoint: true);
            waves.Extrapolator.Step(recorded, adjoint: false);
        }

        /// <summary>The series is taken at the layer's mean slowness, and then scaled in each cell as its first term would be. This is its own adjoint.</summary>
        private void WeighBending()
        {
            if (isSplitStep)
            {
                Array.Fill(_bending, TensorPrimitives.Average<float>(_bending));
                return;
            }

            float mean = TensorPrimitives.Average<float>(waves.Layer);
            for (int power = 0; power < 2; power++)
            {
                TensorPrimitives.Divide(_bending, waves.Layer, _bending);
                TensorPrimitives.Multiply(_bending, mean, _bending);
            }
        }

        /// <summary>Applies the terms in X to a wave, and returns the factor ∓ ω Δz that all terms share.</summary>
        private Lanes Radiate(Wave background, float sign)
        {
            (float mean, float[] squares) = (TensorPrimitives.Average<float>(waves.Layer), waves.Grid.Squares);
            (Lanes inverse, float scale) = (Lanes.One / (_frequencies * _frequencies * (mean * mean)), 1f / squares.Length);
            background.All.CopyTo(_oblique.All);
            waves.Grid.Transform(_oblique, inverse: false, _scratch.Span);
            for (int cell = 0; cell < squares.Length; cell++)
            {
                Lanes x = Vector.MinNative(inverse * squares[cell], Lanes.One);
                _oblique[cell] *= x * scale * (new Lanes(1 / 2f) + (x * (new Lanes(3 / 8f) + (x * (new Lanes(5 / 16f) + (x * (35 / 128f)))))));
            }

            waves.Grid.Transform(_oblique, inverse: true, _scratch.Span);
            return _frequencies * (-sign * float.Tau * (float)depth.Interval);
        }
    }
}
