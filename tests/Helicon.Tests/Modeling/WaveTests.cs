using Helicon.Modeling;
using Helicon.Modeling.Rocks;
using Helicon.Modeling.Waves;
using Helicon.Signal;

namespace Helicon.Tests.Modeling;

public class WaveTests
{
    private const double Speed = 2000, Frequency = 20;

    private static Grid Source { get; } = Wavelets.Ricker(Frequency, 0.002);

    public static Grid Model(double step, int[] lengths, Func<double, double> atDepth) =>
        new(lengths.Select(length => new Axis(length, step)), [.. Enumerable.Range(0, lengths.Aggregate((a, b) => a * b)).Select(i => (float)atDepth(i % lengths[^1] * step))]);

    /// <summary>The wavelet over 4π r; in 2-D, the integral of that along a line, with y = r sinh u.</summary>
    private static double Green(int rank, double distance, double t) => rank == 3
        ? Ricker(t - (distance / Speed), 1 / Frequency) / (4 * Math.PI * distance)
        : Enumerable.Range(0, 1500).Sum(k => Ricker(t - (distance / Speed * Math.Cosh((k + 0.5) * 0.003)), 1 / Frequency)) * 0.003 / Math.Tau;

    private static double Distance(Position a, Position b) => Math.Sqrt(Math.Pow(a.X - b.X, 2) + Math.Pow(a.Y - b.Y, 2) + Math.Pow(a.Z - b.Z, 2));

    private static double Misfit(Grid truth, Grid result) => Enumerable.Range(0, truth.Shape.Traces).Max(trace => Math.Pow(10, -Snr(truth, result, other => other == trace) / 20));

    [Theory]
    [InlineData("scalar", 2, 12.5, null, false)]
    [InlineData("scalar", 2, 12.5, 16, true)]
    [InlineData("scalar", 2, 25, null, false)]
    [InlineData("scalar", 2, 4, 2, false)]
    [InlineData("scalar", 2, 10, 4, false)]
    [InlineData("density", 2, 12.5, null, true)]
    [InlineData("elastic", 2, 12.5, 16, true)]
    [InlineData("scalar", 3, 12.5, null, true)]
    [InlineData("density", 3, 12.5, null, false)]
    public void Traces_match_the_Greens_function(string physics, int rank, double step, int? order, bool freeSurface)
    {
        double size = rank == 3 || order == 2 ? 400 : 1500;
        Grid velocity = Model(step, [.. Enumerable.Repeat((int)(size / step) + 1, rank)], _ => Speed);
        var earth = new EarthModel(velocity) { Density = physics == "scalar" ? null : velocity.Copy().Scale(1.2f), Shear = physics == "elastic" ? velocity.Zeros() : null };
        Position At(double x, double y, double z) => new(x * size, rank == 3 ? y * size : 0, z * size);
        var shot = new Shot(At(0.107, 0.2, 0.0412), [At(0.33, 0.21, 0.03), At(0.951, 0.7, 0.11), At(0.1, 0.2, 0.9), At(0.88, 0.93, 0.97)]);
        Axis time = Seconds((int)(((1.6 * size / Speed) + 0.1) / 0.004), 0.004);
        var waves = new FiniteDifferences(earth, Source, time, new() { Order = order, FreeSurface = freeSurface });
        Grid truth = Timed(4, time, (trace, t) =>
            Green(rank, Distance(shot.Source, shot.Receivers[trace]), t) - (freeSurface ? Green(rank, Distance(shot.Source with { Z = -shot.Source.Z }, shot.Receivers[trace]), t) : 0));
        double misfit = Misfit(truth, waves.Shoot(shot));
        Report($"Green, {physics} in {rank}-D at {step}: {misfit:P2}, with order {waves.Plan.Order}, {waves.Plan.Refinement} times finer, expecting {waves.Plan.Dispersion:P2}");
        Assert.InRange(misfit, 0, 0.02);
        Assert.Equal(waves.Plan.Refinement > 1, waves.Plan.Reason is not null);
    }

    [Theory]
    [InlineData("scalar")]
    [InlineData("density")]
    [InlineData("elastic")]
    public void Edges_return_under_one_percent(string physics)
    {
        Grid Record(int margin)
        {
            Grid Padded(double value) => new([new(121 + (2 * margin), 10, -10 * margin), new(41 + (2 * margin), 10, -10 * margin)],
                [.. Enumerable.Repeat((float)value, (121 + (2 * margin)) * (41 + (2 * margin)))]);
            var earth = new EarthModel(Padded(2500)) { Density = physics == "scalar" ? null : Padded(2), Shear = physics == "elastic" ? Padded(1400) : null };
            var options = physics == "elastic" ? new WaveOptions { Order = 16, Source = SourceKind.VerticalForce, Component = Component.Vertical } : new() { Order = 12 };
            return new FiniteDifferences(earth, Wavelets.Ricker(15, 0.002), Seconds(250, 0.004), options)
                .Shoot(new(new(50, 0, 0), [new(0, 0, 0), new(600, 0, 0), new(1200, 0, 0), new(1200, 0, 400), new(50, 0, 400), new(500, 0, 200)]));
        }

        (Grid near, Grid far) = (Record(0), Record(130));
        double worst = Enumerable.Range(0, 6).Max(trace => near.Minus(far).Trace(trace).ToArray().Max(Math.Abs) / far.Trace(trace).ToArray().Max(Math.Abs));
        Report($"Edges, {physics}: {worst:P3}");
        Assert.InRange(worst, 0, 0.01);
    }

    [Theory]
    [InlineData(3000, 1700, 2300)]
    [InlineData(2150, 1450, 1950)]
    public void Elastic_reflections_match_Zoeppritz(double vp, double vs, double density)
    {
        // The echo, over the direct wave at the distance of the image source, is the coefficient. In a solid, pressure has the factor 1 - β²/α².
        (Rock upper, Rock lower) = (new(2500, 1200, 2150), new(vp, vs, density));
        const double Boundary = 1002.5;
        EarthModel Earth(Rock below) => new(Model(5, [361, 231], z => z < Boundary ? upper.Velocity : below.Velocity))
        {
            Shear = Model(5, [361, 231], z => z < Boundary ? upper.Shear : below.Shear),
            Density = Model(5, [361, 231], z => z < Boundary ? upper.Density : below.Density),
        };
        double[] angles = [0, 10, 20, 30, 38];
        Position[] receivers = [.. angles.Select(angle => new Position(100 + (2 * Boundary * Math.Tan(double.DegreesToRadians(angle))), 0, 0))];
        Grid echo = new FiniteDifferences(Earth(lower), Wavelets.Ricker(25, 0.001), Seconds(560)).Shoot(new(new(100, 0, 0), receivers));
        double[] errors = [.. angles.Select((angle, trace) =>
        {
            double distance = 2 * Boundary / Math.Cos(double.DegreesToRadians(angle));
            double Line(double t) => Enumerable.Range(0, 500).Sum(k => Ricker(t - (distance / 2500 * Math.Cosh((k + 0.5) * 0.002)), 0.04)) * 0.002 / Math.Tau;
            int centre = (int)(distance / 2500 / 0.002);
            double[] direct = [.. Enumerable.Range(centre - 20, 45).Select(t => Line(0.002 * t) * (1 - (1200.0 * 1200 / 2500 / 2500)))];
            double measured = direct.Select((value, k) => value * echo.Trace(trace)[centre - 20 + k]).Sum() / direct.Sum(value => value * value);
            return (measured / Reflection.Zoeppritz(upper, lower, angle).ReflectedP.Real) - 1;
        })];
        Report($"Zoeppritz over {vp}: {string.Join(", ", errors.Select(error => $"{error:P1}"))}");
        Assert.All(errors, error => Assert.InRange(error, -0.05, 0.05));
    }

    [Fact]
    public void Ground_roll_travels_at_the_Rayleigh_speed()
    {
        var earth = new EarthModel(Model(5, [281, 61], _ => 1000 * Math.Sqrt(3))) { Shear = Model(5, [281, 61], _ => 1000) };
        Grid shot = new FiniteDifferences(earth, Wavelets.Ricker(10, 0.002), Seconds(850),
            new() { FreeSurface = true, Source = SourceKind.VerticalForce, Component = Component.Vertical })
            .Shoot(new(new(50, 0, 0), [new(650, 0, 0), new(1350, 0, 0)]));
        PhaseMatch match = Matching.ConstantPhase(new([shot.Axes[1]], [.. shot.Trace(0)]), new([shot.Axes[1]], [.. shot.Trace(1)]), maxShift: 1);
        Assert.Equal(919.4, 700 / match.Shift, 9.0);
        Assert.Equal(1, shot.Trace(1).ToArray().Max() / shot.Trace(0).ToArray().Max(), 0.1);
    }

    [Theory]
    [InlineData("scalar")]
    [InlineData("density")]
    [InlineData("elastic")]
    public void A_rough_model_stays_stable_for_a_long_time_and_a_fluid_one_is_reciprocal(string physics)
    {
        float[] noise = WhiteNoise(60 * 40);
        Grid Rough(Func<float, double> value) => new([new(60, 10), new(40, 10)], [.. noise.Select(number => (float)value(number))]);
        var earth = new EarthModel(Rough(number => number > 0.8 ? 4500 : 1500))
        {
            Density = physics == "scalar" ? null : Rough(number => number > 0.8 ? 2.8 : 1),
            Shear = physics == "elastic" ? Rough(number => number > 0.8 ? 2500 : 0) : null,
        };
        Grid Record(Position source, Position receiver) =>
            new FiniteDifferences(earth, Wavelets.Ricker(12, 0.002), Seconds(3000, 0.004), new() { FreeSurface = true, Tolerance = 0.1 }).Shoot(new(source, [receiver]));
        (Position a, Position b) = (new(100, 0, 100), new(450, 0, 200));
        Grid there = Record(a, b);
        Assert.InRange(Rms(Doubles(there.Samples.AsSpan(2700))) / Rms(Doubles(there.Samples.AsSpan(0, 300))), 0, physics == "elastic" ? 0.5 : 0.01);
        if (physics != "elastic")
        {
            AssertAbove(0.999, Correlation(there.Samples, Record(b, a).Samples));
        }
    }

    [Theory]
    [InlineData(16)]
    [InlineData(40)]
    public void Waves_guided_into_the_border_die_away(int border)
    {
        Grid Layered(double above, double below) => Model(5, [81, 31], z => z < 25 ? above : below);
        var earth = new EarthModel(Layered(1200, 3500)) { Shear = Layered(500, 2000), Density = Layered(1800, 2400) };
        var options = new WaveOptions { FreeSurface = true, Source = SourceKind.VerticalForce, Component = Component.Vertical, Border = border };
        float[] trace = new FiniteDifferences(earth, Wavelets.Ricker(8, 0.002), Seconds(1000, 0.004), options).Shoot(new(new(200, 0, 0), [new(380, 0, 0)])).Samples;
        Assert.InRange(trace[800..].Max(Math.Abs) / trace[..200].Max(Math.Abs), 0, 0.02);
    }

    [Fact]
    public void Threads_change_no_bit()
    {
        var earth = new EarthModel(Model(10, [400, 200], z => 2000 + z));
        int[] Record(int threads) =>
            Bits(new FiniteDifferences(earth, Source, Seconds(250, 0.004), new() { Threads = threads }).Shoot(new(new(2000, 0, 1000), [new(1000, 0, 0)])).Samples);
        Assert.Equal(Record(1), Record(3));
    }

    [Fact]
    public unsafe void The_unrolled_stencils_match_plain_loops() => Assert.All(Enumerable.Range(1, 8), half =>
    {
        const int Depth = 64, Centre = 10 * Depth;
        (Field now, Field past, Field courant, Field result) = (new(WhiteNoise(21 * Depth)), new(WhiteNoise(21 * Depth, 2)), new(WhiteNoise(21 * Depth, 3)), new(Depth));
        (var taps, var column, float[] old) = (new Field(WhiteNoise(17, 4)), new Column(Centre, 0, 0, 16, 48), [.. past.Span]);
        double Pairs(int z, int stride, int first, int sign) =>
            Enumerable.Range(0, half).Sum(m => taps.Span[first + m] * (now.Span[Centre + z + ((m + 1) * stride)] + (sign * now.Span[Centre + z - ((m + 1) * stride)])));
        Differences.For(half).First(now.Pointer + Centre + Depth, now.Pointer + Centre - Depth, Depth, taps.Pointer, column, result.Pointer);
        AssertClose(Enumerable.Range(16, 32).Select(z => Pairs(z, Depth, 0, -1)), result.Span[16..48].ToArray(), 1e-4);
        Differences.For(half).Advance(now.Pointer + Centre, past.Pointer + Centre, courant.Pointer + Centre, [Depth, 1], taps.Pointer, column);
        AssertClose(Enumerable.Range(16, 32).Select(z => (2 * now.Span[Centre + z]) - old[Centre + z]
            + (courant.Span[Centre + z] * (Pairs(z, Depth, 0, 1) + Pairs(z, 1, 8, 1) + (taps.Span[16] * now.Span[Centre + z])))), past.Span.Slice(Centre + 16, 32).ToArray(), 1e-4);
    });

    [Fact]
    public void Exploding_reflectors_give_the_coefficients_at_their_two_way_times_and_no_multiple()
    {
        var earth = new EarthModel(Model(4, [61, 251], z => z < 302 ? 2000 : z < 602 ? 3000 : 2400));
        Grid section = FiniteDifferences.ExplodingReflectors(earth, Source, Seconds(450), [new(120, 0, 0)]).Section;
        Assert.InRange(Misfit(Timed(1, Seconds(450), (_, t) => (0.2 * Ricker(t - 0.302, 0.05)) - (Ricker(t - 0.502, 0.05) / 9)), section), 0, 0.1);
    }

    [Fact]
    public void Bad_set_ups_are_refused_with_the_reason()
    {
        var earth = new EarthModel(Model(10, [50, 50], _ => 2000));
        string Refusal(Grid wavelet, WaveOptions options, double depth = 10) =>
            Assert.Throws<ArgumentException>(() => new FiniteDifferences(earth, wavelet, Seconds(500, 0.001), options).Shoot(new(new(0, 0, depth), [new(100, 0, 10)]))).Message;
        Assert.Contains("unstable", Refusal(Source, new() { TimeStep = 0.004 }));
        Assert.Contains("points to a wavelength", Refusal(Wavelets.Ricker(100, 0.001), new() { Order = 2 }));
        Assert.Contains("shorter interval", Refusal(Wavelets.Ricker(400, 0.0002), new()));
        Assert.Contains("free surface", Refusal(Source, new() { FreeSurface = true }, 0));
        Assert.Contains("z = 0 to 490", Refusal(Source, new(), 600));
    }
}
