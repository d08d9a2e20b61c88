using Helicon.Data;
using Helicon.Moveout;

namespace Helicon.Tomography;

/// <summary>The settings of <see cref="Dix"/>. Those left null are derived from the picks. Places are counted in the values of the picks' keys.</summary>
public sealed record DixOptions
{
    /// <summary>The thickness of the layers, in seconds. The default is a round number near 1/200 of the last time, or the picks' own step if that is even and finer.</summary>
    public double? Interval { get; init; }

    /// <summary>The step between the places of the result. The default is that of the picks, or with an image a quarter of it.</summary>
    public double? Spacing { get; init; }

    /// <summary>The relative error of a pick of average weight, such as 0.01. More gives smoother velocities.</summary>
    public double? PickError { get; init; }

    /// <summary>The distance over which a place's say falls by e. The default best predicts places that are held out.</summary>
    public double? Range { get; init; }

    /// <summary>A stack in time whose layers the velocities follow. It has an axis in the values of each key. The default is flat layers.</summary>
    public Grid? Image { get; init; }

    /// <summary>The number of equally likely results to draw.</summary>
    public int Realizations { get; init; }

    /// <summary>For the realizations.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The most threads to use; 0 is one for each processor. The result does not depend on it.</summary>
    public int Threads { get; init; }
}

/// <summary>Interval velocities, and how far to trust them.</summary>
public sealed class DixResult
{
    private readonly IReadOnlyList<HeaderKey> _keys;

    internal DixResult(IReadOnlyList<HeaderKey> keys, Grid velocity) => (_keys, Velocity) = (keys, velocity);

    /// <summary>The most probable velocities, with an axis for each key of the picks, or one trace if they have none. Each holds above its time.</summary>
    public Grid Velocity { get; }

    /// <summary>Models that are as rough as the earth is expected to be, and fit the picks as well as it would.</summary>
    public IReadOnlyList<Grid> Realizations { get; internal init; } = [];

    /// <summary>Their standard deviation; null with fewer than two.</summary>
    public Grid? Spread { get; internal init; }

    /// <summary>The relative error of a pick, as given or estimated.</summary>
    public double PickError { get; internal init; }

    /// <summary>The relative difference, rms and weighted, between the picks and the rms velocities of the result.</summary>
    public double Misfit { get; internal init; }

    /// <summary>The picks that lay over three errors from the result, and were given less weight.</summary>
    public int Outliers { get; internal init; }

    /// <summary>The range along the layers, as given or chosen; null for one place.</summary>
    public double? Range { get; internal init; }

    /// <summary>The most probable velocities as functions, for moveout, depth conversion and tables.</summary>
    public VelocityField ToField() => new(_keys, Enumerable.Range(0, Velocity.Shape.Traces).Select(trace => new LocatedVelocity(
        [.. Velocity.Shape.Spatial.Position(trace).Take(_keys.Count).Select((index, axis) => Math.Round(Velocity.Axes[axis].At(index), 6))],
        new(Velocity.Axes[^1].Values.Select(time => Math.Round(time, 9)), Velocity.Trace(trace).ToArray().Select(speed => (double)speed), VelocityKind.Interval))));
}
