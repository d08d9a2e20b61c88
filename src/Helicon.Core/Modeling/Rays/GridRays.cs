using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Modeling.Rays;

/// <summary>
/// Traces rays through a velocity grid of two or three axes, by fourth-order Runge-Kutta steps of half a cell. The velocity between
/// points is a cubic B-spline with the samples as its coefficients, which smooths a little, and is exact for a uniform gradient.
/// </summary>
public sealed class GridRays(Grid velocity)
{
    private readonly Grid _velocity = EarthModel.CheckVelocity(velocity);

    /// <summary>Follows a ray until it leaves the grid, or for some seconds.</summary>
    /// <param name="source">Where it starts.</param>
    /// <param name="angle">Degrees from straight down, towards +x.</param>
    /// <param name="azimuth">In 3-D, degrees by which that direction is turned from +x towards +y.</param>
    /// <param name="duration">The default is no limit, short of a ray that circles.</param>
    public IReadOnlyList<RayPoint> Shoot(Position source, double angle, double azimuth = 0, double duration = double.PositiveInfinity) =>
        Follow(source, angle, azimuth, duration).Points;

    internal double SpeedAt(Position place) => Sample(place.Along(_velocity.Shape.Rank)).Speed;

    /// <summary>Also returns the direction in which the ray ends.</summary>
    internal (IReadOnlyList<RayPoint> Points, Position Heading) Follow(Position source, double angle, double azimuth, double duration)
    {
        int rank = _velocity.Shape.Rank;
        ((double sin, double cos), (double across, double along)) = (double.SinCosPi(angle / 180), double.SinCosPi(rank == 3 ? azimuth / 180 : 0));
        _ = source.In(_velocity, "source");

        // The state is the place, then the unit direction, then the time; each as a function of distance along the ray.
        double[] state = [.. source.Along(rank), .. new Position(sin * along, sin * across, cos).Along(rank), 0];
        double step = _velocity.Axes.Min(axis => axis.Interval) / 2;
        List<RayPoint> points = [new(source, 0)];
        for (int count = 0, most = (int)Math.Min(1e7, 20 * _velocity.Axes.Sum(axis => axis.Length * axis.Interval) / step); count < most; count++)
        {
            double[] next = Advance(state, step);

            // The share of the step that stays inside the grid and the time.
            double share = _velocity.Axes.Select((axis, i) => next[i] < axis.Origin ? (axis.Origin - state[i]) / (next[i] - state[i])
                : next[i] > axis.Last ? (axis.Last - state[i]) / (next[i] - state[i]) : 1)
                .Append((duration - state[^1]) / (next[^1] - state[^1])).Min();
            state = share < 1 ? Advance(state, Math.Max(0, share) * step) : next;
            points.Add(new(Position.Of(state.AsSpan(0, rank)), state[^1]));
            if (share < 1)
            {
                break;
            }
        }

        return (points, Position.Of(state.AsSpan(rank, rank)));
    }

    private double[] Advance(double[] state, double step)
    {
        double[] Moved(double[] rates, double by) => [.. state.Zip(rates, (value, rate) => value + (by * rate))];
        double[] a = Rates(state), b = Rates(Moved(a, step / 2)), c = Rates(Moved(b, step / 2)), d = Rates(Moved(c, step));
        return Moved([.. a.Select((rate, i) => rate + (2 * (b[i] + c[i])) + d[i])], step / 6);
    }

    /// <summary>A ray turns away from the part of ∇v / v that lies across it.</summary>
    private double[] Rates(double[] state)
    {
        int rank = _velocity.Shape.Rank;
        (double speed, double[] gradient) = Sample(state);
        double along = gradient.Select((slope, axis) => slope * state[rank + axis]).Sum();
        return [.. state[rank..^1], .. gradient.Select((slope, axis) => ((along * state[rank + axis]) - slope) / speed), 1 / speed];
    }

    private (double Speed, double[] Gradient) Sample(double[] place)
    {
        int rank = _velocity.Shape.Rank;
        Span<double> weights = stackalloc double[4 * rank], slopes = stackalloc double[4 * rank], quadratic = stackalloc double[3];
        Span<int> first = stackalloc int[rank];
        for (int axis = 0; axis < rank; axis++)
        {
            Axis line = _velocity.Axes[axis];
            double index = Math.Clamp(line.IndexOf(place[axis]), 0, line.Length - 1 - 1e-9), f = index % 1;
            Span<double> weight = weights.Slice(4 * axis, 4), slope = slopes.Slice(4 * axis, 4);
            first[axis] = ResamplingKernel.Spline3.Weights(index, weight);

            // The derivative of a cubic B-spline is the difference of two quadratic ones.
            (quadratic[0], quadratic[1], quadratic[2]) = ((1 - f) * (1 - f) / 2, 0.5 + (f * (1 - f)), f * f / 2);
            for (int k = 0; k < 4; k++)
            {
                slope[k] = ((k > 0 ? quadratic[k - 1] : 0) - (k < 3 ? quadratic[k] : 0)) / line.Interval;
            }

            Fold(weight, first[axis], line.Length);
            Fold(slope, first[axis], line.Length);
        }

        (double speed, double[] gradient) = (0, new double[rank]);
        for (int corner = 0; corner < 1 << (2 * rank); corner++)
        {
            int cell = 0;
            for (int axis = 0; axis < rank; axis++)
            {
                cell = (cell * _velocity.Shape[axis]) + Math.Clamp(first[axis] + ((corner >> (2 * axis)) & 3), 0, _velocity.Shape[axis] - 1);
            }

            for (int differentiated = -1; differentiated < rank; differentiated++)
            {
                double term = _velocity.Samples[cell];
                for (int axis = 0; axis < rank; axis++)
                {
                    term *= (axis == differentiated ? slopes : weights)[(4 * axis) + ((corner >> (2 * axis)) & 3)];
                }

                (differentiated < 0 ? ref speed : ref gradient[differentiated]) += term;
            }
        }

        return (speed, gradient);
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
}
