using Helicon.Data;
using Helicon.Gridding;

namespace Helicon.Flows.Steps.Maps;

/// <summary>The options of the grid command, and which go with which method.</summary>
internal static class GridSettings
{
    public static readonly Setting<Axis> X = Setting.Range("x", "The nodes along x. Default: the image's, or else spanning the points.");
    public static readonly Setting<Axis> Y = Setting.Range("y", "The nodes along y.");
    public static readonly Setting<Axis> Z = Setting.Range("z", "The nodes along depth or time, in a section or a volume.");
    public static readonly Setting<double?> Spacing =
        Setting.Positive("spacing", "DISTANCE", "The step along x and y. Default: a round number, about a third of the distance between points.");

    public static readonly Setting<string> Image = Setting.File("image", "A seismic section or cube. The grid takes its axes, and steering and plane-wave follow its slopes.");
    public static readonly Setting<string> Horizons =
        Setting.File("horizons", "Follow the slopes of picked horizons: a table with the columns horizon, x, z and, in a volume, y.");

    public static readonly Setting<string> Variance = Setting.Output("variance", "For auto and kriging, also write the variance of the error at each node.");
    public static readonly Setting<string> Mean = Setting.Output("mean", "Also write the mean of the realizations.");
    public static readonly Setting<string> Spread = Setting.Output("spread", "Also write the standard deviation of the realizations.");
    public static readonly Setting<int?> Realizations = Setting.Integer("realizations",
        "Write this many equally likely grids in place of the best estimate. Several are stacked along a new first axis.");

    private static readonly Setting<GriddingMethod?> Method = Setting.Choice<GriddingMethod>("method", "Default: steering with --image or --horizons, and otherwise auto.");
    private static readonly Setting<double?> Smoothing = Setting.NotNegative("smoothing", "X",
        "How loosely the points are fitted. Default: for auto, by cross-validation, and 0 passes through them; for the splines, 0.1.");
    private static readonly Setting<double?> Tension =
        Setting.NotNegative("tension", "X", "From 0, for least curvature, to 1, for a membrane. Default: 0.25 for tension, 0.01 for bspline.");
    private static readonly Setting<SplineAcceleration?> Acceleration =
        Setting.Choice<SplineAcceleration>("acceleration", "How the iterations of laplacian, tension and bspline are hastened. Default: multigrid.");
    private static readonly Setting<int?> Iterations = Setting.Integer("iterations", "Take up to this many conjugate-gradient iterations. Default: until they converge.");
    private static readonly Setting<int[]> Filter = Setting.Integers("filter", "The size of the filter of pef along each axis of the grid. Default: 4,5 or 3,3,3.");
    private static readonly Setting<double?> Reach =
        Setting.Positive("steering-range", "TRACES", "The distance over which a steered well's say falls by e. Default: three times the spacing of the wells.");
    private static readonly Setting Validate = new("cross-validate", null,
        "Measure the error by five more runs, each without a fifth of the points or wells. Auto and kriging always measure theirs.");

    private static readonly Setting<double?> Sill = Setting.NotNegative("sill", "X", "With --range, gives the variogram: its rise, without the nugget. Default: fitted.");
    private static readonly Setting<double?> Range = Setting.Positive("range", "DISTANCE", "Where that variogram reaches its sill, or 95% of it, along the major axis.");
    private static readonly Setting<double?> Nugget = Setting.NotNegative("nugget", "X", "Its jump at the smallest distances. Default: 0.");
    private static readonly Setting<double?> Azimuth = Setting.Number("azimuth", "DEGREES", "Its major axis, clockwise from +y. Default: 0.");
    private static readonly Setting<double?> MinorRange = Setting.Positive("minor-range", "DISTANCE", "Its range across that axis. Default: --range.");
    private static readonly Setting<double?> VerticalRange = Setting.Positive("vertical-range", "DISTANCE", "Its range along z. Default: --range.");
    private static readonly Setting<int?> Neighbours =
        Setting.Integer("neighbours", "The nearest points that kriging uses at a node. Default: all of up to 300; of more, 32, or among wells 48 points and groups.");
    private static readonly Setting<double?> Radius =
        Setting.Positive("search-radius", "DISTANCE", "How far kriging searches along the major axis. Nodes with no point in reach are left empty. Default: no limit.");
    private static readonly Setting<double?> KnownMean = Setting.Number("known-mean", "X", "The mean for simple-kriging. Default: that of the points.");

    public static readonly Setting<int?> Seed = Setting.Integer("seed", "For the realizations. Default: 1.", least: 0);
    private static readonly Setting<bool?> NoiseLevel = Setting.Choice("noise-estimate",
        "Whether the noise level of the realizations is estimated once, or from place to place. Default: uniform.", ("uniform", false), ("local", true));
    private static readonly Setting<bool?> Histogram = Setting.Choice("histogram",
        "Whether the realizations are given the histogram of the data. Default: match in a grid that is mostly holes and has no trend; otherwise free.",
        ("match", true), ("free", false));
    private static readonly Setting<string> NoiseScale =
        new("noise-scale", "X|FILE", "What that level is multiplied by: a number, or a grid of them. Default: 1.", text => text) { Path = PathUse.ReadUnlessNumbers };

    public static IReadOnlyList<Setting> All =>
    [
        X, Y, Z, Spacing, Method, .. PointTables.Settings, Smoothing, Tension, Acceleration, Iterations, Filter, Image, Horizons, Reach, PanelSteps.Keys,
        VariogramStep.Model, .. VariogramStep.Fitting, Sill, Range, Nugget, Azimuth, MinorRange, VerticalRange, Neighbours, Radius, KnownMean, Variance, Validate,
        Realizations, Seed, NoiseLevel, NoiseScale, Histogram, Mean, Spread, CommonSettings.Picture,
    ];

    public static string Name(GriddingMethod method) => Method.Value!.Split('|')[(int)method];

    /// <summary>Refuses every option that the others would leave without effect.</summary>
    public static void Check(Invocation run)
    {
        GriddingMethod method = Chosen(run);
        void Only(GriddingMethod[] methods, params IEnumerable<Setting> settings) =>
            run.Refuse($"is for --method {string.Join(" or ", methods.Select(Name))}", methods.Contains(method) ? [] : settings);
        GriddingMethod[] splines = [GriddingMethod.Laplacian, GriddingMethod.Tension, GriddingMethod.Bspline], kriging = [GriddingMethod.Kriging, GriddingMethod.SimpleKriging];
        GriddingMethod[] steered = [GriddingMethod.Steering, GriddingMethod.PlaneWave];
        Setting[] variogram = [Sill, Range, Nugget, Azimuth, MinorRange, VerticalRange];
        Only([GriddingMethod.Auto, .. splines], Smoothing);
        Only([GriddingMethod.Tension, GriddingMethod.Bspline], Tension);
        Only(splines, Acceleration);
        Only([.. splines, GriddingMethod.Pef, .. steered], Iterations);
        Only([GriddingMethod.Pef], Filter);
        Only(steered, Horizons);
        Only([GriddingMethod.Steering], Reach);
        Only(kriging, [VariogramStep.Model, .. VariogramStep.Fitting, .. variogram, Neighbours, Radius]);
        Only([GriddingMethod.SimpleKriging], KnownMean);
        Only([GriddingMethod.Auto, .. kriging], Variance);
        run.Refuse("needs both --sill and --range", run.Has(Sill) && run.Has(Range) ? [] : variogram);
        run.Refuse("is for a variogram that is fitted, not given", run.Has(Sill) ? VariogramStep.Fitting : []);
        run.Refuse("needs --minor-range", run.Has(MinorRange) ? [] : [Azimuth]);
        run.Refuse("needs --realizations", run.Has(Realizations) ? [] : [Seed, NoiseLevel, NoiseScale, Histogram, Mean]);
        run.Refuse("needs two or more --realizations", run.Get(Realizations) > 1 ? [] : [Spread]);
        run.Refuse("has no effect once the axes are given", run.Has(Image) || (run.Has(X) && run.Has(Y)) ? [Spacing] : []);
    }

    public static GriddingOptions Options(Invocation run, Grid? image) => new()
    {
        Method = Chosen(run),
        X = run.Get(X),
        Y = run.Get(Y),
        Z = run.Get(Z),
        Spacing = run.Get(Spacing),
        Smoothing = run.Get(Smoothing),
        Tension = run.Get(Tension),
        Acceleration = run.Get(Acceleration) ?? default,
        Iterations = run.Get(Iterations),
        Filter = run.Get(Filter),
        Image = image,
        Horizons = run.Get(Horizons) is { } picks ? PointTables.ReadHorizons(run, picks) : null,
        SteeringRange = run.Get(Reach),
        Kriging = new()
        {
            Variogram = Given(run),
            Fitting = VariogramStep.Options(run),
            Neighbours = run.Get(Neighbours),
            SearchRadius = run.Get(Radius),
            Mean = run.Get(KnownMean),
        },
        MapVariance = run.Has(Variance),
        CrossValidate = run.Has(Validate),
        Realizations = run.Get(Realizations) is { } count ? Drawing(run, count) : null,
        Threads = run.Threads,
    };

    private static GriddingMethod Chosen(Invocation run) => run.Get(Method) ?? (run.Has(Image) || run.Has(Horizons) ? GriddingMethod.Steering : GriddingMethod.Auto);

    private static Variogram? Given(Invocation run) => (run.Get(Sill), run.Get(Range)) is ({ } sill, { } range)
        ? new(run.Get(VariogramStep.Model) ?? VariogramModel.Spherical, sill, range, run.Get(Nugget) ?? 0)
        {
            Azimuth = run.Get(Azimuth) ?? 0,
            MinorRange = run.Get(MinorRange),
            VerticalRange = run.Get(VerticalRange),
        }
        : null;

    private static RealizationOptions Drawing(Invocation run, int count)
    {
        string scale = run.Get(NoiseScale) ?? "1";
        return new()
        {
            Count = count,
            Seed = run.Get(Seed) ?? 1,
            LocalNoise = run.Get(NoiseLevel) ?? false,
            MatchHistogram = run.Get(Histogram),
            Scale = Spelling.Number(scale) ?? 1,
            ScaleMap = Spelling.Number(scale) is null ? run.Open(scale, new Formats.ReadOptions()).ReadGrid() : null,
        };
    }
}
