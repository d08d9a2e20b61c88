using Helicon.Numerics;

namespace Helicon.Modeling.Waves;

/// <summary>
/// Difference stencils fitted to one job. Their coefficients minimize the error of phase over the wavenumbers that the wavelet has in
/// the slowest rock and in any faster one, which allows far coarser grids than Taylor's coefficients of the same length.
/// </summary>
/// <param name="Taps">For points 1, 2 and so on to either side; on a staggered grid, for 1/2, 3/2 and so on.</param>
/// <param name="IsStaggered">A first derivative between the points, or else a second derivative on them.</param>
/// <param name="Error">The rms error of the wavelet after the whole journey, as a fraction.</param>
internal sealed record StencilDesign(double[] Taps, bool IsStaggered, double Error)
{
    private const int Points = 256;

    /// <summary>The square of the highest wavenumber that the stencil can give, in radians per cell.</summary>
    public double Stiffness => Enumerable.Range(1, Points).Max(k => Math.Pow(Wavenumber(Taps, IsStaggered, Math.PI * k / Points), 2));

    /// <param name="half">The number of taps.</param>
    /// <param name="isStaggered">The kind of stencil.</param>
    /// <param name="spectrum">The wavelet.</param>
    /// <param name="cellTime">The seconds that the slowest wave takes over a cell.</param>
    /// <param name="journey">The seconds for which it travels.</param>
    public static StencilDesign For(int half, bool isStaggered, SourceSpectrum spectrum, double cellTime, double journey)
    {
        // A faster rock moves the spectrum to lower wavenumbers, so the weight never falls towards zero. Its floor keeps the stencil sane beyond the band.
        double[] wavenumbers = [.. Enumerable.Range(1, Points).Select(k => Math.PI * k / Points)];
        double[] weights = Array.ConvertAll(wavenumbers, k => Math.Pow(spectrum.PeakAbove(k / Math.Tau / cellTime) / (isStaggered ? 1 : 2 * k), 2) + 1e-12);
        double Sum(Func<double, double> term) => wavenumbers.Zip(weights, (k, weight) => weight * term(k)).Sum();
        double[] taps = [.. Enumerable.Range(0, half).Select(m => Sum(k => Basis(m, isStaggered, k) * (isStaggered ? k : k * k)))];
        new BandedCholesky(half, half - 1, (m, n) => Sum(k => Basis(m, isStaggered, k) * Basis(n, isStaggered, k))).Solve(taps);
        double Miss(double frequency) => Math.Tau * frequency * cellTime is var k && k < Math.PI ? Math.Min(2, Math.Abs(Wavenumber(taps, isStaggered, k) - k) * journey / cellTime) : 2;
        return new(taps, isStaggered, Math.Sqrt(spectrum.Mean(frequency => Math.Pow(Miss(frequency), 2))));
    }

    /// <summary>Taylor's first derivative on the points. Its square never exceeds a second derivative, which keeps the absorbing layer stable.</summary>
    public static double[] Centred(int half) => [.. Enumerable.Range(1, half).Select(m =>
        Enumerable.Range(0, m).Aggregate(-1.0 / m, (product, j) => -product * (half - j) / (half + j + 1)))];

    private static double Basis(int m, bool isStaggered, double k) => isStaggered ? 2 * Math.Sin((m + 0.5) * k) : 4 * Math.Pow(Math.Sin((m + 1) * k / 2), 2);

    private static double Wavenumber(double[] taps, bool isStaggered, double k) =>
        taps.Select((tap, m) => tap * Basis(m, isStaggered, k)).Sum() is var symbol && isStaggered ? symbol : Math.Sqrt(Math.Max(0, symbol));
}
