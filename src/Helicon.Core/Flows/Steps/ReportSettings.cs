using Helicon.Flows.Reports;
using Helicon.Formats;

namespace Helicon.Flows.Steps;

/// <summary>The option of the steps that can show what they did in a page, and its handling.</summary>
internal static class ReportSettings
{
    public static readonly Setting<string> Report = Setting.Output(
        "report", "Also write an HTML page that works offline, with sample gathers before and after, their difference and spectra, and the exact command.") with
    {
        Parse = ReportPage.RequireName,
    };

    /// <summary>Adds a step's own findings to what every chapter has.</summary>
    public delegate Chapter Fill(Chapter chapter, TraceReader output, SampleRoom room);

    /// <summary>Returns whether the step is to be reported. A page that could not be written is refused now, before any work.</summary>
    public static bool Prepare(Invocation run)
    {
        if (run.Get(Report) is { } page)
        {
            ReportPage.RequireWritable(page, run.Paths[1], run.Paths, run.Job.Crew.Leads);
        }

        return IsWanted(run);
    }

    /// <summary>Once the output is whole, has the first rank write the step's page, and give its chapter to the flow's.</summary>
    public static void Publish(Invocation run, string step, TraceReader input, Fill fill)
    {
        if (!IsWanted(run) || !run.Job.Crew.Leads)
        {
            return;
        }

        ReportContext context = run.Reporting;
        using TraceReader output = ReportPage.ReadBack(run.Paths[1], input.Layout.Time, CommonSettings.Writing(run));
        var common = new Chapter(context.Title ?? step, [.. run.Lines.Select(context.Named)], [.. run.Warnings.Select(context.Named)])
        {
            Steps = context.Steps,
            Files = [FileFacts.Of("Before", context.Named(input.Name), input), FileFacts.Of("After", context.Named(output.Name), output)],
        };
        byte[] chapter = ChapterJson.Of(fill(common, output, new(context.Chapters)), run.Cancellation);
        context.Collect?.Invoke(chapter);
        if (run.Get(Report) is { } page)
        {
            ReportPage.Write(page, context.Command, [chapter]);
        }
    }

    private static bool IsWanted(Invocation run) => run.Has(Report) || run.Reporting.Collect is not null;
}
