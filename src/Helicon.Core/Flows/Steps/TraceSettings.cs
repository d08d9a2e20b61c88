using Helicon.Data;
using Helicon.Flows.Streams;
using Helicon.Formats;
using Helicon.Signal;

namespace Helicon.Flows.Steps;

/// <summary>Options that the trace-by-trace steps share.</summary>
internal static class TraceSettings
{
    public static readonly Setting<Gate> Window = Span("gate", "The times in seconds on which to measure or design. Either may be left out. Default: the whole trace.");
    public static readonly Setting<double?> GateVelocity = Setting.Positive("gate-velocity", "SPEED", "Make the gate later with offset, along hyperbolas of this velocity.");
    public static readonly Setting<double?> WhiteNoise =
        Setting.Positive("white-noise", "FRACTION", "Added to the power spectrum, as a fraction of its mean. Default: 0.0001.");
    public static readonly Setting Inverse = new("inverse", null, "Undo what the same options do.");
    public static readonly Setting<double?> Source =
        Setting.Number("zero-offset", "TRACE", "For a file without headers, with --dx: zero offset lies this many traces after the first, which may be negative. Default: 0.") with { Alias = "source" };

    public static IReadOnlyList<Setting> Gated => [Window, GateVelocity, Source];

    public static Setting<Gate> Span(string name, string help) => new(name, "FIRST:LAST", help, text =>
        ValueRange.Parse(text) is { Step: null } range && text.Contains(':', StringComparison.Ordinal)
            ? new(range.First, range.Last)
            : throw new ArgumentException($"{Spelling.Quote(text)} is not first:last, in seconds."));

    public static Setting<Band> Corners(string name, string help) => new(name, "A,B,C,D", help, text =>
        Setting.ParseNumbers(text) is [double a, double b, double c, double d] ? new(a, b, c, d) : throw new ArgumentException("give four frequencies in Hz, as in 5,10,60,80."));

    public static Setting<FilterPhase?> Phase(string usual) => Setting.Choice<FilterPhase>("phase", $"Default: {usual}.");

    public static Gate GateOf(Invocation run) => (run.Get(Window) ?? new()) with { Velocity = run.Get(GateVelocity) };

    /// <summary>Tells a stream without headers where zero offset lies.</summary>
    public static TraceStream Placed(Invocation run, TraceStream input)
    {
        run.Refuse("is for files without headers; set offsets with the geometry command", input.HasHeaders ? [Source] : []);
        return input with { ZeroOffset = run.Get(Source) };
    }

    /// <summary>Reads a file of one trace. One with no sampling of its own takes the data's, with time zero at its first sample.</summary>
    public static Grid ReadTrace(Invocation run, string path)
    {
        if (run.Awaits(path))
        {
            return new(new Shape(1), [1]);
        }

        using var file = TraceReader.Open(path, new() { RandomAccess = true }, run.Cancellation);
        run.Warn(file.Warnings);
        return file.Count == 1
            ? SeismicDataException.In(path, () => new Grid([file.Layout.Time], file.ReadGrid().Samples).RequireFinite())
            : throw new SeismicDataException($"{path} has {file.Count} traces, and one is needed. Choose it with select.");
    }
}
