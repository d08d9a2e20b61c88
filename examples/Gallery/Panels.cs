namespace Helicon.Gallery;

/// <summary>The parts of a picture. Panels that name the same data to be <c>like</c> share their shades.</summary>
internal static class Panels
{
    /// <summary>Traces in grey.</summary>
    public static ChartPanel Section(string title, Grid traces, Grid? like = null)
    {
        double clip = 0.6 * (like ?? traces).Samples.Max(Math.Abs);
        return new(Label(traces.Axes[0]), Label(traces.Axes[1])) { Title = title, Image = traces, Shades = (-clip, clip) };
    }

    /// <summary>A grid on [y, x] in colour.</summary>
    public static ChartPanel Map(string title, Grid map, Grid? like = null, string unit = "") => new(Label(map.Axes[1]), Label(map.Axes[0]))
    {
        Title = title,
        Map = map,
        MapLabel = unit,
        Shades = like is null ? null : (like.Samples.Min(), like.Samples.Max()),
    };

    /// <summary>A grid on [x, z] in colour, with z downwards.</summary>
    public static ChartPanel Model(string title, Grid model, Grid? like = null, string unit = "")
    {
        (Axis x, Axis z) = (model.Axes[0], model.Axes[1]);
        float[] rows = [.. model.Samples.Select((_, cell) => model.Trace(cell % x.Length)[cell / x.Length])];
        return Map(title, new([z, x], rows), like, unit) with { Range = (z.Place(z.Length - 0.5), z.Place(-0.5)) };
    }

    public static ChartPanel Graph(string title, string across, string up, params IEnumerable<Curve> curves) => new(across, up) { Title = title, Curves = [.. curves] };

    public static Curve Line(string name, Axis axis, IEnumerable<float> values) => new(name, axis.Places(), [.. values.Select(value => (double)value)]);

    private static string Label(Axis axis) => axis.Unit.Length > 0 ? $"{axis.Label} ({axis.Unit})" : axis.Label;
}
