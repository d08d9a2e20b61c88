using Helicon.Data;
using Helicon.Formats.Segy;
using Helicon.Formats.Storage;

namespace Helicon.Formats;

/// <summary>What all the traces of a file share. Give a reader's layout to a writer, and the output follows the input.</summary>
/// <param name="Time">The axis along each trace.</param>
public sealed record TraceLayout(Axis Time)
{
    /// <summary>The longest trace that is read: 2^27 samples, or 37 hours at 1 ms.</summary>
    internal const int MostSamples = 1 << 27;

    /// <summary>The spatial axes, slowest first, where the traces form a grid; otherwise empty.</summary>
    public IReadOnlyList<Axis> Space { get; init; } = [];

    /// <summary>Whether each sample is a pair of a real and an imaginary part.</summary>
    public bool IsComplex { get; init; }

    /// <summary>How the input was stored.</summary>
    internal StoredAs? Source { get; init; }

    internal SegyFileHeader? Segy { get; init; }

    /// <summary>The distance between traces, where it was given for a file without spatial axes.</summary>
    internal double? Spacing { get; init; }

    /// <summary>Whether the file is a single run of samples, with no axis of traces.</summary>
    internal bool IsVector { get; init; }

    /// <summary>The full paths of an input that has its header and its samples in separate files.</summary>
    internal (string Header, string Samples)? Pair { get; init; }

    /// <summary>The steps that made the traces, for a format with room for text.</summary>
    internal IReadOnlyList<string> History { get; init; } = [];

    internal int Values => IsComplex ? 2 * Time.Length : Time.Length;

    /// <summary>Whether each trace's header gives its own start time.</summary>
    internal bool HasTraceStarts => Source?.Format.StoresHeaders() == true && Time.Unit == "s";

    /// <summary>The spatial axes for a number of traces: the grid, if they fill it, and otherwise one axis.</summary>
    internal IReadOnlyList<Axis> AxesFor(long traces) =>
        (Space.Count > 0 || IsVector) && Space.Aggregate(1L, (count, axis) => count * axis.Length) == traces ? Space : [new(checked((int)traces), Spacing)];

    /// <summary>The layout for samples that have been computed: it keeps a float format of the input, but not an integer one.</summary>
    internal TraceLayout ForNewSamples() =>
        Source is { Samples: not (NumberFormat.Ibm or NumberFormat.Float32 or NumberFormat.Float64) }
            ? this with { Source = Source with { Samples = NumberFormat.Float32 } }
            : this;

    internal double RequireInterval(string name) => Time.Step is > 0 and double step
        ? step
        : throw new SeismicDataException($"{name}: the sample interval is not known, and this step needs it. Give it in seconds with --dt.");

    internal void RequireReal(string name)
    {
        if (IsComplex)
        {
            throw new SeismicDataException($"{name}: the samples are complex, and this step needs real ones.");
        }
    }
}
