using Helicon.Data;
using Helicon.Formats;
using Helicon.Inversion;

namespace Helicon.Flows.Steps.Separating;

/// <summary>The way back from a transform that replaces each gather's traces.</summary>
internal static class Transforms
{
    public static readonly Setting<string> Inverse = Setting.File("back-to",
        "Go back: the input is a transform made with the same options, and this file has the gathers whose offsets and headers the output takes.") with
    { Alias = "inverse" };

    /// <summary>Runs the inverse, if it was asked for.</summary>
    /// <param name="run">The call.</param>
    /// <param name="forward">What the transform writes.</param>
    /// <param name="toGather">Makes the operator for a gather, given the first header of its model where the format keeps those.</param>
    public static bool TryInverse(Invocation run, PanelOutput forward, Func<PanelJob, TraceHeader?, LinearOperator<float>> toGather)
    {
        if (run.Get(Inverse) is not { } path)
        {
            return false;
        }

        TraceReader model = PanelSteps.OpenInput(run), gathers = run.Open(path, randomAccess: true);
        gathers.Layout.RequireInterval(gathers.Name);
        PanelSteps.RequireSameTimes(model, gathers);
        (Axis rows, int count) = (forward.Rows!, new SurveyPanels(gathers, run.Get(PanelSteps.Keys)).Panels().Count());
        if (model.Count != (long)count * rows.Length)
        {
            throw new SeismicDataException($"{model.Name} has {model.Count} traces, but these options make {rows.Length} for each of {Spelling.Count(count, "gather")}.");
        }

        bool Fits(int row) => Math.Abs(model.ReadHeader(row)[HeaderKeys.Offset] - (rows.At(row) * forward.OffsetScale)) <= 1;
        if (model.Format.StoresHeaders() && model.ReadHeaders().Take(rows.Length).Any(header => header[HeaderKeys.Offset] != 0) && !(Fits(0) && Fits(rows.Length - 1)))
        {
            throw new SeismicDataException($"{model.Name}: its offset words show that it was made with another range. Give the same options both ways.");
        }

        PanelSteps.Process(run, gathers, [new(run.Paths[1]) { LeastLive = 0 }], job =>
        {
            var panel = new Grid(new Shape(rows.Length, model.Layout.Values));
            model.ReadSamples((long)job.Index * rows.Length, panel.Samples);
            TraceHeader? header = model.Format.StoresHeaders() ? model.ReadHeader((long)job.Index * rows.Length) : null;
            bool empty = !SeismicDataException.In(model.Name, panel.RequireFinite).Samples.AsSpan().ContainsAnyExcept(0);
            return [empty ? job.Data.Zeros() : job.Data.With(toGather(job, header).Apply(panel.Samples))];
        });
        return true;
    }
}
