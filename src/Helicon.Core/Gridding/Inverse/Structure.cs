using Helicon.Data;
using Helicon.PlaneWaves;
using Helicon.Work;

namespace Helicon.Gridding.Inverse;

/// <summary>The slopes that values are to follow: a field for each horizontal axis of a grid that has depth last, in samples per trace.</summary>
internal static class Structure
{
    public static Grid[] OfImage(Grid image, GriddingJob job) => image.Shape.Lengths.All(length => length > 1)
        ? Steering.SlopesOf(image, new() { Threads = job.Workers.Threads }, job.Workers.Cancellation)
        : throw new SeismicDataException($"Slopes cannot be measured on a {image.Shape} grid; every axis needs two or more nodes.");

    /// <summary>In a volume, each horizon is first gridded as a map. Every line through it is then a section with picked reflectors.</summary>
    public static Grid[] OfHorizons(IReadOnlyList<Horizon> horizons, Axis[] axes, Workers workers)
    {
        (ScatteredPoints[] picks, var shape) = (InSamples(horizons, axes), new Shape([.. axes.Select(axis => axis.Length)]));
        return shape.Rank == 3 ? OfSurfaces(Surfaces(picks, axes, workers), shape, workers)
            : [Slopes.FromReflectors(shape, picks.Select(horizon => horizon.Places.Zip(horizon.Values, (place, sample) => (axes[0].IndexOf(place.X), sample))))];
    }

    /// <summary>The picks of each horizon, with their depths as fractional samples.</summary>
    public static ScatteredPoints[] InSamples(IReadOnlyList<Horizon> horizons, Axis[] axes)
    {
        if (horizons.Count == 0 || horizons.Any(horizon => horizon.Y is null != (axes.Length == 2)))
        {
            throw new SeismicDataException(axes.Length == 2 ? "Horizons in a section need x and z, and no y." : "Horizons in a volume need x, y and z.");
        }

        ScatteredPoints[] picks =
            [.. horizons.Select(horizon => ScatteredPoints.OnMap(horizon.X, horizon.Y ?? new double[horizon.X.Count], [.. horizon.Z.Select(axes[^1].IndexOf)]))];
        return picks.Any(horizon => horizon.Values.Any(sample => sample >= -0.5 && sample <= axes[^1].Length - 0.5)) ? picks
            : throw new SeismicDataException($"No horizon lies between z = {axes[^1].Origin:G6} and {axes[^1].Last:G6}, the ends of the grid. Check their unit and their sign.");
    }

    /// <summary>The sample at which each horizon meets each trace of a volume.</summary>
    public static float[][] Surfaces(ScatteredPoints[] picks, Axis[] axes, Workers workers) => [.. picks.Select((horizon, index) => SeismicDataException.In($"Horizon {index + 1}", () =>
        Gridder.Grid(horizon, new() { X = axes[1], Y = axes[0], Threads = workers.Threads }, null, workers.Cancellation).Estimate.Samples))];

    public static Grid[] OfSurfaces(float[][] surfaces, Shape shape, Workers workers) => [.. Enumerable.Range(0, 2).Select(axis =>
    {
        var slopes = new Grid(shape);
        workers.For(shape[axis] > 1 ? shape[1 - axis] : 0, line =>
        {
            int[] traces = [.. Enumerable.Range(0, shape[axis]).Select(index => axis == 0 ? (index * shape[1]) + line : (line * shape[1]) + index)];
            Grid section = Slopes.FromReflectors(new(traces.Length, shape.Samples),
                surfaces.Select(surface => traces.Select((trace, index) => ((double)index, (double)surface[trace]))));
            for (int index = 0; index < traces.Length; index++)
            {
                section.Trace(index).CopyTo(slopes.Trace(traces[index]));
            }
        });
        return slopes;
    })];

    /// <summary>For each node, the sample at which its layer meets the middle trace. A layer that leaves the grid keeps the slope at the edge.</summary>
    public static float[] Layers(Grid[] slopes)
    {
        (Shape space, Grid layers) = (slopes[0].Shape.Spatial, slopes[0].Zeros());
        int[] middle = [.. space.Lengths.Select(length => length / 2)];
        int last = layers.Shape.Samples - 1;

        // Outwards from the middle, so that each trace follows one that is done.
        foreach (int[] at in Enumerable.Range(0, space.Count).Select(space.Position).OrderBy(at => at.Zip(middle, (index, centre) => Math.Abs(index - centre)).Sum()))
        {
            int trace = space.Index(at), axis = Enumerable.Range(0, at.Length).MaxBy(along => Math.Abs(at[along] - middle[along])), away = Math.Sign(at[axis] - middle[axis]);
            at[axis] -= away;
            int inner = space.Index(at);
            Span<float> before = layers.Trace(inner), own = layers.Trace(trace), here = slopes[axis].Trace(trace), there = slopes[axis].Trace(inner);
            for (int t = 0; t <= last; t++)
            {
                float source = t - (away * (here[t] + there[t]) / 2), inside = Math.Clamp(source, 0, last);
                own[t] = away == 0 ? t : float.Lerp(before[(int)inside], before[Math.Min((int)inside + 1, last)], inside - (int)inside) + source - inside;
            }
        }

        return layers.Samples;
    }
}
