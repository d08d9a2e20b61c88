namespace Helicon.Numerics;

/// <summary>Takes signals to the frequency domain and back, a vector's worth at a time, while they stay in the cache.</summary>
internal static class LaneSpectra
{
    /// <summary>Changes the spectra of the signals that follow number <paramref name="first"/>, one in each lane.</summary>
    public delegate void Change(Span<Pair> spectrum, int first);

    /// <summary>
    /// Pads signals of <paramref name="samples"/> values with zeros, changes their spectra, and writes the start of each
    /// result. The output may be the input, if its signals are no longer.
    /// </summary>
    public static void Filter(this LaneRealFft fft, ReadOnlySpan<float> input, int samples, Span<float> output, Change change)
    {
        int count = input.Length / samples, kept = output.Length / count;
        using Borrowed<Lanes> signal = new(fft.Length), scratch = new(fft.ScratchLength);
        using Borrowed<Pair> spectrum = new(fft.Frequencies);
        for (int first = 0; first < count; first += Lanes.Count)
        {
            int rows = Math.Min(Lanes.Count, count - first);
            signal.Span[(rows == Lanes.Count ? samples : 0)..].Clear();
            LaneLayout.Interleave(input.Slice(first * samples, rows * samples), signal.Span[..samples]);
            fft.Forward(signal.Span, spectrum.Span, scratch.Span);
            change(spectrum.Span, first);
            fft.Inverse(spectrum.Span, signal.Span, scratch.Span);
            LaneLayout.Separate(signal.Span[..kept], output.Slice(first * kept, rows * kept));
        }
    }

    /// <summary>The same, multiplying every spectrum by one response.</summary>
    public static void Filter(this LaneRealFft fft, ReadOnlySpan<float> input, int samples, Span<float> output, Complex32[] response) =>
        fft.Filter(input, samples, output, (spectrum, _) =>
        {
            for (int k = 0; k < spectrum.Length; k++)
            {
                spectrum[k] *= response[k];
            }
        });
}
