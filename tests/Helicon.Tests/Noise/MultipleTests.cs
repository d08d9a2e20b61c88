using System.Collections.Concurrent;
using Helicon.Interpolation;
using Helicon.Modeling;
using Helicon.Noise;

namespace Helicon.Tests.Noise;

public class MultipleTests
{
    private const int Shots = 48, Channels = 60, Gap = 16;

    private static readonly ConcurrentDictionary<(int Order, double Dip), Grid> Lines = [];

    private static Grid Marine(int order, double dip = 1) => Lines.GetOrAdd((order, dip), _ => Generators.Marine(new(Shots, 20), new(Channels, 20), Seconds(480, 0.004),
        [new(0.5, 1500, 0.4, 6e-5 * dip), new(0.82, 1850, 0.2, -5e-5 * dip), new(1.3, 2300, -0.2, 8e-5 * dip)], 18, order));

    private static TraceHeader[] Headers(int shots) =>
        [.. Enumerable.Range(0, shots * Channels).Select(trace =>
            Header(("sx", 20 * (trace / Channels)), ("gx", 20 * ((trace / Channels) + (trace % Channels))), ("offset", 20 * (trace % Channels))))];

    private static Grid Shot(Grid line, int shot) => new(line.Axes[1..], line.Samples[(shot * Channels * 480)..((shot + 1) * Channels * 480)]);

    /// <summary>The dB by which the multiples of one shot fall, with any harm to its primaries counted against that.</summary>
    private static double Attenuation(Grid prediction, int shot, double dip = 1)
    {
        (Grid data, Grid primaries) = (Shot(Marine(4, dip), shot), Shot(Marine(0, dip), shot));
        return Snr(primaries, AdaptiveSubtraction.Apply(data, prediction).Signal) - Snr(primaries, data);
    }

    [Fact]
    public void Pseudo_primary_filters_beat_substitution_and_copying_and_improve_the_multiples()
    {
        (Grid truth, Grid given) = (Marine(4), NearOffsets.Channels(Marine(4), Gap, Channels - Gap));
        Dictionary<NearOffsetMethod, Grid> lines =
            Enum.GetValues<NearOffsetMethod>().ToDictionary(method => method, method => NearOffsets.Extend(given, new() { Method = method }).Data);
        double Score(NearOffsetMethod method) => Snr(truth, lines[method], trace => trace % Channels < Gap);
        Report($"A gap of {Gap}: {string.Join(", ", lines.Keys.Select(method => $"{method} {Score(method):F1}"))}");
        Assert.All([NearOffsetMethod.Auto, NearOffsetMethod.Th, NearOffsetMethod.Ths, NearOffsetMethod.Fhs],
            method => AssertAbove(Math.Max(Score(NearOffsetMethod.Copy), Score(NearOffsetMethod.Substitute)) + 1, Score(method)));
        Assert.Equal(Bits(given.Samples), Bits(NearOffsets.Channels(lines[NearOffsetMethod.Auto], Gap, Channels - Gap).Samples));
        double[] gains = [.. new[] { NearOffsets.Channels(given, -Gap, Channels), lines[NearOffsetMethod.Copy], lines[NearOffsetMethod.Auto], truth }
            .Select(line => Attenuation(Shot(SurfaceMultiples.Predict(line, Headers(Shots)), 20), 20))];
        Report($"Multiples fall by {string.Join(", ", gains.Select(gain => $"{gain:F1}"))} dB with the gap, copied, filled and true");
        AssertAbove(Math.Max(gains[0] + 3, gains[1]), gains[2]);
        AssertAbove(10, gains[3]);
    }

    [Fact]
    public void A_pseudo_primary_has_the_time_of_the_sea_floor()
    {
        Grid pseudo = PseudoPrimaries.Of(Generators.Marine(new(1, 20), new(Channels, 20), Seconds(480, 0.004), [new(0.5, 1500, 0.5)], 18), 20);
        Assert.All([0, 10, 19], channel =>
            Assert.Equal(double.Hypot(0.5, channel * 20 / 1500.0) / 0.004, Enumerable.Range(100, 80).MaxBy(t => pseudo.Trace(channel)[t]), 2.5));
    }

    [Fact]
    public void One_gather_predicts_the_multiples_of_a_flat_earth()
    {
        double gain = Attenuation(SurfaceMultiples.Predict(Shot(Marine(4, dip: 0), 0),
            [.. Enumerable.Range(0, Channels).Select(channel => Header(("offset", 20 * channel)))], new() { Flat = true }), 0, dip: 0);
        Report($"Flat earth: {gain:F1} dB");
        AssertAbove(10, gain);
    }

    [Fact]
    public void A_grid_of_shots_predicts_a_multiple_from_a_floor_that_dips_across_the_lines()
    {
        // The floor's normal is (0, -sin δ, cos δ). Each bounce mirrors the source.
        const double Dip = 0.2, Depth = 200;
        static (double Y, double Z) Mirror(double y, double z) =>
            2 * (Depth + (y * Math.Sin(Dip)) - (z * Math.Cos(Dip))) is var way ? (y - (way * Math.Sin(Dip)), z + (way * Math.Cos(Dip))) : default;
        static double Time(TraceHeader header, bool multiple)
        {
            (double y, double z) = Mirror(header.Word("sy"), 0);
            (y, z) = multiple ? Mirror(y, -z) : (y, z);
            return Math.Sqrt(Math.Pow(header.Word("gx") - header.Word("sx"), 2) + Math.Pow(header.Word("gy") - y, 2) + (z * z)) / 1500;
        }

        TraceHeader[] headers = [.. from sy in Enumerable.Range(-10, 21) from y in Enumerable.Range(-10,
            21) from x in Enumerable.Range(0, 10) select Header(("sy", 20 * sy), ("gy", 20 * (sy + y)), ("gx", 20 * x))];
        Grid primaries = Recording(headers, Seconds(180, 0.004), 20, header => [(Time(header, false), 1 / Time(header, false))]).Data, predicted =
            SurfaceMultiples.Predict(primaries, headers, new() { Aperture = 200 });

        // The wavelet is squared, so it is still symmetric, and the sea surface turns it over.
        Assert.All([2200, 2204, 2233], trace => Assert.Equal(Time(headers[trace], true) / 0.004, Enumerable.Range(0, 180).MinBy(t => predicted.Trace(trace)[t]), 1.0));
    }

    [Fact]
    public void Subtraction_undoes_a_wavelet_and_a_gain_and_spares_a_crossing_event()
    {
        (Grid signal, Grid noise) = (Waves(new(60, 400), 10, [0.1]), Waves(new(60, 400), 10, [1.3]));
        Grid model = noise.With([.. Enumerable.Range(0, 60).SelectMany(trace => Convolved(noise.Trace(trace), [0, -300, -500, 100]).Select(value => value * (1 + (trace / 150f))))]);
        Separated parts = AdaptiveSubtraction.Apply(signal.With([.. signal.Samples.Zip(noise.Samples, (a, b) => a + b)]), model);
        AssertAbove(20, Snr(signal, parts.Signal));
        Assert.Equal(signal.Samples, AdaptiveSubtraction.Apply(signal, signal.Zeros()).Signal.Samples);
    }
}
