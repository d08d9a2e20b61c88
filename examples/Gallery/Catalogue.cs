using Helicon.Gallery.Experiments;

namespace Helicon.Gallery;

internal static class Catalogue
{
    /// <summary>In the order of the manual's table.</summary>
    public static IReadOnlyList<Experiment> All { get; } =
    [
        SmoothFilters.Experiment, NearOffsetGap.Experiment, NonstationaryFx.Experiment, PlaneWaveDestructors.Experiment,
        CoherentNoise.Experiment, HelixMultiples.Experiment, Spiking.Experiment,
        SteeredWells.Experiment, SteeringInCubes.Experiment, SparseTestCase.Experiment, SparseMaps.Experiment, InverseSplines.Experiment, Realizations.Experiment, ChannelSand.Experiment,
        Syncline.Experiment, MixedDomain.Ranking, MixedDomain.AllPass, AngleInversion.Experiment, Daylight.Experiment,
        SuperDix.Experiment, SteeredToldi.Experiment, TauCube.Experiment, FatRays.Experiment,
    ];
}
