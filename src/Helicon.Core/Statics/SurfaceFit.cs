using System.Numerics.Tensors;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Statics;

/// <summary>One term of a sum that models a number on every trace. Each trace takes a weighted few of the term's unknowns.</summary>
/// <param name="Size">The number of unknowns.</param>
/// <param name="Width">How many of them each trace takes.</param>
/// <param name="Cells">Which, trace after trace.</param>
/// <param name="Shares">Their weights.</param>
internal sealed record FitTerm(int Size, int Width, int[] Cells, float[] Shares)
{
    /// <summary>Whether the term is expected, so that it is never shrunk to nothing for want of evidence.</summary>
    public bool IsCertain { get; init; }

    public static FitTerm Of(Classes classes, bool isCertain = false) =>
        new(classes.Size, 1, classes.Members, [.. classes.Members.Select(_ => 1f)]) { IsCertain = isCertain };

    /// <summary>
    /// A surface on nodes a given distance apart, times a factor for each trace: a quadratic B-spline along the survey, and linear
    /// across it. Straight pieces would have corners that other terms would then be used to round off.
    /// </summary>
    public static FitTerm Smooth(Point[] places, double spacing, Func<int, double> factor)
    {
        const int Width = 6;
        (Point along, var nodes) = (Point.MainDirection(places), new Dictionary<(double, double), int>());
        (int[] cells, float[] shares) = (new int[Width * places.Length], new float[Width * places.Length]);
        for (int i = 0; i < cells.Length; i++)
        {
            (Point place, bool isBeyond) = (places[i / Width] - places[0], i % Width >= 3);
            (double u, double v) = (place.Dot(along) / spacing, Math.Round(place.Dot(along.Normal) / spacing, 3));
            (double U, double V) node = (Math.Round(u) + (i % 3) - 1, isBeyond ? Math.Ceiling(v) : Math.Floor(v));
            double distance = Math.Abs(u - node.U), spline = distance <= 0.5 ? 0.75 - (distance * distance) : Math.Pow(1.5 - distance, 2) / 2;
            cells[i] = nodes.TryAdd(node, nodes.Count) ? nodes.Count - 1 : nodes[node];
            shares[i] = (float)(factor(i / Width) * spline * (isBeyond ? v - Math.Floor(v) : 1 - (v - Math.Floor(v))));
        }

        return new(nodes.Count, Width, cells, shares);
    }

    /// <summary>A constant and a slope each way.</summary>
    public static FitTerm Plane(Point[] places)
    {
        var centre = new Point(places.Average(place => place.X), places.Average(place => place.Y));
        double radius = places.Max(place => (place - centre).Length) + 1e-9;
        return new(3, 3, [.. places.SelectMany(_ => (int[])[0, 1, 2])], [.. places.SelectMany(place => (float[])[1, (float)((place.X - centre.X) / radius), (float)((place.Y - centre.Y) / radius)])])
        {
            IsCertain = true,
        };
    }

    public double At(ReadOnlySpan<float> unknowns, int trace)
    {
        double sum = 0;
        for (int i = trace * Width; i < (trace + 1) * Width; i++)
        {
            sum += Shares[i] * unknowns[Cells[i]];
        }

        return sum;
    }
}

/// <summary>
/// Splits a number on every trace into a sum of terms. Such sums are never unique: a trend can move from sources and receivers to
/// midpoints, for one. So each term is damped by the ratio of the misfit to its own size, and both are measured again after every
/// round. A term for which there is no evidence then shrinks to nothing, and takes no trend from the others. Traces that fit badly
/// lose their weight, as in a Cauchy norm.
/// </summary>
internal static class SurfaceFit
{
    /// <summary>Returns the unknowns of each term, and the typical misfit. Traces of zero weight have no say.</summary>
    public static (float[][] Terms, double Misfit) Solve(
        FitTerm[] terms, float[] values, float[] weights, int rounds, int iterations, CancellationToken cancellation)
    {
        int[] counted = [.. Enumerable.Range(0, values.Length).Where(trace => weights[trace] > 0)];
        double usual = Math.Sqrt(counted.Select(trace => (double)values[trace] * values[trace]).DefaultIfEmpty().Average()), misfit = 0.3 * usual;
        double mean = counted.Select(trace => (double)weights[trace]).DefaultIfEmpty(1).Average();
        (float[][] unknowns, double[] sizes) = (Array.ConvertAll(terms, term => new float[term.Size]), Array.ConvertAll(terms, _ => usual));
        float[] robust = Array.ConvertAll(weights, weight => (float)(weight / mean));
        for (int round = 0; round < rounds && usual > 0; round++)
        {
            // Without this floor, perfect data would leave the free trends too lightly damped to converge.
            double noise = Math.Max(misfit, 0.02 * sizes.Max());
            var system = new WeightedTerms(terms, robust, [.. sizes.Select((size, k) => noise / Math.Max(size, terms[k].IsCertain ? noise : 1e-3 * noise))]);
            float[] scaled = system.Scaled(unknowns), data = [.. values.Zip(robust, (value, weight) => weight > 0 ? value * weight : 0), .. new float[scaled.Length]];
            ConjugateGradients.Solve(system, data, scaled, new() { Iterations = iterations, Tolerance = 1e-4 }, null, cancellation);
            unknowns = system.Unscaled(scaled);
            double[] errors = Array.ConvertAll(counted, trace => Math.Abs(values[trace] - terms.Select((term, k) => term.At(unknowns[k], trace)).Sum()));
            (misfit, sizes) = (1.48 * Curves.Median(errors), Array.ConvertAll(unknowns, term => Math.Sqrt(Sums.Energy(term) / term.Length)));
            foreach ((int trace, double error) in counted.Zip(errors))
            {
                robust[trace] = (float)(weights[trace] / mean / double.Hypot(1, error / (2.4 * Math.Max(misfit, 0.02 * usual))));
            }
        }

        return (unknowns, usual > 0 ? misfit : 0);
    }
}

/// <summary>The weighted sums, with the damping of each unknown below them. Every column is scaled to unit length, which preconditions it.</summary>
internal sealed class WeightedTerms : LinearOperator<float>
{
    private readonly int[] _cells, _sizes;
    private readonly float[] _shares, _damping, _scales;
    private readonly int _width;

    public WeightedTerms(FitTerm[] terms, float[] weights, double[] damping)
        : base(new(terms.Sum(term => term.Size)), new(weights.Length + terms.Sum(term => term.Size)))
    {
        (_width, _sizes) = (terms.Sum(term => term.Width), Array.ConvertAll(terms, term => term.Size));
        (_cells, _shares) = (new int[weights.Length * _width], new float[weights.Length * _width]);
        double[] lengths = [.. terms.SelectMany((term, k) => Enumerable.Repeat(damping[k], term.Size))], squares = Array.ConvertAll(lengths, length => length * length);
        for (int k = 0, column = 0, first = 0; k < terms.Length; column += terms[k].Width, first += terms[k++].Size)
        {
            for (int i = 0; i < terms[k].Cells.Length; i++)
            {
                int trace = i / terms[k].Width, at = (trace * _width) + column + (i % terms[k].Width);
                (_cells[at], _shares[at]) = (first + terms[k].Cells[i], terms[k].Shares[i] * weights[trace]);
                squares[_cells[at]] += _shares[at] * _shares[at];
            }
        }

        _scales = Array.ConvertAll(squares, square => (float)(1 / Math.Sqrt(square)));
        _damping = [.. lengths.Zip(_scales, (length, scale) => (float)length * scale)];
        _shares = [.. _shares.Zip(_cells, (share, cell) => share * _scales[cell])];
    }

    public float[] Scaled(float[][] unknowns) => [.. unknowns.SelectMany(term => term).Zip(_scales, (value, scale) => value / scale)];

    public float[][] Unscaled(float[] scaled) =>
        [.. _sizes.Select((size, k) => Enumerable.Range(_sizes[..k].Sum(), size).Select(cell => scaled[cell] * _scales[cell]).ToArray())];

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        int traces = data.Length - model.Length;
        for (int trace = 0, i = 0; trace < traces; trace++)
        {
            float sum = 0;
            for (int end = i + _width; i < end; i++)
            {
                sum += _shares[i] * model[_cells[i]];
            }

            data[trace] += sum;
        }

        TensorPrimitives.MultiplyAddEstimate(model, _damping, data[traces..], data[traces..]);
    }

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
    {
        int traces = data.Length - model.Length;
        for (int trace = 0, i = 0; trace < traces; trace++)
        {
            for (int end = i + _width; i < end; i++)
            {
                model[_cells[i]] += _shares[i] * data[trace];
            }
        }

        TensorPrimitives.MultiplyAddEstimate(data[traces..], _damping, model, model);
    }
}
