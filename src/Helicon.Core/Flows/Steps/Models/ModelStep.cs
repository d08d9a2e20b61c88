using Helicon.Data;
using Helicon.Flows.Jobs;
using Helicon.Flows.Steps.Chain;
using Helicon.Modeling;
using Helicon.Modeling.Waves;
using Helicon.Work;

namespace Helicon.Flows.Steps.Models;

internal static class ModelStep
{
    private static readonly Setting<string> Density = Setting.File("density", "A grid of densities, in any unit. Default: constant.");
    private static readonly Setting<string> Shear = Setting.File("shear", "A grid of S velocities, zero in fluids, which makes a 2-D model elastic.");
    private static readonly Setting<double?> Interval =
        Setting.Positive("dt", "SECONDS", "The output's sample interval. Default: the longest of 0.004, 0.002, 0.001 and so on that holds the wavelet.");
    private static readonly Setting<double?> Duration = Setting.Positive("duration", "SECONDS", "The last time. Default: enough for a reflection from the bottom.");
    private static readonly Setting FreeSurface = new("free-surface", null, "Let the top reflect. Default: it absorbs, like the other edges.");
    private static readonly Setting Exploding = new("exploding", null, "Make a zero-offset section at the receivers, by the exploding-reflector model.");
    private static readonly Setting<SourceKind?> Kind = Setting.Choice<SourceKind>("source-kind", "Default: explosion.");
    private static readonly Setting<Component?> Measured = Setting.Choice<Component>("component", "Pressure, or particle velocity downwards or along x. Default: pressure.");
    private static readonly Setting<int?> Order =
        Setting.Integer("stencil-order", "The stencil's order in space: even, and up to 16. Default: the cheapest that keeps the tolerance.", least: 2) with { Alias = "order" };
    private static readonly Setting<double?> Tolerance =
        Setting.Positive("tolerance", "FRACTION", "The error that dispersion may cause in the slowest wave by the end of the record. The grid is refined to keep it. Default: 0.015.");
    private static readonly Setting<double?> TimeStep = Setting.Positive("time-step", "SECONDS", "Default: close to the longest that is stable. A shorter one is no more accurate.");
    private static readonly Setting<int?> Border = Setting.Integer("border", "The cells of absorbing layer around the model; tripled at order 2. Default: 16.", least: 6);

    public static Step Step { get; } = new(
        "model",
        "Model shots or a zero-offset section by finite differences: acoustic in 2-D and 3-D, or elastic in 2-D.",
        "The stencil, the grid and the time step are chosen to be stable and accurate, and are reported. Time zero is the wavelet's. Without a choice of wavelet, it is the "
            + "Ricker that the grid carries well. Headers have fldr, tracf, coordinates, depths and offset, and the midpoint's bin in cdp, cdpx and cdpy.",
        "velocity.rsf shots.sgy --ricker 15 --source-x 200:600:200 --offsets 100:2500:25 --free-surface",
        [new("input", "A grid of P velocities, with depth as its last axis."), Operand.Output],
        [
            Density, Shear, .. SpreadSettings.All, .. WaveletSteps.Choosing, Interval, Duration, FreeSurface, Exploding, Kind, Measured, Order, Tolerance, TimeStep, Border,
            .. ModelSettings.Reading, .. CommonSettings.ForOutput,
        ],
        Run)
    { Role = FlowRole.Aside, Shares = true, Check = run => run.Refuse("does not go with --exploding", run.Has(Exploding) ? [Shear, FreeSurface, Kind, Measured, .. SpreadSettings.OfSources] : []) };

    private static void Run(Invocation run)
    {
        Grid velocity = ModelSettings.ReadVelocity(run, run.Paths[0]);
        Grid? Read(Setting<string> setting) => run.Get(setting) is { } path ? ModelSettings.Read(run, path) : null;
        EarthModel earth = SeismicDataException.In(run.Paths[0], () => new EarthModel(velocity) { Density = Read(Density), Shear = Read(Shear) }.Check());
        var usual = new WaveOptions { FreeSurface = run.Has(FreeSurface), Source = run.Get(Kind) ?? default, Component = run.Get(Measured) ?? default, Threads = run.Threads };
        WaveOptions options = usual with { Order = run.Get(Order), TimeStep = run.Get(TimeStep), Tolerance = run.Get(Tolerance) ?? usual.Tolerance, Border = run.Get(Border) ?? usual.Border };
        ModelledSurvey survey = SpreadSettings.Read(run, velocity, options, zeroOffset: run.Has(Exploding));
        (Grid wavelet, Axis time) = Sampling(run, earth, survey);
        using var writer = new PieceWriter(run.Job, [(run.Target(run.Paths[1]), new(time) { Space = survey.Axes })], CommonSettings.Writing(run));
        FiniteDifferences? waves = run.Has(Exploding) ? null : new(earth, wavelet, time, options);
        Array.ForEach(survey.Shots, shot => waves?.Check(shot));
        (Func<int, Grid, IEnumerable<Trace>> traces, IProgress<double>? within) = (survey.Traces(options.Component), survey.Shots.Length == 1 ? run.Progress : null);
        byte[] Shoot(int index, Workers workers, Action<int, Trace> write)
        {
            (Shot shot, long updates) = (survey.Shots[index], 0);
            (Grid record, WavePlan plan) = waves is null
                ? FiniteDifferences.ExplodingReflectors(earth, wavelet, time, shot.Receivers, options, within, run.Cancellation)
                : (waves.Shoot(shot, within, workers, out updates), waves.Plan);
            traces(index, record).ToList().ForEach(trace => write(0, trace));
            return Notes.Write(note =>
            {
                note.Write(updates);
                plan.Write(note);
            });
        }

        if (waves is not null)
        {
            Describe(run, waves.Plan);
        }

        // A wavefield has up to a dozen arrays, and each trace is recorded at every time step.
        long bytes = waves is null ? 0 : sizeof(float) * ((12 * waves.Plan.Cells) + ((long)survey.Shots.Max(shot => shot.Receivers.Count) * (waves.Plan.Steps + (2L * time.Length))));
        byte[][] notes = writer.Run(new("shots", survey.Shots.Length, bytes), (_, shot) => survey.Starts[shot], Shoot, run.Progress);
        if (!run.Job.Crew.Leads)
        {
            return;
        }

        if (waves is null)
        {
            Describe(run, WavePlan.Read(Notes.Open(notes[0][sizeof(long)..])));
        }

        run.Wrote(new(survey.Starts[^1], writer.Complete()));
        (run.Result["shots"], run.Result["updates"]) = (survey.Shots.Length, waves is null ? null : notes.Sum(note => BitConverter.ToInt64(note)));
        run.Lines.Add($"Wrote {Spelling.Count(survey.Starts[^1], "trace")} of {time.Length} samples, every {time.Step} s.");
    }

    private static (Grid Wavelet, Axis Time) Sampling(Invocation run, EarthModel earth, ModelledSurvey survey)
    {
        Grid model = earth.Velocity;
        double slowest = model.Samples.Concat(earth.Shear?.Samples ?? []).Where(speed => speed > 0).Min() / (run.Has(Exploding) ? 2 : 1);
        double carried = slowest / (9 * model.Axes.Max(axis => axis.Interval)), digit = Math.Pow(10, Math.Floor(Math.Log10(carried)) - 1);
        if (carried < 0.1 && !WaveletSteps.Choosing.Any(run.Has))
        {
            throw new SeismicDataException($"{run.Paths[0]}: with speeds down to {slowest:G4}, this grid carries only {carried:G2} Hz. Check the units, or choose the wavelet.");
        }

        Func<double, Grid> source = WaveletSteps.ChosenOr(run, Math.Round(Math.Floor(carried / digit) * digit, 9));
        Grid wavelet = source(Math.Min(run.Get(Interval) ?? 0.004, 0.1 / WaveletSteps.HighestNamed(run, carried)));
        (double highest, double interval) = (new SourceSpectrum(wavelet).Highest, 0.004);
        while (interval * highest > 0.5)
        {
            interval = Math.Round(interval * (interval is > 2e-4 and < 3e-4 or > 2e-7 and < 3e-7 ? 0.4 : 0.5), 12);
        }

        double slowness = model.Samples.Average(speed => 1.0 / speed), reach =
            survey.Shots.Max(shot => shot.Receivers.Max(receiver => double.Hypot(receiver.X - shot.Source.X, receiver.Y - shot.Source.Y)));
        double needed = (1.1 * slowness * double.Hypot(2 * (model.Axes[^1].Last - model.Axes[^1].Origin), run.Has(Exploding) ? 0 : reach)) + wavelet.Axes[0].Last;
        return (wavelet, ModelSettings.Times(run.Get(Duration) ?? needed, run.Get(Interval) ?? interval));
    }

    private static void Describe(Invocation run, WavePlan plan)
    {
        run.Warn(plan.Reason is null ? [] : [$"the grid is made {plan.Refinement} times finer than the model, because {plan.Reason}."]);
        run.Lines.Add($"Order {plan.Order}, with {plan.Steps} steps of {plan.TimeStep:G3} s on {plan.Cells} cells. Dispersion is {plan.Dispersion:0.0%} at worst.");
        (run.Result["order"], run.Result["refinement"], run.Result["timeStep"]) = (plan.Order, plan.Refinement, plan.TimeStep);
        (run.Result["steps"], run.Result["cells"], run.Result["dispersion"]) = (plan.Steps, plan.Cells, plan.Dispersion);
    }
}
