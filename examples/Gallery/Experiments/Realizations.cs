using Helicon.Gridding;
using Helicon.Helix;

namespace Helicon.Gallery.Experiments;

internal static class Realizations
{
    private const int Side = 100;

    public static Experiment Experiment { get; } = new("realizations", "Clapp: multiple realizations",
        "The best estimate is smooth between a ship's tracks. With random numbers for its residual it has the texture of the data.", Run);

    private static Finding Run()
    {
        Grid noise = WhiteNoise([Counted("y", Side), Counted("x", Side)], 1);
        var ridges = new HelixFilter(new([[0, 1], [1, 0], [1, 1]]), [-0.15f, -0.15f, -0.66f]);
        var floor = new Grid(noise.Axes, ridges.Division(noise.Shape).Apply(noise.Samples));
        bool[] known = [.. floor.Samples.Select((_, node) => (node % Side) - (node / Side / 5) is var across && (across + 20) % 36 < 13 || node / Side is > 44 and < 56)];
        GriddingResult result = Gridder.Fill(Masked(floor, known), known, new() { Method = GriddingMethod.Pef, Realizations = new() { Count = 2, MatchHistogram = false } });
        double Steps(Grid map, bool onTracks) => Rms(Enumerable.Range(Side, map.Samples.Length - Side)
            .Where(node => known[node] == onTracks && known[node - Side] == onTracks).Select(node => map.Samples[node] - map.Samples[node - Side]));
        double Roughness(Grid map) => Steps(map, onTracks: false) / Steps(map, onTracks: true);
        return new($"Between the tracks, the estimate is {Roughness(result.Estimate):F2} times as rough as on them, and a realization {Roughness(result.Realizations[0]):F2} times.",
            Roughness(result.Estimate) < 0.6 && Math.Abs(Roughness(result.Realizations[0]) - 1) < 0.15,
            Map("The tracks", Masked(floor, known, float.NaN), floor), Map("The best estimate", result.Estimate, floor), Map("A realization", result.Realizations[0], floor));
    }
}
