using Helicon.Data;

namespace Helicon.Modeling.Rays;

/// <summary>
/// First-arrival times on a grid, by fast marching with second-order differences. The unknown is the time divided by the distance from
/// the source, which is smooth where the time itself has a cusp (Treister and Haber, 2016).
/// </summary>
public static class Eikonal
{
    /// <summary>Returns the time in seconds from a source to every point of a velocity grid of two or three axes.</summary>
    public static Grid Times(Grid velocity, Position source, CancellationToken cancellation = default) =>
        new Front(EarthModel.CheckVelocity(velocity), source.In(velocity, "source")).March(cancellation);

    private sealed class Front(Grid velocity, double[] source)
    {
        private readonly int[] _lengths = [.. velocity.Shape.Lengths], _strides =
            [.. velocity.Shape.Lengths.Select((_, axis) => velocity.Shape.Lengths[(axis + 1)..].Aggregate(1, (a, b) => a * b))];
        private readonly double[] _steps = [.. velocity.Axes.Select(axis => axis.Interval)];
        private readonly float[] _times = [.. Enumerable.Repeat(float.PositiveInfinity, velocity.Samples.Length)];
        private readonly double[] _ratios = new double[velocity.Samples.Length];
        private readonly bool[] _fixed = new bool[velocity.Samples.Length];
        private readonly PriorityQueue<int, float> _queue = new();

        public Grid March(CancellationToken cancellation)
        {
            // The points around the source are reached by straight lines, at the mean of the slowness at their two ends.
            Span<double> reach = stackalloc double[_lengths.Length];
            (int Cell, double Weight)[] around = [(0, 1)];
            foreach ((int axis, double index) in source.Index())
            {
                around = [.. around.SelectMany(corner => new[] { Math.Floor(index), Math.Ceiling(index) }.Distinct()
                    .Select(near => (corner.Cell + ((int)near * _strides[axis]), corner.Weight * (1 - Math.Abs(near - index)))))];
            }

            double slowness = around.Sum(corner => corner.Weight / velocity.Samples[corner.Cell]);
            foreach ((int cell, _) in around)
            {
                _ratios[cell] = (slowness + (1.0 / velocity.Samples[cell])) / 2;
                (_times[cell], _fixed[cell]) = ((float)(_ratios[cell] * Distance(cell, reach)), true);
            }

            Array.ForEach(around, corner => Spread(corner.Cell));
            for (long count = 0; _queue.TryDequeue(out int cell, out float time); count++)
            {
                if (count % 4096 == 0)
                {
                    cancellation.ThrowIfCancellationRequested();
                }

                if (!_fixed[cell] && time == _times[cell])
                {
                    _fixed[cell] = true;
                    Spread(cell);
                }
            }

            return velocity.With(_times);
        }

        private double Distance(int cell, Span<double> reach)
        {
            double square = 0;
            for (int axis = 0; axis < reach.Length; axis++)
            {
                reach[axis] = ((cell / _strides[axis] % _lengths[axis]) - source[axis]) * _steps[axis];
                square += reach[axis] * reach[axis];
            }

            return Math.Sqrt(square);
        }

        private void Spread(int cell)
        {
            for (int side = 0; side < 2 * _lengths.Length; side++)
            {
                (int axis, int way) = (side / 2, (2 * (side % 2)) - 1);
                if ((uint)((cell / _strides[axis] % _lengths[axis]) + way) < _lengths[axis] && !_fixed[cell + (way * _strides[axis])])
                {
                    Update(cell + (way * _strides[axis]));
                }
            }
        }

        /// <summary>Along each axis with a fixed neighbour, the time's slope is a τ - b. Their squares sum to that of the slowness.</summary>
        private void Update(int cell)
        {
            int rank = _lengths.Length;
            Span<double> reach = stackalloc double[rank], a = stackalloc double[rank], b = stackalloc double[rank], earlier = stackalloc double[rank];
            (double distance, double slowness, double direct) = (Distance(cell, reach), 1.0 / velocity.Samples[cell], double.PositiveInfinity);
            for (int axis = 0; axis < rank; axis++)
            {
                int index = cell / _strides[axis] % _lengths[axis], stride = _strides[axis];
                float Known(int steps) => (uint)(index + steps) < _lengths[axis] && _fixed[cell + (steps * stride)] ? _times[cell + (steps * stride)] : float.PositiveInfinity;
                int way = Known(-1) <= Known(1) ? -1 : 1;
                earlier[axis] = Known(way);
                if (double.IsFinite(earlier[axis]))
                {
                    (bool second, double scale) = (Known(2 * way) <= earlier[axis], distance / _steps[axis]);
                    a[axis] = (scale * (second ? 1.5 : 1)) - (way * reach[axis] / distance);
                    b[axis] = scale * (second ? (2 * _ratios[cell + (way * stride)]) - (0.5 * _ratios[cell + (2 * way * stride)]) : _ratios[cell + (way * stride)]);
                    direct = Math.Min(direct, earlier[axis] + (slowness * _steps[axis]));
                }
            }

            double ratio = Solve(a, b, earlier, reach, distance, slowness) ?? direct / distance;
            (_ratios[cell], _times[cell]) = (ratio, (float)(ratio * distance));
            _queue.Enqueue(cell, _times[cell]);
        }

        /// <summary>Drops the latest neighbour until the wave truly comes from all the rest.</summary>
        private double? Solve(Span<double> a, Span<double> b, Span<double> earlier, Span<double> reach, double distance, double slowness)
        {
            for (int attempt = 0; attempt < a.Length; attempt++)
            {
                (double aa, double ab, double bb, int latest) = (0, 0, -slowness * slowness, -1);
                for (int axis = 0; axis < a.Length; axis++)
                {
                    if (double.IsFinite(earlier[axis]))
                    {
                        (aa, ab, bb) = (aa + (a[axis] * a[axis]), ab + (a[axis] * b[axis]), bb + (b[axis] * b[axis]));
                        latest = latest < 0 || earlier[axis] > earlier[latest] ? axis : latest;
                    }
                    else if (Math.Abs(reach[axis]) < 0.51 * _steps[axis])
                    {
                        // Abreast of a source that lies between two rows, neither row comes first, but the distance still has its slope.
                        aa += Math.Pow(reach[axis] / distance, 2);
                    }
                }

                double ratio = (ab + Math.Sqrt((ab * ab) - (aa * bb))) / aa;
                bool isUpwind = latest >= 0 && ratio > 0;
                for (int axis = 0; axis < a.Length; axis++)
                {
                    isUpwind &= !double.IsFinite(earlier[axis]) || (a[axis] * ratio) - b[axis] >= 0;
                }

                if (isUpwind || latest < 0)
                {
                    return isUpwind ? ratio : null;
                }

                earlier[latest] = double.PositiveInfinity;
            }

            return null;
        }
    }
}
