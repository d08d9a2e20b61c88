using System.Numerics;
using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Moveout;

/// <summary>Sums the traces of gathers.</summary>
public static class Stacking
{
    /// <summary>Stacks along the last spatial axis. Each sum is divided by its number of samples that are not zero, raised to <paramref name="power"/>.</summary>
    public static Grid Of(Grid gathers, double power = 1)
    {
        int fold = gathers.RequireFinite().Shape.Rank > 1 ? gathers.Shape[gathers.Shape.Rank - 2] : 1, samples = gathers.Shape.Samples;
        var result = new Grid([.. gathers.Axes.SkipLast(2), gathers.Axes[^1]], new float[gathers.Samples.Length / fold]);
        var stack = new RunningStack(samples);
        for (int gather = 0; gather < result.Shape.Traces; gather++)
        {
            for (int trace = 0; trace < fold; trace++)
            {
                stack.Add(gathers.Trace((gather * fold) + trace));
            }

            stack.Finish(power, result.Trace(gather));
        }

        return result;
    }
}

/// <summary>The sum and the live fold of each sample, so far.</summary>
internal sealed class RunningStack(int samples)
{
    private readonly Vector<double>[] _sums = new Vector<double>[2 * LaneLayout.Groups(samples)];
    private readonly Vector<int>[] _folds = new Vector<int>[LaneLayout.Groups(samples)];

    public void Add(ReadOnlySpan<float> trace)
    {
        ReadOnlySpan<Lanes> whole = MemoryMarshal.Cast<float, Lanes>(trace);
        Lanes last = default;
        trace[(whole.Length * Lanes.Count)..].CopyTo(LaneLayout.Floats(new(ref last)));
        for (int i = 0; i < _folds.Length; i++)
        {
            Lanes values = i < whole.Length ? whole[i] : last;
            _sums[2 * i] += Vector.WidenLower(values);
            _sums[(2 * i) + 1] += Vector.WidenUpper(values);
            _folds[i] -= ~Vector.Equals(values, Lanes.Zero);
        }
    }

    /// <summary>Writes the stack, and starts again.</summary>
    public void Finish(double power, Span<float> stack)
    {
        Span<double> sums = MemoryMarshal.Cast<Vector<double>, double>(_sums.AsSpan());
        Span<int> folds = MemoryMarshal.Cast<Vector<int>, int>(_folds.AsSpan());
        for (int t = 0; t < samples; t++)
        {
            stack[t] = folds[t] == 0 ? 0 : (float)(sums[t] / (power == 1 ? folds[t] : Math.Pow(folds[t], power)));
        }

        sums.Clear();
        folds.Clear();
    }
}
