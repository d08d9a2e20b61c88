using System.Numerics;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Imaging.OneWay;

/// <summary>The horizontal axes on which waves are continued: those of the data, inside a border that absorbs. Any thread may use it.</summary>
internal sealed class WaveGrid
{
    private readonly LaneFft[] _transforms;
    private readonly int[] _before;
    private readonly Shape _inner;

    /// <param name="axes">Those of a section or a cube; or y, x and half-offset.</param>
    /// <param name="hasOffsets">Whether the last is half-offset.</param>
    public WaveGrid(Axis[] axes, bool hasOffsets = false)
    {
        int border = axes.Count(axis => axis.Length > 1) switch { 1 => 32, 2 => 16, _ => 8 };
        (Axes, HasOffsets, _inner) = (axes, hasOffsets, new([.. axes.Select(axis => axis.Length)]));
        Shape = new([.. axes.Select(axis => axis.Length == 1 ? 1 : Fft.GoodLength(axis.Length + (2 * border)))]);
        (_transforms, _before) = ([.. Shape.Lengths.Select(length => new LaneFft(length))], [.. axes.Select((axis, k) => (Shape[k] - axis.Length) / 2)]);
        Cells = [.. Enumerable.Range(0, _inner.Count).Select(cell => Shape.Index([.. _inner.Position(cell).Zip(_before, (index, before) => index + before)]))];
        (Absorption, Squares, Legs) = (new float[Shape.Count], new float[Shape.Count], new (float, float)[hasOffsets ? Shape.Count : 0]);
        for (int cell = 0; cell < Shape.Count; cell++)
        {
            // A wave at 45° loses a factor of e³ in each border.
            int[] at = Shape.Position(cell), place = Place(cell);
            Absorption[cell] = (float)axes.Select((axis, k) =>
                9 * Math.Pow(Math.Max(0, Math.Max(-place[k], place[k] - axis.Length + 1)) / (double)border, 2) / (border * axis.Interval)).Sum();
            double[] k = [.. axes.Select((axis, i) => (at[i] <= Shape[i] / 2 ? at[i] : at[i] - Shape[i]) / (Shape[i] * axis.Interval))];
            Squares[cell] = (float)k.SkipLast(hasOffsets ? 2 : 0).Sum(cycles => cycles * cycles);
            if (hasOffsets)
            {
                Legs[cell] = ((float)Math.Pow(k[^2] - k[^1], 2), (float)Math.Pow(k[^2] + k[^1], 2));
            }
        }
    }

    public Axis[] Axes { get; }

    public bool HasOffsets { get; }

    /// <summary>With the border.</summary>
    public Shape Shape { get; }

    /// <summary>The cell of each trace of the data.</summary>
    public int[] Cells { get; }

    /// <summary>The loss in each cell, in nepers for each unit of depth.</summary>
    public float[] Absorption { get; }

    /// <summary>The squared wavenumber of each cell of a spectrum, in cycles; with offsets, that along y alone.</summary>
    public float[] Squares { get; }

    /// <summary>With offsets, the squares of twice the source's and twice the receiver's wavenumber along x.</summary>
    private (float Source, float Receiver)[] Legs { get; }

    /// <summary>A cell's indices on the data's axes, which in the border lie beyond them.</summary>
    public int[] Place(int cell) => [.. Shape.Position(cell).Zip(_before, (index, before) => index - before)];

    /// <summary>Transforms in place, without scaling. <paramref name="scratch"/> holds four times the longest axis.</summary>
    public void Transform(Wave wave, bool inverse, Span<Lanes> scratch)
    {
        Span<Lanes> real = inverse ? wave.Imaginary : wave.Real, imaginary = inverse ? wave.Real : wave.Imaginary;
        for (int axis = Shape.Rank - 1, stride = 1; axis >= 0; stride *= Shape[axis--])
        {
            int length = Shape[axis];
            for (int line = 0; length > 1 && line < Shape.Count / length; line++)
            {
                int first = (line / stride * stride * length) + (line % stride);
                if (stride == 1)
                {
                    _transforms[axis].Transform(real[first..], imaginary[first..], scratch);
                    continue;
                }

                for (int i = 0; i < length; i++)
                {
                    scratch[i] = real[first + (i * stride)];
                    scratch[length + i] = imaginary[first + (i * stride)];
                }

                _transforms[axis].Transform(scratch, scratch[length..], scratch[(2 * length)..]);
                for (int i = 0; i < length; i++)
                {
                    real[first + (i * stride)] = scratch[i];
                    imaginary[first + (i * stride)] = scratch[length + i];
                }
            }
        }
    }

    /// <summary>
    /// Writes the factor by which a step changes each plane wave, apart from the delay of a vertical one, with the scale of the transforms. With offsets, the
    /// vertical wavenumber is the double square root, and its y part that of a common azimuth (Biondi and Palacharla, 1996).
    /// </summary>
    /// <param name="vertical">The wavenumber of a vertical wave, in cycles; with offsets, of both legs together.</param>
    /// <param name="step">The thickness of the layer.</param>
    /// <param name="factors">Receives the result.</param>
    public void PhaseShifts(Lanes vertical, float step, Span<Pair> factors)
    {
        Lanes whole = vertical * vertical, scale = new(1f / Shape.Count);
        for (int cell = 0; cell < factors.Length; cell++)
        {
            Lanes square = whole, least = default;
            if (HasOffsets)
            {
                Lanes source = whole - new Lanes(Legs[cell].Source), receiver = whole - new Lanes(Legs[cell].Receiver);
                Lanes mean = (Vector.SquareRoot(Vector.MaxNative(source, default)) + Vector.SquareRoot(Vector.MaxNative(receiver, default))) * 0.5f;
                square = mean * mean;
                least = Vector.MinNative(Vector.MinNative(source, receiver), default);
            }

            // Evanescent waves decay either way. The first terms of the exponential's series do that well enough.
            square -= new Lanes(Squares[cell]);
            Lanes decay = Vector.SquareRoot(-Vector.MinNative(square, least)) * (float.Tau * step);
            factors[cell] = Pair.Turned((Vector.SquareRoot(Vector.MaxNative(square, default)) - vertical) * step) * (scale / (Lanes.One + (decay * (Lanes.One + (decay * 0.5f)))));
        }
    }
}
