using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Helix;

/// <summary>A minimum-phase filter with a leading 1, and the gain that gives it the wanted autocorrelation.</summary>
/// <param name="Filter">The filter.</param>
/// <param name="Gain">What the filter is multiplied by.</param>
public sealed record SpectralFactor(HelixFilter Filter, double Gain);

/// <summary>
/// Finds the causal, minimum-phase filter with a given autocorrelation, in any number of dimensions. Dividing by that
/// filter is stable, which makes a preconditioner of any roughening operator.
/// </summary>
public static class SpectralFactorization
{
    /// <summary>Kolmogorov's method: the causal half of the log spectrum. It is direct, but spectra with zeros need a long transform.</summary>
    /// <param name="autocorrelation">An array with zero lag at its centre, so of odd lengths.</param>
    /// <param name="stencil">The causal lags to keep.</param>
    /// <exception cref="SeismicDataException">The array is not an autocorrelation.</exception>
    public static SpectralFactor Kolmogorov(Grid autocorrelation, Stencil stencil)
    {
        var helix = new HelixLags(autocorrelation, stencil);
        (Complex32[] spectrum, double gain) = MinimumPhase(helix.Fft, helix.Power, power: 1);
        float[] filter = new float[helix.Fft.Length];
        helix.Fft.Inverse(spectrum, filter);
        return new(new(stencil, Array.ConvertAll(helix.Offsets, offset => filter[offset])), gain * helix.Scale);
    }

    /// <summary>
    /// The Wilson-Burg method: Newton's iteration for a square root, A ← A [1 + S / (A Ā)]₊ , using only convolution and
    /// division on the helix. It suits spectra with zeros, and filters with few coefficients.
    /// </summary>
    /// <inheritdoc cref="Kolmogorov" path="/param"/>
    /// <inheritdoc cref="Kolmogorov" path="/exception"/>
    public static SpectralFactor WilsonBurg(Grid autocorrelation, Stencil stencil)
    {
        const int MostIterations = 40;
        var helix = new HelixLags(autocorrelation, stencil);
        (var line, int centre) = (new Shape(helix.Centred.Length), helix.Centred.Length / 2);
        (float[] filter, double gain, double least) = (new float[stencil.Count], 1, double.MaxValue);
        SpectralFactor? best = null;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            // S / (A Ā) is a spike of the gain squared once A is right.
            var division = new HelixDivision(line, helix.Offsets, filter);
            float[] ratio = division.ToAdjoint().Apply(division.Apply(helix.Centred));
            float squared = ratio[centre];
            double misfit = helix.Offsets.Max(offset => Math.Abs(ratio[centre + offset] / squared));
            if (misfit < least && squared > 0)
            {
                (best, least) = (new(new(stencil, filter), Math.Sqrt(squared) * helix.Scale), misfit);
            }

            if (!(misfit > 1e-7 && squared > 0))
            {
                break;
            }

            // With g the present gain, the causal half of 1 + S / (g² A Ā) starts with (1 + squared / g²) / 2.
            double lead = (1 + (squared / (gain * gain))) / 2;
            float[] causal = [1, .. ratio[(centre + 1)..].Select(value => (float)(value / (gain * gain * lead)))];
            float[] product = new HelixConvolution(new(causal.Length), helix.Offsets, filter).Apply(causal);
            (filter, gain) = (Array.ConvertAll(helix.Offsets, offset => product[offset]), gain * lead);
        }

        return best!;
    }

    /// <summary>
    /// Division by the minimum-phase filter with the spectrum of <paramref name="filter"/> plus a little white noise, done
    /// by Fourier transform along the helix. It is stable whatever the filter, which recursion by an estimated one is not.
    /// </summary>
    internal static LinearOperator<float> StableInverse(HelixFilter filter, Shape shape, double whiteNoise)
    {
        var fft = new Fft(Fft.GoodLength(shape.Count + (shape.Count / 2)));
        float[] taps = new float[fft.Length];
        taps[0] = 1;
        foreach ((int offset, float coefficient) in filter.Stencil.Offsets(shape).Zip(filter.Coefficients))
        {
            taps[offset] += coefficient;
        }

        double[] power = Array.ConvertAll(HelixFourier.Spectrum(fft, taps), value => Math.Pow(value.Magnitude, 2) + whiteNoise);
        return new SpectralFilter(new(shape.Count), fft, MinimumPhase(fft, power, power: -1).Spectrum);
    }

    /// <summary>The spectrum of the minimum-phase factor with a leading 1, raised to a power, and the factor's gain.</summary>
    private static (Complex32[] Spectrum, double Gain) MinimumPhase(Fft fft, double[] spectrum, int power)
    {
        double[] logarithms = Array.ConvertAll(spectrum, value => Math.Log(value) / 2);
        double mean = ((2 * logarithms.Sum()) - logarithms[0] - logarithms[^1]) / fft.Length;
        return (Numerics.MinimumPhase.FromLogAmplitude(fft, logarithms.Select(value => power * (value - mean))), Math.Exp(mean));
    }

    /// <summary>An autocorrelation, scaled to 1 at zero lag, on a helix wide enough that the factor's tails do not meet.</summary>
    private sealed class HelixLags
    {
        public HelixLags(Grid autocorrelation, Stencil stencil)
        {
            Shape box = autocorrelation.RequireFinite().Shape;
            float[] values = autocorrelation.Samples;
            float peak = values[values.Length / 2];
            if (box.Lengths.Any(length => length % 2 == 0) || !(peak > 0) || values.Where((value, i) => Math.Abs(value - values[^(i + 1)]) > 1e-4 * peak).Any())
            {
                throw new SeismicDataException($"The {box} array is not an autocorrelation, which has odd lengths and is symmetric about a positive centre.");
            }

            int Reach(int axis) => Math.Max(box[axis] / 2, stencil.Rank == box.Rank ? stencil.Lags.Max(lag => Math.Abs(lag[axis])) : 0);
            var wide = new Shape([.. Enumerable.Range(0, box.Rank).Select(axis => ((box.Rank == 1 ? 4000 : box.Rank == 2 ? 120 : 24) + (8 * Reach(axis))) | 1)]);
            Offsets = stencil.Offsets(wide);
            if (Offsets.Any(offset => offset <= 0))
            {
                throw new ArgumentException("A minimum-phase filter is causal, but the stencil looks ahead.", nameof(stencil));
            }

            (Scale, Centred, Fft) = (Math.Sqrt(peak), new float[wide.Count], new(Fft.GoodLength(wide.Count)));
            float[] circular = new float[Fft.Length];
            for (int i = 0; i < values.Length; i++)
            {
                int index = wide.Index([.. box.Position(i).Select((at, axis) => at - (box[axis] / 2) + (wide[axis] / 2))]);
                Centred[index] = circular[(index - (wide.Count / 2) + Fft.Length) % Fft.Length] = values[i] / peak;
            }

            Complex32[] spectrum = HelixFourier.Spectrum(Fft, circular);
            Power = spectrum.All(value => value.Real > -1e-4)
                ? Array.ConvertAll(spectrum, value => Math.Max(value.Real, 1e-6))
                : throw new SeismicDataException("The array's spectrum is negative in places, so it is not an autocorrelation. Add a little to its centre.");
        }

        public double Scale { get; }

        public int[] Offsets { get; }

        public float[] Centred { get; }

        public Fft Fft { get; }

        public double[] Power { get; }
    }
}
