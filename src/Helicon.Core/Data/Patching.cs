namespace Helicon.Data;

/// <summary>Overlapping boxes that cover an array, with tapers that sum to one everywhere.</summary>
internal sealed class Patching
{
    private readonly Shape _whole;
    private readonly Shape _counts;
    private readonly int[][] _starts;
    private readonly float[][][] _tapers;

    /// <param name="whole">The array to cover.</param>
    /// <param name="size">The largest box. Boxes shrink to the least size at which their number still covers the array.</param>
    /// <param name="overlap">The least overlap of neighbouring boxes along each axis.</param>
    public Patching(Shape whole, IReadOnlyList<int> size, IReadOnlyList<int> overlap)
    {
        _whole = whole;
        _starts = new int[whole.Rank][];
        _tapers = new float[whole.Rank][][];
        int[] lengths = new int[whole.Rank];
        for (int axis = 0; axis < whole.Rank; axis++)
        {
            int n = whole[axis], shared = Math.Min(overlap[axis], size[axis] - 1);
            int count = size[axis] >= n ? 1 : (int)Math.Ceiling((double)(n - shared) / (size[axis] - shared));
            int length = lengths[axis] = count == 1 ? n : shared + (int)Math.Ceiling((double)(n - shared) / count);
            _starts[axis] = [.. Enumerable.Range(0, count).Select(i => count == 1 ? 0 : (int)((long)i * (n - length) / (count - 1)))];
            _tapers[axis] = Tapers(n, length, _starts[axis]);
        }

        Box = new(lengths);
        _counts = new([.. _starts.Select(starts => starts.Length)]);
    }

    private Patching(Patching coarse, int[] factors)
    {
        Shape Finer(Shape shape) => new([.. shape.Lengths.Zip(factors, (length, factor) => ((length - 1) * factor) + 1)]);
        (_whole, Box, _counts) = (Finer(coarse._whole), Finer(coarse.Box), coarse._counts);
        _starts = [.. coarse._starts.Zip(factors, (starts, factor) => Array.ConvertAll(starts, start => start * factor))];
        _tapers = [.. _starts.Select((starts, axis) => Tapers(_whole[axis], Box[axis], starts))];
    }

    public Shape Box { get; }

    public int Count => _counts.Count;

    /// <summary>The same boxes on a grid that is finer by a factor along each axis. They must overlap.</summary>
    public Patching Refined(int[] factors) => new(this, factors);

    public T[] Extract<T>(ReadOnlySpan<T> whole, int patch)
    {
        var values = new T[Box.Count];
        foreach ((int inBox, int inWhole, _) in Runs(patch))
        {
            whole.Slice(inWhole, Box.Samples).CopyTo(values.AsSpan(inBox));
        }

        return values;
    }

    /// <summary>The index in the whole array of each trace in a box.</summary>
    public int[] Traces(int patch) => [.. Runs(patch).Select(run => run.InWhole / _whole.Samples)];

    /// <summary>The samples of each trace that lie in a box.</summary>
    public Range Times(int patch) => _starts[^1][_counts.Position(patch)[^1]] is var first ? first..(first + Box.Samples) : default;

    /// <summary>The taper's value on each trace in a box.</summary>
    public float[] TraceWeights(int patch) => [.. Runs(patch).Select(run => run.Weight)];

    /// <summary>Visits each box that holds a trace, with the trace's index in it and the taper's value there. The boxes must take whole traces.</summary>
    public void Cover(int trace, Action<int, int, float> visit) => Cover(_whole.Position(trace * _whole.Samples), 0, 0, 0, 1, visit);

    /// <summary>Adds a box's share to the whole array, except on the traces marked in <paramref name="skipped"/>.</summary>
    public void AddTapered(ReadOnlySpan<float> values, int patch, Span<float> whole, bool[]? skipped = null)
    {
        float[] taper = _tapers[^1][_counts.Position(patch)[^1]];
        foreach ((int inBox, int inWhole, float weight) in Runs(patch).Where(run => skipped?[run.InWhole / _whole.Samples] != true))
        {
            for (int i = 0; i < taper.Length; i++)
            {
                whole[inWhole + i] += weight * taper[i] * values[inBox + i];
            }
        }
    }

    private static float[][] Tapers(int n, int length, int[] starts)
    {
        float Raw(int i) => MathF.Pow(Math.Min(i + 1, length - i), 2);
        float[] total = new float[n];
        foreach (int start in starts)
        {
            for (int i = 0; i < length; i++)
            {
                total[start + i] += Raw(i);
            }
        }

        return [.. starts.Select(start => Enumerable.Range(0, length).Select(i => Raw(i) / total[start + i]).ToArray())];
    }

    private void Cover(int[] position, int axis, int patch, int row, float weight, Action<int, int, float> visit)
    {
        if (axis == position.Length - 1)
        {
            visit(patch, row, weight);
            return;
        }

        (int[] starts, int at) = (_starts[axis], position[axis]);
        int found = Array.BinarySearch(starts, at - Box[axis] + 1);
        for (int box = found < 0 ? ~found : found; box < starts.Length && starts[box] <= at; box++)
        {
            Cover(position, axis + 1, (patch * starts.Length) + box, (row * Box[axis]) + at - starts[box], weight * _tapers[axis][box][at - starts[box]], visit);
        }
    }

    private IEnumerable<(int InBox, int InWhole, float Weight)> Runs(int patch)
    {
        (int[] which, (int Index, float Weight)[] runs) = (_counts.Position(patch), [(0, 1)]);
        for (int axis = 0; axis < which.Length - 1; axis++)
        {
            (float[] taper, int start, (int Index, float Weight)[] before) = (_tapers[axis][which[axis]], _starts[axis][which[axis]], runs);
            runs = new (int, float)[before.Length * taper.Length];
            for (int i = 0; i < runs.Length; i++)
            {
                (int outer, int at) = Math.DivRem(i, taper.Length);
                runs[i] = ((before[outer].Index * _whole[axis]) + start + at, before[outer].Weight * taper[at]);
            }
        }

        return runs.Select((run, i) => (i * Box.Samples, (run.Index * _whole.Samples) + _starts[^1][which[^1]], run.Weight));
    }
}
