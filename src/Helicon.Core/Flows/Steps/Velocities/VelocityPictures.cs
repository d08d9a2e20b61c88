using Helicon.Data;
using Helicon.Moveout;
using Helicon.Tomography;

namespace Helicon.Flows.Steps.Velocities;

/// <summary>Lays out the pictures of inverted velocities. Of a cube, they show the middle line.</summary>
internal static class VelocityPictures
{
    /// <summary>The picks of the middle place with what was made of them, and the section if there is one.</summary>
    public static Chart Of(string title, VelocityField picks, DixResult result)
    {
        (LocatedVelocity middle, Grid found) = (picks.Functions[picks.Functions.Count / 2], result.Velocity);
        int trace = middle.Place.Count == 0 ? 0 : found.Shape.Spatial.Index([.. middle.Place.Select((place, axis) => (int)Math.Round(found.Axes[axis].IndexOf(place)))]);
        double[] times = [.. found.Axes[^1].Values], best = Array.ConvertAll(found.Trace(trace).ToArray(), speed => (double)speed);
        double[] Beside(int side) => [.. best.Select((speed, layer) => speed + (side * result.Spread!.Trace(trace)[layer]))];
        var curves = new ChartPanel($"Velocity{string.Concat(picks.Keys.Zip(middle.Place, (key, place) => $", {key} {place}"))}", "Time (s)")
        {
            Range = (times[^1], 0),
            Curves =
            [
                new("interval", best, times), new("its rms", new VelocityFunction(times, best, VelocityKind.Interval).To(VelocityKind.Rms).Velocities, times),
                new("picks", middle.Function.Velocities, middle.Function.Times) { IsDots = true },
                .. result.Spread is null ? Array.Empty<Curve>() : [new("spread", [.. Beside(-1), double.NaN, .. Beside(1)], [.. times, double.NaN, .. times])],
            ],
        };
        return new(title, [curves, .. found.Axes[^2].Length > 1 ? [Section(found, "interval velocity")] : Array.Empty<ChartPanel>()]);
    }

    /// <summary>A model, how it differs from the start, and some other panels.</summary>
    public static Chart Of(string title, Grid start, Grid found, params ChartPanel[] others) => new(title,
        [Section(found, "velocity"), Section(found.With([.. found.Samples.Zip(start.Samples, (now, before) => 100 * ((now / before) - 1))]), "change (%)"), .. others]);

    private static ChartPanel Section(Grid model, string label)
    {
        (Axis x, Axis down) = (model.Axes[^2], model.Axes[^1]);
        int size = x.Length * down.Length, first = model.Shape.Traces / x.Length / 2 * size;
        return new(x.Label.Length > 0 ? x.Label : "x", down.Unit == "s" ? "Time (s)" : "Depth")
        {
            Map = new Grid([x, down], model.Samples[first..(first + size)]).SwapWithLast(0),
            MapLabel = label,
            Range = (down.At(down.Length - 0.5), down.At(-0.5)),
        };
    }
}
