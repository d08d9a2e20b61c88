using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>What is wrong with a recorded trace.</summary>
public enum TraceFault
{
    /// <summary>Its polarity is the opposite of its neighbours'.</summary>
    Reversed,

    /// <summary>It has samples far beyond anything near them.</summary>
    Spiky,

    /// <summary>It is much stronger than its neighbours, and unlike them.</summary>
    Noisy,
}

/// <summary>
/// Finds recorded traces that would spoil the estimates around them. In each time window, a trace and two neighbours along each axis
/// are correlated along every slope. A reversed trace lets the three agree far better once it is turned over.
/// </summary>
internal sealed class Screening(LazyGrid data, bool[] live, float period, int slowestAxis)
{
    // Neighbours further away than this say nothing.
    private const int Furthest = 8;
    private readonly Shape _space = data.Space;
    private readonly Func<int, float[]> _trace = data.Remembering();
    private readonly int _window = Math.Clamp((int)(6 * period), 16, Math.Max(16, data.Samples / 4)), _reach = Math.Clamp((int)(1.5f * period), 4, 31);

    /// <summary>
    /// Screens each gather of shots by offsets by itself, since a bad channel agrees with itself from shot to shot. Reversed traces are turned
    /// over, and other bad ones zeroed.
    /// </summary>
    public static Dictionary<int, TraceFault> CleanGathers(Grid gathers, Workers workers)
    {
        bool[] live = [.. Enumerable.Range(0, gathers.Shape.Traces).Select(trace => gathers.Trace(trace).ContainsAnyExcept(0))];
        Dictionary<int, TraceFault> faults = live.Contains(true) ? Run(LazyGrid.Of(gathers), live, Bandwidth.Of(new(gathers, live, [1, 1])).Period, new(workers), slowestAxis: 1) : [];
        foreach ((int trace, TraceFault fault) in faults)
        {
            TensorPrimitives.Multiply(gathers.Trace(trace), fault == TraceFault.Reversed ? -1 : 0, gathers.Trace(trace));
        }

        return faults;
    }

    public static Dictionary<int, TraceFault> Run(LazyGrid data, bool[] live, float period, Crew crew, int slowestAxis = 0)
    {
        Verdict[] suspects = TraceScan.InBatches(data, "screening", crew, traces =>
        {
            var batch = new Screening(data, live, period, slowestAxis);
            return traces.Where(trace => live[trace]).Select(trace => batch.Judge(trace) is ({ } fault, double strength) ? new(trace, fault, strength) : (Verdict?)null).OfType<Verdict>();
        });

        // A bad trace makes its neighbours look bad too, but less so.
        (Dictionary<int, TraceFault> faults, var whole) = ([], new Screening(data, live, period, slowestAxis));
        foreach ((int trace, TraceFault fault, _) in suspects.OrderByDescending(suspect => suspect.Strength))
        {
            if (fault != TraceFault.Reversed || !whole.Neighbours(trace).Any(pair => faults.ContainsKey(pair.A.Trace) || faults.ContainsKey(pair.B.Trace)))
            {
                faults[trace] = fault;
            }
        }

        return faults;
    }

    /// <summary>Along each axis, the nearest live trace on each side or, at an end or a gap, the nearest two on one.</summary>
    private List<((int Trace, int Steps) A, (int Trace, int Steps) B)> Neighbours(int trace)
    {
        List<((int, int), (int, int))> pairs = [];
        for (int axis = _space.Rank - 1, stride = 1; axis >= slowestAxis; stride *= _space[axis--])
        {
            int position = trace / stride % _space[axis];
            int Next(int from, int direction)
            {
                for (int steps = from + direction; Math.Abs(steps) <= Furthest && (uint)(position + steps) < (uint)_space[axis]; steps += direction)
                {
                    if (live[trace + (steps * stride)])
                    {
                        return steps;
                    }
                }

                return 0;
            }

            (int a, int b) = (Next(0, -1), Next(0, 1));
            (int beforeA, int afterB) = (a == 0 ? 0 : Next(a, -1), b == 0 ? 0 : Next(b, 1));
            (a, b) = afterB != 0 && (a == 0 || -a > afterB + 1) ? (b, afterB) : beforeA != 0 && (b == 0 || b > 1 - beforeA) ? (a, beforeA) : (a, b);
            if (a != 0 && b != 0)
            {
                pairs.Add(((trace + (a * stride), a), (trace + (b * stride), b)));
            }
        }

        return pairs;
    }

    private (TraceFault? Fault, double Strength) Judge(int trace)
    {
        List<((int Trace, int Steps) A, (int Trace, int Steps) B)> pairs = Neighbours(trace);
        if (pairs.Count == 0)
        {
            return default;
        }

        // Amplitude may rise steeply towards the end of a line, where the source is, so more is allowed there.
        int[] others = [.. pairs.SelectMany(pair => (int[])[pair.A.Trace, pair.B.Trace])];
        double allowance = pairs.Exists(pair => pair.A.Steps * pair.B.Steps < 0) ? 1 : 4, usual = others.Max(other => Sums.Energy(_trace(other)));
        if (IsSpiky(trace, others, 6 * allowance, 10 * allowance * Math.Sqrt(usual / data.Samples)))
        {
            return (TraceFault.Spiky, double.MaxValue);
        }

        (Evidence evidence, bool isUnanimous) = (default, true);
        foreach (((int, int) a, (int, int) b) in pairs)
        {
            double before = evidence.Gain;
            Weigh(trace, a, b, ref evidence);
            isUnanimous &= evidence.Gain >= before;
        }

        (double louder, double gain) = (Sums.Energy(_trace(trace)) / usual, evidence.Gain / evidence.Weight);
        (double own, double theirs) = (evidence.Own / evidence.Weight, evidence.Theirs / evidence.Weight);

        // This is 1 if every window gains alike.
        double certainty = evidence.Gain / Math.Sqrt(evidence.GainSquared * evidence.Weight);

        // Where two events all but cancel, what is left may look reversed; but it is weak, and brief.
        bool isWhole = evidence.Weight > 1.5 * pairs.Count && louder * usual > 0.4 * others.Min(other => Sums.Energy(_trace(other)));

        // Among traces that hardly resemble each other, a slight gain in a few windows is chance.
        bool isClear = evidence.Turned > 0.55 * evidence.Weight || evidence.Weight > 5 || gain > 0.5;
        return isWhole && isUnanimous && gain > (pairs.Count > 1 ? 0.6 : 0.2) && certainty > 0.63 && isClear ? (TraceFault.Reversed, gain)
            : (louder > 25 * allowance * allowance && own < 0.6) || (own < 0.6 * theirs && louder > (theirs > 0.6 ? 1.5 : 4 * allowance * allowance))
                ? ((TraceFault?)TraceFault.Noisy, louder)
            : default;
    }

    /// <summary>Whether any sample exceeds a floor, and by a ratio all that its neighbours hold near that time.</summary>
    private bool IsSpiky(int trace, int[] others, double ratio, double floor)
    {
        ReadOnlySpan<float> samples = _trace(trace);
        for (int t = TraceConditions.Peak(samples) > floor ? 0 : samples.Length; t < samples.Length; t++)
        {
            (double size, Range near) = (Math.Abs(samples[t]), Math.Max(0, t - (3 * _window))..Math.Min(samples.Length, t + (3 * _window)));
            if (size > floor && IsAbove(size / ratio, others, near))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsAbove(double level, int[] others, Range times) => Array.TrueForAll(others, other => TraceConditions.Peak(_trace(other).AsSpan(times)) < level);

    private void Weigh(int trace, (int Trace, int Steps) a, (int Trace, int Steps) b, ref Evidence evidence)
    {
        // Slopes are tried in steps of one sample across the three traces.
        int span = Math.Max(Math.Abs(b.Steps - a.Steps), Math.Abs(b.Steps)), most = 2 * _reach, lags = (2 * most) + 1, samples = data.Samples;
        Span<float> toA = stackalloc float[lags], toB = stackalloc float[lags], across = stackalloc float[lags];
        (double quiet, double shareA, double shareB) = (0.05 * Sums.Energy(_trace(a.Trace)) * _window / samples, a.Steps / (double)span, b.Steps / (double)span);
        for (int start = 0; start + (_window / 2) < samples; start += _window)
        {
            Range times = start..Math.Min(samples, start + _window);
            double energy = Coefficients(a.Trace, b.Trace, times, across), weight = Math.Min(1, energy / quiet);
            if (weight > 0.1 && Coefficients(trace, a.Trace, times, toA) > 0)
            {
                Coefficients(trace, b.Trace, times, toB);
                (float plus, float minus, float own, float theirs) = (-3, -3, 0, 0);
                for (int lag = -most; lag <= most; lag++)
                {
                    (float with, float without) = (At(toA, most + (lag * shareA)) + At(toB, most + (lag * shareB)), At(across, most + (lag * (shareB - shareA))));
                    (plus, own, theirs) = with + without > plus ? (with + without, with / 2, without) : (plus, own, theirs);
                    minus = Math.Max(minus, without - with);
                }

                double gain = weight * (minus - plus);
                evidence = new(evidence.Weight + weight, evidence.Gain + gain, evidence.GainSquared + (gain * gain),
                    evidence.Own + (weight * own), evidence.Theirs + (weight * theirs), evidence.Turned + (weight * minus / 3));
            }
        }
    }

    private static float At(ReadOnlySpan<float> values, double position) =>
        Math.Min((int)position, values.Length - 2) is var index ? float.Lerp(values[index], values[index + 1], (float)position - index) : 0;

    /// <summary>Writes the correlation coefficients of a window of one trace with another trace at each lag, and returns the window's energy.</summary>
    private double Coefficients(int one, int other, Range times, Span<float> coefficients)
    {
        ReadOnlySpan<float> window = _trace(one).AsSpan(times), trace = _trace(other);
        int first = times.Start.Value - (coefficients.Length / 2), from = Math.Max(0, first), to = Math.Min(trace.Length, first + window.Length + coefficients.Length);
        SlidingProducts.Correlate(trace[from..to], window, first - from, coefficients);
        Span<float> energies = stackalloc float[coefficients.Length];
        (double energy, double running) = (Sums.Energy(window), Sums.Energy(trace[from..Math.Clamp(first + window.Length, from, to)]));
        for (int lag = 0; lag < energies.Length; lag++)
        {
            (int leaving, int entering) = (first + lag, first + lag + window.Length);
            energies[lag] = (float)((energy * (running + (1e-3 * energy))) + 1e-30);
            running += ((uint)entering < (uint)trace.Length ? trace[entering] * trace[entering] : 0) - ((uint)leaving < (uint)trace.Length ? trace[leaving] * trace[leaving] : 0);
        }

        TensorPrimitives.Abs(energies, energies);
        TensorPrimitives.Sqrt(energies, energies);
        TensorPrimitives.Divide(coefficients, energies, coefficients);
        return energy;
    }

    private readonly record struct Verdict(int Trace, TraceFault Fault, double Strength);

    /// <summary>Weighted sums over windows.</summary>
    /// <param name="Weight">The windows that hold anything.</param>
    /// <param name="Gain">What the three coefficients gain if the trace is turned over.</param>
    /// <param name="GainSquared">The squares of that.</param>
    /// <param name="Own">The trace's correlation with its neighbours, along the best slope.</param>
    /// <param name="Theirs">Theirs with each other.</param>
    /// <param name="Turned">The mean of the three coefficients with the trace turned over.</param>
    private readonly record struct Evidence(double Weight, double Gain, double GainSquared, double Own, double Theirs, double Turned);
}
