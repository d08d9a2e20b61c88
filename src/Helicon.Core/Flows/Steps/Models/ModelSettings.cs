using Helicon.Data;
using Helicon.Formats;
using Helicon.Modeling;

namespace Helicon.Flows.Steps.Models;

/// <summary>How steps read models in depth.</summary>
internal static class ModelSettings
{
    public static readonly Setting<double?> DepthStep = Setting.Positive("dz", "DISTANCE", "The model's step in depth. Default: its own if it has a depth axis, or else --dx.");
    public static readonly Setting<double[]> Source = new("source", "X,Z|X,Y,Z", "The source's position. Default: the middle of the model's top.", text =>
        Setting.ParseNumbers(text) is { Length: 2 or 3 } place ? place : throw new ArgumentException("give x and depth, or x, y and depth."));

    /// <summary>A model has no sample interval in time, so --dt is left to mean the output's.</summary>
    public static IReadOnlyList<Setting> Reading => [DepthStep, .. CommonSettings.ForInput.Where(setting => setting.Name != "dt")];

    public static Axis Times(double last, double interval) => last / interval is < 1 << 22 and double steps
        ? new((int)(steps + 1e-6) + 1, interval, 0, "Time", "s")
        : throw new ArgumentException($"{last:G4} s at an interval of {interval} s is over four million samples. Both are in seconds.");

    /// <summary>Reads a grid of x and depth, or of y, x and depth. SEG-Y and SU make a cube if iline and xline number one.</summary>
    public static Grid Read(Invocation run, string path, ReadOptions? options = null)
    {
        TraceReader file = run.Open(path, (options ?? CommonSettings.Reading(run)) with { Interval = null, RandomAccess = true });
        var panels = new SurveyPanels(file, file.Layout.Space.Count > 0 || SurveyGeometry.Detect(file.ReadHeaders()).Kind == SurveyKind.Cube ? null : []);
        Grid grid = panels.Binning is null ? file.ReadGrid() : PanelProcessing.Load(panels.Panels().Single(), panels).Data;
        double? across = grid.Shape.Rank > 1 ? grid.Axes[^2].Step : null, own = grid.Axes[^1].Unit == "s" ? null : grid.Axes[^1].Step;
        run.Warn(own is null && grid.Axes[^1].Step is { } step && !run.Has(DepthStep) && across is not null
            ? [$"{path}: the last axis is marked as time, {step} s apart. It is taken as depth in steps of {across:G6}; give --dz if that is wrong."]
            : []);
        Axis depth = grid.Axes[^1] with { Step = run.Get(DepthStep) ?? own ?? across, Origin = own is null ? 0 : grid.Axes[^1].Origin, Label = "Depth", Unit = own is null ? "" : grid.Axes[^1].Unit };
        return new([.. grid.Axes[..^1], depth], grid.Samples);
    }

    public static Grid ReadVelocity(Invocation run, string path)
    {
        Grid velocity = Read(run, path);
        SeismicDataException.In(path, () => EarthModel.CheckVelocity(velocity));
        (float fastest, double step) = (velocity.Samples.Max(), velocity.Axes.Max(axis => axis.Interval));
        if (fastest > 100 && velocity.Axes.Any(axis => axis.Unit.Equals("km", StringComparison.OrdinalIgnoreCase)))
        {
            throw new SeismicDataException($"{path}: the axes are in km, but speeds of up to {fastest:G5} cannot be in km/s. Use one unit of length for both.");
        }

        run.Warn(fastest < 30 && step >= 1 ? [$"{path}: speeds of up to {fastest:G5} look like km/s, so the spacing of {step:G6} is taken to be in km."] : []);
        run.Lines.Add($"The model is {velocity.Shape} points, {string.Join(" by ", velocity.Axes.Select(axis => $"{axis.Step:G6}"))} apart, "
            + $"with speeds of {velocity.Samples.Min():G5} to {velocity.Samples.Max():G5}.");
        return velocity;
    }

    public static Position SourceIn(Invocation run, Grid model) => run.Get(Source) switch
    {
        null => Position.Of([.. model.Axes[..^1].Select(axis => axis.At((axis.Length - 1) / 2)), model.Axes[^1].Origin]),
        [double x, double z] when model.Shape.Rank == 2 => new(x, 0, z),
        [double x, double y, double z] when model.Shape.Rank == 3 => new(x, y, z),
        _ => throw new ArgumentException($"--source needs {model.Shape.Rank} numbers for this model."),
    };
}
