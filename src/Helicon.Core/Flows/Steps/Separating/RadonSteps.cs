using Helicon.Data;
using Helicon.Formats;
using Helicon.Noise;
using Helicon.Signal;

namespace Helicon.Flows.Steps.Separating;

internal static class RadonSteps
{
    private static readonly Setting<RadonCurve?> Curve = Setting.Choice<RadonCurve>("curve", "Default: hyperbolic with --velocities, and otherwise parabolic.");
    private static readonly Setting<Axis> Moveouts = Setting.Range("moveouts", "The curves' moveouts in seconds, at each gather's largest offset.");
    private static readonly Setting<double?> Reference = Setting.Positive("reference", "OFFSET", "Take the moveouts at this offset instead, in every gather.");
    private static readonly Setting<Axis> Velocities = Setting.Range("velocities", "The velocities of hyperbolas.");
    private static readonly Setting<RadonInversion?> Inversion =
        Setting.Choice<RadonInversion>("inversion", "How the model is found. Default: least-squares; for demultiple, sparse.");
    private static readonly Setting<CoherentNoiseScheme?> Scheme = Setting.Choice<CoherentNoiseScheme>("coherent-noise",
        "With hyperbolas: filter the residual with its own prediction-error filter, or subtract the noise through an inverse one.");
    private static readonly Setting<string> NoiseModel = Setting.File("noise-model", "For subtraction, a rough estimate of the noise. Default: what least squares leaves.");
    private static readonly Setting<string> Residual = Setting.Output("residual", "With --coherent-noise, also write the residual that was minimized.");
    private static readonly Setting<double?> Damping =
        Setting.Positive("damping", "X", "Added to the diagonal of the normal equations, as a fraction of it. Default: 0.05.");
    private static readonly Setting<int?> Iterations =
        Setting.Integer("iterations", "Conjugate-gradient iterations, in each round of a reweighted inversion. Default: 20; 30 with --coherent-noise.");
    private static readonly Setting<double?> Cut = Setting.Number("cut", "SECONDS",
        "Events with more moveout than this at the largest offset are multiples. Default: 2 dominant periods, at the largest offset inside the mute.");

    public static Step Radon { get; } = new(
        "radon",
        "Transform gathers to the linear, parabolic or hyperbolic Radon domain, or back.",
        "Each gather becomes a trace for each curve, with the header of its first live trace. offset holds the moveout in ms, or the velocity; "
            + "tracf counts the curves; and cdpt holds the offset at which moveouts are taken.",
        "gather.su model.su --moveouts -0.1:0.5:0.005",
        [Operand.Input, Operand.Output],
        [Curve, Moveouts, Reference, Velocities, Inversion, Damping, Iterations, Scheme, NoiseModel, Residual, Transforms.Inverse, PanelSteps.Source, .. PanelSteps.Common],
        RunRadon)
    { Role = FlowRole.Rewrites, Shares = true, Check = run => Checked(run) };

    public static Step Demultiple { get; } = new(
        "demultiple",
        "Remove multiples from moveout-corrected gathers by parabolic Radon transform.",
        "The modelled multiples are subtracted, so what the transform does not fit stays with the primaries. "
            + "By default, moveouts from -6 to +40 dominant periods are modelled. Headers are not changed.",
        "gather.su primaries.su multiples.su --cut 0.05",
        [Operand.Input, Operand.Output, new("multiples", "Where to write what was removed.", Least: 0)],
        [Cut, Moveouts, Inversion, PanelSteps.Source, .. PanelSteps.Common],
        RunDemultiple)
    { Role = FlowRole.Rewrites, Shares = true };

    private static (RadonCurve Curve, Axis Rows) Checked(Invocation run)
    {
        RadonCurve curve = run.Get(Curve) ?? (run.Has(Velocities) ? RadonCurve.Hyperbolic : RadonCurve.Parabolic);
        bool hyperbolic = curve == RadonCurve.Hyperbolic;
        run.Refuse($"does not go with {curve.ToString().ToLowerInvariant()} curves", hyperbolic ? [Moveouts, Reference] : [Velocities, Scheme]);
        run.Refuse("does not go with --coherent-noise", run.Has(Scheme) ? [Inversion, Transforms.Inverse] : []);
        run.Refuse("needs --coherent-noise", run.Has(Scheme) ? [] : [NoiseModel, Residual]);
        run.Refuse("belongs to --coherent-noise subtraction", run.Get(Scheme) == CoherentNoiseScheme.Subtraction ? [] : [NoiseModel]);
        bool iterates = run.Get(Inversion) is RadonInversion.Robust or RadonInversion.Sparse || (hyperbolic && run.Get(Inversion) is null or RadonInversion.LeastSquares);
        run.Refuse("has no effect, since this inversion is direct", iterates ? [] : [Iterations]);
        Axis rows = run.Get(hyperbolic ? Velocities : Moveouts) ?? throw new ArgumentException(hyperbolic
            ? "Give the velocities, as in --velocities 1400:4000:25."
            : "Give the moveouts, as in --moveouts -0.1:0.5:0.005.");
        return (curve, hyperbolic ? rows with { Label = "Velocity" } : rows with { Label = "Moveout", Unit = "s" });
    }

    private static void RunRadon(Invocation run)
    {
        (RadonCurve curve, Axis rows) = Checked(run);
        bool hyperbolic = curve == RadonCurve.Hyperbolic;
        double[] Offsets(PanelJob job) => job.Offsets(run.Get(PanelSteps.Source));
        double Farthest(PanelJob job) => run.Get(Reference) ?? Offsets(job).Max(Math.Abs);
        RadonOptions Options(PanelJob job)
        {
            double scale = hyperbolic ? 1 : Math.Pow(Farthest(job), curve == RadonCurve.Linear ? 1 : 2);
            Axis parameters = rows with { Step = rows.Step / scale, Origin = rows.Origin / scale };
            var usual = new RadonOptions(curve, parameters) { Inversion = run.Get(Inversion) ?? default, Threads = job.Threads };
            return usual with { Damping = run.Get(Damping) ?? usual.Damping, Iterations = run.Get(Iterations) ?? usual.Iterations };
        }

        PanelOutput model = new(run.Paths[1], Rows: rows);
        model = hyperbolic ? model : model with { OffsetScale = 1000, Edit = (job, _, header) => header[HeaderKeys.Cdpt] = Farthest(job) };
        if (Transforms.TryInverse(run, model, (job, header) => !hyperbolic && header?[HeaderKeys.Cdpt] is > 0 and double made && Math.Abs(made - Farthest(job)) > 1
            ? throw new SeismicDataException($"the model's moveouts were taken at an offset of {made}, not {Farthest(job)}. Give --reference {made}.")
            : Signal.Radon.Modeling(Offsets(job), job.Data.Axes[^1], Options(job))))
        {
            return;
        }

        TraceReader input = PanelSteps.OpenInput(run);
        input.Layout.RequireInterval(input.Name);
        TraceReader? noise = run.Get(NoiseModel) is { } path ? PanelSteps.OpenCompanion(run, path, input) : null;
        PanelSteps.Process(run, input, [model, .. run.All(Residual).Select(name => new PanelOutput(name))], job =>
        {
            double[] offsets = Offsets(job);
            if (run.Get(Scheme) is not { } scheme)
            {
                return [Signal.Radon.Transform(job.Data, offsets, Options(job), run.Cancellation)];
            }

            var usual = new VelocityInversionOptions(rows) { Scheme = scheme, NoiseModel = noise is null ? null : job.Companion(noise), Threads = job.Threads };
            VelocityPanel panel = VelocityInversion.Run(job.Data, offsets,
                usual with { Iterations = run.Get(Iterations) ?? usual.Iterations, Damping = run.Get(Damping) ?? usual.Damping }, run.Cancellation);
            return [panel.Model, panel.Residual];
        });
    }

    private static void RunDemultiple(Invocation run)
    {
        TraceReader input = PanelSteps.OpenInput(run);
        input.Layout.RequireInterval(input.Name);
        var options = new DemultipleOptions { Cut = run.Get(Cut), Moveouts = run.Get(Moveouts) };
        options = options with { Inversion = run.Get(Inversion) ?? options.Inversion };
        PanelSteps.Process(run, input, [new(run.Paths[1], KeepsOthers: true), .. run.Paths.Skip(2).Select(path => new PanelOutput(path))], job =>
        {
            Separated parts = Noise.Demultiple.ByRadon(job.Data, job.Offsets(run.Get(PanelSteps.Source)), options with { Threads = job.Threads }, run.Cancellation);
            return [parts.Signal, parts.Noise];
        });
    }
}
