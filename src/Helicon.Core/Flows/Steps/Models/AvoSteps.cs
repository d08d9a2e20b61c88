using Helicon.Data;
using Helicon.Flows.Steps.Chain;
using Helicon.Flows.Streams;
using Helicon.Formats.Tables;
using Helicon.Modeling.Rocks;
using Helicon.Moveout;

namespace Helicon.Flows.Steps.Models;

/// <summary>Amplitude against angle: from rocks, and from gathers.</summary>
internal static class AvoSteps
{
    private static readonly Setting<double[]> Upper = Setting.Numbers("upper", "VP,VS,DENSITY", "The rock above, in any units that the two share. A fluid has VS of 0.", 3);
    private static readonly Setting<double[]> Lower = Setting.Numbers("lower", "VP,VS,DENSITY", "The rock below.", 3);
    private static readonly Setting<Axis> Angles = Setting.Places("angles", "Angles of incidence, in degrees. Default: 0:60:1.");
    private static readonly Setting ByAngle = new("angle-gathers", null, "Instead of --velocity: offset holds each trace's angle, in degrees.");
    private static readonly Setting<double?> MaxAngle = Setting.Positive("max-angle", "DEGREES", "Leave out wider angles. Default: 30.");
    private static readonly Setting<string> Gradient = Setting.Output("save-gradient", "Where to write the gradient.") with { Alias = "gradient" };

    public static Step Zoeppritz { get; } = new(
        "zoeppritz",
        "Tabulate the reflection and transmission coefficients of a boundary.",
        "The columns are the exact coefficients of an incident P wave, as real and imaginary parts, and Shuey's approximation of the first. Signs are those of Aki and Richards, "
            + "but imaginary parts are opposite to theirs, since waves go as exp(+iwt) here.",
        "--upper 2900,1330,2290 --lower 2540,1620,2090 --picture avo.png",
        [Operand.Table with { Least = 0, Help = "The table to write. Default: CSV on standard output." }],
        [Upper, Lower, Angles, CommonSettings.Picture],
        RunZoeppritz)
    { Role = FlowRole.Aside, Check = run => _ = (run.Need(Upper, "2900,1330,2290"), run.Need(Lower, "2540,1620,2090")), Required = [Upper, Lower] };

    public static Step Fit { get; } = Step.Streaming(
        "avo",
        "Fit an intercept and a gradient to flattened midpoint gathers.",
        "At each time, amplitude = intercept + gradient times the squared sine of the angle. The output is the intercept, with the headers of a stack. Mutes do not count.",
        "flat.sgy intercept.sgy --save-gradient gradient.sgy --velocity picks.csv",
        [Gradient, VelocitySettings.Velocity, VelocitySettings.Kind, ByAngle, MaxAngle, MoveoutSteps.Keys, TraceSettings.Source, .. CommonSettings.ForText],
        PlanFit) with
    { Required = [Gradient] };

    private static void RunZoeppritz(Invocation run)
    {
        Rock Read(Setting<double[]> setting) => new(run.Get(setting)![0], run.Get(setting)![1], run.Get(setting)![2]);
        (Rock upper, Rock lower, double[] angles) = (Read(Upper), Read(Lower), [.. (run.Get(Angles) ?? new(61, 1)).Values]);
        (Scattering[] exact, ShueyTerms terms) = (Array.ConvertAll(angles, angle => Reflection.Zoeppritz(upper, lower, angle)), Reflection.Shuey(upper, lower));
        (string Name, Func<Scattering, System.Numerics.Complex> Of)[] waves =
            [("rpp", all => all.ReflectedP), ("rps", all => all.ReflectedS), ("tpp", all => all.TransmittedP), ("tps", all => all.TransmittedS)];
        TableColumn Column(string name, IEnumerable<double> values) => new(name, [.. values.Select(value => Math.Round(value, 8) + 0.0)]);
        var table = new Table([
            Column("angle", angles), .. waves.Select(wave => Column(wave.Name, exact.Select(all => wave.Of(all).Real))), Column("shuey", angles.Select(terms.At)),
            .. waves.Select(wave => Column($"{wave.Name}_imaginary", exact.Select(all => wave.Of(all).Imaginary))),
        ]);
        run.Draw(() => new("Reflection of a P wave", [new("Angle of incidence (degrees)", "Coefficient (real part)")
        {
            Curves = [new("P-P", angles, table["rpp"].Values), new("P-S", angles, table["rps"].Values), new("Shuey", angles, table["shuey"].Values)],
        }]));
        table.Write(run.Target(run.Paths is [string path] ? path : "-"));
        run.Warn(Math.Abs(Math.Log10(upper.Velocity / lower.Velocity)) > 2 ? ["the velocities differ over a hundredfold. Both rocks must be in the same units."] : []);
        double? critical = lower.Velocity > upper.Velocity ? double.RadiansToDegrees(Math.Asin(upper.Velocity / lower.Velocity)) : null;
        (run.Result["intercept"], run.Result["gradient"], run.Result["curvature"], run.Result["criticalAngle"]) = (terms.Intercept, terms.Gradient, terms.Curvature, critical);
        run.Lines.Add($"Shuey's intercept {terms.Intercept:F4}, gradient {terms.Gradient:F4}{(critical is null ? "" : $"; the critical angle is {critical:F1} degrees")}.");
    }

    private static Stage PlanFit(Invocation run)
    {
        run.RequireOne(VelocitySettings.Velocity, ByAngle);
        (Func<Axis, VelocityField>? field, double widest, string path) =
            (run.Has(ByAngle) ? null : VelocitySettings.Read(run), run.Get(MaxAngle) ?? 30, run.Target(run.Need(Gradient, "gradient.sgy")));
        return given =>
        {
            TraceStream input = TraceSettings.Placed(run, given);
            Sampler? Sampling(VelocityKind kind) => field?.Invoke(input.Time).Sampling(input.Time, (function, times) => function.Sample(times, kind));
            (Sampler? rms, Sampler? interval, Formats.TraceLayout layout) =
                (Sampling(VelocityKind.Rms), Sampling(VelocityKind.Interval), StackStage.LayoutOf(input, MoveoutSteps.KeysOf(run)));
            (MidpointGather, float[], float[]) Fitted(MidpointGather gather)
            {
                (float[] mean, float[] local) = (new float[layout.Values], new float[layout.Values]);
                if (MidpointGathers.Load([gather], input) is not var (data, offsets))
                {
                    return (gather, mean, local);
                }

                rms?.Invoke(gather.Traces[0].Header, data.Axes[1], mean);
                interval?.Invoke(gather.Traces[0].Header, data.Axes[1], local);
                (Grid intercept, Grid gradient) = field is null ? Avo.FromAngles(data, offsets, widest) : Avo.FromOffsets(data, offsets, mean, local, widest);
                return (gather, intercept.Samples, gradient.Samples);
            }

            IEnumerable<Trace> Intercepts()
            {
                using var gradients = Formats.TraceWriter.Create(path, layout);
                bool hasGradient = false;
                foreach ((MidpointGather gather, float[] intercept, float[] gradient) in input.Context.Workers.InOrder(MidpointGathers.Of(input, MoveoutSteps.KeysOf(run)), Fitted))
                {
                    TraceHeader header = StackStage.HeaderOf(gather, gather.Traces, gradients.Count + 1);
                    gradients.Write(new(header, gradient));
                    hasGradient |= gradient.AsSpan().ContainsAnyExcept(0);
                    yield return new(header, intercept);
                }

                _ = hasGradient ? 0 : throw input.Error("no gather has a range of angles within --max-angle. Check the offsets and the velocities.");
                gradients.Complete();
                run.Warn(gradients.Warnings);
            }

            return input.With(Intercepts()) with { Layout = layout, Count = null };
        };
    }
}
