using Helicon.Signal;

namespace Helicon.Gallery.Experiments;

internal static class Spiking
{
    public static Experiment Experiment { get; } = new("deconvolution", "Margrave, chapter 4: deconvolution",
        "If the wavelet has minimum phase and the reflectivity is white, the trace alone gives the reflectivity back.", Run);

    private static Finding Run()
    {
        // Cubes of Gaussian numbers are white, and as spiky as a well log.
        Axis time = Seconds(1000, 0.002), shown = time with { Length = 250 };
        var reflectivity = new Grid([time], [.. WhiteNoise([time], 1).Samples.Select(value => value * value * value)]);
        Grid trace = Convolution.With(Wavelets.MinimumPhase(Wavelets.Ricker(30, 0.002, 0.2), 0.01)).Apply(reflectivity);
        Grid By(DeconvolutionMethod method) => Deconvolution.Of(new() { Method = method }).Apply(trace);
        double Score(Grid result) => Correlation(reflectivity.Samples, result.Samples);
        double[] scores = [.. ((DeconvolutionMethod[])[DeconvolutionMethod.Wiener, DeconvolutionMethod.Burg, DeconvolutionMethod.Frequency]).Select(method => Score(By(method)))];
        ChartPanel Show(string title, Grid signal) => Graph(title, "Time (s)", "Amplitude / rms", Line("", shown, signal.Samples[..shown.Length].Select(value => value / (float)Rms(signal.Samples))));
        return new($"The correlation with the reflectivity rises from {Score(trace):F2} to {scores[0]:F2} (Wiener), {scores[1]:F2} (Burg) and {scores[2]:F2} (frequency domain).", scores.Min() > 0.9,
            Show("Reflectivity", reflectivity), Show("The trace", trace), Show("Deconvolved", By(DeconvolutionMethod.Wiener)));
    }
}
