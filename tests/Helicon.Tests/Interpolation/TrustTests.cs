using Helicon.Interpolation;
using Helicon.Modeling;
using Helicon.Numerics;

namespace Helicon.Tests.Interpolation;

public class TrustTests
{
    private static Grid Noisy(params int[] lengths) =>
        Generators.WithNoise(Waves(new([.. lengths, 200]), 9, [.. Enumerable.Repeat(0.8, lengths.Length)], [.. Enumerable.Repeat(-0.5, lengths.Length)]), 0.2);

    [Theory]
    [InlineData(TraceFault.Reversed, new[] { 60 }, 31)]
    [InlineData(TraceFault.Reversed, new[] { 60 }, 0)]
    [InlineData(TraceFault.Spiky, new[] { 60 }, 31)]
    [InlineData(TraceFault.Noisy, new[] { 60 }, 31)]
    [InlineData(TraceFault.Reversed, new[] { 5, 6, 8 }, 131)]
    [InlineData(TraceFault.Noisy, new[] { 12, 12 }, 66)]
    public void A_bad_trace_is_named_spoils_nothing_and_can_be_repaired(TraceFault fault, int[] lengths, int bad)
    {
        (Grid truth, Func<int, bool> removed) = (Noisy(lengths), trace => trace % 5 == 2);
        (Grid given, float[] noise) = (Without(truth, removed), WhiteNoise(200));
        double clean = Snr(truth, Interpolator.Interpolate(given).Data, removed);
        for (int t = 0; t < 200; t++)
        {
            given.Trace(bad)[t] += fault switch { TraceFault.Reversed => -2 * given.Trace(bad)[t], TraceFault.Spiky => t == 90 ? 25 : 0, _ => noise[t] };
        }

        (InterpolationResult kept, InterpolationResult repaired) = (Interpolator.Interpolate(given), Interpolator.Interpolate(given, options: new() { Repair = true }));
        Assert.Equal([new(bad, fault)], kept.Faults);
        AssertAbove(clean - 0.3, Snr(truth, kept.Data, removed));
        Assert.Equal(Bits(given.Trace(bad)), Bits(kept.Data.Trace(bad)));
        Assert.Equal((0, TraceOrigin.Restored), (kept.Confidence[bad], repaired.Origins[bad]));
        AssertAbove(fault == TraceFault.Reversed ? 100 : 9, Snr(truth, repaired.Data, trace => trace == bad));
    }

    [Fact]
    public void Sound_data_have_no_faults() => Assert.All(
        (Grid[])[Noisy(60), Decimate(Waves(new(81, 300), 8, [2.2], [-3]), 2), new(new Shape(40, 300), WhiteNoise(12000)), Generators.Faulted([new(100, 25), Seconds(300, 0.004)], 25),
            Generators.Hyperbolas([new(40, 100), Seconds(700, 0.004)], [new(0.3, 1500), new(1, 2500)], 30)],
        data => Assert.Empty(Interpolator.Interpolate(data).Faults));

    [Theory]
    [InlineData(new[] { 120 })]
    [InlineData(new[] { 5, 6, 30 })]
    public void Confidence_follows_the_true_error(int[] lengths)
    {
        // The noise grows along the last axis.
        (Grid truth, int width) = (Waves(new([.. lengths, 200]), 9, [.. Enumerable.Repeat(0.8, lengths.Length)]), lengths[^1]);
        truth = truth.With([.. WhiteNoise(truth.Samples.Length).Select((noise, i) => truth.Samples[i] + (noise * 0.4f * (i / 200 % width) / width))]);
        Func<int, bool> removed = AtRandom(truth.Shape.Traces, 0.3);
        InterpolationResult result = Interpolator.Interpolate(Without(truth, removed));
        int[] restored = [.. Enumerable.Range(0, truth.Shape.Traces).Where(removed)];
        double error = Rms(restored.Select(trace => result.Confidence[trace] - (1 - Math.Pow(10, -Snr(truth, result.Data, other => other == trace) / 10))));
        Report($"Confidence on {lengths.Length} axes: {error:F3} rms from the truth");
        Assert.InRange(error, 0, 0.1);
        Assert.Equal(truth.Shape.Traces - restored.Length, result.Confidence.Count(value => value == 1));
    }

    [Theory]
    [InlineData(new[] { 90 })]
    [InlineData(new[] { 5, 6, 12 })]
    public void Realizations_are_seeded_and_scatter_as_the_truth_does(int[] lengths)
    {
        (Grid truth, Func<int, bool> removed) = (Noisy(lengths), AtRandom(new Shape(lengths).Count, 0.4));
        Grid Of(int? seed, int threads = 0) => Interpolator.Interpolate(Without(truth, removed), options: new() { Realization = seed, Threads = threads }).Data;
        (Grid mean, Grid one, Grid two) = (Of(null), Of(1), Of(2));
        Assert.Equal(Bits(one.Samples), Bits(Of(1, threads: 1).Samples));
        Assert.Equal(Bits(Without(truth, removed).Samples), Bits(Without(one, removed).Samples));
        Assert.InRange(Correlation(one.Minus(mean).Samples, two.Minus(mean).Samples), -0.1, 0.1);
        Assert.InRange(Sums.Energy(one.Minus(mean).Samples) / Sums.Energy(truth.Minus(mean).Samples), 0.7, 1.4);
    }
}
