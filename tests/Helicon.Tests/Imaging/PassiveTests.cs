using Helicon.Imaging;
using Helicon.Modeling;
using Helicon.Numerics;
using static Helicon.Tests.Imaging.Sections;

namespace Helicon.Tests.Imaging;

public class PassiveTests(ITestOutputHelper log)
{
    private static readonly Axis Geophones = Metres(70, 30);

    /// <summary>Noise of about 20 Hz, which reaches each geophone along some paths.</summary>
    public static Grid Record(int seed, int samples, Func<double, (double Length, double Strength)[]> paths)
    {
        (float[] white, var record) = (WhiteNoise(samples + 1000, seed), new Grid([Geophones, Times(samples)], new float[70 * samples]));
        (float[] noise, float[] delayed) = ([.. white.Select((_, t) => (float)Enumerable.Range(-12, 25).Sum(lag => white[Math.Clamp(t + lag, 0, white.Length - 1)] * Ricker(lag * 0.004, Period)))], new float[samples]);
        for (int trace = 0; trace < 70; trace++)
        {
            foreach ((double length, double strength) in paths(Geophones.At(trace)))
            {
                SincTable.Delay(noise, (length / Speed / 0.004) - 950, delayed);
                System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(delayed, (float)strength, record.Trace(trace), record.Trace(trace));
            }
        }

        return record;
    }

    [Theory]
    [InlineData(700, 9)]
    [InlineData(50, 70)]
    public void Correlograms_are_the_plain_sums(int samples, int side)
    {
        Grid[] records = [new(new Shape(3, samples), WhiteNoise(3 * samples)), new(new Shape(3, 40), WhiteNoise(120, 2))];
        var sums = new Correlograms(3, 0.004, side * 0.004, [2, 0]);
        Array.ForEach(records, record => sums.Add(record));
        Grid expected = Make(new(2, 3, (2 * side) + 1), at => records.Sum(record => Enumerable.Range(0, record.Shape.Samples).Where(t => t + at[2] - side >= 0 && t + at[2] - side < record.Shape.Samples)
            .Sum(t => (double)record.Trace(2 - (2 * at[0]))[t] * record.Trace(at[1])[t + at[2] - side])) / (samples + 40));
        AssertAbove(100, Snr(expected, sums.Result()));
    }

    /// <summary>Schuster and Rickett's example. The wavelength is 100 m.</summary>
    [Fact]
    public void A_random_source_is_located()
    {
        var sums = new Correlograms(70, 0.004, 0.4);
        sums.Add(Record(1, 1000, x => [(double.Hypot(x - 1200, 1050), 1)]));
        Grid image = Migrate(sums, Uniform(Speed, Metres(53, 40), Metres(80, 20)), PassiveTarget.Sources);
        int[] peak = image.Shape.Position(Array.IndexOf(image.Samples, image.Samples.Max()));
        log.WriteLine($"{40 * peak[0]} {20 * peak[1]}");
        Assert.InRange(double.Hypot((40 * peak[0]) - 1200, (20 * peak[1]) - 1050), 0, 50);
    }

    /// <summary>The ghost comes from the source's image in the surface and then in the reflector, at 300 m.</summary>
    [Fact]
    public void Ghosts_image_a_reflector_once_records_are_stacked()
    {
        var sums = new Correlograms(70, 0.004, 0.6, [.. Enumerable.Range(0, 35).Select(index => 2 * index)]);
        for (int source = 0; source < 8; source++)
        {
            (double across, double depth) = (300 * source, 700 + (130 * (source % 3)));
            sums.Add(Record(source + 1, 800, x => [(double.Hypot(x - across, depth), 1), (double.Hypot(x - across, depth + 600), -0.4)]));
        }

        Grid image = Migrate(sums, Uniform(Speed, Metres(35, 60), Metres(50)), PassiveTarget.Reflectors);
        double[] stack = [.. Enumerable.Range(0, 50).Select(level => level < 15 ? 0 : Enumerable.Range(10, 15).Sum(column => (double)image.Trace(column)[level]))];
        log.WriteLine(string.Join(" ", stack.Select(value => $"{value / stack.Max():F1}")));
        Assert.Equal(300, 10 * Array.IndexOf(stack, stack.Max()));
    }

    [Theory]
    [InlineData(PassiveTarget.Sources)]
    [InlineData(PassiveTarget.Reflectors)]
    public void Passive_modelling_and_migration_are_adjoint(PassiveTarget target) => Assert.InRange(Helicon.Inversion.DotProductTest.Mismatch(
        Migration.Prestack(Uniform(Speed, Metres(20), Metres(12)), Times(61) with { Origin = -0.12 }, Spread(new(3, 30), new(6, 25)), By(MigrationMethod.Kirchhoff) with { Passive = target })), 0, 1e-4);

    private static Grid Migrate(Correlograms sums, Grid velocity, PassiveTarget target)
    {
        (Grid data, Position[] spread) = (sums.Result(), [.. Geophones.Values.Select(x => new Position(x, 0, 0))]);
        Shot[] shots = [.. spread.Where((_, index) => index % (70 / data.Shape[0]) == 0).Select(master => new Shot(master, spread))];
        return Migration.Prestack(velocity, sums.Lags, shots, By(MigrationMethod.Kirchhoff) with { Passive = target }).Migrate(data);
    }
}
