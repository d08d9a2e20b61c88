using System.Numerics;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Modeling.Waves;

/// <summary>
/// Removes the error of stepping in time (Stork, 2013; Koene and others, 2018). A simulation at frequency ω solves the true equation
/// exactly at Ω = (2 / Δt) sin(ω Δt / 2), in any model. So the source is moved from Ω to ω beforehand, and the records back afterwards,
/// and the step may be as long as stability allows.
/// </summary>
internal sealed class TimeWarp
{
    private readonly SourceSpectrum _source;
    private readonly Axis _output;
    private readonly double _start, _margin;

    public TimeWarp(SourceSpectrum source, Axis output, double step)
    {
        // The records run on for a margin in which they are tapered.
        (_source, _output, Step, _margin) = (source, output, step, 2.5 / source.Typical);
        _start = Math.Min(source.Time.Origin - (0.5 / source.Typical), output.Origin);
        Every = Math.Max(1, (int)(0.4 / Simulated(source.Highest) / step));
        Records = (output.Last + _margin - _start) / step / Every is < 1e7 and double count && count * Every < 1e8
            ? (int)count + 2
            : throw new ArgumentException($"A record of {output.Last} s would take over ten million steps of {step:G3} s. Check the units of the velocity, the spacing and the length.");
    }

    public double Step { get; }

    /// <summary>The steps from one record to the next.</summary>
    public int Every { get; }

    public int Records { get; }

    public int Steps => Records * Every;

    /// <summary>The source at each step, or its rate of change.</summary>
    public float[] Source(bool differentiated)
    {
        var fft = new Fft(Fft.GoodLength(2 * Math.Max(Steps, (int)((_source.Time.Last - _start) / Step))));
        var spectrum = new Complex32[fft.Frequencies];
        for (int k = 0; k < spectrum.Length && k / (fft.Length * Step) < Simulated(_source.Highest); k++)
        {
            double frequency = double.SinPi((double)k / fft.Length) / (Math.PI * Step);
            Complex value = _source.At(frequency) * Complex.FromPolarCoordinates(1 / Step, Math.Tau * frequency * _start) * (differentiated ? new Complex(0, Math.Tau * frequency) : 1);
            spectrum[k] = new((float)value.Real, (float)value.Imaginary);
        }

        float[] signal = new float[Steps];
        fft.AddInverse(spectrum, Steps, signal);
        return WithoutDrift(signal);
    }

    /// <summary>Turns records, which hold whole vectors of receivers for one time after another, into traces at the output's times.</summary>
    /// <param name="records">They are overwritten.</param>
    /// <param name="receivers">The number of traces.</param>
    /// <param name="lateness">The time of the first record, in steps.</param>
    public float[] Traces(Lanes[][] records, int receivers, double lateness)
    {
        double interval = _output.Interval, span = Steps * Step;
        var fft = new Fft(Fft.GoodLength((int)(1.3 * span / interval) + 16));
        int band = Math.Min(fft.Frequencies - 1, (int)(_source.Highest * fft.Length * interval) + 1);
        (var spectra, var kernel) = (new Complex32[receivers * fft.Frequencies], new Complex32[Records]);
        double[] taper = [.. kernel.Select((_, n) => Every * Step / interval * (1 - Curves.Ramp(n * Every * Step, span - (0.8 * _margin), span)))];
        Span<Complex32> lanes = stackalloc Complex32[Lanes.Count];
        for (int k = 0; k < band; k++)
        {
            double frequency = k / (fft.Length * interval), turn = -Math.Tau * Simulated(frequency) * Step;
            (Complex phase, Complex advance) =
                (Complex.FromPolarCoordinates(1, (turn * lateness) + (Math.Tau * frequency * (_output.Origin - _start))), Complex.FromPolarCoordinates(1, turn * Every));
            for (int n = 0; n < Records; n++, phase *= advance)
            {
                kernel[n] = new((float)(phase.Real * taper[n]), (float)(phase.Imaginary * taper[n]));
            }

            for (int group = 0; group < records.Length; group++)
            {
                Pair sum = Sum(records[group], kernel);
                LaneLayout.Unpack(ref sum, lanes);
                for (int lane = 0, receiver = group * Lanes.Count; lane < Lanes.Count && receiver < receivers; lane++, receiver++)
                {
                    spectra[(receiver * fft.Frequencies) + k] = lanes[lane];
                }
            }
        }

        float[] traces = new float[receivers * _output.Length];
        fft.AddInverse(spectra, _output.Length, traces);
        return traces;
    }

    /// <summary>
    /// In a solid, the stress at an explosion follows the double integral of the source. So a sum or a first moment that is left only
    /// by cutting the wavelet's tails off is removed, or it would swamp the echoes at a receiver there.
    /// </summary>
    private static float[] WithoutDrift(float[] signal)
    {
        double centre = signal.Select((value, n) => (double)value * value * n).Sum() / Sums.Energy(signal);
        for (int power = 0; power < 2; power++)
        {
            double[] lever = [.. signal.Select((_, n) => Math.Pow(n - centre, power))];
            (double moment, double size) = (signal.Zip(lever, (value, arm) => value * arm).Sum(), signal.Zip(lever, (value, arm) => Math.Abs(value * arm)).Sum());
            double share = Math.Abs(moment) < 2e-3 * size ? moment / signal.Zip(lever, (value, arm) => Math.Pow(value * arm, 2)).Sum() : 0;
            signal = [.. signal.Zip(lever, (value, arm) => (float)(value - (share * value * value * arm)))];
        }

        return signal;
    }

    private static Pair Sum(ReadOnlySpan<Lanes> record, ReadOnlySpan<Complex32> kernel)
    {
        (Pair even, Pair odd) = (default, record.Length % 2 == 0 ? default : new(record[^1] * kernel[^1].Real, record[^1] * kernel[^1].Imaginary));
        for (int n = 0; n + 1 < record.Length; n += 2)
        {
            even += new Pair(record[n] * kernel[n].Real, record[n] * kernel[n].Imaginary);
            odd += new Pair(record[n + 1] * kernel[n + 1].Real, record[n + 1] * kernel[n + 1].Imaginary);
        }

        return even + odd;
    }

    private double Simulated(double frequency) => Math.Asin(Math.Min(1, Math.PI * frequency * Step)) / (Math.PI * Step);
}
