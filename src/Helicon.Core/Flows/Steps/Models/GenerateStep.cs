using Helicon.Data;
using Helicon.Formats;
using Helicon.Modeling;

namespace Helicon.Flows.Steps.Models;

internal static class GenerateStep
{
    private static readonly Setting<Pattern?> Kind = Setting.Choice<Pattern>("pattern", "What to make.");
    private static readonly Setting<int[]> Size =
        Setting.Integers("shape", "The axes, slowest first and time last. For marine: shots, channels and samples. Default: to suit the pattern.");
    private static readonly Setting<double?> Interval = Setting.Positive("dt", "SECONDS", "The sample interval. Default: 0.004.");
    private static readonly Setting<double[]> Spacing = Setting.Positives("dx", "The distance between traces, for all spatial axes or for each. Default: 25.");
    private static readonly Setting<double?> Near = Setting.Number("near", "OFFSET", "hyperbolas, marine: the first offset. Default: 0.");
    private static readonly Setting<double?> Ricker = Setting.Positive("ricker", "HZ", "The wavelet's peak frequency. Default: a tenth of the sampling frequency.");
    private static readonly Setting<double[]> Event = new("event", "TIME,AMPLITUDE,...",
        "May be repeated. Then, for planes: samples per trace along each axis. For hyperbolas and diffractors: the velocity, and optionally the apex's x and y. "
            + "For marine: the rms velocity, and optionally the slope in seconds per unit of x. Default: a few.", Setting.ParseNumbers)
    { Repeats = true };
    private static readonly Setting<int?> Multiples = Setting.Integer("multiples", "marine: the highest order of surface multiple. Default: 4.", least: 0);
    private static readonly Setting<double?> Noise = Setting.Positive("noise-level", "FRACTION", "Add white noise with this fraction of the data's rms value.");
    private static readonly Setting<int?> Seed = Setting.Integer("seed", "For the noise and for random layers. Default: 1.", least: 0);

    private enum Pattern
    {
        Planes,
        Hyperbolas,
        Diffractors,
        QuarterDome,
        Faulted,
        Marine,
    }

    public static Step Step { get; } = new(
        "generate",
        "Make test data from formulas: plane waves, hyperbolas, diffractors, a dome, a fault, or a marine line.",
        "Plane waves take up to four spatial axes, and their times are at the middle of the grid. Hyperbolas and the marine line have the headers of shots.",
        "planes.npy --pattern planes --shape 20,20,200 --event 0.4,1,1.5,-0.5",
        [Operand.Output],
        [Kind, Size, Interval, Spacing, Near, Ricker, Event, Multiples, Noise, Seed, .. CommonSettings.ForOutput],
        Run)
    { Role = FlowRole.Aside, Check = Check, Required = [Kind] };

    private static void Check(Invocation run)
    {
        Pattern pattern = run.Need(Kind, "planes");
        run.Refuse("belongs to --pattern marine", pattern == Pattern.Marine ? [] : [Multiples]);
        run.Refuse("does not apply to this pattern", pattern is Pattern.Marine or Pattern.Hyperbolas ? [] : pattern is Pattern.QuarterDome or Pattern.Faulted ? [Near, Event] : [Near]);
    }

    private static void Run(Invocation run)
    {
        (Pattern pattern, int seed) = (run.Get(Kind)!.Value, run.Get(Seed) ?? 1);
        int[] shape = run.Get(Size)
            ?? pattern switch { Pattern.QuarterDome => [50, 100, 200], Pattern.Marine => [40, 96, 600], Pattern.Planes => [48, 256], Pattern.Hyperbolas => [60, 500], _ => [200, 400] };
        (double[] steps, bool isShots) = (run.Get(Spacing) ?? [25], pattern is Pattern.Marine or Pattern.Hyperbolas);
        (int least, int most) = pattern switch { Pattern.Planes => (2, 5), Pattern.Marine or Pattern.QuarterDome => (3, 3), _ => (2, 3) };
        if (shape.Length < least || shape.Length > most || (steps.Length != 1 && steps.Length != shape.Length - 1))
        {
            throw new ArgumentException($"--shape takes {least}{(most > least ? $" to {most}" : "")} axes for this pattern, and --dx one spacing or one for each spatial axis.");
        }

        Axis[] axes =
        [
            .. shape[..^1].Select((length, axis) =>
                new Axis(length, steps[Math.Min(axis, steps.Length - 1)], axis == shape.Length - 2 ? run.Get(Near) ?? 0 : 0, isShots && axis == shape.Length - 2 ? "Offset" : "")),
            new(shape[^1], run.Get(Interval) ?? 0.004, 0, "Time", "s"),
        ];
        Grid data = Made(run, pattern, axes, run.Get(Ricker) ?? 0.1 / axes[^1].Interval, seed);
        data = run.Get(Noise) is { } level ? Generators.WithNoise(data, level, seed) : data;
        (string path, WriteOptions writing) = (run.Target(run.Paths[0]), CommonSettings.Writing(run));
        run.Warn(isShots ? WriteShots(data, pattern == Pattern.Marine, path, writing, run.Cancellation) : TraceWriter.WriteGrid(path, data, writing));
        run.Result["shape"] = JsonLists.Of(shape.Select(length => (double)length));
    }

    private static Grid Made(Invocation run, Pattern pattern, Axis[] axes, double frequency, int seed)
    {
        (double end, double width, int space) = (axes[^1].Last, axes[^2].Last, axes.Length - 1);
        double[][] Events(int least, int most, params double[][] usual) => run.All(Event) is [] ? usual
            : run.All(Event).All(numbers => numbers.Length >= least && numbers.Length <= most) ? [.. run.All(Event)]
            : throw new ArgumentException($"--event takes {least}{(most > least ? $" to {most}" : "")} numbers here.");
        HyperbolicEvent[] Curves(params double[][] usual) =>
            [.. Events(3, 3 + space, usual).Select(numbers => new HyperbolicEvent(numbers[0], numbers[2], numbers[1], numbers.ElementAtOrDefault(3), numbers.ElementAtOrDefault(4)))];
        double middle = space > 1 ? axes[0].Last / 2 : 0;
        return pattern switch
        {
            Pattern.Planes => Generators.PlaneWaves(axes, [.. Events(2 + space, 2 + space,
                [0.35 * end, 1, .. ((double[])[1.5, -0.7, 0.4, 1.1])[..space]], [0.5 * end, -0.8, .. ((double[])[-2, 1, -1.2, 0.3])[..space]],
                    [0.65 * end, 0.6, .. ((double[])[0.3, 1.6, 0.9, -1.4])[..space]])
                .Select(numbers => new PlaneEvent(numbers[0], numbers[2..], numbers[1]))], frequency),
            Pattern.Hyperbolas => Generators.Hyperbolas(axes, Curves([0.2 * end, 1, 1600], [0.4 * end, -0.8, 1900], [0.6 * end, 0.7, 2200], [0.8 * end, 0.6, 2500]), frequency),
            Pattern.Diffractors => Generators.Diffractors(axes,
                Curves([0.25 * end, 1, 2000, 0.3 * width, middle], [0.5 * end, 1, 2000, 0.5 * width, middle], [0.7 * end, 1, 2000, 0.75 * width, middle]), frequency),
            Pattern.QuarterDome => Generators.QuarterDome(axes, frequency, seed),
            Pattern.Faulted => Generators.Faulted(axes, frequency, seed),
            _ => Generators.Marine(axes[0], axes[1], axes[2], [.. Events(3, 4, [0.18 * end, 0.4, 1500, 2e-5], [0.42 * end, 0.15, 1800, -3e-5], [0.66 * end, -0.12, 2150, 4e-5])
                .Select(numbers => numbers[0] > 0 && numbers[2] > 0 ? new MarineReflector(numbers[0], numbers[2], numbers[1], numbers.ElementAtOrDefault(3))
                    : throw new ArgumentException("--event needs a time and a velocity above zero."))], frequency, run.Get(Multiples) ?? 4),
        };
    }

    /// <summary>A marine line has a shot for each row. Hyperbolas are one shot, whose rows are cables.</summary>
    private static IReadOnlyList<string> WriteShots(Grid data, bool isLine, string path, WriteOptions writing, CancellationToken cancellation)
    {
        (double[] rows, double[] offsets) = (data.Shape.Rank == 3 ? [.. data.Axes[0].Values] : [0], [.. data.Axes[^2].Values]);
        Shot[] shots = isLine
            ? [.. rows.Select(x => new Shot(new(x, 0, 0), [.. offsets.Select(offset => new Position(x + offset, 0, 0))]))]
            : [new(default, [.. rows.SelectMany(y => offsets.Select(x => new Position(x, y, 0)))])];
        IEnumerable<Grid> records =
            data.Samples.Chunk(data.Samples.Length / shots.Length).Select(samples => new Grid(new Shape(samples.Length / data.Shape.Samples, data.Shape.Samples), samples));
        IEnumerable<Trace> traces = new ModelledSurvey(shots, data.Axes[..^1], false).Traces(records, Component.Pressure).Select(trace =>
        {
            // Flat hyperbolas are as much a midpoint gather as a shot.
            (trace.Header[HeaderKeys.Cdp], trace.Header[HeaderKeys.Iline], trace.Header[HeaderKeys.Xline]) = (isLine ? trace.Header[HeaderKeys.Cdp] : 1, 0, 0);
            return trace;
        });
        return TraceCopying.Write(traces, path, new(data.Axes[^1]) { Space = data.Axes[..^1] }, writing, cancellation).Warnings;
    }
}
