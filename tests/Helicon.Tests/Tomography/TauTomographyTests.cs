using Helicon.Modeling;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Tomography;
using static Helicon.Tests.Imaging.Sections;
using static Helicon.Tests.Tomography.Models;

namespace Helicon.Tests.Tomography;

public class TauTomographyTests
{
    private static readonly double[] Tops = [300, 520, 740];
    private static readonly Grid Truth = Fill([Metres(61, 40), Metres(61, 15)], Speed);
    private static readonly TomographyOptions Usual = new() { Rounds = 2, Migration = new() { LineSource = true, Threads = 1 } };
    private static readonly Shot[] Shots = [.. Spread(new(16, 160), new(51, 40, -1000)).Select(shot => shot with { Receivers = [.. shot.Receivers.Where(place => place.X is >= 0 and <= 2400)] })];

    /// <summary>Folded layers by finite differences. Only density reflects, and the direct wave is muted.</summary>
    private static readonly Lazy<Grid> Line = new(() =>
    {
        (Axis[] axes, Axis time) = ([Metres(121, 20), Metres(46, 20)], Seconds(141, 0.008));
        var earth = new EarthModel(Fill(axes, Speed)) { Density = Fill(axes, at => 2000 + Tops.Sum(top => 150 * Math.Tanh(((at[1] * Fold(at[0])) - top) / 15))) };
        var waves = new FiniteDifferences(earth, Wavelets.Ricker(13, 0.008), time, new() { Threads = 1, Tolerance = 0.05, Border = 10 });
        float[] samples = [.. Shots.SelectMany(shot => waves.Shoot(shot).Samples.Select((value, index) => value * (float)Math.Clamp(
            (time.At(index % time.Length) - (Math.Abs(shot.Receivers[index / time.Length].X - shot.Source.X) / 1800) - 0.07) / 0.04, 0, 1)))];
        return new([new(samples.Length / time.Length), time], samples);
    });

    [Theory]
    [InlineData(0.9, false)]
    [InlineData(1.1, true)]
    public void From_ten_percent_wrong_both_error_and_moveout_fall_by_more_than_half(double factor, bool isPicked)
    {
        // A reflector is imaged at its own vertical time, and under v = 1800 + k z that is where (1 + k z / 1800) is raised to the power of the factor.
        (Grid start, double[] places) = (Scaled(Truth, factor), [.. Metres(13, 200).Values]);
        double Imaged(double top, double x) => 1800 / (0.7 * Fold(x)) * (Math.Pow(1 + (0.7 * top / 1800), factor) - 1);
        TomographyResult result = TauTomography.Run(start, Line.Value, Shots,
            Usual with { Horizons = isPicked ? [.. Tops.Select(top => new Helicon.Gridding.Horizon(places, null, [.. places.Select(x => Imaged(top, x))]))] : null });
        Report($"error {Error(Truth, start):P1} to {Error(Truth, result.Velocity):P1}; {string.Join(", ", result.Rounds.Select(round => $"{round.Moveout:F4} {round.Flatness:F2} {round.Picks.Count}"))}");
        Assert.InRange(Error(Truth, result.Velocity), 0, Error(Truth, start) / 2);
        Assert.InRange(result.Rounds[^1].Moveout, 0, result.Rounds[0].Moveout / 2);
        AssertAbove(result.Rounds[0].Flatness + 0.15, result.Rounds[^1].Flatness);

        // Apart from the library's own measure: on the middle gather, the second reflector's peak lies at its true depth at near and far offsets.
        double PeakDepth(int offset) => 15 * Enumerable.Range(28, 14).MaxBy(level => result.Gathers.Trace((30 * 12) + offset)[level]);
        Assert.All((int[])[1, 4, 8], offset => Assert.Equal(Tops[1] / Fold(1200), PeakDepth(offset), 15.0));
    }

    /// <summary>Under velocities ρ times the true ones, a plane at the depth z lies at √(ρ² z² + (ρ² - 1) h²) in the gather of half-offset h.</summary>
    [Fact]
    public void The_moveout_measured_is_that_of_the_formula()
    {
        Shot[] shots = Spread(new(51, 40), new(7, 100));
        TomographyRound round = Assert.Single(TauTomography.Run(Uniform(2100, Metres(67, 40), Metres(61)), Reflection(shots, Times(160), 400), shots,
            new() { Rounds = 0, Migration = new() { Offsets = new(7, 100) } }).Rounds);
        double expected = 2 * (Math.Sqrt((420 * 420) + (0.1025 * 300 * 300)) - 420) / 2100;
        MoveoutPick[] inner = [.. round.Picks.Where(pick => pick.Position.X is > 700 and < 1600)];
        Assert.NotEmpty(inner);
        Assert.All(inner, pick => Assert.True(Math.Abs(pick.Moveout - expected) < 0.1 * expected && Math.Abs(pick.Position.Z - 420) < 5, $"{pick}, not {expected}"));
    }

    [Fact]
    public void Known_depths_are_kept_and_threads_change_nothing()
    {
        Grid start = Scaled(Truth, 0.95);
        Grid On(int threads) => TauTomography.Run(start, Line.Value, Shots, Usual with { Rounds = 1, KnownDepth = 150, Migration = Usual.Migration with { Threads = threads } }).Velocity;
        Grid found = On(1);
        Assert.Equal(Bits(found.Samples), Bits(On(3).Samples));
        Assert.Equal(Bits(start.Trace(30)[..10]), Bits(found.Trace(30)[..10]));
        AssertAbove(1.02, found.Trace(30)[25] / start.Trace(30)[25]);
    }

    /// <summary>Rays are arcs under v = 1800 + 0.6 z, and the traces have every azimuth.</summary>
    [Fact]
    public void A_small_cube_improves()
    {
        (var random, Axis time) = (new SeededRandom(1), Seconds(101, 0.008));
        Shot[] shots = [.. Enumerable.Range(0, 5000).Select(_ =>
        {
            (double x, double y, double half, (double north, double east)) = (900 * random.Uniform(), 900 * random.Uniform(), 350 * random.Uniform(), double.SinCosPi(2 * random.Uniform()));
            return new Shot(new(x - (half * east), y - (half * north), 0), [new(x + (half * east), y + (half * north), 0)]);
        }).Where(shot => shot.Receivers.Append(shot.Source).All(end => end.X is >= 0 and <= 900 && end.Y is >= 0 and <= 900))];
        static double Arrival(Shot shot, double depth) => 2 / 0.6 * Math.Acosh(1
            + (0.36 * ((Math.Pow(double.Hypot(shot.Receivers[0].X - shot.Source.X, shot.Receivers[0].Y - shot.Source.Y), 2) / 4) + (depth * depth)) / (2 * 1800 * (1800 + (0.6 * depth)))));
        double[][] arrivals = Array.ConvertAll(shots, shot => (double[])[Arrival(shot, 300), Arrival(shot, 520)]);
        Grid data = Timed(shots.Length, time, (trace, at) => Ricker(at - arrivals[trace][0], 0.07) + Ricker(at - arrivals[trace][1], 0.07));
        Grid truth = Fill([Metres(13, 75), Metres(13, 75), Metres(46, 15)], at => 1800 + (0.6 * at[2]));
        TomographyResult result = TauTomography.Run(Scaled(truth, 0.9), data, shots, new() { Rounds = 1, Spacing = 150, Migration = new() { Offsets = new(6, 115, 60), Aperture = 300, Threads = 1 } });
        Report($"error 10% to {Error(truth, result.Velocity):P1}; {string.Join(", ", result.Rounds.Select(round => $"{round.Moveout:F4} {round.Flatness:F2} {round.Picks.Count}"))}");
        Assert.InRange(Error(truth, result.Velocity), 0, 0.05);
        Assert.InRange(result.Rounds[^1].Moveout, 0, result.Rounds[0].Moveout / 2);
    }

    private static double Fold(double x) => 1 + (0.06 * double.SinPi(x / 1500));

    private static double Speed(double[] at) => 1800 + (0.7 * at[1] * Fold(at[0]));
}
