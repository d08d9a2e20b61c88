using Helicon.Gridding;
using Helicon.Modeling;
using Helicon.Modeling.Rocks;
using Helicon.Signal;

namespace Helicon.Gallery.Experiments;

internal static class ChannelSand
{
    private const double Top = 300, Porosity = 0.3;
    private static readonly Rock Shale = new(2600, 1200, 2300), Sand = new(2600, 1450, 2150);
    private static readonly Axis X = Metres("x", 81, 10), Depth = Metres("Depth", 48, 10), Offsets = Metres("Offset", 11, 40), Time = Seconds(105);

    public static Experiment Experiment { get; } = new("channel-sand", "Gratwick and Rosales: kriged wells, fluids and AVO",
        "Oil and gas brighten the top of a channel sand, and with gas it grows with offset.", Run);

    private static Finding Run()
    {
        // Wells log where the sand is, and kriging carries that between them.
        (double X, double Z)[] logs = [.. from x in new Axis(9, 100).Places() from z in Depth.Places() select (x, z)];
        Grid likelihood = Gridder.Grid(
            ScatteredPoints.InSection([.. logs.Select(at => at.X)], [.. logs.Select(at => at.Z)],
                [.. logs.Select(at => at.Z >= Top && at.Z < Top + 130 - (0.001 * (at.X - 400) * (at.X - 400)) ? 1.0 : 0)]),
            new() { X = X, Z = Depth, Method = GriddingMethod.Kriging, Kriging = new() { Variogram = new(VariogramModel.Spherical, 0.2, 600) { VerticalRange = 60 } } }).Estimate;
        Grid direct = Shoot(likelihood, Shale);
        Grid[] reflections = [.. ((Fluid[])[Fluid.Brine, Fluid.Oil, Fluid.Gas]).Select(fluid => Minus(Shoot(likelihood, Sand.Substitute(Porosity, Fluid.Brine, fluid)!.Value), direct))];

        // A line source spreads as the root of the path.
        float Strength(Grid shot, int trace)
        {
            double path = double.Hypot(2 * Top, Offsets.Place(trace));
            int arrival = (int)(path / Shale.Velocity / Time.Place(1));
            return shot.Trace(trace)[(arrival - 5)..(arrival + 6)].ToArray().Max(Math.Abs) * (float)Math.Sqrt(path);
        }

        float[][] sizes = [.. reflections.Select(shot => Enumerable.Range(0, Offsets.Length).Select(trace => Strength(shot, trace) / Strength(reflections[0], 0)).ToArray())];
        return new($"Against brine at zero offset, the top reflects {sizes[1][0]:F1} times as much with oil and {sizes[2][0]:F1} with gas, which rises to {sizes[2][^1]:F1} at {Offsets.Places()[^1]} m.",
            sizes[2][0] > sizes[1][0] && sizes[1][0] > 1 && sizes[2][^1] > sizes[2][0],
            Model("Sand, kriged from nine wells", new([X, Depth], likelihood.Samples)), Section("An elastic shot, with gas", reflections[2]),
            Graph("The top of the sand", "Offset (m)", "Amplitude", Line("Brine", Offsets, sizes[0]), Line("Oil", Offsets, sizes[1]), Line("Gas", Offsets, sizes[2])));
    }

    private static Grid Shoot(Grid likelihood, Rock channel)
    {
        Grid Of(Func<Rock, double> property) => new([X, Depth], [.. likelihood.Samples.Select(share => (float)property(share > 0.5 ? channel : Shale))]);
        var earth = new EarthModel(Of(rock => rock.Velocity)) { Shear = Of(rock => rock.Shear), Density = Of(rock => rock.Density) };

        // One time step for all, so that the direct waves are alike and cancel.
        var waves = new FiniteDifferences(earth, Wavelets.Ricker(20, Time.Place(1)), Time, new() { TimeStep = 0.0008, Order = 8 });
        return new([Offsets, Time], waves.Shoot(Spread(new(1, 1, 300), Offsets)[0]).Samples);
    }
}
