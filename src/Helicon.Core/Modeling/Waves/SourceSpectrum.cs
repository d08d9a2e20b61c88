using System.Numerics;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Modeling.Waves;

/// <summary>A source wavelet, as a function of frequency.</summary>
internal sealed class SourceSpectrum
{
    private readonly float[] _taps;
    private readonly double[] _frequencies, _power, _peakAbove;

    public SourceSpectrum(Grid wavelet)
    {
        Time = wavelet.Axes[^1].Timed();
        _taps = Convolution.Taps(wavelet, Time);
        var fft = new Fft(Fft.GoodLength(Math.Max(2048, 2 * _taps.Length)));
        _power = Array.ConvertAll(Convolution.Response(fft, _taps, 0), value => Math.Pow(value.Magnitude, 2));
        (_frequencies, _peakAbove) = ([.. _power.Select((_, k) => k / (fft.Length * Time.Interval))], new double[_power.Length + 1]);
        double most = _power.Max();
        for (int k = _power.Length - 1; k >= 0; k--)
        {
            _peakAbove[k] = Math.Max(_peakAbove[k + 1], Math.Sqrt(_power[k] / most));
        }

        // A wavelet made minimum-phase has a floor of white noise, 40 dB down or so, which is no part of its band.
        double floor = Math.Min(0.02, 3 * Math.Sqrt(_power.Order().ElementAt(_power.Length / 4) / most));
        Highest = Math.Min(Time.Nyquist, 1.1 * _frequencies[Array.FindLastIndex(_peakAbove, size => size > Math.Max(1e-3, floor))]);
        Typical = Math.Sqrt(Mean(frequency => frequency * frequency));
    }

    public Axis Time { get; }

    /// <summary>Nothing above this frequency is modelled.</summary>
    public double Highest { get; }

    /// <summary>The rms frequency.</summary>
    public double Typical { get; }

    /// <summary>The greatest amplitude at or above a frequency, relative to the peak.</summary>
    public double PeakAbove(double frequency) => Curves.At(_frequencies, _peakAbove, frequency) * Taper(frequency);

    /// <summary>A mean over frequency, weighted by power.</summary>
    public double Mean(Func<double, double> value) =>
        _frequencies.Zip(_power).Where(entry => entry.First < Highest).Sum(entry => entry.Second * Math.Pow(Taper(entry.First), 2) * value(entry.First)) / _power.Sum();

    /// <summary>The Fourier integral.</summary>
    public Complex At(double frequency)
    {
        (Complex sum, Complex turn) = (0, Complex.FromPolarCoordinates(1, -Math.Tau * frequency * Time.Interval));
        for (int t = _taps.Length - 1; t >= 0; t--)
        {
            sum = (sum * turn) + _taps[t];
        }

        return sum * Complex.FromPolarCoordinates(Time.Interval * Taper(frequency), -Math.Tau * frequency * Time.Origin);
    }

    private double Taper(double frequency) => 1 - Curves.Ramp(frequency, Highest / 1.1, Highest);
}
