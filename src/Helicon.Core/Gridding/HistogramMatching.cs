using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Gridding;

/// <summary>
/// Gives the filled nodes of a realization the histogram of the points. Each node moves towards the value that has its rank among them. Nodes next to
/// the data move least, so that no step appears there, and a few rounds let the others make up for that.
/// </summary>
internal sealed class HistogramMatching
{
    private const int Rounds = 4;

    private readonly double[] _sorted;
    private readonly int[] _free;
    private readonly float[] _freedom;

    public HistogramMatching(GriddingJob job, float[] estimate)
    {
        int[] distances = Distances(job);
        (_sorted, _free) = ([.. job.Points.Values.Order()], [.. Enumerable.Range(0, distances.Length).Where(node => distances[node] > 0 && !float.IsNaN(estimate[node]))]);
        double usual = _free.Select(node => distances[node]).DefaultIfEmpty().Average();
        _freedom = Array.ConvertAll(_free, node => (float)Curves.Ramp(distances[node], 0, Math.Max(usual, 2)));
    }

    public void Apply(float[] realization)
    {
        for (int round = 0; round < Rounds; round++)
        {
            int[] order = [.. Enumerable.Range(0, _free.Length)];
            Array.Sort(Array.ConvertAll(_free, node => realization[node]), order);
            for (int rank = 0; rank < order.Length; rank++)
            {
                double position = (rank + 0.5) / order.Length * (_sorted.Length - 1);
                double wanted = double.Lerp(_sorted[(int)position], _sorted[Math.Min((int)position + 1, _sorted.Length - 1)], position % 1);
                ref float value = ref realization[_free[order[rank]]];
                value = float.Lerp(value, (float)wanted, _freedom[order[rank]]);
            }
        }
    }

    /// <summary>The steps along the axes from each node to the nearest that has a point, found by a sweep each way along each axis.</summary>
    private static int[] Distances(GriddingJob job)
    {
        Shape shape = job.Nodes.Shape;
        int[] distances = new int[shape.Count];
        Array.Fill(distances, shape.Lengths.Sum());
        foreach (int node in job.Points.Places.Select(job.Nodes.Nearest).Where(node => node >= 0))
        {
            distances[node] = 0;
        }

        for (int axis = shape.Rank - 1, stride = 1; axis >= 0; stride *= shape[axis--])
        {
            for (int node = 0, mirror = shape.Count - 1; node < shape.Count; node++, mirror--)
            {
                if (node / stride % shape[axis] > 0)
                {
                    distances[node] = Math.Min(distances[node], distances[node - stride] + 1);
                    distances[mirror] = Math.Min(distances[mirror], distances[mirror + stride] + 1);
                }
            }
        }

        return distances;
    }
}
