using Helicon.Imaging;
using Helicon.Modeling;
using Helicon.Tomography;

namespace Helicon.Gallery.Experiments;

internal static class FatRays
{
    private const double Speed = 2000, Reflector = 600, Middle = 800, Angle = 30;

    public static Experiment Experiment { get; } = new("fat-rays", "Sava: wave-equation migration velocity analysis",
        "A small change of the image at one angle goes back into the velocities along two fat rays.", Run);

    private static Finding Run()
    {
        (Shot[] shots, Axis x, Axis depth) = (Spread(new(13, 80, 320), new(61, 30, -900)), Metres("x", 81, 20), Metres("Depth", 56, 12.5));
        Grid data = Record(shots, Seconds(111, 0.008), 18, offset => [double.Hypot(offset, 2 * Reflector) / Speed]), velocity = Fill([x, depth], _ => Speed);
        var options = new MigrationOptions { Method = MigrationMethod.SplitStep, Angles = new(4, 10), HighestFrequency = 38, Aperture = 100 };
        Grid image = Migration.Prestack(velocity, data.Axes[^1], shots, options).Migrate(data);

        // Inside a window, the derivative along depth moves the reflector up a little.
        Grid window = Fill(image.Axes, at => at[1] == Angle ? Bell(at[0] - Middle, 50) * Bell(at[2] - Reflector, 40) : 0);
        float[] change = [.. window.Samples.Select((weight, cell) => weight * (image.Samples.ElementAtOrDefault(cell + 1) - image.Samples.ElementAtOrDefault(cell - 1)))];
        var rays = new Grid([x, depth], WaveAnalysis.Operator(velocity, data, shots, options).ToAdjoint().Apply(change));
        static double Ray(double z) => (Reflector - z) * double.TanPi(Angle / 180);
        double Miss(int level)
        {
            (double Distance, float Size)[] row = [.. x.Places().Select((place, trace) => (Math.Abs(place - Middle), rays.Trace(trace)[level]))];
            var fat = row.Where(point => point.Size > row.Max(other => other.Size) / 2).ToArray();
            return Math.Abs((fat.Sum(point => point.Distance * point.Size) / fat.Sum(point => point.Size)) - Ray(depth.Place(level)));
        }

        double worst = Enumerable.Range(8, 17).Max(Miss);
        return new($"From {depth.Place(8)} to {depth.Place(24)} m deep, their centres lie within {worst:F0} m of the specular rays at {Angle}°; the wavelength is {Speed / 18:F0} m.", worst < Speed / 18 / 3,
            Section("The change of the image", new([x, depth], [.. change.Where((_, cell) => cell / depth.Length % 4 == 3)])),
            Section("The change of slowness", rays) with { Curves = [new("", [Middle - Ray(0), Middle, Middle + Ray(0)], [0, Reflector, 0])] });
    }
}
