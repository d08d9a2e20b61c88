using System.Numerics;
using CsCheck;
using Helicon.Modeling.Rays;
using Helicon.Modeling.Rocks;
using Helicon.Modeling.Wells;
using Helicon.Signal;
using MathNet.Numerics.LinearAlgebra;

namespace Helicon.Tests.Modeling;

public class RockTests
{
    private static readonly Gen<Rock> Solids =
        Gen.Select(Gen.Double[1600, 5500], Gen.Double[0.25, 0.68], Gen.Double[1700, 2900], (vp, ratio, density) => new Rock(vp, ratio * vp, density));
    private static readonly Rock Shale = new(2900, 1330, 2290), Sand = new(3400, 1900, 2400);

    private static WellModel Well(Func<double, Rock> atDepth, double bottom, double step = 0.5)
    {
        double[] depths = [.. Enumerable.Range(0, (int)(bottom / step) + 1).Select(row => row * step)];
        Rock[] rocks = Array.ConvertAll(depths, depth => atDepth(depth));
        return new(depths, [.. rocks.Select(rock => rock.Velocity)], [.. rocks.Select(rock => rock.Density)],
            [.. rocks.Select(rock => rock.Shear)], new() { Spike = double.PositiveInfinity });
    }

    [Fact]
    public void Moduli_are_those_of_a_Poisson_solid_and_the_relations_have_their_published_values()
    {
        var rock = new Rock(1000 * Math.Sqrt(3), 1000, 2000);
        AssertClose([2, 2, 10 / 3.0, 5, 0.25e-9],
            ((double[])[rock.Lame, rock.ShearModulus, rock.BulkModulus, rock.YoungsModulus, rock.PoissonsRatio]).Select(value => (float)(value / 1e9)), 1e-6);
        Assert.Equal(0.25, rock.PoissonsRatio, 1e-12);
        AssertClose([1413.8, 1556.6, 1441.7, 1524.1, 1671.9], Enum.GetValues<Lithology>().Select(kind => (float)Rock.CastagnaShear(3000, kind)), 0.1);
        Assert.Equal(2300, new Gardner().Density(3048), 5.0);
        Assert.Equal(0.31, Gardner.Fit(((double[])[2000, 3000, 4000]).Select(speed => (speed, 190 * Math.Pow(speed, 0.31)))).Exponent, 1e-9);
    }

    [Fact]
    public void Gassmann_matches_its_usual_form_and_goes_back()
    {
        Rock Filled(Fluid fluid) =>
            Rock.FromModuli(8e9 + (Math.Pow(1 - (8 / 36.6), 2) / ((0.25 / fluid.BulkModulus) + (0.75 / 36.6e9) - (8e9 / 36.6e9 / 36.6e9))), 7e9, (0.75 * 2650) + (0.25 * fluid.Density));
        Assert.All((Fluid[])[Fluid.Oil, Fluid.Gas, Fluid.Gas.Mixed(0.1, Fluid.Brine)], fluid =>
        {
            Rock changed = Filled(Fluid.Brine).Substitute(0.25, Fluid.Brine, fluid).Value;
            AssertClose([Filled(fluid).Velocity, Filled(fluid).Shear, Filled(fluid).Density], [(float)changed.Velocity, (float)changed.Shear, (float)changed.Density], 1e-3);
            Assert.Equal(Filled(Fluid.Brine).Velocity, changed.Substitute(0.25, fluid, Fluid.Brine).Value.Velocity, 1e-6);
        });
        Assert.Null(new Rock(1600, 300, 2000).Substitute(0.05, Fluid.Brine, Fluid.Gas));
    }

    [Fact]
    public void Zoeppritz_solves_the_four_boundary_conditions_at_any_angle() => Gen.Select(Solids, Solids, Gen.Double[0, 85]).Holds(300, given =>
    {
        (Rock a, Rock b, double p) = (given.Item1, given.Item2, double.SinPi(given.Item3 / 180) / given.Item1.Velocity);
        Complex Cos(double speed) => Complex.Conjugate(Complex.Sqrt(1 - (p * p * speed * speed)));
        (double fa, double fb) = (1 - (2 * p * p * a.Shear * a.Shear), 1 - (2 * p * p * b.Shear * b.Shear));
        Complex[,] conditions =
        {
            { -a.Velocity * p, -Cos(a.Shear), b.Velocity * p, Cos(b.Shear) },
            { Cos(a.Velocity), -a.Shear * p, Cos(b.Velocity), -b.Shear * p },
            { 2 * a.ShearModulus * p * Cos(a.Velocity), a.Density * a.Shear * fa, 2 * b.ShearModulus * p * Cos(b.Velocity), b.Density * b.Shear * fb },
            { -a.Impedance * fa, 2 * a.ShearModulus * p * Cos(a.Shear), b.Impedance * fb, -2 * b.ShearModulus * p * Cos(b.Shear) },
        };
        Complex[] expected = [.. Matrix<Complex>.Build.DenseOfArray(conditions)
            .Solve(MathNet.Numerics.LinearAlgebra.Vector<Complex>.Build.Dense([-conditions[0, 0], conditions[1, 0], conditions[2, 0], -conditions[3, 0]]))];
        Scattering waves = Reflection.Zoeppritz(a, b, given.Item3);
        Assert.All(expected.Zip([waves.ReflectedP, waves.ReflectedS, waves.TransmittedP, waves.TransmittedS]), pair => Assert.InRange((pair.First - pair.Second).Magnitude, 0, 1e-7));
    });

    [Fact]
    public void Fluids_and_small_contrasts_have_their_limits()
    {
        (Rock water, Rock mud) = (new(1500, 0, 1000), new(1700, 0, 1600));
        double below = 1700 * 1600 / Math.Cos(Math.Asin(0.5 * 1700 / 1500)), above = 1500 * 1000 / Math.Sqrt(0.75);
        Assert.Equal((below - above) / (below + above), Reflection.Zoeppritz(water, mud, 30).ReflectedP.Real, 1e-6);
        Assert.Equal(1, Reflection.Zoeppritz(water, Sand, 70).ReflectedP.Magnitude, 1e-6);
        var near = new Rock(2930, 1360, 2280);
        Assert.All((double[])[0, 15, 30, 45], angle => Assert.Equal(Reflection.Zoeppritz(Shale, near, angle).ReflectedP.Real, Reflection.Shuey(Shale, near).At(angle), 2e-4));
    }

    [Theory]
    [InlineData(WellResponse.Primaries, 0.5, -0.5, 0, 0)]
    [InlineData(WellResponse.Transmission, 0.5, -0.375, 0, 0)]
    [InlineData(WellResponse.Multiples, 0.5, -0.375, -0.09375, -0.0234375)]
    [InlineData(WellResponse.SurfaceMultiples, 0.5, -0.375, -0.34375, 0.3515625)]
    public void A_fast_bed_rings_as_the_series_says(WellResponse response, double first, double second, double third, double fourth)
    {
        WellModel well = Well(depth => depth is >= 200 and < 400 ? new(4000, 2000, 3000) : new(2000, 900, 2000), 500);
        float[] trace = WellSynthetics.Trace(well, Seconds(300), Wavelets.Ricker(40, 0.002), new() { Response = response }).Samples;
        AssertClose([0, 0, first, second, third, fourth], ((int[])[0, 50, 100, 150, 200, 250]).Select(t => trace[t]), 1e-4);
    }

    [Fact]
    public void Beds_far_thinner_than_a_sample_do_not_alias()
    {
        // A cycle of 1.5 m at 2000 m/s is at 667 Hz, which sampling at 4 ms would fold to 83 Hz.
        WellModel well = Well(depth => new(2000, 900, 2200 + (200 * double.SinPi(depth / 0.75) * Math.Pow(double.SinPi(depth / 600), 2))), 600, 0.1);
        AssertClose(new double[150], WellSynthetics.Trace(well, Seconds(150, 0.004)).Samples, 1e-4);
        AssertClose(new double[150], WellGathers.AtAngles(well, [0], Seconds(150, 0.004)).Samples, 1e-3);
    }

    [Fact]
    public void Absorption_loses_five_and_a_half_decibels_a_second_at_20_Hz_and_Q_of_100()
    {
        WellModel well = Well(depth => depth < 1450 ? Shale : Sand, 1500);
        double Level(double? q) =>
            20 * Math.Log10(SpectrumAt(WellSynthetics.Trace(well, Seconds(900), Wavelets.Ricker(20, 0.002), new() { Q = q }).Samples, Seconds(900), 20).Magnitude);
        Assert.Equal(-5.46, Level(100) - Level(null), 0.01);
    }

    [Theory]
    [InlineData(WaveType.P, 0)]
    [InlineData(WaveType.S, 0)]
    [InlineData(WaveType.S, 0.3)]
    public void Gathers_have_ray_traced_times_and_Zoeppritz_amplitudes(WaveType wave, double start)
    {
        (Rock top, double[] offsets) = (new(2000, 800, 2290 * 1.45), [0, 300, 700, 1000]);
        double[] depths = [.. Enumerable.Range(0, 1801).Select(row => (start * 1000) + (0.5 * row))];
        Rock[] rocks = Array.ConvertAll(depths, depth => depth < 500 ? top : depth < 880 ? Shale : Sand);
        var well = new WellModel(depths, [.. rocks.Select(rock => rock.Velocity)], [.. rocks.Select(rock => rock.Density)], [.. rocks.Select(rock => rock.Shear)]);
        var earth = new LayeredEarth([new(0, 2000, Shear: 800), new(500, 2900, Shear: 1330)]);
        Grid gather = WellGathers.AtOffsets(well, offsets, Seconds(1500, 0.001), Wavelets.Ricker(40, 0.001), new() { Start = start }, new() { Wave = wave, MaxAngle = 57 });
        Assert.All(offsets.Index(), trace =>
        {
            LayeredRay ray = earth.Trace(trace.Item, [new(WaveType.P, 880), new(wave, 0)]);
            Scattering waves = Reflection.Zoeppritz(Shale, Sand, double.RadiansToDegrees(Math.Asin(ray.Parameter * 2900)));
            int[] near = [.. Enumerable.Range((int)(1000 * ray.Time) - 20, 40)];
            AssertClose(near.Select(t => (wave == WaveType.P ? waves.ReflectedP : waves.ReflectedS).Real * Ricker((0.001 * t) - ray.Time, 0.025)),
                near.Select(t => gather.Trace(trace.Index)[t]), 1e-3);
        });
    }

    [Fact]
    public void Intercept_and_gradient_come_back_from_offsets_and_from_angles()
    {
        var near = new Rock(2950, 1420, 2270);
        (WellModel well, ShueyTerms terms, double[] places) =
            (Well(depth => depth < 1450 ? Shale : near, 1500), Reflection.Shuey(Shale, near), [.. Enumerable.Range(0, 30).Select(k => 1.0 * k)]);
        double[] offsets = Array.ConvertAll(places, place => 60 * place);
        Assert.All((ValueTuple<Grid, Grid>[])[
            Avo.FromAngles(WellGathers.AtAngles(well, places, Seconds(600), Wavelets.Ricker(30, 0.002)), places, 20),
            Avo.FromOffsets(WellGathers.AtOffsets(well, offsets, Seconds(600), Wavelets.Ricker(30, 0.002), null, new() { Flat = true }), offsets, new([1], [2900]), 20),
        ], fit =>
        {
            Assert.Equal(terms.Intercept, fit.Item1.Samples[500], 1e-4);
            Assert.Equal(terms.Gradient, fit.Item2.Samples[500], 0.003);
        });
    }

    [Fact]
    public void Logs_are_cleaned_and_completed()
    {
        double[] depths = [.. Enumerable.Range(0, 400).Select(row => 300 - (0.5 * row))];
        double Speed(double depth) => depth < 200 ? 2000 + depth : 3500;
        double[] vp = Array.ConvertAll(depths, depth => depth is < 110 or (> 150 and < 155) ? double.NaN : depth == 250 ? 1500 : depth == 260 ? -5 : Speed(depth));
        var well = new WellModel(depths, vp, Array.ConvertAll(depths, depth => depth < 180 ? double.NaN : 400 * Math.Pow(Speed(depth), 0.22)));
        Assert.Equal((110, 300), (well.Depths[0], well.Depths[^1]));
        AssertClose(well.Depths.Select(Speed), well.Rocks.Select(rock => (float)rock.Velocity), 0.01);
        AssertClose(well.Depths.Select(depth => 400 * Math.Pow(Speed(depth), 0.22)), well.Rocks.Select(rock => (float)rock.Density), 0.01);
        Assert.Contains("P velocity: 1 spike and 1 impossible value are replaced.", well.Notes);
    }

    [Fact]
    public void A_tie_finds_the_trace_the_shift_and_the_phase()
    {
        float[] noise = WhiteNoise(4000);
        WellModel Random(int first) => new([.. Enumerable.Range(0, 300).Select(row => 400.0 + (4 * row))], [.. noise.Skip(first).Take(300).Select(value => 2500.0 + (200 * value))]);
        Grid data = Filters.Rotate(60).Apply(new([new(5), Seconds(500, 0.004)],
            [.. Enumerable.Range(0, 5).SelectMany(trace =>
                WellSynthetics.Trace(Random(500 * trace), Seconds(500, 0.004), Wavelets.Ricker(28, 0.004), new() { Start = 0.4317 }).Samples)]));
        var tie = WellTie.Find(Random(1500), data);
        Assert.Equal(3, tie.Trace);
        Assert.Equal(0.4317, tie.Start, 5e-4);
        Assert.Equal(60, tie.Degrees, 5.0);
        AssertAbove(0.97, tie.Correlation);
    }
}
