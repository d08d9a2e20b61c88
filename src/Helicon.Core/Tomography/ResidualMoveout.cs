using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Tomography;

/// <summary>The curve that an event follows across a migrated gather.</summary>
/// <param name="Depths">Its depth at each of the offsets that were scanned.</param>
/// <param name="Semblance">Along the curve.</param>
/// <param name="Flatness">The semblance along a level line.</param>
internal sealed record MoveoutCurve(double[] Depths, double Semblance, double Flatness);

/// <summary>
/// Finds events on offset gathers in depth, and measures how they curve. Migrated with γ times the right velocity, a flat reflector lies at
/// z² = z₀² + (γ² - 1) offset² / 4, and those are the curves that are scanned. Any thread may use it.
/// </summary>
internal sealed class ResidualMoveout
{
    public const int LeastOffsets = 3;

    // The scan reaches velocities about 30% wrong. Within this angle, events stack even then.
    private const double MostExcess = 0.6, NearAngle = 18;

    // Weaker events than this share of a gather's strongest are taken for the noise of migration.
    private const float Faintest = 0.06f;

    private readonly Grid _gathers;
    private readonly Axis _depth;

    public ResidualMoveout(Grid gathers, OffsetClass[] classes, double maxAngle)
    {
        (_gathers, _depth) = (gathers, gathers.Axes[^1]);
        Image = new([.. gathers.Axes[..^2], _depth], new float[gathers.Samples.Length / gathers.Shape[gathers.Shape.Rank - 2]]);
        float[][] mutes = [.. classes.Select((each, order) => _depth.Values.Select(depth =>
            (float)Curves.Ramp(2 * depth * double.TanPi((order < 2 ? maxAngle : Math.Min(maxAngle, NearAngle)) / 180), 0.8 * each.Offset, 1.2 * each.Offset)).ToArray())];
        float[] fold = [.. Enumerable.Range(0, _depth.Length).Select(level => Math.Max(1, mutes.Sum(mute => mute[level])))];
        Array.ForEach(mutes, mute => TensorPrimitives.Divide(mute, fold, mute));
        NearSquares = [.. Enumerable.Range(0, _depth.Length).Select(level =>
            mutes.Zip(classes, (mute, each) => mute[level] * each.Offset * each.Offset).Sum() / Math.Max(1e-9, mutes.Sum(mute => mute[level])))];
        for (int column = 0; column < Image.Shape.Traces; column++)
        {
            foreach ((float[] mute, OffsetClass each) in mutes.Zip(classes))
            {
                TensorPrimitives.MultiplyAddEstimate(Trace(column, each), mute, Image.Trace(column), Image.Trace(column));
            }
        }

        _ = Image.Samples.ContainsAnyExcept(0) ? 0 : throw new SeismicDataException("The migrated image is empty. Check the coordinates, and that the model is deeper than the offsets are long.");
        Period = Math.Max(4, Bandwidth.Of(Panel.Of(Image, out _)).Period);
        Envelope = Filters.Envelope().Apply(Image);
    }

    /// <summary>The stack of the near offsets.</summary>
    public Grid Image { get; }

    public Grid Envelope { get; }

    /// <summary>The samples in a dominant wave of the image.</summary>
    public double Period { get; }

    /// <summary>The mean squared offset of that stack at each depth.</summary>
    private double[] NearSquares { get; }

    /// <summary>The peaks of a column's envelope, as fractional samples. Those within a wave of the bottom are cut short, and left out.</summary>
    public List<double> Events(int column)
    {
        (List<double> events, int reach) = ([], (int)(0.75 * Period));
        ReadOnlySpan<float> envelope = Envelope.Trace(column);
        float least = Faintest * TensorPrimitives.Max(envelope);
        for (int level = reach; level < envelope.Length - Period; level++)
        {
            if (envelope[level] > least && TensorPrimitives.IndexOfMax(envelope.Slice(level - reach, (2 * reach) + 1)) == reach)
            {
                events.Add(Curves.Summit(envelope, level).Position);
            }
        }

        return events;
    }

    /// <summary>Scans the event at a fractional sample of the image. Null if the best curve is at an end of the scan.</summary>
    public MoveoutCurve? Measure(int column, double level, IReadOnlyList<OffsetClass> live)
    {
        (double depth, double near, int half) = (_depth.At(level), NearSquares[(int)level], (int)Math.Ceiling(0.8 * Period));
        double DepthAt(double excess, OffsetClass each) => Math.Sqrt(Math.Max(0, (depth * depth) + (excess * ((each.Offset * each.Offset) - near) / 4)));

        // From one trial to the next, the farthest offset moves by a twelfth of a wave.
        double rate = live.Max(each => Math.Abs((each.Offset * each.Offset) - near)) / (8 * depth * _depth.Interval);
        int side = (int)Math.Clamp(12 * MostExcess * rate / Period, 4, 100), width = (2 * half) + 1, trials = (2 * side) + 1;
        (float[] values, float[] stack, float[] energy, float[] semblance) = (new float[trials * width], new float[trials * width], new float[trials * width], new float[trials]);
        float[] lags = [.. Enumerable.Range(-half, width).Select(lag => (float)lag)], taper = Array.ConvertAll(lags, lag => (float)Curves.Ramp(half + 1 - Math.Abs(lag), 0, half));
        foreach (OffsetClass each in live)
        {
            for (int trial = 0; trial < trials; trial++)
            {
                TensorPrimitives.Add(lags, (float)_depth.IndexOf(DepthAt(MostExcess * (trial - side) / side, each)), values.AsSpan(trial * width, width));
            }

            SincTable.Read(Trace(column, each), values, values);
            TensorPrimitives.Divide(values, Envelope.Trace(column)[(int)level], values);
            TensorPrimitives.Add(stack, values, stack);
            TensorPrimitives.MultiplyAddEstimate<float>(values, values, energy, energy);
        }

        TensorPrimitives.Multiply(stack, stack, stack);
        for (int trial = 0; trial < trials; trial++)
        {
            semblance[trial] = (float)(Sums.Dot(stack.AsSpan(trial * width, width), taper) / (1e-20 + (live.Count * Sums.Dot(energy.AsSpan(trial * width, width), taper))));
        }

        int best = TensorPrimitives.IndexOfMax<float>(semblance);
        double found = MostExcess * (Curves.Summit(semblance, best).Position - side) / side;
        return best > 0 && best < trials - 1 ? new([.. live.Select(each => DepthAt(found, each))], semblance[best], semblance[side]) : null;
    }

    private Span<float> Trace(int column, OffsetClass each) => _gathers.Trace((column * _gathers.Shape[_gathers.Shape.Rank - 2]) + each.Index);
}
