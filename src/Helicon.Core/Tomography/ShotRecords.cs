using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Imaging;
using Helicon.Modeling;
using Helicon.Signal;

namespace Helicon.Tomography;

/// <summary>Checks on the prestack data of a velocity analysis.</summary>
internal static class ShotRecords
{
    public static LazyGrid Of(Grid data, IReadOnlyList<Shot> shots) => shots.Sum(shot => (long)shot.Receivers.Count) is var count && count == data.Shape.Traces
        ? LazyGrid.Of(new([new(data.Shape.Traces), data.Axes[^1].Timed()], data.RequireFinite().Samples))
        : throw new ArgumentException($"The shots have {count} receivers, but the data {data.Shape.Traces} traces.");

    /// <summary>Unless the highest frequency is given, takes that of the data, or the highest that the model's step in depth can hold.</summary>
    public static MigrationOptions Banded(MigrationOptions options, LazyGrid data, Grid velocity)
    {
        if (options.HighestFrequency is not null)
        {
            return options;
        }

        double highest = (Bandwidth.OfSome(data) ?? throw new SeismicDataException("The traces are dead.")).Highest / data.Axes[^1].Interval;
        return options with { HighestFrequency = Math.Min(highest / 0.9, TensorPrimitives.Average<float>(velocity.Samples) / (4 * velocity.Axes[^1].Interval)) };
    }
}
