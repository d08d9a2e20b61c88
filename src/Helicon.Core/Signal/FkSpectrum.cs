using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>Amplitude spectra over frequency and wavenumber, for looking at.</summary>
internal static class FkSpectrum
{
    /// <summary>The weakest level shown, in dB below the peak.</summary>
    public const float Floor = -60;

    /// <summary>Returns decibels by wavenumber and frequency. Values that are not finite count as zero.</summary>
    public static Grid Of(Grid data) => Together(data)[0];

    /// <summary>The spectra of several sections, below the peak of them all, so that they can be compared.</summary>
    public static Grid[] Together(params Grid[] sections)
    {
        float peak = sections.SelectMany(section => section.Samples).Where(float.IsFinite).Select(Math.Abs).Append(float.Epsilon).Max();
        Grid[] spectra = Array.ConvertAll(sections, section => Amplitudes(section, peak));
        float strongest = Math.Max(float.Epsilon, spectra.Max(spectrum => spectrum.Samples.Max()));
        return Array.ConvertAll(spectra, spectrum => spectrum.With(Array.ConvertAll(spectrum.Samples, size => Math.Max(Floor, 20 * MathF.Log10(size / strongest)))));
    }

    private static Grid Amplitudes(Grid data, float peak)
    {
        (Axis space, Axis time) = (data.Axes[0], data.Axes[1]);
        Fft alongTime = new(Fft.GoodLength(time.Length)), alongSpace = new(Fft.GoodLength(Math.Max(128, space.Length)));
        float[] padded = new float[space.Length * alongTime.Length];
        for (int x = 0; x < space.Length; x++)
        {
            for (int t = 0; t < time.Length; t++)
            {
                padded[(x * alongTime.Length) + t] = float.IsFinite(data.Trace(x)[t]) ? data.Trace(x)[t] / peak * Taper(x, space.Length) * Taper(t, time.Length) : 0;
            }
        }

        int frequencies = alongTime.Frequencies, wavenumbers = alongSpace.Length;
        Complex32[] byTrace = new Complex32[space.Length * frequencies], byFrequency = new Complex32[frequencies * wavenumbers];
        alongTime.Forward(padded, byTrace);
        for (int i = 0; i < byTrace.Length; i++)
        {
            byFrequency[(i % frequencies * wavenumbers) + (i / frequencies)] = byTrace[i];
        }

        // The opposite sign along space puts an event t = p x at the wavenumber +p f.
        alongSpace.Inverse(byFrequency);
        double dk = 1 / (wavenumbers * Math.Abs(space.Step ?? 1));
        var spectrum = new Grid(
            [
                new(wavenumbers, dk, -dk * (wavenumbers / 2), "Wavenumber", $"cycles per {(space.Step is null ? "trace" : space.Unit.Length > 0 ? space.Unit : "unit")}"),
                new(frequencies, 1 / (alongTime.Length * (time.Step ?? 1)), 0, "Frequency", time.Step is null
                    ? "cycles per sample"
                    : time.Unit is "" or "s" ? "Hz" : $"cycles per {time.Unit}"),
            ],
            new float[byFrequency.Length]);
        for (int i = 0; i < byFrequency.Length; i++)
        {
            spectrum.Trace(((i % wavenumbers) + (wavenumbers / 2)) % wavenumbers)[i / wavenumbers] = byFrequency[i].Magnitude;
        }

        return spectrum;
    }

    /// <summary>A cosine ramp over the outer tenth at each end.</summary>
    private static float Taper(int index, int length) => MathF.Pow(float.SinPi(Math.Min(0.5f, 5 * Math.Min(index + 0.5f, length - index - 0.5f) / length)), 2);
}
