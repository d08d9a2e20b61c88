using System.Numerics;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Noise;

/// <summary>
/// An empirical Wiener filter in small, overlapping boxes of traces and time. Events are nearly plane in a box, so at each
/// frequency they fill a few wavenumbers, while random noise fills all alike. The floor across wavenumbers is therefore the
/// noise N, whatever its spectrum and however it changes from box to box. With P the smoothed power, the gain is 1 - (cN/P)².
/// </summary>
internal sealed class LocalWiener
{
    // The floor is the mean of the powers once they are capped at this multiple of it, over this many frequencies to either side.
    private const float Cap = 1.5f;
    private const int FloorReach = 7, FloorRounds = 8;

    // The c of the gain. It exceeds 1 because capping lowers the floor, and because P is itself uncertain.
    private const float Margin = 2.1f;
    private readonly Shape _space, _box, _places;
    private readonly TimeWindows _windows;
    private readonly LaneFft[] _transforms;
    private readonly float[] _taper;

    /// <param name="shape">The data's shape.</param>
    /// <param name="window">The length of a box, in samples.</param>
    /// <param name="reach">Half its width, in traces.</param>
    public LocalWiener(Shape shape, float window, int reach)
    {
        (_space, _windows) = (shape.Spatial, new(shape.Samples, window, 0.5f));
        _box = new([.. _space.Lengths.Select(length => Fft.GoodLength(Math.Min(2 * reach, Math.Max(4, length))))]);
        _places = new([.. _space.Lengths.Zip(_box.Lengths, (length, width) => ((length - 1) / (width / 2)) + 2)]);
        _transforms = [.. _box.Lengths.Select(width => new LaneFft(width))];
        _taper = [.. Enumerable.Range(0, _box.Count).Select(cell =>
            _box.Position(cell).Zip(_box.Lengths, (index, width) => float.SinPi((index + 0.5f) / width)).Aggregate((a, b) => a * b))];
    }

    public Grid Apply(Grid data, Workers workers) => _windows.Filter(
        data,
        workers,
        _places.Count,
        (place, spectra) =>
        {
            int[] traces = Traces(place);
            Pair[][] result = Array.ConvertAll(traces, _ => new Pair[_windows.Groups * _windows.Frequencies]);
            for (int group = 0; group < _windows.Groups; group++)
            {
                Shrink(Array.ConvertAll(traces, trace => trace < 0 ? null : spectra[trace]), group * _windows.Frequencies, result);
            }

            return [.. Enumerable.Range(0, traces.Length).Where(cell => traces[cell] >= 0).Select(cell => (traces[cell], _taper[cell] / _box.Count, result[cell]))];
        });

    /// <summary>The trace in each cell of a box, or -1 beyond the edge. Boxes overlap by half, so their squared tapers sum to one.</summary>
    private int[] Traces(int place)
    {
        int[] corner = [.. _places.Position(place).Select((index, axis) => (index - 1) * _box[axis] / 2)];
        return [.. Enumerable.Range(0, _box.Count).Select(cell => _space.Index([.. _box.Position(cell).Zip(corner, (index, start) => start + index)]))];
    }

    private void Shrink(Pair[]?[] spectra, int first, Pair[][] result)
    {
        int cells = _box.Count, frequencies = _windows.Frequencies;
        Lanes[] real = new Lanes[frequencies * cells], imaginary = new Lanes[real.Length], power = new Lanes[real.Length], scratch = new Lanes[4 * _box.Lengths.Max()];
        for (int i = 0; i < real.Length; i++)
        {
            Pair value = spectra[i % cells] is { } spectrum ? spectrum[first + (i / cells)] * _taper[i % cells] : default;
            (real[i], imaginary[i]) = (value.Real, value.Imaginary);
        }

        Transform(real, imaginary, scratch);
        for (int i = 0; i < real.Length; i++)
        {
            power[i] = new Pair(real[i], imaginary[i]).Power() + new Lanes(1e-30f);
        }

        Blur(power, frequencies, cells, wraps: false);
        for (int axis = 0, stride = cells; axis < _box.Rank; axis++)
        {
            Blur(power, _box[axis], stride /= _box[axis], wraps: true);
        }

        Lanes[] floor = Floor(power, frequencies);
        for (int i = 0; i < real.Length; i++)
        {
            Lanes share = Vector.MinNative(floor[i / cells] * Margin / power[i], Lanes.One), gain = Lanes.One - (share * share);
            (real[i], imaginary[i]) = (real[i] * gain, imaginary[i] * gain);
        }

        // Exchanging the parts inverts the transform.
        Transform(real: imaginary, imaginary: real, scratch);
        for (int i = 0; i < real.Length; i++)
        {
            result[i % cells][first + (i / cells)] = new(real[i], imaginary[i]);
        }
    }

    private void Transform(Lanes[] real, Lanes[] imaginary, Span<Lanes> scratch)
    {
        for (int axis = 0, stride = _box.Count; axis < _box.Rank; axis++)
        {
            int width = _box[axis];
            stride /= width;
            for (int row = 0; row < real.Length / width; row++)
            {
                int start = (row / stride * stride * width) + (row % stride);
                for (int j = 0; j < width; j++)
                {
                    (scratch[j], scratch[width + j]) = (real[start + (j * stride)], imaginary[start + (j * stride)]);
                }

                _transforms[axis].Transform(scratch[..width], scratch.Slice(width, width), scratch.Slice(2 * width, 2 * width));
                for (int j = 0; j < width; j++)
                {
                    (real[start + (j * stride)], imaginary[start + (j * stride)]) = (scratch[j], scratch[width + j]);
                }
            }
        }
    }

    /// <summary>Smooths with (1, 2, 1)/4 along one axis: twice in a section, and once in a cube, which has an axis more to average over.</summary>
    private void Blur(Lanes[] values, int length, int stride, bool wraps)
    {
        for (int pass = _box.Rank; pass <= 2; pass++)
        {
            for (int row = 0; row < values.Length / length; row++)
            {
                int start = (row / stride * stride * length) + (row % stride), last = start + ((length - 1) * stride);
                Lanes before = values[wraps ? last : start], beyond = values[wraps ? start : last];
                for (int i = start; i <= last; i += stride)
                {
                    (before, values[i]) = (values[i], (before + values[i] + values[i] + (i < last ? values[i + stride] : beyond)) * 0.25f);
                }
            }
        }
    }

    private static Lanes[] Floor(Lanes[] power, int frequencies)
    {
        int cells = power.Length / frequencies;
        Lanes[] floor = new Lanes[frequencies], sums = new Lanes[frequencies];
        Array.Fill(floor, new(1e30f));
        for (int round = 0; round <= FloorRounds; round++)
        {
            for (int f = 0; f < frequencies; f++)
            {
                Lanes sum = default, cap = floor[f] * Cap;
                foreach (Lanes value in power.AsSpan(f * cells, cells))
                {
                    sum += Vector.MinNative(value, cap);
                }

                sums[f] = sum;
            }

            for (int f = 0; f < frequencies; f++)
            {
                Lanes sum = default;
                int from = Math.Max(0, f - FloorReach), to = Math.Min(frequencies, f + FloorReach + 1);
                for (int other = from; other < to; other++)
                {
                    sum += sums[other];
                }

                floor[f] = sum * (1f / (cells * (to - from)));
            }
        }

        return floor;
    }
}
