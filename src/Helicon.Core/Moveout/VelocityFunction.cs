using System.Collections.Immutable;
using Helicon.Numerics;

namespace Helicon.Moveout;

/// <summary>What a velocity measures (Margrave, chapter 6).</summary>
public enum VelocityKind
{
    /// <summary>The root of the mean square over time, which is what normal moveout needs.</summary>
    Rms,

    /// <summary>The speed in the layer that ends at the given time.</summary>
    Interval,

    /// <summary>The mean over time: depth divided by one-way time.</summary>
    Average,

    /// <summary>The mean over depth.</summary>
    Mean,
}

/// <summary>Velocities at two-way times, for one place. In conversions, the earth between two of the times is one layer.</summary>
public sealed class VelocityFunction
{
    private readonly Lazy<double[]> _layers;

    /// <summary>Takes times in seconds, which must rise from zero or later, and velocities above zero.</summary>
    /// <exception cref="SeismicDataException">They do not.</exception>
    public VelocityFunction(IEnumerable<double> times, IEnumerable<double> velocities, VelocityKind kind = VelocityKind.Rms, IEnumerable<double>? eta = null)
    {
        (Times, Velocities, Kind, Eta, _layers) = ([.. times], [.. velocities], kind, [.. eta ?? []], new(Layers));
        if (Times.IsEmpty || Velocities.Length != Times.Length || (!Eta.IsEmpty && Eta.Length != Times.Length))
        {
            throw new ArgumentException("A velocity function needs one or more times, and a value for each.");
        }

        for (int i = 0; i < Times.Length; i++)
        {
            if (!(i == 0 ? Times[0] >= 0 : Times[i] > Times[i - 1]) || !double.IsFinite(Times[i]))
            {
                throw new SeismicDataException($"The time {Times[i]} is negative, repeated or out of order.");
            }

            if (!(Velocities[i] > 0 && Velocities[i] < 1e12 && (Eta.IsEmpty || Eta[i] is > -0.5 and < 5)))
            {
                throw new SeismicDataException($"At {Times[i]} s, the velocity must be above zero{(Eta.IsEmpty ? "" : ", and eta between -0.5 and 5")}.");
            }
        }
    }

    /// <summary>Two-way times, in seconds.</summary>
    public ImmutableArray<double> Times { get; }

    /// <summary>The velocity at each time.</summary>
    public ImmutableArray<double> Velocities { get; }

    /// <summary>What the velocities measure.</summary>
    public VelocityKind Kind { get; }

    /// <summary>The strength η of fourth-order moveout at each time; empty if it is not given.</summary>
    public ImmutableArray<double> Eta { get; }

    /// <summary>For automatic picks, the semblance of each, or 0 where it follows its neighbours; otherwise empty.</summary>
    public ImmutableArray<double> Semblance { get; internal init; } = [];

    /// <summary>How far each pick is trusted in an inversion, in inverse proportion to its error; empty if that is not given.</summary>
    public ImmutableArray<double> Weights { get; init; } = [];

    /// <summary>The velocity at a time: that of its layer, or for other kinds by linear interpolation. It is level beyond the ends.</summary>
    public double At(double time) => Kind == VelocityKind.Interval ? Velocities[LayerOf(time)] : Curves.At(Times.AsSpan(), Velocities.AsSpan(), time);

    /// <summary>The same earth, as another kind of velocity at the same times. From rms velocities this is Dix's formula.</summary>
    /// <exception cref="SeismicDataException">The velocities fall faster than any layer could make them.</exception>
    public VelocityFunction To(VelocityKind kind) => kind == Kind ? this : new(Times, Sample(Times, kind), kind, Eta);

    /// <summary>The depths that two-way times reach. The last layer has no bottom.</summary>
    public double[] Depths(IEnumerable<double> times) => [.. Integrals(times, 1).Select(distance => distance / 2)];

    internal double[] Sample(IEnumerable<double> times, VelocityKind kind)
    {
        double[] at = [.. times];
        if (kind == Kind || kind == VelocityKind.Interval)
        {
            return Array.ConvertAll(at, time => kind == Kind ? At(time) : _layers.Value[LayerOf(time)]);
        }

        (double[] first, double[] second) = (Integrals(at, 1), Integrals(at, 2));
        return [.. at.Select((time, i) => time <= 0 ? _layers.Value[0]
            : kind == VelocityKind.Rms ? Math.Sqrt(second[i] / time) : kind == VelocityKind.Average ? first[i] / time : second[i] / first[i])];
    }

    /// <summary>η as given, or else that of the layering: (μ₄ / μ₂² - 1) / 8, where μₙ is the mean of vⁿ over time (Taner and Koehler).</summary>
    internal double[] SampleEta(IEnumerable<double> times)
    {
        double[] at = [.. times];
        return !Eta.IsEmpty ? Array.ConvertAll(at, time => Curves.At(Times.AsSpan(), Eta.AsSpan(), time))
            : [.. at.Zip(Integrals(at, 2), Integrals(at, 4)).Select(sums => sums.First > 0 ? ((sums.Third * sums.First / (sums.Second * sums.Second)) - 1) / 8 : 0)];
    }

    private int LayerOf(double time) => Times.BinarySearch(time - 1e-9) is var found && found >= 0 ? found : Math.Min(~found, Times.Length - 1);

    /// <summary>The integral of a power of the interval velocity, from zero to each time.</summary>
    private double[] Integrals(IEnumerable<double> times, int power)
    {
        double[] rates = Array.ConvertAll(_layers.Value, velocity => Math.Pow(velocity, power)), sums = new double[rates.Length];
        for (int i = 0; i < rates.Length; i++)
        {
            sums[i] = i == 0 ? rates[0] * Times[0] : sums[i - 1] + (rates[i] * (Times[i] - Times[i - 1]));
        }

        return [.. times.Select(time => LayerOf(time) is var layer ? sums[layer] + (rates[layer] * (time - Times[layer])) : 0)];
    }

    private double[] Layers()
    {
        double[] layers = [.. Velocities];
        double distance = layers[0] * Times[0], squares = layers[0] * distance;
        for (int i = 1; i < layers.Length && Kind != VelocityKind.Interval; i++)
        {
            (double time, double span, double v) = (Times[i], Times[i] - Times[i - 1], Velocities[i]);
            layers[i] = Kind switch
            {
                VelocityKind.Rms => Math.Sqrt(((v * v * time) - squares) / span),
                VelocityKind.Average => ((v * time) - distance) / span,

                // Of the two layers that give a mean, the faster is taken; the other has under half the mean's speed.
                _ => (v + Math.Sqrt((v * v) + (4 * ((v * distance) - squares) / span))) / 2,
            };
            (distance, squares) = layers[i] > 0 ? (distance + (layers[i] * span), squares + (layers[i] * layers[i] * span))
                : throw new SeismicDataException($"From {Times[i - 1]} to {time} s the velocity falls from {Velocities[i - 1]} to {v}, which no layer could cause. Correct one of them.");
        }

        return layers;
    }
}
