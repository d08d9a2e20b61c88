using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>
/// The Fourier transform across traces that lie at irregular positions: the damped least-squares fit of
/// d(x, t) = Σ m(k, t) exp(2πi k x), with each trace weighted by the stretch of line that it stands for.
/// </summary>
public sealed class IrregularFourier
{
    // The real unknowns are a constant, and then the cosine and the sine of each positive wavenumber.
    private readonly Grid _amplitudes;
    private readonly double _step, _first, _last;

    /// <summary>Fits the live traces of a gather.</summary>
    /// <param name="gather">Traces by samples.</param>
    /// <param name="positions">The position of each trace.</param>
    /// <param name="highest">The highest wavenumber, in cycles per unit of distance. The default is 0.8 of the Nyquist wavenumber of the mean spacing.</param>
    /// <param name="damping">What is added to the diagonal of the normal equations, as a fraction of it.</param>
    public IrregularFourier(Grid gather, IReadOnlyList<double> positions, double? highest = null, double damping = 1e-3)
    {
        // A period longer than the line leaves room for its two ends to differ.
        const double Period = 1.3;
        var live = new LiveGather(gather, positions);
        double[] x = live.Offsets, widths = LiveGather.Widths(x);
        double span = x.Max() - x.Min(), count = Math.Floor((highest ?? (0.4 * (x.Distinct().Count() - 1) / span)) * Period * span);
        if (!(count is >= 0 and <= 2000 && damping > 0))
        {
            throw new ArgumentException($"The fit takes up to 2000 wavenumbers, not {count}, and a damping above zero.");
        }

        int unknowns = (2 * (int)count) + 1;
        _step = 1 / (Period * span);
        (_first, _last) = (x.Min() - (span / x.Length / 2), x.Max() + (span / x.Length / 2));
        double[][] basis = [.. Enumerable.Range(0, unknowns).Select(row => Array.ConvertAll(x, position => Basis(row, position)))];
        double[][] weighted = Array.ConvertAll(basis, row => row.Zip(widths, (value, width) => value * width).ToArray());
        var normal = new BandedCholesky(unknowns, unknowns - 1, (i, j) => TensorPrimitives.Dot<double>(weighted[i], basis[j]) + (i == j ? damping * span / 2 : 0));
        _amplitudes = new([new(unknowns), gather.Axes[^1]], new float[unknowns * gather.Shape.Samples]);
        for (int trace = 0; trace < x.Length; trace++)
        {
            // One matrix serves every time, so each trace's share of each amplitude is found once.
            double[] shares = Array.ConvertAll(weighted, row => row[trace]);
            normal.Solve(shares);
            for (int row = 0; row < unknowns; row++)
            {
                TensorPrimitives.MultiplyAddEstimate(live.Data.Trace(trace), (float)shares[row], _amplitudes.Trace(row), _amplitudes.Trace(row));
            }
        }

        _amplitudes.Scale(live.Scale);
    }

    /// <summary>The wavenumbers, from zero up. The negative ones hold the conjugates.</summary>
    public Axis Wavenumbers => new((_amplitudes.Shape.Traces + 1) / 2, _step, 0, "Wavenumber");

    /// <summary>Returns m, as wavenumbers by samples.</summary>
    public Complex32[] Spectrum()
    {
        int samples = _amplitudes.Shape.Samples;
        return [.. Enumerable.Range(0, Wavenumbers.Length * samples).Select(i => Math.DivRem(i, samples) is var (k, t) && k > 0
            ? new Complex32(_amplitudes.Trace((2 * k) - 1)[t] / 2, -_amplitudes.Trace(2 * k)[t] / 2)
            : new(_amplitudes.Samples[i], 0))];
    }

    /// <summary>Returns the traces that the fit gives at other positions. Beyond the live traces, where the fit would only repeat itself, they are zero.</summary>
    public Grid At(IReadOnlyList<double> positions)
    {
        var traces = new Grid([new(positions.Count), _amplitudes.Axes[^1]], new float[new Shape(positions.Count, _amplitudes.Shape.Samples).Count]);
        for (int trace = 0; trace < positions.Count; trace++)
        {
            for (int row = 0; row < _amplitudes.Shape.Traces && positions[trace] >= _first && positions[trace] <= _last; row++)
            {
                TensorPrimitives.MultiplyAddEstimate(_amplitudes.Trace(row), (float)Basis(row, positions[trace]), traces.Trace(trace), traces.Trace(trace));
            }
        }

        return traces;
    }

    private double Basis(int row, double position) => row % 2 == 0 && row > 0 ? double.SinPi(row * _step * position) : double.CosPi((row + 1) / 2 * 2 * _step * position);
}
