using System.Text.RegularExpressions;
using Helicon.Flows;
using Helicon.Formats;
using Helicon.Formats.Esri;
using Helicon.Gridding;
using Helicon.Helix;
using Helicon.Imaging;
using Helicon.Interpolation;
using Helicon.Inversion;
using Helicon.Modeling;
using Helicon.Moveout;
using Helicon.PlaneWaves;
using Helicon.Signal;
using Helicon.Tests.Imaging;
using Helicon.Tomography;

namespace Helicon.Tests.Project;

/// <summary>Runs the samples of docs/library.md, and checks that the page has them word for word.</summary>
public class LibraryGuideTests : InFolder
{
    private static readonly Grid Truth = Waves(new(21, 100), 8, [0.7]);

    [Fact]
    public void The_page_has_no_sample_that_is_not_run_here()
    {
        static string Squeezed(string text) => Regex.Replace(text, @"\s+", " ");
        string source = Squeezed(File.ReadAllText(Path.Combine(Surroundings.Root, "tests", "Helicon.Tests", "Project", "LibraryGuideTests.cs")));
        MatchCollection samples = Regex.Matches(File.ReadAllText(Path.Combine(Surroundings.Root, "docs", "library.md")), "```csharp(.*?)```", RegexOptions.Singleline);
        Assert.NotEmpty(samples);
        Assert.All(samples, sample => Assert.Contains(Squeezed(sample.Groups[1].Value), source));
    }

    [Fact]
    public void A_file()
    {
        (string inputPath, string outputPath) = (Put("in.sgy", Decimate(Truth, 2)), At("out.sgy"));

        using var input = TraceReader.Open(inputPath);
        InterpolationReport report = SurveyInterpolation.Run(input, outputPath, new() { Factors = [2] });

        Assert.Equal(10, report.Restored);
    }

    [Fact]
    public void An_array()
    {
        float[] samples = Without(Truth, trace => trace == 9).Samples;

        var gather = new Grid(new Shape(21, 100), samples);
        InterpolationResult result = Interpolator.Interpolate(gather);
        Span<float> restored = result.Data.Trace(9);

        AssertClose(Truth.Trace(9).ToArray().Select(value => (double)value), restored.ToArray(), 0.05);
    }

    [Fact]
    public void A_chain()
    {
        var shot = new Grid([new(2), Seconds(200)], WhiteNoise(400));

        TraceProcess chain = Gains.Power(2).Then(Deconvolution.Of()).Then(Filters.Rotate(90));
        Grid processed = chain.Apply(shot);

        AssertAbove(90, Snr(Filters.Rotate(90).Apply(Deconvolution.Of().Apply(Gains.Power(2).Apply(shot))), processed));
    }

    [Fact]
    public void A_migration()
    {
        (Grid stack, Grid velocity) = (Sections.Diffraction(200, new(61, 10), Seconds(100, 0.004)), Sections.Uniform(Sections.Speed, new(61, 10), new(60, 5)));

        Migration migration = Migration.PostStack(velocity, stack.Axes[^1], new() { Method = MigrationMethod.Ffd, HighestFrequency = 55 });
        Grid image = migration.Migrate(stack);
        Grid remodelled = migration.Model(image);

        AssertAbove(0.9, Sections.Focus(image, [300, 200], [50, 50]));
        AssertAbove(0.9, Correlation(stack.Samples, remodelled.Samples));
    }

    [Fact]
    public void Interval_velocities()
    {
        // The rms of v = 1500 + 800 t.
        double[] times = [.. Enumerable.Range(1, 15).Select(pick => 0.2 * pick)], rmsVelocities = [.. times.Select(t => Math.Sqrt((Math.Pow(1500 + (800 * t), 3) - Math.Pow(1500, 3)) / (2400 * t)))];

        var picks = new VelocityField(new VelocityFunction(times, rmsVelocities));
        DixResult result = Dix.Invert(picks, new() { PickError = 0.002, Realizations = 20 });
        VelocityField layers = result.ToField();

        Assert.Equal(2700, layers.Functions[0].Function.At(1.5), 25.0);
    }

    [Fact]
    public void A_shot()
    {
        var velocity = new Grid([new(60, 10), new(10, 10)], [.. Enumerable.Repeat(2000f, 600)]);

        var waves = new FiniteDifferences(new EarthModel(velocity), Wavelets.Ricker(20, 0.002), new Axis(200, 0.002));
        Grid record = waves.Shoot(new Shot(new Position(100, 0, 10), [new Position(500, 0, 10)]));

        Assert.InRange(Array.IndexOf(record.Samples, record.Samples.Max()), 100, 104);
    }

    [Fact]
    public void A_stream()
    {
        (string inputPath, string outputPath) = (Put("in.sgy", SegyBuilder.Of(Truth, x => [(81, 25 * x)]).Segy), At("out.su"));

        (HeaderKey offset, HeaderKey gx) = (HeaderKey.Parse("offset"), HeaderKey.Parse("gx"));
        using var reader = TraceReader.Open(inputPath);
        using var writer = TraceWriter.Create(outputPath, reader.Layout);
        foreach (Trace trace in reader.ReadAll())
        {
            trace.Header[offset] = trace.Header[gx] - 100;
            writer.Write(trace);
        }

        writer.Complete();

        Assert.Equal(400, Column(outputPath, "offset")[20]);
    }

    [Fact]
    public void An_inversion()
    {
        LinearOperator<float> sample = Operators.Mask<float>([true, false, false, true]);
        LinearOperator<float> roughen = Operators.Matrix(3, 4, [-1, 1, 0, 0, 0, -1, 1, 0, 0, 0, -1, 1]);
        float[] model = new float[4];
        ConjugateGradients.Solve<float>(sample, [1, 0, 0, 4], model, new() { Regularization = roughen, Epsilon = 0.01f });

        AssertClose([1, 2, 3, 4], model, 0.01);
    }

    [Fact]
    public void A_map()
    {
        (double[] x, double[] y, double[] depths, string outputPath) = ([0, 40, 0, 40], [0, 0, 30, 30], [100, 140, 160, 200], At("map.asc"));

        ScatteredPoints points = ScatteredPoints.OnMap(x, y, depths);
        GriddingResult result = Gridder.Grid(points, new() { Spacing = 10 });
        EsriGrid.Write(outputPath, result.Estimate);

        Assert.Equal(140, Load(outputPath).Trace(1)[2], 1e-3);
    }

    [Fact]
    public void A_preconditioner()
    {
        (Grid image, Grid wells, bool[] known) = (Truth, Without(Truth, trace => trace % 10 != 0), KnownSamples(Truth.Shape, trace => trace % 10 != 0));

        Grid slopes = Slopes.Estimate(image);
        Grid model = new(image.Shape);
        LinearOperator<float> spread = Steering.Preconditioner([slopes], new() { Range = 50 });
        ConjugateGradients.Solve<float>(Operators.Mask<float>(known), wells.Samples, model.Samples, new() { Preconditioner = spread });

        AssertAbove(20, Snr(Truth, model));
    }

    [Fact]
    public void A_filter()
    {
        (Grid data, bool[] known) = (Without(Truth, trace => trace == 9), KnownSamples(Truth.Shape, trace => trace == 9));

        NonstationaryFilter filter = PefEstimation.Nonstationary(data, Stencil.Box(3, 7), known);
        Grid filled = PefFilling.Nonstationary(data, known, filter);

        AssertAbove(20, Snr(Truth, filled, trace => trace == 9));
    }
}
