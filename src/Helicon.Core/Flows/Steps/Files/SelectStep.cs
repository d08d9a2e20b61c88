using Helicon.Data;
using Helicon.Flows.Streams;

namespace Helicon.Flows.Steps.Files;

internal static class SelectStep
{
    private static readonly Setting<(HeaderKey, ValueRange)> Key =
        new("key", "KEY=FIRST:LAST:STEP", "Keep traces whose key is in a range, as in cdp=100:200:2 or fldr=7. May be repeated.", ParseKeyRange) { Repeats = true };
    private static readonly Setting<HeaderExpression> Where =
        CommonSettings.Where("Keep traces for which a formula holds, as in \"abs(offset) < 500\"; see the headers command.");
    private static readonly Setting<ValueRange> Traces =
        new("traces", "FIRST:LAST:STEP", "Keep traces by their place in the file, from 1. ::2 keeps every other one.", ValueRange.Parse);
    private static readonly Setting<ValueRange> Time =
        new("time", "FIRST:LAST:STEP", "Keep samples by their time in seconds. A step drops samples without filtering.", ValueRange.Parse);

    public static Step Step { get; } = Step.Streaming(
        "select",
        "Keep some traces and times.",
        "A trace must pass every test. Ranges include both ends, and any part may be left out. Samples are copied bit for bit; a time window changes ns, dt and delrt.",
        "shots.sgy near.sgy --key fldr=3:4 --time 0.5:2",
        [Key, Where, Traces, Time],
        Plan);

    private static (HeaderKey, ValueRange) ParseKeyRange(string text)
    {
        (HeaderKey key, string range) = CommonSettings.Assignment(text);
        return (key, ValueRange.Parse(range));
    }

    private static Stage Plan(Invocation run)
    {
        var options = new SelectionOptions { Keys = run.All(Key), Where = run.Get(Where), Traces = run.Get(Traces), Time = run.Get(Time) };
        long kept = 0;
        return input => TraceSelection.Select(input, options).Watch((_, _) => kept++, () => run.Lines.Add($"Kept {Spelling.Count(kept, "trace")}."));
    }
}
