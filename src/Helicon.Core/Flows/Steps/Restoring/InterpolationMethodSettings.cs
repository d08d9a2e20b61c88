using Helicon.Data;
using Helicon.Formats;
using Helicon.Helix;
using Helicon.Interpolation;

namespace Helicon.Flows.Steps.Restoring;

/// <summary>The choice of an interpolation method, and the options that belong to each.</summary>
internal static class InterpolationMethodSettings
{
    private static readonly Setting<MethodName?> Method = Setting.Choice<MethodName>("method",
        "Default: auto, which blends wiener, pef and pwd as withheld traces suggest, and on three or four spatial axes is fourier. With --train: pef, or fx on more than two.");
    private static readonly Setting<string> Train = Setting.File("train", "pef, pwd, fx: learn from these data, which have a trace for each of the output's.");
    private static readonly Setting<int[]> Grids = Setting.Integers("grids", "pef, with --training multi-grid: the widths of the bins. Default: from 1 up to what the holes need.");
    private static readonly Setting<int[]> Tile = Setting.Integers("tile", "fourier: the largest tile, in input traces along each spatial axis. Default: 9 to 20; more in sparse data.");

    private static readonly Setting<double?> Window =
        Setting.Positive("window", "SECONDS",
            "wiener, fourier, fx: the length of the time windows. In dominant periods, the default is 13 for wiener (5 in a cube), 6 or 14 for fourier, and 10 for fx, whose stationary form takes whole traces.");
    private static readonly Setting<int?> Neighbours =
        Setting.Integer("neighbours", "wiener: the recorded traces behind each estimate. Default: 10, or 28 in a cube.", least: 2);
    private static readonly Setting<double?> MaxSlope =
        Setting.Positive("max-slope", "SAMPLES", "wiener: the steepest slope, in samples per output trace. Default: 1.5 dominant periods, or 0.55 in a cube.");
    private static readonly Setting<double?> Coherence =
        Setting.Positive("coherence", "TRACES", "wiener: the output traces over which an event stays plane. Default: 13, or 10 in a cube; more in sparse data.");

    private static readonly Setting<int[]> Filter =
        Setting.Integers("filter",
            "pef, fx: the filter's size in traces along each axis, then for pef samples. Default: 3 traces by one dominant period; for fx, one of 4 traces along each axis.");
    private static readonly Setting<PefVariation?> Variation =
        Setting.Choice<PefVariation>("variation", "pef, fx: a smoothly varying filter, one for each patch, or one for all, which for fx is Spitz's method. Default: smooth.");
    private static readonly Setting<TrainingData?> Training = Setting.Choice<TrainingData>("training",
        "pef, pwd: learn from the data as filled by wiener, from recorded traces alone, stretching the filter by the factor, or (pef) from them on coarser grids. Default: filled.");
    private static readonly Setting<int[]> Patch = Setting.Integers("patch",
        "pef, fx: the size of a micro-patch or a patch, in traces along each axis, then for pef samples. Default: 4 traces by 2 periods; "
        + "for patches, 20 traces (12 in a cube) by 12 periods.");
    private static readonly Setting<double[]> Radius = Setting.Positives("radius",
        "pef, pwd, fx: how far data have a say in a filter or a slope, in traces along each axis, then (not for fx) samples. "
        + "Default: for pef, 8 traces (16 with --training recorded) by 4 periods; for pwd, as for the slope command; for fx, 10, or 24 to 64 when it learns from lower frequencies.");
    private static readonly Setting<FilterSmoothing?> Smoothing =
        Setting.Choice<FilterSmoothing>("filter-smoothing", "pef: smooth filters along every axis, or along lines of constant offset/time. Default: isotropic.") with { Alias = "smoothing" };
    private static readonly Setting<double?> Apex =
        Setting.Number("apex", "TRACE", "pef: where zero offset lies for radial smoothing, in output traces after the first. Default: 0.");
    private static readonly Setting<int?> Iterations = Setting.Integer("iterations",
        "pef, pwd, fx: conjugate-gradient iterations of the fill. Default: 5 (pwd: 10) from the wiener estimate, and otherwise 60 (pwd: 200); for fx, 10 to 40.");

    private static readonly Setting<int?> Slopes = Setting.Choice("slope-count", "pwd: the number of slopes at each point. Default: 1.", ("1", 1), ("2", 2)) with { Alias = "slopes" };
    private static readonly Setting<int?> Order = Setting.Integer("order", "pwd: the destructor has 2N+1 points on each trace. Default: to suit the steepest slope.");

    private static readonly (Setting Setting, string Methods)[] OfMethods =
    [
        (Window, "wiener fourier fx"), (Neighbours, "wiener"), (MaxSlope, "wiener"), (Coherence, "wiener"), (Tile, "fourier"),
        (Train, "pef pwd fx"), (Training, "pef pwd"), (Radius, "pef pwd fx"), (Iterations, "pef pwd fx"),
        (Filter, "pef fx"), (Variation, "pef fx"), (Patch, "pef fx"), (Grids, "pef"), (Smoothing, "pef"), (Apex, "pef"), (Slopes, "pwd"), (Order, "pwd"),
    ];

    private enum MethodName
    {
        Auto,
        Wiener,
        Pef,
        Pwd,
        Fourier,
        Fx,
    }

    public static IEnumerable<Setting> All => OfMethods.Select(entry => entry.Setting).Prepend(Method);

    public static void Check(Invocation run)
    {
        string name = (run.Get(Method) ?? (run.Has(Train) ? MethodName.Pef : MethodName.Auto)).ToString().ToLowerInvariant();
        foreach ((Setting setting, string methods) in OfMethods.Where(entry => !entry.Methods.Split(' ').Contains(name)))
        {
            run.Refuse($"belongs to --method {methods.Replace(" ", " or ", StringComparison.Ordinal)}", setting);
        }

        run.Refuse("needs --training multi-grid", run.Get(Training) == TrainingData.MultiGrid ? [] : [Grids]);
        run.Refuse("does not go with --train", run.Has(Train) ? [Training] : []);
    }

    /// <summary>The method for data with so many spatial axes.</summary>
    public static InterpolationMethod Read(Invocation run, TraceReader input, int axes)
    {
        MethodName name = run.Get(Method) ?? (!run.Has(Train) ? MethodName.Auto : axes > 2 ? MethodName.Fx : MethodName.Pef);
        int? window = run.Get(Window) is { } seconds ? (int)Math.Ceiling(seconds / input.Layout.RequireInterval(input.Name)) : null;
        return name switch
        {
            MethodName.Wiener => new WienerMethod
            {
                Window = window,
                Neighbours = run.Get(Neighbours),
                MaxSlope = run.Get(MaxSlope),
                Coherence = run.Get(Coherence),
            },
            MethodName.Pef => new PefMethod
            {
                Filter = run.Get(Filter),
                Variation = run.Get(Variation) ?? default,
                Training = run.Get(Training) ?? default,
                Grids = run.Get(Grids),
                Patch = run.Get(Patch),
                Radius = run.Get(Radius),
                Smoothing = run.Get(Smoothing) ?? default,
                ApexTrace = run.Get(Apex) ?? 0,
                Iterations = run.Get(Iterations),
            },
            MethodName.Pwd => new PwdMethod
            {
                Slopes = run.Get(Slopes) ?? 1,
                Order = run.Get(Order),
                Training = run.Get(Training) ?? default,
                Radius = run.Get(Radius),
                Iterations = run.Get(Iterations),
            },
            MethodName.Fourier => new FourierMethod { Window = window, Tile = run.Get(Tile) },
            MethodName.Fx => new FxMethod
            {
                Window = window,
                Filter = run.Get(Filter),
                Variation = run.Get(Variation) ?? default,
                Patch = run.Get(Patch),
                Radius = run.Get(Radius),
                Iterations = run.Get(Iterations),
            },
            _ => new AutomaticMethod(),
        };
    }

    public static Grid? ReadTraining(Invocation run, TraceReader input)
    {
        if (run.Get(Train) is not { } path)
        {
            return null;
        }

        TraceReader file = run.Open(path, randomAccess: true);
        PanelSteps.RequireSameTimes(file, input);
        return SeismicDataException.In(path, file.ReadGrid().RequireFinite);
    }
}
