using System.Numerics;
using Helicon.Imaging;
using Helicon.Imaging.OneWay;
using Helicon.Numerics;

namespace Helicon.Tests.Imaging;

public class ExtrapolatorTests(ITestOutputHelper log)
{
    private const float Frequency = 20, Slowness = 1 / 3000f;

    public static TheoryData<MigrationMethod, bool> Mixed =>
        [.. Enum.GetValues<MigrationMethod>().Where(method => method >= MigrationMethod.FiniteDifference).Select(method => (method, false)), (MigrationMethod.Ffd, true), (MigrationMethod.FfdInterpolated, true)];

    /// <summary>Sava's comparison: the reference is slower than the medium, and the error grows with the angle.</summary>
    [Fact]
    public void Phase_errors_rank_as_published()
    {
        Dictionary<MigrationMethod, double[]> errors = Enum.GetValues<MigrationMethod>().Where(method => method >= MigrationMethod.SplitStep && method is not (MigrationMethod.References or MigrationMethod.FfdInterpolated))
            .ToDictionary(method => method, method => Array.ConvertAll([20, 35, 50, 60], angle => Math.Abs(PhaseError(new() { Method = method }, angle, 0.8f))));
        errors.ToList().ForEach(entry => log.WriteLine($"{entry.Key}: {string.Join(" ", entry.Value.Select(error => $"{error:0.00%}"))}"));
        for (int angle = 1; angle < 4; angle++)
        {
            AssertAbove(errors[MigrationMethod.Ffd][angle], errors[MigrationMethod.Screen][angle]);
            Assert.All([MigrationMethod.Born, MigrationMethod.ExtendedBorn, MigrationMethod.ComplexBorn], born =>
                Assert.InRange(errors[born][angle], errors[MigrationMethod.Screen][angle], errors[MigrationMethod.SplitStep][angle]));
        }
    }

    [Theory]
    [InlineData(20)]
    [InlineData(50)]
    public void The_split_step_has_the_error_of_its_formula(double angle)
    {
        (double sin, double cos) = double.SinCosPi(angle / 180);
        Assert.Equal(((((Math.Sqrt(1 - (0.64 * sin * sin)) - 1) / 0.8) + 1) / cos) - 1, PhaseError(new() { Method = MigrationMethod.SplitStep }, angle, 0.8f), 0.002);
    }

    [Fact]
    public void The_all_pass_correction_improves_on_the_split_step()
    {
        double[] errors = Array.ConvertAll<MigrationOptions, double>(
            [new() { Method = MigrationMethod.Ffd, AllPass = true }, new() { Method = MigrationMethod.SplitStep }], options => Math.Abs(PhaseError(options, 35, 0.8f)));
        log.WriteLine($"{errors[0]:0.00%} {errors[1]:0.00%}");
        Assert.InRange(errors[0], 0, errors[1] / 2);
    }

    /// <summary>Salt and water change places at random, in blocks of one to five cells.</summary>
    [Theory]
    [MemberData(nameof(Mixed))]
    public void No_contrast_makes_a_wave_grow(MigrationMethod method, bool allPass)
    {
        (var grid, var random) = (new WaveGrid([new(64, 10)]), new SeededRandom(3));
        (var extrapolator, var wave, float[] layer) = (new Extrapolator(grid, new() { Method = method, AllPass = allPass }), new Wave(grid.Shape.Count), new float[grid.Shape.Count]);
        WhiteNoise(2 * layer.Length * Lanes.Count).CopyTo(LaneLayout.Floats(wave.All));
        extrapolator.Tune((Lanes.Indices * (64f / Lanes.Count)) + new Lanes(3));
        Lanes Energy() => Enumerable.Range(0, layer.Length).Aggregate(Lanes.Zero, (sum, cell) => sum + wave[cell].Power());
        for (int level = 0; level < 300; level++)
        {
            for (int cell = 0; cell < layer.Length && level % 50 == 0; cell++)
            {
                layer[cell] = cell % (1 + (level / 60)) > 0 ? layer[cell - 1] : random.Uniform() < 0.5 ? 1 / 1500f : 1 / 4500f;
            }

            Lanes before = Energy();
            extrapolator.Prepare(layer, 10);
            extrapolator.Step(wave, adjoint: false);
            Assert.True(Vector.LessThanOrEqualAll(Energy(), (before * 1.0001f) + new Lanes(1e-20f)), $"Level {level}: {Energy() / before}");
        }
    }

    /// <summary>The relative error of the vertical wavenumber of a plane wave, measured over one step in the middle of a broad beam.</summary>
    private static double PhaseError(MigrationOptions options, double angle, float ratio)
    {
        const float Step = 5;
        (var grid, (double sin, double cos)) = (new WaveGrid([new(2000, 5)]), double.SinCosPi(angle / 180));
        (var extrapolator, var wave, int middle) = (new Extrapolator(grid, options) { Reference = Slowness / ratio }, new Wave(grid.Shape.Count), grid.Shape.Count / 2);
        for (int cell = 0; cell < grid.Shape.Count; cell++)
        {
            wave[cell] = Pair.Turned(new((float)(Frequency * Slowness * sin * 5 * (cell - middle) % 1))) * (float)Math.Exp(-Math.Pow((cell - middle) / 300.0, 2));
        }

        extrapolator.Tune(new(Frequency));
        extrapolator.Prepare([.. Enumerable.Repeat(Slowness, grid.Shape.Count)], Step);
        extrapolator.Step(wave, adjoint: false);
        return (Math.Atan2(wave[middle].Imaginary[0], wave[middle].Real[0]) / (Math.Tau * Frequency * Slowness * Step * cos)) - 1;
    }
}
