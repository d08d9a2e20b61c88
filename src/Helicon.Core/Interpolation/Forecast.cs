namespace Helicon.Interpolation;

/// <summary>The energies to expect in the restored traces and in their error, and the blend that was chosen.</summary>
internal sealed record Forecast(double Signal, double Error, double Mix, double Gain)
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
        return new(a.Signal + b.Signal, a.Error + b.Error, double.Lerp(a.Mix, b.Mix, share), double.Lerp(a.Gain, b.Gain, share));
    }

    public Forecast Scaled(double energyScale) => this with { Signal = Signal * energyScale, Error = Error * energyScale };
}
