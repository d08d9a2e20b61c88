namespace Helicon.Data;

/// <summary>
/// Places traces on the regular grid that their header keys span. Each axis runs the way the file does, in the
/// largest step that reaches every value, so ragged outlines and uneven steps leave empty cells.
/// </summary>
public sealed class Binning
{
    /// <summary>Below this share of occupied cells the keys are taken to be wrong.</summary>
    internal const double LeastFill = 0.01;

    // Header words have at most four decimals.
    private const double Quantum = 1e-4;

    private Binning(IReadOnlyList<HeaderKey> keys, Axis[] axes, long[] traces, List<long> unplaced, bool lastKeyIsFastest) =>
        (Keys, Axes, Traces, Unplaced, LastKeyIsFastest) = (keys, axes, traces, unplaced, lastKeyIsFastest);

    /// <summary>The keys, one for each axis.</summary>
    public IReadOnlyList<HeaderKey> Keys { get; }

    /// <summary>The values of each key. A step is negative where the key decreases through the file.</summary>
    public IReadOnlyList<Axis> Axes { get; }

    /// <summary>For each cell, last key fastest, the index of its trace; -1 for an empty cell.</summary>
    public IReadOnlyList<long> Traces { get; }

    /// <summary>Traces that have no cell: duplicates of another's keys, auxiliary traces, and those with blank keys.</summary>
    public IReadOnlyList<long> Unplaced { get; }

    internal bool LastKeyIsFastest { get; }

    internal Shape Shape => new([.. Axes.Select(axis => axis.Length)]);

    /// <summary>Bins headers, given in file order.</summary>
    /// <exception cref="SeismicDataException">Under 1% of the cells would hold a trace. Nothing large has been allocated.</exception>
    public static Binning Of(IEnumerable<TraceHeader> headers, IReadOnlyList<HeaderKey> keys)
    {
        ArgumentOutOfRangeException.ThrowIfZero(keys.Count);
        List<double>[] values = [.. keys.Select(_ => new List<double>())];
        var conditions = new List<TraceCondition>();
        foreach (TraceHeader header in headers)
        {
            conditions.Add(TraceConditions.Of(header));
            for (int axis = 0; axis < keys.Count; axis++)
            {
                values[axis].Add(header[keys[axis]]);
            }
        }

        // A dead trace often has a header of zeros, which must not stretch the grid to the origin.
        bool IsBlank(int trace) => Array.TrueForAll(values, column => column[trace] == 0) && (keys.Count > 1 || conditions[trace] == TraceCondition.Flagged);
        int[] data = [.. Enumerable.Range(0, conditions.Count).Where(trace => conditions[trace] != TraceCondition.Auxiliary)];
        int[] spanning = Array.FindAll(data, trace => !IsBlank(trace)) is { Length: > 0 } some ? some : data;
        (double Origin, double Step, double Length)[] spans = [.. values.Select(column => Span([.. spanning.Select(trace => column[trace])]))];
        double cells = spans.Aggregate(1.0, (count, span) => count * span.Length);
        if (!(spanning.Length >= LeastFill * cells) || cells > Array.MaxLength)
        {
            throw new SeismicDataException(
                $"The keys {string.Join(',', keys)} span a grid of {string.Join(" x ", spans.Select(span => span.Length))} cells, of which {spanning.Length} traces would fill {100 * spanning.Length / cells:G2}%. Check the keys.");
        }

        var shape = new Shape([.. spans.Select(span => (int)span.Length)]);
        long[] traces = new long[shape.Count];
        Array.Fill(traces, -1);
        var unplaced = new List<long>(Enumerable.Range(0, conditions.Count).Except(data).Select(trace => (long)trace));
        foreach (int trace in data.OrderBy(trace => conditions[trace] == TraceCondition.Flagged))
        {
            int cell = shape.Index([.. spans.Select((span, axis) => (int)Math.Round((values[axis][trace] - span.Origin) / span.Step))]);
            if (cell >= 0 && traces[cell] < 0)
            {
                traces[cell] = trace;
            }
            else
            {
                unplaced.Add(trace);
            }
        }

        int Changes(List<double> column) => Enumerable.Range(1, spanning.Length - 1).Count(i => column[spanning[i]] != column[spanning[i - 1]]);
        unplaced.Sort();
        return new(keys, [.. spans.Select((span, axis) => new Axis(shape[axis], span.Step, span.Origin, keys[axis].Name))],
            traces, unplaced, keys.Count > 2 || Changes(values[^1]) >= Changes(values[0]));
    }

    internal static long GreatestCommonDivisor(long a, long b) => b == 0 ? Math.Abs(a) : GreatestCommonDivisor(b, a % b);

    private static (double Origin, double Step, double Length) Span(double[] values)
    {
        if (values.Length == 0)
        {
            throw new SeismicDataException("There are no data traces to bin.");
        }

        double least = values.Min(), most = values.Max(),
            step = Quantum * values.Aggregate(0L, (divisor, value) => GreatestCommonDivisor(divisor, (long)Math.Round((value - least) / Quantum)));
        step = step == 0 ? 1 : Math.Round(step, 4);
        bool decreases = Enumerable.Range(1, values.Length - 1).Sum(i => Math.Sign(values[i].CompareTo(values[i - 1]))) < -values.Length / 2.0
            || (values[0] == most && values[^1] == least && most > least);
        return (decreases ? most : least, decreases ? -step : step, Math.Round((most - least) / step) + 1);
    }
}
