using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>The energies to expect in the restored traces and in their error, and the blend that was chosen.</summary>
internal sealed record Forecast(double Signal, double Error, IReadOnlyDictionary<string, double> Weights, double Gain)
{
    public double Decibels => 10 * Math.Log10(Signal / Error);

    /// <summary>Pools two parts of a survey; the blend becomes a mean, weighted by signal.</summary>
    public static Forecast? Join(Forecast? a, Forecast? b)
    {
        if (a is null || b is null)
        {
            return a ?? b;
        }

        double share = b.Signal / (a.Signal + b.Signal);
        Dictionary<string, double> weights = a.Weights.Keys.Union(b.Weights.Keys)
            .ToDictionary(name => name, name => double.Lerp(a.Weights.GetValueOrDefault(name), b.Weights.GetValueOrDefault(name), share));
        return new(a.Signal + b.Signal, a.Error + b.Error, weights, double.Lerp(a.Gain, b.Gain, share));
    }

    public static Forecast? Read(BinaryReader note) => note.Take<double>() is [double signal, double error, double gain, .. double[] weights]
        ? new(signal, error, note.TakeTexts().Zip(weights).ToDictionary(), gain) : null;

    public static void Write(Forecast? forecast, BinaryWriter note)
    {
        note.Put<double>(forecast is null ? [] : [forecast.Signal, forecast.Error, forecast.Gain, .. forecast.Weights.Values]);
        if (forecast is not null)
        {
            note.PutTexts(forecast.Weights.Keys);
        }
    }

    public Forecast Scaled(double energyScale) => this with { Signal = Signal * energyScale, Error = Error * energyScale };
}
