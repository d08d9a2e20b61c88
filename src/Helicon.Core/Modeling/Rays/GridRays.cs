using System.Runtime.Intrinsics;
using Helicon.Data;

namespace Helicon.Modeling.Rays;

/// <summary>
/// Traces rays through a velocity grid of two or three axes, by fourth-order Runge-Kutta steps of half a cell. The velocity between
/// points is a cubic B-spline with the samples as its coefficients, which smooths a little, and is exact for a uniform gradient.
/// </summary>
public sealed class GridRays(Grid velocity)
{
    private readonly Grid _velocity = EarthModel.CheckVelocity(velocity);

    /// <summary>The length of a step. A smooth model allows longer ones.</summary>
    internal double CellsPerStep { get; init; } = 0.5;

    /// <summary>Follows a ray until it leaves the grid, or for some seconds.</summary>
    /// <param name="source">Where it starts.</param>
    /// <param name="angle">Degrees from straight down, towards +x.</param>
    /// <param name="azimuth">In 3-D, degrees by which that direction is turned from +x towards +y.</param>
    /// <param name="duration">The default is no limit, short of a ray that circles.</param>
    public IReadOnlyList<RayPoint> Shoot(Position source, double angle, double azimuth = 0, double duration = double.PositiveInfinity) =>
        Follow(source, angle, azimuth, duration).Points;

    internal double SpeedAt(Position place) => Sample(Vector256.Create(place.X, place.Y, place.Z, 0)).Speed;

    /// <summary>Also returns the direction in which the ray ends.</summary>
    internal (IReadOnlyList<RayPoint> Points, Position Heading) Follow(Position source, double angle, double azimuth, double duration)
    {
        int rank = _velocity.Shape.Rank;
        ((double sin, double cos), (double across, double along)) = (double.SinCosPi(angle / 180), double.SinCosPi(rank == 3 ? azimuth / 180 : 0));
        _ = source.In(_velocity, "source");

        var state = new State(Vector256.Create(source.X, rank == 3 ? source.Y : 0, source.Z, 0), Vector256.Create(sin * along, sin * across, cos, 0));
        double step = _velocity.Axes.Min(axis => axis.Interval) * CellsPerStep;
        (Vector256<double> least, Vector256<double> greatest) = (Corner(axis => axis.Origin, 0), Corner(axis => axis.Last, duration));
        List<RayPoint> points = [new(source, 0)];
        for (int count = 0, most = (int)Math.Min(1e7, 20 * _velocity.Axes.Sum(axis => axis.Length * axis.Interval) / step); count < most; count++)
        {
            State next = Advance(state, step);

            // The share of the step that stays inside the grid and the time.
            (Vector256<double> inside, double share) = (Vector256.Min(Vector256.Max(next.Place, least), greatest), 1);
            for (int part = 0; part < 4 && inside != next.Place; part++)
            {
                share = inside[part] == next.Place[part] ? share : Math.Min(share, (inside[part] - state.Place[part]) / (next.Place[part] - state.Place[part]));
            }

            state = share < 1 ? Advance(state, Math.Max(0, share) * step) : next;
            points.Add(new(PositionOf(state.Place), state.Place[3]));
            if (share < 1)
            {
                break;
            }
        }

        return (points, PositionOf(state.Direction));
    }

    private static Position PositionOf(Vector256<double> values) => new(values[0], values[1], values[2]);

    /// <summary>Writes the weights of four samples around a place, and their derivatives, and returns the index of the first.</summary>
    private static int Weights(Axis line, double place, Span<double> weight, Span<double> slope)
    {
        double rate = 1 / line.Interval, index = Math.Clamp((place - line.Origin) * rate, 0, line.Length - 1 - 1e-9), f = index - (int)index, g = 1 - f;
        (weight[0], weight[1], weight[2], weight[3]) = (g * g * g / 6, (2 / 3.0) - (f * f * (1 - (f / 2))), (2 / 3.0) - (g * g * (1 - (g / 2))), f * f * f / 6);
        (slope[0], slope[1], slope[2], slope[3]) = (-g * g / 2 * rate, f * ((1.5 * f) - 2) * rate, g * (2 - (1.5 * g)) * rate, f * f / 2 * rate);
        Fold(weight, (int)index - 1, line.Length);
        Fold(slope, (int)index - 1, line.Length);
        return (int)index - 1;
    }

    private Vector256<double> Corner(Func<Axis, double> end, double time) =>
        Vector256.Create(end(_velocity.Axes[^2]), _velocity.Shape.Rank == 3 ? end(_velocity.Axes[0]) : 0, end(_velocity.Axes[^1]), time);

    private State Advance(State state, double step)
    {
        State a = Rates(state), b = Rates(state.Moved(a, step / 2)), c = Rates(state.Moved(b, step / 2)), d = Rates(state.Moved(c, step));
        return state.Moved(a.Moved(b, 2).Moved(c, 2).Moved(d, 1), step / 6);
    }

    /// <summary>A ray turns away from the part of ∇v / v that lies across it.</summary>
    private State Rates(State state)
    {
        (double speed, Vector256<double> gradient) = Sample(state.Place);
        return new(state.Direction.WithElement(3, 1 / speed), ((Vector256.Dot(gradient, state.Direction) * state.Direction) - gradient) / speed);
    }

    /// <summary>The four samples down each column are summed side by side, and last with one another.</summary>
    private (double Speed, Vector256<double> Gradient) Sample(Vector256<double> place)
    {
        (bool isCube, Axis x, Axis z, float[] speeds) = (_velocity.Shape.Rank == 3, _velocity.Axes[^2], _velocity.Axes[^1], _velocity.Samples);
        Span<double> weights = stackalloc double[12], slopes = stackalloc double[12];
        weights[4] = 1;
        (int firstX, int firstZ) = (Weights(x, place[0], weights[..4], slopes[..4]), Weights(z, place[2], weights[8..], slopes[8..]));
        (int firstY, int lines) = isCube ? (Weights(_velocity.Axes[0], place[1], weights[4..8], slopes[4..8]), _velocity.Axes[0].Length) : (0, 1);
        (int top, int third, int bottom) = (Math.Max(0, firstZ), firstZ + 2, Math.Min(firstZ + 3, z.Length - 1));
        Vector256<double> value = default, alongX = default, alongY = default;
        for (int j = 0; j < (isCube ? 4 : 1); j++)
        {
            Vector256<double> line = default, lineSlope = default;
            for (int i = 0, row = Math.Clamp(firstY + j, 0, lines - 1) * x.Length; i < 4; i++)
            {
                int at = (row + Math.Clamp(firstX + i, 0, x.Length - 1)) * z.Length;
                var column = Vector256.Create((double)speeds[at + top], speeds[at + firstZ + 1], speeds[at + third], speeds[at + bottom]);
                (line, lineSlope) = (line + (column * weights[i]), lineSlope + (column * slopes[i]));
            }

            (value, alongX, alongY) = (value + (line * weights[4 + j]), alongX + (lineSlope * weights[4 + j]), alongY + (line * slopes[4 + j]));
        }

        var down = Vector256.Create<double>(weights[8..]);
        return (Vector256.Dot(value, down), Vector256.Create(Vector256.Dot(alongX, down), Vector256.Dot(alongY, down), Vector256.Dot(value, Vector256.Create<double>(slopes[8..])), 0));
    }

    /// <summary>A point beyond an edge continues the line through the last two.</summary>
    private static void Fold(Span<double> weights, int first, int length)
    {
        if (first < 0)
        {
            (weights[0], weights[1], weights[2]) = (0, weights[1] + (2 * weights[0]), weights[2] - weights[0]);
        }

        if (first + 3 >= length)
        {
            (weights[3], weights[2], weights[1]) = (0, weights[2] + (2 * weights[3]), weights[1] - weights[3]);
        }
    }

    /// <summary>x, y, depth and time, and the unit direction, as functions of distance along the ray; or their rates of change.</summary>
    private readonly record struct State(Vector256<double> Place, Vector256<double> Direction)
    {
        public State Moved(State rates, double by) => new(Place + (rates.Place * by), Direction + (rates.Direction * by));
    }
}
