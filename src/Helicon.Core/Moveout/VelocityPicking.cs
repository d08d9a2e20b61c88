using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Moveout;

/// <summary>
/// Picks rms velocities. Every peak of semblance that is also a peak of stacked energy is a candidate. The picks are the chain of
/// candidates with the greatest total score in which each pair implies a believable layer, so Dix's formula always holds for them.
/// </summary>
public static class VelocityPicking
{
    // Velocities are scanned in equal ratios.
    private const double Ratio = 1.012;

    // A layer's speed, over the rms velocity above it.
    private const double SlowestLayer = 0.8, FastestLayer = 3;

    /// <summary>Returns the picks of a gather or a supergather, or null if it has no coherent reflection with measurable moveout.</summary>
    /// <param name="gather">Traces without moveout correction.</param>
    /// <param name="offsets">One for each trace.</param>
    /// <param name="velocities">The range to search. The default, 1000 to 25000, serves both metres and feet.</param>
    /// <param name="options">Picks are at least one and a half windows apart.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static VelocityFunction? Pick(
        Grid gather, IReadOnlyList<double> offsets, ValueRange? velocities = null, SemblanceOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        (Axis time, double slowest, double fastest) = (gather.Axes[^1].Timed(), velocities?.First ?? 1000, velocities?.Last ?? 25_000);
        int rows = slowest > 0 && fastest > 1.05 * slowest && fastest < 1e4 * slowest
            ? (int)Math.Ceiling(Math.Log(fastest / slowest, Ratio)) + 3
            : throw new ArgumentException("The range of velocities must be above zero, and at least 5% wide.");
        double Velocity(double row) => slowest * Math.Pow(Ratio, row - 1);
        Grid even = Gains.Equalize().Apply(gather, threads: 1, cancellation: cancellation);
        if (even.Shape.Traces < 3 || !even.Samples.AsSpan().ContainsAnyExcept(0))
        {
            return null;
        }

        double period = Bandwidth.PeriodAboveNoise(Panel.Of(even, out _)) * time.Interval, window = options.Window ?? Math.Max(4 * time.Interval, 1.6 * period);
        (Grid scores, Grid semblance) = Scores(even, offsets, [.. Enumerable.Range(0, rows).Select(row => Velocity(row))], options with { Window = window }, period, cancellation);
        IEnumerable<Candidate> candidates =
            Peaks(scores).Select(peak => new Candidate(time.At(peak.Sample), Velocity(peak.Row), peak.Score, semblance.Trace((int)Math.Round(peak.Row))[peak.Sample]));
        List<Candidate> chain = Chain([.. candidates.Where(peak => peak.Time > 0 && peak.Semblance > 0)], 1.5 * window);
        return chain.Count == 0 ? null : Function(chain.Select(pick => (Math.Round(pick.Time, 6), FiveDigits(pick.Velocity), Math.Round(pick.Semblance, 2))));
    }

    /// <summary>
    /// Drops the picks that stray from the median of their function and its four nearest neighbours. Then a function that starts late or
    /// ends early, as at the ends of a line, goes on in proportion to those neighbours, where it would otherwise stay level.
    /// </summary>
    public static VelocityField Reconcile(VelocityField picks)
    {
        VelocityField kept = WithoutOutliers(picks.To(VelocityKind.Rms));
        return new(kept.Keys, kept.Functions.Select(entry => entry with { Function = Nearest(kept, entry).Skip(1).Aggregate(entry.Function, Extended) }));
    }

    private static IEnumerable<VelocityFunction> Nearest(VelocityField field, LocatedVelocity entry) =>
        field.Functions.OrderBy(other => other.Place.Zip(entry.Place, (a, b) => (a - b) * (a - b)).Sum()).Take(5).Select(other => other.Function);

    private static VelocityFunction Extended(VelocityFunction own, VelocityFunction other)
    {
        const double Margin = 0.2;
        IEnumerable<(double, double, double)> Borrowed(double edge, Func<double, bool> wanted) =>
            Picks(other).Where(pick => wanted(pick.Time)).Select(pick => (pick.Time, FiveDigits(pick.Velocity * own.At(edge) / other.At(edge)), 0.0));
        (double first, double last) = (own.Times[0], own.Times[^1]);
        (double Time, double Velocity, double)[] all = [.. Borrowed(first, time => time < first - Margin), .. Picks(own), .. Borrowed(last, time => time > last + Margin)];
        bool obeysDix = all.Zip(all.Skip(1)).All(pair => pair.Second.Time * Math.Pow(pair.Second.Velocity, 2) > pair.First.Time * Math.Pow(pair.First.Velocity, 2));
        return obeysDix ? Function(all) : own;
    }

    private static IEnumerable<(double Time, double Velocity, double Semblance)> Picks(VelocityFunction function) =>
        function.Times.Select((time, pick) => (time, function.Velocities[pick], function.Semblance.IsEmpty ? 1 : function.Semblance[pick]));

    private static VelocityFunction Function(IEnumerable<(double Time, double Velocity, double Semblance)> picks) =>
        new(picks.Select(pick => pick.Time), picks.Select(pick => pick.Velocity)) { Semblance = [.. picks.Select(pick => pick.Semblance)] };

    private static VelocityField WithoutOutliers(VelocityField picks)
    {
        const double Tolerance = 0.06;
        IEnumerable<LocatedVelocity> Cleaned(LocatedVelocity entry)
        {
            VelocityFunction own = entry.Function;
            VelocityFunction[] near = [.. Nearest(picks, entry)];
            bool Agrees(int pick)
            {
                // A function says nothing of times beyond its own picks. Where neighbours differ among themselves, the earth varies quickly.
                double time = own.Times[pick];
                double[] values = [.. near.Where(other => time > other.Times[0] - 0.1 && time < other.Times[^1] + 0.1).Select(other => other.At(time))];
                double median = Curves.Median(values), spread = Curves.Median(values.Select(value => Math.Abs(value - median)));
                return values.Length < 3 || Math.Abs(own.Velocities[pick] - median) <= Math.Max(Tolerance * median, 3 * spread);
            }

            int[] kept = [.. Enumerable.Range(0, own.Times.Length).Where(Agrees)];
            return kept.Length == 0 ? [] : [entry with { Function = Function(Picks(own).Where((_, pick) => kept.Contains(pick))) }];
        }

        return picks.Functions.SelectMany(Cleaned).ToArray() is [_, ..] cleaned ? new(picks.Keys, cleaned) : picks;
    }

    /// <summary>
    /// Semblance above what chance gives, times the stack's amplitude relative to the strongest nearby. Semblance alone is as high on a
    /// wavelet's side lobes as on its centre, and those lie at other velocities. Also returns the semblance itself, where noise is unlikely to reach it.
    /// </summary>
    private static (Grid Scores, Grid Semblance) Scores(
        Grid gather, IReadOnlyList<double> offsets, double[] velocities, SemblanceOptions options, double period, CancellationToken cancellation)
    {
        int samples = gather.Shape.Samples, reach = (int)(4 * options.Window!.Value / gather.Axes[^1].Interval);
        Grid scores = new(new Shape(velocities.Length, samples)), amplitudes = scores.Zeros(), significant = scores.Zeros();

        // With m independent samples in a window, noise exceeds a semblance S with a chance of about (1 - S)^(m (fold - 1) / 2). That is held to one in a million.
        float rarity = (float)(2 * Math.Log(1e6) / Math.Max(1.5, 1.6 * options.Window.Value / period));
        Semblance.Scan(gather, offsets, velocities, options, (row, sums) =>
        {
            Span<float> score = scores.Trace(row), amplitude = amplitudes.Trace(row);
            sums.Ratio(score);
            for (int t = 0; t < samples; t++)
            {
                // Noise gives a semblance of 1 / fold, and now and then several times that.
                float fold = sums.Fold[t], chance = Math.Min(0.75f, 3.5f / fold);
                significant.Trace(row)[t] = fold >= 3 && score[t] > chance && score[t] > Math.Min(0.97f, 1 - MathF.Exp(-rarity / (fold - 1))) ? score[t] : 0;
                score[t] = fold < 3 ? 0 : Math.Max(0, score[t] - chance);
                amplitude[t] = score[t] > 0 ? MathF.Sqrt(sums.Coherent[t]) / fold : 0;
            }
        }, cancellation);
        float[] strongest = new float[samples];
        for (int row = 0; row < velocities.Length; row++)
        {
            TensorPrimitives.MaxNumber<float>(strongest, amplitudes.Trace(row), strongest);
        }

        float floor = (1e-3f * TraceConditions.Peak(strongest)) + 1e-30f;
        float[] scale = [.. strongest.Select((_, t) => Math.Max(floor, TraceConditions.Peak(strongest.AsSpan(Math.Max(0, t - reach)..Math.Min(samples, t + reach + 1)))))];
        for (int row = 0; row < velocities.Length; row++)
        {
            TensorPrimitives.Multiply<float>(scores.Trace(row), amplitudes.Trace(row), scores.Trace(row));
            TensorPrimitives.Divide<float>(scores.Trace(row), scale, scores.Trace(row));
        }

        return (scores, significant);
    }

    /// <summary>The maxima over velocity that are also maxima along their ridge, and that stand clear of velocities a third higher and lower.</summary>
    private static IEnumerable<(int Sample, double Row, double Score)> Peaks(Grid scores)
    {
        const int Along = 3, Across = 3, Far = 24;
        const float Faintest = 0.005f;
        Grid turned = scores.SwapWithLast(0);
        (int rows, int samples) = (scores.Shape[0], scores.Shape[1]);
        for (int t = 0; t < samples; t++)
        {
            for (int row = 1; row < rows - 1; row++)
            {
                float score = turned.Trace(t)[row];
                float Most(int sample) => TraceConditions.Peak(turned.Trace(Math.Clamp(sample, 0, samples - 1))[Math.Max(0, row - Across)..Math.Min(rows, row + Across + 1)]);
                float Beside(int other) => other >= 0 && other < rows ? turned.Trace(t)[other] : 0;
                if (score > Faintest && score >= Beside(row - 1) && score >= Beside(row + 1) && Math.Max(Beside(row - Far), Beside(row + Far)) < 0.8f * score
                    && Enumerable.Range(t - Along, (2 * Along) + 1).All(sample => Most(sample) <= score))
                {
                    yield return (t, Curves.Summit(turned.Trace(t), row).Position, score);
                }
            }
        }
    }

    private static List<Candidate> Chain(Candidate[] candidates, double spacing)
    {
        // A step to a layer twice as fast as what lies above costs this share of the best score, so a weak peak cannot bend the chain.
        double best = candidates.Select(peak => peak.Score).DefaultIfEmpty().Max(), stiffness = 0.3 * best, toll = 0.08 * best;
        (double[] totals, int[] previous) = (new double[candidates.Length], new int[candidates.Length]);
        foreach ((int j, Candidate deep) in candidates.Index())
        {
            (totals[j], previous[j]) = (0, -1);
            foreach ((int i, Candidate shallow) in candidates.Index().TakeWhile(entry => entry.Item.Time <= deep.Time - spacing))
            {
                double layer = Math.Sqrt(((deep.Velocity * deep.Velocity * deep.Time) - (shallow.Velocity * shallow.Velocity * shallow.Time)) / (deep.Time - shallow.Time)) / shallow.Velocity;
                double total = totals[i] - (stiffness * Math.Pow(Math.Log2(layer), 2));
                (totals[j], previous[j]) = layer is >= SlowestLayer and <= FastestLayer && total > totals[j] ? (total, i) : (totals[j], previous[j]);
            }

            totals[j] += deep.Score - toll;
        }

        List<Candidate> chain = [];
        for (int at = candidates.Length > 0 ? TensorPrimitives.IndexOfMax<double>(totals) : -1; at >= 0; at = previous[at])
        {
            chain.Insert(0, candidates[at]);
        }

        return chain;
    }

    private static double FiveDigits(double value) => Math.Round(value, Math.Clamp(4 - (int)Math.Floor(Math.Log10(value)), 0, 15));

    private sealed record Candidate(double Time, double Velocity, double Score, double Semblance);
}
