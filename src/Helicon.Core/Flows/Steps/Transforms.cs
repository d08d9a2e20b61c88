using Helicon.Data;
using Helicon.Formats;
using Helicon.Inversion;

namespace Helicon.Flows.Steps;

/// <summary>The way back from a transform that replaces each gather's traces.</summary>
internal static class Transforms
{
    public static readonly Setting<string> Inverse = Setting.File("inverse",
        "Go back: the input is a transform made with the same options, and this file has the gathers whose offsets and headers the output takes.");

    /// <summary>Runs the inverse, if it was asked for.</summary>
    public static bool TryInverse(Invocation run, Axis rows, Func<PanelJob, double[], LinearOperator<float>> toGather)
    {
        if (run.Get(Inverse) is not { } path)
        {
            return false;
        }

        TraceReader model = PanelSteps.OpenInput(run), gathers = run.Open(path, randomAccess: true);
        gathers.Layout.RequireInterval(gathers.Name);
        int count = new SurveyPanels(gathers, run.Get(PanelSteps.Keys)).Panels().Count();
        if (model.Count != (long)count * rows.Length || model.Layout.Values != gathers.Layout.Values)
        {
            throw new SeismicDataException(
                $"{model.Name} has {model.Count} traces of {model.Layout.Values} samples, but {Spelling.Count(count, "gather")} with these options would make {(long)count * rows.Length} of {gathers.Layout.Values}.");
        }

        PanelSteps.Process(run, gathers, [new(run.Paths[1])], job =>
        {
            var panel = new Grid(new Shape(rows.Length, model.Layout.Values));
            model.ReadSamples((long)job.Index * rows.Length, panel.Samples);
            return [job.Data.With(toGather(job, job.Offsets(run.Get(PanelSteps.Source))).Apply(SeismicDataException.In(model.Name, panel.RequireFinite).Samples))];
        });
        return true;
    }
}
