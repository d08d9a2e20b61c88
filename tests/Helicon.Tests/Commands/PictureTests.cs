using Helicon.Plotting;
using Helicon.Signal;
using SkiaSharp;

namespace Helicon.Tests.Commands;

public class PictureTests : InFolder
{
    [Theory]
    [InlineData(PlotStyle.Image, 1)]
    [InlineData(PlotStyle.Image, -1)]
    [InlineData(PlotStyle.Wiggle, 1)]
    [InlineData(PlotStyle.Wiggle, -1)]
    public void The_first_samples_of_the_first_traces_are_at_the_top_left(PlotStyle style, int direction)
    {
        var data = new Grid([new(20, direction * 25), new(100, 0.004)], Make(new(20, 100), at => at[0] < 10 && at[1] < 50 ? 1 : 0).Samples);
        using var picture = SKBitmap.Decode(Pictures.Render(data, new() { Style = style, Width = 400, Height = 400 }));
        AssertAbove(0.8, DarkShare(picture, 120, 80, 60));
        Assert.All(new[] { (280, 80), (120, 250), (280, 250) }, corner => Assert.InRange(DarkShare(picture, corner.Item1, corner.Item2, 60), 0, 0.1));

        // The label of the time axis, which is missing when no font is found.
        AssertAbove(0.005, DarkShare(picture, 0, 180, 25));
    }

    [Fact]
    public void A_plane_wave_peaks_at_its_frequency_and_wavenumber()
    {
        Grid spectrum = FkSpectrum.Of(new([new(128, 10), new(250, 0.004)],
            Make(new(128, 250), at => Math.Cos(2 * Math.PI * ((30 * 0.004 * at[1]) - (0.0125 * 10 * at[0])))).Samples));
        int[] peak = spectrum.Shape.Position(Array.IndexOf(spectrum.Samples, 0));
        Assert.Equal(0.0125, spectrum.Axes[0].At(peak[0]), 1e-9);
        Assert.Equal(30, spectrum.Axes[1].At(peak[1]), 1e-9);
    }

    [Fact]
    public void Cube_faces_show_the_chosen_slices()
    {
        string cube = Put("cube.npy", Make(new(6, 8, 30), at => at[0] == 1 ? 1 : 0));
        Run("plot", cube, At("on.png"), "--slices", "2,4,9");
        Run("plot", cube, At("off.png"));
        using SKBitmap on = SKBitmap.Decode(At("on.png")), off = SKBitmap.Decode(At("off.png"));
        Assert.Equal((1, 0), (DarkShare(on, 100, 600, 50), DarkShare(off, 100, 600, 50)));
        Fails(2, ["inside the 6 x 8 x 30 cube"], "plot", cube, At("bad.png"), "--slices", "7,1,1");
    }

    [Theory]
    [InlineData("image")]
    [InlineData("wiggle")]
    [InlineData("fk")]
    public void Empty_tiny_and_NaN_data_can_be_drawn(string style)
    {
        foreach (float[] samples in new float[][] { [0, 0], [1], [float.NaN, 1, float.PositiveInfinity] })
        {
            Run("plot", Put("in.npy", new Grid(new Shape(1, samples.Length), samples)), At("out.png"), "--style", style, "--width", "300");
            Assert.Equal(300, SKBitmap.DecodeBounds(At("out.png")).Width);
        }
    }

    [Fact]
    public void Velocities_span_the_greys_unless_a_clip_is_given()
    {
        Put("speeds.npy", Make(new(10, 10), at => at[1] < 5 ? 2500 : 2600));
        Do("plot speeds.npy spanned.png");
        Do("plot speeds.npy clipped.png --clip 2600");
        using SKBitmap spanned = SKBitmap.Decode(At("spanned.png")), clipped = SKBitmap.Decode(At("clipped.png"));
        Assert.Equal((0, 1, 1), (DarkShare(spanned, 400, 150, 50), DarkShare(spanned, 400, 600, 50), DarkShare(clipped, 400, 150, 50)));
    }

    [Fact]
    public void Panels_of_a_chart_can_share_their_shades()
    {
        ChartPanel Panel(double value) => new("x", "t") { Image = Make(new(4, 4), _ => value), Shades = (0, 10) };
        var chart = new Chart("", [Panel(9), Panel(3)]) { PanelSize = (300, 250) };
        using var picture = SKBitmap.Decode(Plotting.Charts.Render(chart));
        Assert.Equal((600, 1, 0), (picture.Width, DarkShare(picture, 130, 120, 40), DarkShare(picture, 430, 120, 40)));
        Assert.Throws<ArgumentException>(() => Plotting.Charts.Render(chart with { PanelSize = (10, 250) }));
        Assert.Throws<ArgumentException>(() => Plotting.Charts.Render(chart with { Panels = [Panel(1) with { Shades = (1, 1) }] }));
    }

    [Fact]
    public void The_demo_restores_its_shot_and_draws_it()
    {
        Outcome outcome = Surroundings.Run(Folder, Surroundings.Executable, "demo", ".", "--json");
        AssertAbove(15, System.Text.Json.JsonElement.Parse(outcome.Output).GetProperty("snr").GetDouble());
        Assert.Equal(["after.png", "before.png", "comparison.png", "difference.png", "recorded.sgy", "restored.sgy", "truth.sgy"], Files);
    }

    private static double DarkShare(SKBitmap picture, int left, int top, int size) =>
        Enumerable.Range(0, size * size).Average(i => picture.GetPixel(left + (i % size), top + (i / size)).Red < 60 ? 1.0 : 0);
}
