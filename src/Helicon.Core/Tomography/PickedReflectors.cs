using Helicon.Data;
using Helicon.Gridding;
using Helicon.Gridding.Inverse;
using Helicon.Numerics;
using Helicon.PlaneWaves;
using Helicon.Work;

namespace Helicon.Tomography;

/// <summary>Reflectors that were picked on the first image. They are kept in vertical time, and so follow the image as the velocities change.</summary>
internal sealed class PickedReflectors
{
    private readonly (double[] Times, bool[] IsPicked)[] _surfaces;
    private readonly Workers _workers;

    public PickedReflectors(IReadOnlyList<Horizon> horizons, Grid velocity, Workers workers)
    {
        (Axis[] axes, Grid times, Shape space) = ([.. velocity.Axes], VerticalTime.Counterpart(velocity), velocity.Shape.Spatial);
        ScatteredPoints[] picks = Structure.InSamples(horizons, axes);
        float[][] levels = space.Rank == 2 ? Structure.Surfaces(picks, axes, workers) : [.. picks.Select(horizon =>
            horizon.Places.Zip(horizon.Values).OrderBy(pick => pick.First.X).ToArray() is var sorted
                ? axes[0].Values.Select(x => (float)Curves.At([.. sorted.Select(pick => pick.First.X)], [.. sorted.Select(pick => pick.Second)], x)).ToArray() : [])];
        bool[] Spanned(IReadOnlyList<double>? places, Axis axis) => places is null ? [true]
            : (places.Min(), places.Max()) is var (least, most) ? [.. axis.Values.Select(value => value >= least - axis.Interval && value <= most + axis.Interval)] : [];
        (_workers, _surfaces) = (workers, [.. horizons.Zip(levels, (horizon, surface) => (
            surface.Select((level, column) => VerticalTime.At(times.Trace(column), level)).ToArray(),
            (from inY in Spanned(horizon.Y, axes[0]) from inX in Spanned(horizon.X, axes[^2]) select inY && inX).ToArray()))]);
    }

    /// <summary>The slopes of the reflectors under some velocities, and for any column the fractional samples of those that were picked there.</summary>
    public (Grid[] Slopes, Func<int, IEnumerable<double>> Levels) Under(Grid velocity)
    {
        Grid times = VerticalTime.Counterpart(velocity);
        float[][] levels = [.. _surfaces.Select(surface => surface.Times.Select((time, column) =>
            Curves.Bracket(Array.ConvertAll(times.Trace(column).ToArray(), value => (double)value), time) is var (index, share) ? (float)(index + share) : 0).ToArray())];
        Grid[] slopes = velocity.Shape.Rank == 3 ? Structure.OfSurfaces(levels, velocity.Shape, _workers)
            : [Slopes.FromReflectors(velocity.Shape, levels.Select(surface => surface.Select((level, column) => ((double)column, (double)level))))];
        return (Array.ConvertAll(slopes, field => velocity.With(field.Samples)),
            column => levels.Where((_, index) => _surfaces[index].IsPicked[column]).Select(surface => (double)surface[column]));
    }
}
