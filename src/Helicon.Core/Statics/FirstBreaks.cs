using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Statics;

/// <summary>The onset of the first arrival on one trace.</summary>
/// <param name="Time">In seconds.</param>
/// <param name="Contrast">The energy just after it over that before it, in dB. Picks under about 6 dB deserve a look.</param>
public sealed record FirstBreak(double Time, double Contrast);

/// <summary>
/// Picks first arrivals in two stages. A path through the gather follows the rise in energy, on each side of the source, and pays for
/// coming earlier with offset or for falling behind its own average speed. Each pick then moves to the nearby sample that best divides the
/// trace into two stretches of steady variance, by Akaike's criterion. Every length is a multiple of the dominant period.
/// </summary>
public static class FirstBreaks
{
    /// <summary>Returns a pick for each trace of a shot, or null for a dead one. Offsets are negative on one side of the source.</summary>
    public static IReadOnlyList<FirstBreak?> Pick(Grid shot, IReadOnlyList<double> offsets)
    {
        Axis time = shot.RequireFinite().Axes[^1].Timed();
        ArgumentOutOfRangeException.ThrowIfNotEqual(offsets.Count, shot.Shape.Traces);
        int[] live = [.. Enumerable.Range(0, offsets.Count).Where(trace => time.Length > 8 && shot.Trace(trace).ContainsAnyExcept(0))];
        if (live.Length > 1 && live.All(trace => offsets[trace] == 0))
        {
            throw new SeismicDataException("The offsets are all zero. Set them with the geometry command.");
        }

        Grid smooth = shot.Copy();
        Array.ForEach(live, trace => Signal.Gains.Scale(smooth.Trace(trace), 1 / Math.Sqrt(Sums.Energy(smooth.Trace(trace)))));
        double period = MedianPeriod(smooth);
        Smoothing.Triangle(smooth.Samples, [offsets.Count, time.Length], [1, 0.1 * period]);
        var picks = new FirstBreak?[offsets.Count];
        int cell = Math.Max(1, (int)(period / 16));
        foreach (int[] side in live.GroupBy(trace => offsets[trace] < 0).Select(traces => traces.OrderBy(trace => Math.Abs(offsets[trace])).ToArray()))
        {
            float[][] rises = Array.ConvertAll(side, trace => Rise(smooth.Trace(trace), period));
            int[] path = Path(Array.ConvertAll(rises, rise => Rewards(rise, cell)), Array.ConvertAll(side, trace =>
                Math.Abs(offsets[trace])), -time.Origin / time.Interval / cell, 2 * cell / period);
            foreach ((int index, int trace) in side.Index())
            {
                int onset = Onset(smooth.Trace(trace), path[index] * cell, period);
                picks[trace] = new(Math.Round(time.At(onset), 9), Math.Round(10 / Math.Log(10) * rises[index][onset], 1));
            }
        }

        return picks;
    }

    /// <summary>The period, in samples, that halves the power spectrum. A mean would be pulled about by hiss.</summary>
    private static double MedianPeriod(Grid traces)
    {
        var fft = new Fft(Fft.GoodLength(traces.Shape.Samples));
        var spectra = new Complex32[traces.Shape.Traces * fft.Frequencies];
        fft.ForwardPadded(traces.Samples, traces.Shape.Samples, spectra);
        double[] power = new double[fft.Frequencies];
        for (int i = 0; i < spectra.Length; i++)
        {
            power[i % power.Length] += i % power.Length < 2 ? 0 : (spectra[i] * spectra[i].Conjugate()).Real;
        }

        double rest = power.Sum() / 2;
        return (double)fft.Length / Math.Max(2, Array.FindIndex(power, value => (rest -= value) < 0));
    }

    /// <summary>The logarithm of the power after each sample, over the greater of the power just before it and that of all before it.</summary>
    private static float[] Rise(ReadOnlySpan<float> trace, double period)
    {
        (int n, int ahead, int behind) = (trace.Length, Math.Max(2, (int)(0.4 * period)), (int)(2 * period));
        double[] sums = new double[n + 1];
        for (int t = 0; t < n; t++)
        {
            sums[t + 1] = sums[t] + ((double)trace[t] * trace[t]);
        }

        // The first samples have no past, so a tenth of a window at the trace's quieter level stands in for it.
        double[] after = [.. Enumerable.Range(0, n).Select(t => (sums[Math.Min(n, t + ahead)] - sums[t]) / ahead)];
        double floor = 1e-7 * after.Max(), quiet = Math.Min(after.Order().ElementAt(n / 10), 1e-3 * after.Max()), lead = 0.1 * ahead;
        double Before(int t) => Math.Max((sums[t] + (lead * quiet)) / (t + lead), (sums[t] - sums[Math.Max(0, t - behind)]) / Math.Clamp(t, 1, behind));
        return [.. after.Select((power, t) => (float)Math.Log((power + floor) / (Before(t) + floor)))];
    }

    /// <summary>From 0 to 1 in each cell; less on a trace where nothing stands out, which then follows its neighbours.</summary>
    private static float[] Rewards(float[] rise, int cell)
    {
        float scale = Math.Max(3, rise.Max());
        return [.. rise.Chunk(cell).Select(values => Math.Max(0, values.Max()) / scale)];
    }

    /// <summary>The cell on each trace that gives the greatest total reward, less a toll for each cell that a step lies outside what is physical.</summary>
    private static int[] Path(float[][] rewards, double[] distances, double zero, double toll)
    {
        int cells = rewards[0].Length;
        double[] totals = Array.ConvertAll(rewards[0], reward => (double)reward);
        int[][] origins = new int[rewards.Length][];
        int[] rivals = new int[cells];
        for (int trace = 1; trace < rewards.Length; trace++)
        {
            // The best that can be had at each cell by paying to slide there.
            int[] from = [.. Enumerable.Range(0, cells)];
            foreach ((int to, int beside) in Enumerable.Range(1, cells - 1).Select(k => (k, k - 1)).Concat(Enumerable.Range(1, cells - 1).Reverse().Select(k => (k - 1, k))))
            {
                (totals[to], from[to]) = totals[beside] - toll > totals[to] ? (totals[beside] - toll, from[beside]) : (totals[to], from[to]);
            }

            // Steps from a window of earlier cells are free. Its maximum is the head of a queue of falling totals.
            (double[] next, origins[trace], double ratio) = (new double[cells], new int[cells], distances[trace] > 0 ? distances[trace - 1] / distances[trace] : 1);
            for (int k = 0, head = 0, tail = 0; k < cells; k++)
            {
                while (tail > head && totals[rivals[tail - 1]] <= totals[k])
                {
                    tail--;
                }

                rivals[tail++] = k;
                while (rivals[head] < Math.Min(k, Math.Floor(zero + ((k - zero) * ratio))))
                {
                    head++;
                }

                (next[k], origins[trace][k]) = (totals[rivals[head]] + rewards[trace][k], from[rivals[head]]);
            }

            totals = next;
        }

        int[] path = new int[rewards.Length];
        path[^1] = Array.IndexOf(totals, totals.Max());
        for (int trace = rewards.Length - 1; trace > 0; trace--)
        {
            path[trace - 1] = origins[trace][path[trace]];
        }

        return path;
    }

    /// <summary>Both variances are about the mean of the earlier stretch, since a first motion goes one way.</summary>
    private static int Onset(ReadOnlySpan<float> trace, int rough, double period)
    {
        int first = Math.Max(0, rough - (int)(0.7 * period)), n = Math.Min(trace.Length, rough + Math.Max(5, (int)(0.25 * period))) - first;
        float[] window = trace.Slice(first, n).ToArray();
        double total = window.Sum(), energy = Sums.Energy(window), floor = (1e-4 * window.Max(value => Math.Pow(value - (total / n), 2))) + 1e-60;
        (double sum, double squares, double least, int best) = (0, 0, double.MaxValue, rough - first);
        for (int k = 1; k < n - 1; k++)
        {
            (sum, squares) = (sum + window[k - 1], squares + ((double)window[k - 1] * window[k - 1]));
            double mean = sum / k, early = (squares / k) - (mean * mean), late = ((energy - squares - (2 * mean * (total - sum))) / (n - k)) + (mean * mean);
            double criterion = (k * Math.Log(early + floor)) + ((n - k) * Math.Log(late + floor));
            (least, best) = k > 1 && criterion < least ? (criterion, k) : (least, best);
        }

        return first + best;
    }
}
