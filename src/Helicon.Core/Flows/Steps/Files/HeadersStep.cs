using Helicon.Data;
using Helicon.Flows.Streams;

namespace Helicon.Flows.Steps.Files;

internal static class HeadersStep
{
    private static readonly Setting<HeaderKey[]> Keys =
        CommonSettings.Keys("The keys to list. A word of your own is BYTE:TYPE or NAME@BYTE:TYPE, as in line@221:int32. Default: every key that is not zero throughout.");
    private static readonly Setting<(HeaderKey, HeaderExpression)> Set =
        new("set", "KEY=FORMULA", "Set a key, as in \"offset = gx - sx\". May be repeated; each sees the earlier ones.", ParseFormula) { Repeats = true };
    private static readonly Setting<string> FromTable = Setting.File("table", "Set keys from the columns named for them, before any --set.");
    private static readonly Setting<HeaderKey[]> Match =
        CommonSettings.Keys("The table's columns that find each trace's row. Default: a row for each trace, in order.") with { Name = "match" };

    public static Step Step { get; } = new(
        "headers",
        "List trace headers as CSV, or set them from formulas or a table.",
        "Values are in real units: coordinates, elevations and times have their scalars applied, and setting one adjusts its scalar if need be. "
        + "Formulas use keys, trace (the place in the file, from 1), + - * / % ^, comparisons, && || !, abs, sqrt, floor, ceil, round, sin, cos, "
            + "atan2, hypot, min, max and if(test, then, else).",
        "shots.sgy fixed.sgy --set \"offset = gx - sx\"",
        [Operand.Input, new("output", "The table to write, or the SEG-Y or SU file when setting. Default: CSV on standard output.", Least: 0)],
        [Keys, Set, FromTable, Match, .. CommonSettings.ForInput, .. CommonSettings.ForText, .. CommonSettings.ForOutput],
        Run)
    {
        Role = FlowRole.Streams,
        Plan = run => run.Has(Set) || run.Has(FromTable) ? Editing(run) : throw new ArgumentException("Give --set or --table."),
    };

    private static (HeaderKey, HeaderExpression) ParseFormula(string text)
    {
        (HeaderKey key, string formula) = CommonSettings.Assignment(text);
        return (key, HeaderExpression.Parse(formula.Trim()));
    }

    private static void Run(Invocation run)
    {
        run.Refuse("needs --table", run.Has(FromTable) ? [] : [Match, .. CommonSettings.ForText]);
        if (!run.Has(Set) && !run.Has(FromTable))
        {
            HeaderKey[]? keys = run.Get(Keys);
            string target = run.Target(run.Paths is [_, string path] ? path : "-");
            run.Result["traces"] = HeaderListing.Write(run.Open(run.Paths[0], randomAccess: keys is null or []), target, keys, run.Threads, run.Cancellation);
            return;
        }

        run.Refuse("is for listing, not for setting", Keys);
        string output = run.Paths is [_, string given] ? given : throw new ArgumentException("Setting headers needs an output file; it may have the input's name.");
        run.Wrote(HeaderEditing.Run(run.Open(run.Paths[0]), run.Target(output), Edits(run), CommonSettings.Writing(run), run.Progress, run.Cancellation));
    }

    private static HeaderEdits Edits(Invocation run) => new()
    {
        Formulas = run.All(Set),
        Match = run.Get(Match) ?? [],
        Table = run.Get(FromTable) is { } table && !run.Awaits(table) ? run.ReadTable(table) : null,
    };

    private static Stage Editing(Invocation run)
    {
        run.Refuse("is for listing, not for setting", Keys);
        HeaderEdits edits = Edits(run);
        return input => HeaderEditing.Edit(input, edits);
    }
}
