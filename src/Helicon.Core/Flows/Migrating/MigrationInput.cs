using Helicon.Data;
using Helicon.Formats;
using Helicon.Numerics;

namespace Helicon.Flows.Migrating;

/// <summary>The traces of a file, as a migration takes them: from time zero, and with each column of the image tied to a place in the survey.</summary>
internal abstract class MigrationInput(TraceReader file)
{
    private const double MostDelay = 1e6;

    public TraceReader File => file;

    /// <summary>The axis along the traces, extended or cut to start at zero, unless <see cref="KeepsStart"/>.</summary>
    public Axis Time => field ??= file.Layout.Time.Timed() is var own && KeepsStart ? own
        : own.Last / own.Interval is >= 2 and double last && last < own.Length + MostDelay ? own with { Origin = 0, Length = (int)(last + 1e-3) + 1 }
        : throw new SeismicDataException($"{file.Name}: the traces run from {own.Origin} to {own.Last}, so there is nothing to migrate from time zero. Check delrt.");

    public bool KeepsStart { get; init; }

    /// <summary>The image's axis x, or y and x.</summary>
    public Axis[] Space { get; protected set; } = [];

    /// <summary>How the file was taken, for the user.</summary>
    public string Description { get; protected set; } = "";

    public List<string> Warnings { get; } = [];

    public int Columns => Space.Aggregate(1, (count, axis) => count * axis.Length);

    public LazyGrid Data => new([new(Indices.Length), Time], Fetch);

    /// <summary>Where each trace of the data is in the file; -1 for one that is missing or dead.</summary>
    protected long[] Indices { get; set; } = [];

    /// <summary>A header that names the midpoint under which a column of the image lies.</summary>
    public abstract TraceHeader Midpoint(int column);

    /// <summary>A column's place among the coordinates of a velocity grid.</summary>
    public virtual Point Place(int column) => new(Space[^1].At(column % Space[^1].Length), Space.Length == 2 ? Space[0].At(column / Space[^1].Length) : 0);

    /// <summary>The file that holds an image.</summary>
    public abstract (TraceLayout Layout, IEnumerable<Trace> Traces) Output(Grid image);

    /// <summary>The mean and the highest frequency of a sample of the traces, in Hz.</summary>
    public (double Mean, double Highest) Frequencies()
    {
        Signal.Bandwidth band = Signal.Bandwidth.OfSome(Data) ?? throw new SeismicDataException($"{file.Name}: every trace is dead.");
        return (1 / (band.Period * Time.Interval), band.Highest / Time.Interval);
    }

    private float[] Fetch(int[] traces)
    {
        (float[] samples, Axis own) = (new float[new Shape(traces.Length, Time.Length).Count], file.Layout.Time.Timed());
        using Borrowed<float> stored = new(own.Length);
        foreach ((int row, long index) in traces.Select(trace => Indices[trace]).Index().Where(entry => entry.Item >= 0))
        {
            file.ReadSamples(index, stored.Span);
            _ = float.IsFinite(TraceConditions.Peak(stored.Span)) ? 0 : throw new SeismicDataException($"{file.Name}: trace {index + 1} holds NaN or infinity. Mend it with interpolate.");
            double delay = ((file.Layout.HasTraceStarts ? file.ReadHeader(index).Start : own.Origin) - Time.Origin) / own.Interval;
            Span<float> trace = samples.AsSpan(row * Time.Length, Time.Length);
            if (delay == 0 && own.Length == trace.Length)
            {
                stored.Span.CopyTo(trace);
            }
            else
            {
                SincTable.Delay(stored.Span, delay, trace);
            }
        }

        return samples;
    }
}
