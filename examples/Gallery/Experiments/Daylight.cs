using Helicon.Imaging;
using Helicon.Modeling;
using Helicon.Signal;

namespace Helicon.Gallery.Experiments;

internal static class Daylight
{
    private const double Speed = 2000, Frequency = 20, SourceX = 1200, SourceDepth = 1050;

    public static Experiment Experiment { get; } = new("daylight", "Schuster and Rickett: daylight imaging",
        "Migrating the correlations of passive records locates a source of noise.", Run);

    private static Finding Run()
    {
        (Axis geophones, Axis time, var fine) = (Metres("x", 70, 30), Seconds(750), Seconds(5000, 0.001));
        float[] noise = Convolution.With(Wavelets.Ricker(Frequency, 0.001)).Apply(WhiteNoise([fine], 1)).Samples;
        Grid record = Fill([geophones, time], at => noise[(int)Math.Round(1000 * (1 + at[1] - (double.Hypot(at[0] - SourceX, SourceDepth) / Speed)))]);
        int[] masters = [.. Enumerable.Range(0, 14).Select(master => 5 * master)];
        var sums = new Correlograms(geophones.Length, time.Place(1), maxLag: 0.4, masters);
        sums.Add(record);
        Position[] spread = [.. geophones.Places().Select(x => new Position(x, 0, 0))];
        Grid image = Migration.Prestack(Fill([Metres("x", 105, 20), Metres("Depth", 80, 20)], _ => Speed), sums.Lags, [.. masters.Select(master => new Shot(spread[master], spread))],
            new() { Passive = PassiveTarget.Sources, HighestFrequency = 55 }).Migrate(sums.Result());
        double[] found = Summit(image);
        double miss = double.Hypot(found[0] - SourceX, found[1] - SourceDepth);
        return new($"A source {SourceDepth} m deep is found {miss:F0} m from its place; the wavelength is {Speed / Frequency} m.", miss < Speed / Frequency,
            Section("The record", record), Section("One virtual shot", new([geophones, sums.Lags with { Label = "Lag" }], Slice(sums.Result(), 4).Samples)), Section("The image", image));
    }
}
