using System.Text.Json.Nodes;
using Helicon.Data;
using Helicon.Formats.Tables;
using Helicon.Gridding;

namespace Helicon.Flows.Steps.Maps;

internal static class VariogramStep
{
    public static readonly Setting<VariogramModel?> Model =
        Setting.Choice<VariogramModel>("model", "The variogram's form. Default: the one that cross-validates best; spherical if --sill is given.");

    private static readonly Setting<bool?> Anisotropy = Setting.Choice("anisotropy",
        "Whether the fitted range may change with azimuth. Default: if that cross-validates clearly better.", ("yes", true), ("no", false));
    private static readonly Setting<int?> Lags = Setting.Integer("lag-classes", "The classes of distance in the measured variogram. Default: 15.", least: 3);
    private static readonly Setting<double?> MaxDistance =
        Setting.Positive("max-distance", "DISTANCE", "The longest horizontal lag. Default: a third of the diagonal of the points, and all of it for a few wells.");

    public static IReadOnlyList<Setting> Fitting => [Anisotropy, Lags, MaxDistance];

    public static Step Step { get; } = new(
        "variogram",
        "Measure the directional variograms of points, and fit a model.",
        "The table has a row for each lag along the azimuths 0, 45, 90 and 135 degrees from +y, and along z, where the azimuth is empty. "
            + "The model is the one that grid --method kriging would use.",
        "samples.csv variogram.csv --value zinc --picture variogram.png",
        [new("points", "The table of points."), Operand.Table],
        [.. PointTables.Settings, Model, .. Fitting, CommonSettings.Picture, .. CommonSettings.ForText],
        Run)
    { Role = FlowRole.Aside };

    public static VariogramOptions Options(Invocation run) => new()
    {
        Model = run.Get(Model),
        Anisotropic = run.Get(Anisotropy),
        Lags = run.Get(Lags) ?? new VariogramOptions().Lags,
        MaxDistance = run.Get(MaxDistance),
        Threads = run.Threads,
    };

    /// <summary>Words a variogram and a cross-validation, where there are any.</summary>
    public static void Describe(Invocation run, Variogram? variogram, CrossValidation? validation)
    {
        if (variogram is not null)
        {
            run.Result["variogram"] = new JsonObject
            {
                ["model"] = variogram.Model.ToString().ToLowerInvariant(),
                ["nugget"] = variogram.Nugget,
                ["partialSill"] = variogram.PartialSill,
                ["range"] = variogram.Range,
                ["minorRange"] = variogram.MinorRange,
                ["verticalRange"] = variogram.VerticalRange,
                ["azimuth"] = variogram.Azimuth,
            };
        }

        if (validation is not null)
        {
            run.Lines.Add($"Cross-validation on {Spelling.Count(validation.Count, "point")}: "
                + $"rms error {Figures.Rounded(validation.RmsError, 4)}, mean error {Figures.Rounded(validation.MeanError, 2)}"
                + (validation.VarianceRatio is { } ratio ? $"; squared errors average {ratio:F2} of the kriging variance." : "."));
            run.Result["crossValidation"] = new JsonObject
            {
                ["points"] = validation.Count,
                ["rmsError"] = validation.RmsError,
                ["meanError"] = validation.MeanError,
                ["varianceRatio"] = validation.VarianceRatio,
            };
        }
    }

    private static void Run(Invocation run)
    {
        string output = TableWriter.RequireName(run.Target(run.Paths[1]));
        (ScatteredPoints points, string name) = PointTables.Read(run, run.Paths[0], wantsDepth: false);
        run.Warn(points.Skipped > 0 ? [$"{run.Paths[0]}: {GriddingChecks.SkippedWarning(points)}"] : []);
        VariogramFit fit = SeismicDataException.In(run.Paths[0], () => Variograms.Fit(points, Options(run), run.Cancellation));
        double Fitted(Location offset) => fit.Variogram.At(offset.X, offset.Y, offset.Z);
        TableColumn Column(string heading, Func<VariogramLag, double> value) => new(heading, [.. fit.Lags.Select(value)]);
        new Table([
            Column("azimuth", lag => lag.Azimuth ?? double.NaN), Column("distance", lag => lag.Horizontal),
            .. points.HasZ ? (TableColumn[])[Column("vertical", lag => lag.Vertical)] : [],
            Column("semivariance", lag => lag.Semivariance), Column("pairs", lag => lag.Pairs), Column("model", lag => Fitted(lag.Offset)),
        ]).Write(output);
        run.Lines.Add($"Fitted: {fit.Variogram.Description}.");
        Describe(run, fit.Variogram, fit.Validation);
        run.Draw(() => new($"Variogram of {name}", [.. fit.Lags.GroupBy(lag => lag.Azimuth is null, (isVertical, lags) =>
            new ChartPanel(isVertical ? "Distance along z" : "Horizontal distance", "Semivariance")
            {
                Curves = [.. lags.GroupBy(lag => lag.Azimuth).SelectMany(direction => Curves(direction.Key, [.. direction], Fitted))],
                Range = (0, 1.1 * fit.Lags.Max(lag => lag.Semivariance)),
            })]));
    }

    private static Curve[] Curves(double? azimuth, VariogramLag[] lags, Func<Location, double> fitted)
    {
        double[] measured = [.. lags.Select(lag => azimuth is null ? lag.Vertical : lag.Horizontal)],
            along = [.. Enumerable.Range(1, 200).Select(step => step * measured.Max() / 200)];
        return
        [
            new(azimuth is null ? "" : $"azimuth {azimuth}", measured, [.. lags.Select(lag => lag.Semivariance)]) { IsDots = true },
            new("", along, [.. along.Select(distance => fitted(new VariogramLag(azimuth, azimuth is null ? 0 : distance, azimuth is null ? distance : 0, 0, 0).Offset))]),
        ];
    }
}
