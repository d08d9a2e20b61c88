using System.Numerics;
using Helicon.Numerics;

namespace Helicon.Interpolation.Fx;

/// <summary>Fills frequency slices so as to minimize the output of some filters. An instance holds scratch space for one thread.</summary>
internal sealed class SliceFilling(FilterLayout[] layouts, bool[] known, int trainingTraces, double[] radius)
{
    // Keeps what no filter constrains from growing.
    private const float Damping = 1e-3f;
    private readonly SliceFilter[] _filters = Array.ConvertAll(layouts, layout => new SliceFilter(layout));
    private readonly LaneConjugateGradients _solver = new(known.Length);
    private readonly Pair[] _training = new Pair[trainingTraces], _values = new Pair[known.Length], _residual = new Pair[known.Length];

    /// <summary>Learns the filters from one row of the spectra of some traces, and returns the rms value there.</summary>
    public Lanes Learn(Pair[][] spectra, int row)
    {
        Lanes size = Gather(spectra, row, _training);
        Array.ForEach(_filters, filter => filter.Learn(_training, radius));
        return size;
    }

    /// <summary>Moves the traces that are not known on from the values that they have.</summary>
    public void Fill(Pair[][] spectra, int row, int iterations)
    {
        Lanes size = Gather(spectra, row, _values);
        Normal(_values, _residual);
        for (int i = 0; i < _residual.Length; i++)
        {
            _residual[i] = known[i] ? default : (_values[i] * Damping) - _residual[i];
        }

        Finish(spectra, row, iterations, size);
    }

    /// <summary>Replaces the traces that are not known by those for which the filters give random numbers instead of zeros (Clapp, 2000).</summary>
    /// <param name="spectra">The filled data, whose local amplitude the numbers take on.</param>
    /// <param name="row">The frequency.</param>
    /// <param name="iterations">Of conjugate gradients.</param>
    /// <param name="noise">Gives a number for a filter and a trace.</param>
    public void Perturb(Pair[][] spectra, int row, int iterations, Func<int, int, Pair> noise)
    {
        Lanes size = Gather(spectra, row, _values);
        Lanes[] amplitudes = Array.ConvertAll(_values, value => Vector.SquareRoot(value.Power() + new Lanes(0.1f)));
        Array.Clear(_residual);
        foreach ((int index, SliceFilter filter) in _filters.Index())
        {
            filter.AddNormal([], _residual, cell => noise(index, cell) * amplitudes[cell]);
        }

        for (int i = 0; i < _residual.Length; i++)
        {
            (_residual[i], _values[i]) = (known[i] ? default : _residual[i], default);
        }

        Finish(spectra, row, iterations, size);
    }

    /// <summary>Takes out one row at unit power.</summary>
    private static Lanes Gather(Pair[][] spectra, int row, Span<Pair> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = spectra[i][row];
        }

        Lanes size = Vector.SquareRoot((LaneHermitian.Dot(values, values).Real / values.Length) + new Lanes(1e-24f)), scale = Lanes.One / size;
        foreach (ref Pair value in values)
        {
            value *= scale;
        }

        return size;
    }

    private void Finish(Pair[][] spectra, int row, int iterations, Lanes size)
    {
        _solver.Improve(Normal, _residual, _values, iterations);
        for (int i = 0; i < known.Length; i++)
        {
            if (!known[i])
            {
                spectra[i][row] = _values[i] * size;
            }
        }
    }

    private void Normal(ReadOnlySpan<Pair> values, Span<Pair> product)
    {
        product.Clear();
        foreach (SliceFilter filter in _filters)
        {
            filter.AddNormal(values, product);
        }

        for (int i = 0; i < product.Length; i++)
        {
            product[i] = known[i] ? default : product[i] + (values[i] * Damping);
        }
    }
}
