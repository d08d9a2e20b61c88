using CsCheck;
using Helicon.Inversion;
using Helicon.Moveout;

namespace Helicon.Tests.Moveout;

public class MoveoutTests
{
    private static readonly (double Time, double Velocity)[] Reflectors = [(0.4, 1650), (0.75, 1880), (1.1, 2120), (1.6, 2450), (2.05, 2600), (2.6, 2980)];
    private static readonly VelocityFunction Truth = new(Reflectors.Select(pick => pick.Time), Reflectors.Select(pick => pick.Velocity));

    private static Survey Gather(double noise = 0, double scale = 1, double start = 0, double interval = 0.004) => Recording(
        [.. Enumerable.Range(0, 48).Select(trace => Header(("offset", Math.Round(scale * (100 + (50 * trace))))))], Seconds((int)(3 / interval), interval, start), 25,
        header => Reflectors.Select((pick, k) => (double.Hypot(pick.Time, header.Word("offset") / scale / pick.Velocity), Math.Pow(-0.8, k))), noise);

    [Fact]
    public void Conversions_match_the_closed_forms_for_a_linear_gradient()
    {
        // v = 1800 + 0.6 z, which in one-way time is 1800 exp(0.6 τ).
        double[] times = [.. Enumerable.Range(1, 2000).Select(k => 0.002 * k)];
        var layers = new VelocityFunction(times, times.Select(t => 1800 * Math.Exp(0.3 * (t - 0.001))), VelocityKind.Interval);
        double growth = Math.Exp(0.6 * 1.5);
        Assert.Equal(1800 * Math.Sqrt(((growth * growth) - 1) / 1.8), layers.To(VelocityKind.Rms).At(3), 0.01);
        Assert.Equal(1800 * (growth - 1) / 0.9, layers.To(VelocityKind.Average).At(3), 0.01);
        Assert.Equal(900 * (1 + growth), layers.To(VelocityKind.Mean).At(3), 0.01);
        Assert.Equal(3000 * (growth - 1), layers.Depths([3])[0], 0.01);
    }

    [Fact]
    public void Every_kind_converts_back_to_its_layers() => Gen.Select(Gen.Double[2000, 3900].Array[1, 12], Gen.Enum<VelocityKind>()).Holds(200, given =>
    {
        var layers = new VelocityFunction(given.Item1.Select((_, k) => 0.1 + (0.3 * k * k)), given.Item1, VelocityKind.Interval);
        AssertClose(given.Item1, layers.To(given.Item2).To(VelocityKind.Interval).Velocities.Select(value => (float)value), 1e-3);
    });

    [Fact]
    public void An_imaginary_layer_is_refused_with_its_times() =>
        Assert.Contains("From 1 to 1.1 s", Assert.Throws<SeismicDataException>(() => new VelocityFunction([1, 1.1], [3000, 2000]).To(VelocityKind.Interval)).Message);

    [Theory]
    [InlineData(0)]
    [InlineData(0.2)]
    [InlineData(-0.1)]
    public void Moveout_matches_the_formula_and_its_inverse_restores_the_gather(double start)
    {
        Survey gather = Gather(start: start);
        var open = new MoveoutOptions { Stretch = double.PositiveInfinity };
        Grid flat = NormalMoveout.Correct(new(Truth), open).Apply(gather.Data, gather.Headers);
        double Recorded(double offset, double t) => Reflectors.Select((pick, k) => Math.Pow(-0.8, k) * Ricker(t - double.Hypot(pick.Time, offset / pick.Velocity), 0.04)).Sum();
        AssertAbove(45, Snr(Timed(48, flat.Axes[1], (trace, t) => t < -1e-9 ? 0 : Recorded(100 + (50 * trace), double.Hypot(t, (100 + (50 * trace)) / Truth.At(t)))), flat));
        AssertAbove(40, Snr(gather.Data, NormalMoveout.Restore(new(Truth), open).Apply(flat, gather.Headers), trace => trace < 12));
    }

    [Theory]
    [InlineData(0.5, 1000)]
    [InlineData(0.2, 2400)]
    [InlineData(0.5, 0)]
    [InlineData(0.1, 9000)]
    public void The_mute_ends_where_the_stretch_falls_to_its_limit(double stretch, double offset)
    {
        Grid result = NormalMoveout.Correct(VelocityField.Constant(2000), new() { Stretch = stretch }).Apply(Timed(1, Seconds(2000), (_, _) => 1), [Header(("offset", offset))]);
        double expected = offset / 2000 / Math.Sqrt(Math.Pow(1 + stretch, 2) - 1) / 0.002;
        Assert.Equal(expected < 2000 ? expected : -1, Array.FindIndex(result.Samples, value => value != 0), 1.01);
    }

    [Fact]
    public void The_operator_passes_the_dot_product_test_and_is_the_same_moveout()
    {
        Survey gather = Gather();
        LinearOperator<float> moveout = NormalMoveout.Correction(gather["offset"], gather.Data.Axes[1], Truth);
        Assert.InRange(DotProductTest.Mismatch(moveout), 0, 1e-5);
        Assert.Equal(NormalMoveout.Correct(new(Truth), new() { Taper = 0 }).Apply(gather.Data, gather.Headers).Samples, moveout.Apply(gather.Data.Samples));
    }

    [Fact]
    public void The_fourth_order_term_flattens_a_ray_traced_reflection_at_long_offsets()
    {
        (double Speed, double Thickness)[] layers = [(1800, 450), (3000, 750)];
        (double Offset, double Time) Ray(double p) => (
            layers.Sum(layer => 2 * layer.Thickness * Math.Tan(Math.Asin(p * layer.Speed))),
                layers.Sum(layer => 2 * layer.Thickness / layer.Speed / Math.Cos(Math.Asin(p * layer.Speed))));
        (double offset, double time) = Ray(0.78 / 3000);
        Survey far = Recording([Header(("offset", Math.Round(offset)))], Seconds(2000, 0.001), 30, _ => [(time, 1)]);
        var field = new VelocityField(new([0.5, 1], [1800, 3000], VelocityKind.Interval));
        int Error(bool fourth) => NormalMoveout.Correct(field, new() { FourthOrder = fourth, Stretch = 3 })
            .Apply(far.Data, far.Headers).Samples.Index().MaxBy(entry => entry.Item).Index - 1000;
        Assert.InRange(Error(false), -100, -15);
        Assert.InRange(Error(true), -5, 5);
        far = Recording([Header(("offset", 3000))], Seconds(2000, 0.001), 30, _ => [(Math.Sqrt(1 + 2.25 - (0.2 * 2.25 * 2.25 / (1 + (1.2 * 2.25)))), 1)]);
        field = new(new([1], [2000], eta: [0.1]));
        Assert.Equal(0, Error(true));
    }

    [Fact]
    public void Velocities_are_interpolated_between_lines_and_held_beyond_them()
    {
        LocatedVelocity At(double line, double position, double velocity) => new([line, position], new([1], [velocity]));
        var field = new VelocityField([HeaderKey.Parse("iline"), HeaderKey.Parse("xline")], [At(20, 5, 3000), At(10, 0, 2000), At(10, 10, 2400)]);
        (double Line, double Position, double Velocity)[] places = [(10, 5, 2200), (15, 0, 2500), (12, 10, 2520), (0, 99, 2400), (99, 0, 3000)];
        Survey survey = Recording([.. places.Select((place, k) => Header(("iline", place.Line), ("xline", place.Position), ("offset", 2000), ("tracl", k)))], Seconds(1000), 30,
            header => [(double.Hypot(1.2, 2000 / places[(int)header.Word("tracl")].Velocity), 1)]);
        Assert.All(NormalMoveout.Correct(field).Apply(survey.Data, survey.Headers).Samples.Chunk(1000), trace => Assert.Equal(1, trace[600], 0.01));
    }

    [Fact]
    public void Divergence_follows_the_square_of_the_rms_velocity() => AssertAbove(120, Snr(
        Timed(1, Seconds(1500), (_, t) => t * Math.Pow(Truth.At(t) / 1650, 2)), NormalMoveout.Divergence(new(Truth)).Apply(Timed(1, Seconds(1500), (_, _) => 1))));

    [Fact]
    public void A_stack_is_the_mean_of_what_is_live() => Gen.Select(Gen.Int[1, 40], Gen.Int[1, 6]).Holds(100, sizes =>
    {
        (int samples, int fold) = sizes;
        var gathers = new Grid(new Shape(2, fold, samples), [.. WhiteNoise(2 * fold * samples).Select(value => value > 0.3 ? 0 : value)]);
        IEnumerable<double> Column(int i) => Enumerable.Range(0, fold).Select(k => (double)gathers.Trace((i / samples * fold) + k)[i % samples]).Where(value => value != 0);
        AssertClose(Enumerable.Range(0, 2 * samples).Select(i => Column(i).DefaultIfEmpty().Average()), Stacking.Of(gathers).Samples, 1e-6);
    });

    [Fact]
    public void Semblance_matches_a_plain_loop() => Gen.Select(Gen.Int[20, 90], Gen.Int[1, 6], Gen.Int[-10, 30]).Holds(60, sizes =>
    {
        (int samples, int traces, int start) = sizes;
        var gather = new Grid([new(traces), Seconds(samples, 0.004, 0.004 * start)], WhiteNoise(traces * samples));
        double[] offsets = [.. Enumerable.Range(0, traces).Select(trace => 201.7 - (77.3 * trace))];
        double[] Along(int t) => t < 0 || t >= samples || t + start <= 0 ? [] : [.. offsets.Select((offset, trace) =>
        {
            double at = double.Hypot(t + start, offset / 1500 / 0.004), position = at - start;
            float[] values = gather.Trace(trace).ToArray();
            return at > 1.5 * (t + start) ? 0 : double.Lerp(values.ElementAtOrDefault((int)position), values.ElementAtOrDefault((int)position + 1), position % 1);
        }).Where(value => value != 0)];
        double Windowed(int t, Func<double[], double> term) => Enumerable.Range(-2, 5).Sum(k => (3 - Math.Abs(k)) * term(Along(t + k)));
        AssertClose(
            Enumerable.Range(0, samples).Select(t =>
                Windowed(t, values => Math.Pow(values.Sum(), 2)) / (1e-12 + Windowed(t, values => values.Length * values.Sum(value => value * value)))),
            Semblance.Scan(gather, offsets, new(1, 1, 1500), new() { Window = 0.024 }).Samples, 2e-3);
    });

    [Theory]
    [InlineData(0, 1, 0.004)]
    [InlineData(0.1, 1, 0.002)]
    [InlineData(0.3, 1, 0.004)]
    [InlineData(0.2, 3.2808, 0.004)]
    public void Automatic_picks_are_within_two_percent(double noise, double scale, double interval)
    {
        Survey gather = Gather(noise, scale, interval: interval);
        VelocityFunction picks = VelocityPicking.Pick(gather.Data, gather["offset"]);
        double[] errors = [.. Reflectors.Select(pick => Math.Abs((picks.At(pick.Time) / scale / pick.Velocity) - 1))];
        Report($"Picks with noise {noise}: worst {errors.Max():P2}");
        AssertClose(Reflectors.Select(pick => pick.Time), picks.Times.Select(time => (float)time), 0.013);
        Assert.InRange(errors.Max(), 0, 0.02);
    }

    [Theory]
    [InlineData(48)]
    [InlineData(9)]
    [InlineData(5)]
    public void Noise_alone_gives_no_pick(int fold) => Assert.All(Enumerable.Range(1, 4), seed => Assert.Null(VelocityPicking.Pick(
        Helicon.Signal.Filters.BandPass(new(10, 20, 40, 60)).Apply(new([new(fold), Seconds(750, 0.004)], WhiteNoise(fold * 750, seed))),
            [.. Enumerable.Range(1, fold).Select(k => 2400.0 * k / fold)])));

    [Fact]
    public void A_stray_pick_goes_and_a_short_function_follows_its_neighbours()
    {
        LocatedVelocity At(double cdp, params double[] velocities) => new([cdp], new(velocities.Select((_, k) => k + 1.0), velocities));
        VelocityField field = VelocityPicking.Reconcile(new([HeaderKey.Parse("cdp")],
            [At(1, 2040), At(2, 2000, 2500, 3000), At(3, 2000, 2100, 3000), At(4, 2000, 2500, 3000), At(5, 2000, 2500, 3000)]));
        Assert.Equal([2040, 2550, 3060], field.Functions[0].Function.Velocities.AsEnumerable());
        Assert.Equal([2000, 3000], field.Functions[2].Function.Velocities.AsEnumerable());
    }

    [Fact]
    public void Reflections_go_to_their_depths_and_back()
    {
        var field = new VelocityField(new([0.5, 1], [2000, 3000], VelocityKind.Interval));
        Grid section = Timed(2, Seconds(751), (_, t) => Ricker(t - 0.3, 0.04) + Ricker(t - 1.2, 0.04)), depth = DepthConversion.ToDepth(field).Apply(section);
        Assert.Equal((2, 1001), (depth.Axes[1].Step, depth.Axes[1].Length));
        AssertAbove(45, Snr(Timed(2, depth.Axes[1], (_, z) => Ricker(z - 300, 40) + Ricker(z - 1550, 60)), depth));
        AssertAbove(40, Snr(section, DepthConversion.ToTime(field, Seconds(751)).Apply(depth)));
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(31, false)]
    [InlineData(-20, true)]
    public void Bins_are_found_from_turned_and_rounded_coordinates(double degrees, bool areal)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        (string, double)[] At(string station, double u, double v) =>
            [($"{station}x", Math.Round(5e5 + (u * cos) - (v * sin), 1)), ($"{station}y", Math.Round(6e6 + (u * sin) + (v * cos), 1))];
        (TraceHeader Header, int Line, int Bin)[] traces =
        [
            .. from row in Enumerable.Range(0, areal ? 4 : 1)
               from shot in Enumerable.Range(0, 12)
               from cable in Enumerable.Range(0, areal ? 3 : 1)
               from channel in Enumerable.Range(0, 20)
               select (Header([.. At("s", 50 * shot, 50 * row), .. At("g", (50 * shot) + 110 + (25 * channel), (50 * row) + (100 * cable))]), row + cable, (4 * shot) + channel),
        ];
        var bins = MidpointBins.Fit([.. traces.Select(trace => trace.Header)]);
        Assert.Equal(areal ? [12.5, 25] : [12.5], bins.Size);
        Assert.Equal(90 - degrees, bins.Azimuth, 0.05);
        Assert.All(traces, trace =>
        {
            bins.Assign(trace.Header);
            Assert.Equal((2 * trace.Line * 64) + trace.Bin + 1, trace.Header.Word("cdp"));
            Assert.Equal(areal ? (2 * trace.Line) + 1 : 0, trace.Header.Word("iline"));
            Assert.Equal((trace.Header.Word("sx") + trace.Header.Word("gx")) / 2, trace.Header.Word("cdpx"), 0.5);
        });
    }
}
