using Helicon.Inversion;
using Helicon.Moveout;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Statics;
using MathNet.Numerics;

namespace Helicon.Tests.Statics;

public class StaticsTests
{
    private static readonly (double Time, double Size)[] Layers = [.. WhiteNoise(16, 3).Select((size, k) => (0.3 + (0.07 * k) + (0.02 * Math.Sin(k * k)), (double)size))];

    /// <summary>A number from -1 to 1 for each station.</summary>
    private static double Planted(double x, int kind) => (2 * new SeededRandom((int)(x * 7) + kind).Uniform()) - 1;

    /// <summary>The errors of the sources and receivers, less a constant for each kind and one slope for both, which no data can show.</summary>
    private static double[] Detrended(IEnumerable<SurfaceValue> values, Func<SurfaceValue, double> error)
    {
        SurfaceValue[] stations = [.. values.Where(value => value.Term <= SurfaceTerm.Receiver)];
        double[][] rows = [.. stations.Select(value => (double[])[(int)value.Term, 1 - (int)value.Term, value.X / 1000])];
        double[] fit = Fit.MultiDim(rows, [.. stations.Select(error)]);
        return [.. stations.Zip(rows, (value, row) => error(value) - row.Zip(fit, (a, b) => a * b).Sum())];
    }

    [Theory]
    [InlineData("flat", 1)]
    [InlineData("flat", 3)]
    [InlineData("folded", 2)]
    [InlineData("faulted", 1)]
    [InlineData("uncorrected", 2)]
    [InlineData("uncorrected, off end", 4)]
    public void Planted_statics_are_recovered_to_a_millisecond(string earth, int shotStep)
    {
        var velocities = new VelocityFunction([0, 1.5], [1900, 2800]);
        bool isRaw = earth.StartsWith("uncorrected", StringComparison.Ordinal);
        double Structure(double x) => earth == "folded" ? (0.02 * Math.Sin(x / 300)) + (x * 1e-5) : earth == "faulted" && x > 1900 ? 0.012 : 0;
        Survey survey = Recording(Line(60, 48, shotStep, earth.EndsWith("end", StringComparison.Ordinal)), Seconds(400, 0.004), 30, header => Layers.Select(layer =>
        {
            (double sx, double gx) = (header.Word("sx"), header.Word("gx"));
            double time = isRaw ? double.Hypot(layer.Time, (gx - sx) / velocities.At(layer.Time)) : layer.Time + Structure((sx + gx) / 2);
            return (time + (0.02 * (Planted(sx, 0) + Planted(gx, 1))), layer.Size);
        }), noise: 0.35);
        ResidualStaticsResult result = ResidualStatics.Estimate(survey.Data, survey.Headers, new() { Velocities = isRaw ? new(velocities) : null });
        double error = 1000 * Rms(Detrended(result.Shifts.Values, value => value.Value + (0.02 * Planted(value.X, (int)value.Term))));
        Report($"Statics, {earth}, a shot every {shotStep}: {error:F2} ms rms; data rms {Rms(Doubles(survey.Data.Samples)):F2}; power x{result.PowerRatio:F1}");
        Assert.Equal(60 + survey["gx"].Distinct().Count(), result.Shifts.Values.Count);
        Assert.InRange(error, 0, 1);
        AssertAbove(1.5, result.PowerRatio);
    }

    [Fact]
    public void Residual_moveout_goes_to_its_own_term_and_an_outside_pilot_serves()
    {
        Survey survey = Recording(Line(80, 24), Seconds(400, 0.004), 30, header => Layers.Select(layer =>
            (layer.Time + (0.008 * Math.Pow(header.Word("offset") / 300, 2)) + (0.005 * (Planted(header.Word("sx"), 0) + Planted(header.Word("gx"), 1))), layer.Size)), noise: 0.2);
        float[] pilot = Recording([Header()], Seconds(400, 0.004), 30, _ => Layers).Data.Samples;
        Assert.All((ResidualStaticsOptions[])[new(), new() { Pilots = _ => pilot }], options =>
        {
            ResidualStaticsResult result = ResidualStatics.Estimate(survey.Data, survey.Headers, options);
            Assert.InRange(1000 * Rms(Detrended(result.Shifts.Values, value => value.Value + (0.005 * Planted(value.X, (int)value.Term)))), 0, 1);
            Assert.Equal(0.008, result.Others.Where(value => value.Term == SurfaceTerm.Offset).Average(value => value.Value), 0.001);
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.15)]
    public void Planted_gains_are_recovered_to_two_percent(double geology)
    {
        Survey survey = Recording(Line(60, 48, 2), Seconds(400, 0.004), 30, header => Layers.Select(layer =>
            (layer.Time, layer.Size * Math.Exp((0.7 * (Planted(header.Word("sx"), 0) + Planted(header.Word("gx"),
                1))) + (geology * (Planted(header.Word("cdp"), 2) - Math.Abs(header.Word("offset") / 200)))))), noise: 0.02);
        survey.Data.Trace(700).Clear();
        survey.Data.Trace(900)[100] = 1000;
        SurfaceGains gains = SurfaceConsistent.Amplitudes(survey.Data, survey.Headers, new() { Remove = Enum.GetValues<SurfaceTerm>() });
        double error = Rms(Detrended(gains.Values, value => Math.Log(value.Value) - (0.7 * Planted(value.X, (int)value.Term))));
        Report($"Gains, with geology of {geology}: {error:P2} rms");
        Assert.InRange(error, 0, 0.02);
        double[] levels = [.. gains.Correction.Apply(survey.Data).Samples.Chunk(400).Where((_, trace) => trace is not (700 or 900)).Select(trace => Math.Log(Rms(Doubles(trace))))];
        Assert.InRange(Rms(levels.Select(level => level - levels.Average())), 0, 0.02);
    }

    [Fact]
    public void Surface_consistent_filters_beat_those_of_single_short_traces()
    {
        TraceHeader[] headers = Line(40, 24);
        float[] Ringing(double x, int kind) =>
            [.. Enumerable.Range(1, 60).Select(t => (float)(Math.Pow(0.62 + (0.1 * Planted(x, kind)), t) * double.SinPi(t * (0.3 + (0.15 * Planted(x, kind + 2))))))];
        var reflectivity = new Grid([new(headers.Length), Seconds(200, 0.004)], [.. headers.SelectMany(header => WhiteNoise(200, (int)header.Word("cdp")))]);
        var data = new Grid(reflectivity.Axes,
            [.. headers.SelectMany((header, k) => Convolved(Convolved(reflectivity.Trace(k), Ringing(header.Word("sx"), 0)), Ringing(header.Word("gx"), 1)))]);
        double Score(TraceProcess process) => process.Apply(data).Samples.Chunk(200).Select((trace, k) => Correlation(trace, reflectivity.Trace(k))).Average();
        (double single, double shared) = (Score(Deconvolution.Of()), Score(SurfaceConsistent.Deconvolve(data, headers)));
        Report($"Deconvolution of 200 samples: single {single:F3}, surface-consistent {shared:F3}");
        AssertAbove(Math.Max(0.97, single + 0.02), shared);
    }

    [Fact]
    public void The_terms_make_an_operator_with_an_adjoint()
    {
        var stations = new Stations(Line(5, 6));
        var system = new WeightedTerms([FitTerm.Of(stations.Sources), FitTerm.Smooth(stations.Midpoints, 40, _ => 1)], [.. Enumerable.Repeat(2f, 30)], [0.1, 0.3]);
        Assert.InRange(DotProductTest.Mismatch(system), 0, 1e-5);
        float[] sums = system.Apply(system.Scaled([[0, 1, 2, 3, 4], [.. Enumerable.Repeat(10f, system.ModelShape.Count - 5)]]));
        AssertClose(Enumerable.Range(0, 30).Select(trace => 2.0 * (10 + (trace / 6))), sums[..30], 1e-4);
    }

    [Fact]
    public void Datum_statics_follow_the_formulas()
    {
        TraceHeader Trace(double sx, double depth, double uphole, double gx) =>
            Header(("sx", sx), ("selev", 100 + (sx / 10)), ("sdepth", depth), ("sut", uphole), ("gx", gx), ("gelev", 100 + (gx / 10)));
        TraceHeader[] headers = [Trace(0, 10, 12, 100), Trace(400, 18, 20, 100), Trace(400, 18, 20, 300)];
        double For(DatumOptions options) => new DatumStatics(headers, options).For(headers[0]);
        Assert.Equal(-(10 + 30) / 2000.0, For(new(2000) { Elevation = 80 }), 1e-12);
        Assert.Equal(-((10 + 30 - 12) / 2000.0) - 0.014, For(new(2000) { Elevation = 80, Method = DatumMethod.Uphole }), 1e-12);
        Assert.Equal(-(90 + 110 - (2 * 105)) / 2000.0, For(new(2000) { Floating = 64 }), 1e-4);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(6)]
    [InlineData(25)]
    public void Delay_times_give_the_weathering_and_remove_its_statics(double hole)
    {
        static double Depth(double x) => 15 + (5 * Math.Sin(x / 90));
        static Station At(double x) => new(x, 0, 50 + (x / 100));
        double Time(double sx, double gx) => Math.Min(Math.Abs(gx - sx) / 600, (Math.Abs(gx - sx) / 2400) + ((Math.Max(0, Depth(sx) - hole) + Depth(gx)) * Math.Sqrt(15.0 / 16) / 600));
        float[] noise = WhiteNoise(3000);
        FirstArrival[] picks = [.. Enumerable.Range(0, 20 * 100).Select(i => (Source: 5 + (50.0 * (i / 100)), Receiver: 10.0 * (i % 100), Index: i))
            .Select(pick => new FirstArrival(At(pick.Source), At(pick.Receiver),
                Time(pick.Source, pick.Receiver) + (3e-4 * noise[pick.Index]) + (pick.Index % 37 == 0 ? 0.03 : 0)) { Depth = hole })];
        WeatheringModel model = Refraction.Solve(picks, hole > 0 ? new() { Datum = 20, WeatheringVelocity = 600, MinOffset = 60 } : new() { Datum = 20 });
        Assert.Equal(2400, model.RefractorVelocity, 10.0);
        Assert.Equal(600, model.Used.WeatheringVelocity.Value, 6.0);
        Assert.All(model.Points, point =>
        {
            Assert.Equal(Depth(point.Station.X), point.Depth, 0.5);
            double start = point.Term == SurfaceTerm.Source ? hole : 0, floor = Math.Max(start, Depth(point.Station.X));
            Assert.Equal(-((floor - start) / 600) - ((point.Station.Elevation - floor - 20) / 2400), point.Static, 5e-4);
        });
    }

    [Fact]
    public void First_breaks_are_found_before_stronger_arrivals_and_a_burst_of_noise()
    {
        double[] offsets = [.. Enumerable.Range(0, 48).Select(trace => (10.0 * trace) - 155)];
        double Onset(int trace) => Math.Min(Math.Abs(offsets[trace]) / 600, 0.04 + (Math.Abs(offsets[trace]) / 2400));
        static double Pulse(double t) => t < 0 ? 0 : Math.Exp(-70 * t) * double.SinPi(90 * t);
        float[] noise = WhiteNoise(48 * 1000);
        Grid shot = Timed(48, Seconds(1000, 0.001), (trace, t) => trace == 9 ? 0 : Pulse(t - Onset(trace)) + (6 * Pulse(t - 0.03 - (Math.Abs(offsets[trace]) / 400)))
            + (0.02 * noise[(trace * 1000) + (int)Math.Round(t * 1000)]) + (trace == 40 ? 0.3 * Pulse(t - 0.02) : 0));
        IReadOnlyList<FirstBreak> picks = FirstBreaks.Pick(shot, offsets);
        Assert.Null(picks[9]);
        Assert.All(Enumerable.Range(0, 48).Where(trace => trace != 9), trace => Assert.Equal(Onset(trace), picks[trace].Time, 0.002));
    }
}
