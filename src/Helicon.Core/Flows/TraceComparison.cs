using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Formats;
using Helicon.Numerics;

namespace Helicon.Flows;

/// <summary>How one file's samples differ from a reference's, trace by trace in file order.</summary>
public sealed class TraceComparison
{
    private readonly List<string> _warnings = [];
    private double _signal, _error;
    private long _values;

    private TraceComparison()
    {
    }

    /// <summary>The traces compared.</summary>
    public long Traces { get; private set; }

    /// <summary>Those among them in which any sample differs.</summary>
    public long DifferingTraces { get; private set; }

    /// <summary>The samples that are NaN or infinite in either file. They are left out of the figures.</summary>
    public long NotFinite { get; private set; }

    /// <summary>The largest difference.</summary>
    public double PeakDifference { get; private set; }

    /// <summary>The root mean square of the difference.</summary>
    public double RmsDifference => _values == 0 ? 0 : Math.Sqrt(_error / _values);

    /// <summary>10 log₁₀ of the reference's energy over the difference's, in dB; infinite where there is no difference.</summary>
    public double Snr => _error == 0 ? double.PositiveInfinity : 10 * Math.Log10(_signal / _error);

    /// <summary>Reasons for care.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>Compares two files.</summary>
    /// <param name="reference">The file taken as the truth.</param>
    /// <param name="other">The file to judge.</param>
    /// <param name="difference">Where to write the reference minus the other, with the reference's headers; null for nowhere.</param>
    /// <param name="where">A formula over the other file's headers that chooses the traces to compare.</param>
    /// <param name="writing">How to store the difference.</param>
    /// <param name="progress">Receives the fraction done.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="SeismicDataException">The files differ in size, or no trace is chosen.</exception>
    public static TraceComparison Run(
        TraceReader reference,
        TraceReader other,
        string? difference = null,
        HeaderExpression? where = null,
        WriteOptions? writing = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        (Axis ours, Axis theirs) = (reference.Layout.Time, other.Layout.Time);
        if (reference.Layout.Values != other.Layout.Values || (reference.Count ?? other.Count) != (other.Count ?? reference.Count))
        {
            throw new SeismicDataException($"{reference.Name} has {reference.Count} traces of {ours.Length} samples, but {other.Name} has {other.Count} of {theirs.Length}. Use select to make them agree.");
        }

        var result = new TraceComparison();
        if (Math.Abs((ours.Step - theirs.Step) / ours.Step ?? 0) > 1e-6 || (ours.Step is not null && theirs.Step is not null && Math.Abs(ours.Origin - theirs.Origin) > 1e-9))
        {
            result._warnings.Add($"{reference.Name} is sampled every {ours.Step} from {ours.Origin}, but {other.Name} every {theirs.Step} from {theirs.Origin}; they are compared sample by sample.");
        }

        IEnumerable<Trace> differences = result.Differences(reference, other, where, progress, cancellation);
        if (difference is null)
        {
            _ = differences.LongCount();
        }
        else
        {
            result._warnings.AddRange(TraceCopying.Write(differences, difference, reference.Layout.ForNewSamples(), writing, cancellation).Warnings);
        }

        return result;
    }

    private IEnumerable<Trace> Differences(TraceReader reference, TraceReader other, HeaderExpression? where, IProgress<double>? progress, CancellationToken cancellation)
    {
        using IEnumerator<Trace> second = other.ReadAll().GetEnumerator();
        long number = 0;
        SeismicDataException Shorter(TraceReader input) => new($"{input.Name}: the traces end after {number}, before those of the other file.");
        foreach (Trace first in TraceCopying.Watched(reference, progress, cancellation))
        {
            _ = second.MoveNext() ? number++ : throw Shorter(other);
            if (where?.Evaluate(second.Current.Header, number) != 0)
            {
                yield return new(first.Header, Add(first, second.Current));
            }
        }

        if (second.MoveNext() || Traces == 0)
        {
            throw Traces == 0 ? new SeismicDataException($"{other.Name}: there is no trace to compare.") : Shorter(reference);
        }
    }

    /// <summary>A sample with all the digits that its file has.</summary>
    private static double Exact(Trace trace, int index) => trace.Stored is { } stored && index < stored.Count ? stored[index] : trace.Samples[index];

    private float[] Add(Trace first, Trace second)
    {
        ReadOnlySpan<float> truth = first.Samples, values = second.Samples;
        float[] difference = new float[truth.Length];
        TensorPrimitives.Subtract(truth, values, difference);
        bool wide = new[] { first, second }.Any(trace => trace.Stored?.Format is NumberFormat.Int32 or NumberFormat.UInt32 || trace.Stored?.Format.Size() == 8);
        for (int i = 0; wide && i < difference.Length; i++)
        {
            difference[i] = (float)(Exact(first, i) - Exact(second, i));
        }

        float peak = TraceConditions.Peak(difference);
        Traces++;
        DifferingTraces += peak == 0 || (!float.IsFinite(peak) && truth.SequenceEqual(values)) ? 0 : 1;
        if (float.IsFinite(peak))
        {
            (_signal, _error, _values) = (_signal + Sums.Energy(truth), _error + Sums.Energy(difference), _values + truth.Length);
            PeakDifference = Math.Max(PeakDifference, peak);
            return difference;
        }

        for (int i = 0; i < truth.Length; i++)
        {
            double gap = (double)truth[i] - values[i];
            if (double.IsFinite(gap))
            {
                (_signal, _error, _values) = (_signal + ((double)truth[i] * truth[i]), _error + (gap * gap), _values + 1);
                PeakDifference = Math.Max(PeakDifference, Math.Abs(gap));
            }
            else
            {
                NotFinite++;
            }
        }

        return difference;
    }
}
