using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Moveout;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>How the near offsets of a marine line are made.</summary>
public enum NearOffsetMethod
{
    /// <summary>A blend of the copy, the parabolas and the filters at each frequency, as withheld offsets suggest.</summary>
    Auto,

    /// <summary>The parabolas' estimate, adjusted by filters in time and offset that are learned from each shot's pseudo-primaries.</summary>
    Th,

    /// <summary>The same with filters in time, offset and source.</summary>
    Ths,

    /// <summary>The same with filters in offset and source at each frequency.</summary>
    Fhs,

    /// <summary>The few parabolas that fit each midpoint's nearest traces.</summary>
    Radon,

    /// <summary>The nearest trace of the same midpoint, with its moveout changed.</summary>
    Copy,

    /// <summary>The pseudo-primaries themselves, at the amplitude of the data.</summary>
    Substitute,
}

/// <summary>The settings of <see cref="NearOffsets"/>.</summary>
public sealed record NearOffsetOptions
{
    /// <summary>How the traces are made.</summary>
    public NearOffsetMethod Method { get; init; }

    /// <summary>The moveout that is taken out first. The default is a constant velocity: the one that best stacks the nearest offsets.</summary>
    public VelocityFunction? Velocity { get; init; }

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>A line that reaches zero offset.</summary>
/// <param name="Data">Shots by offsets by time: the new traces, and then the recorded ones bit for bit.</param>
/// <param name="Added">The new traces in each shot.</param>
/// <param name="Velocity">The moveout that was taken out.</param>
/// <param name="WithheldSnr">The score in dB for making the nearest few recorded offsets from the rest; null if there are too few.</param>
/// <param name="Faults">The recorded traces that were kept from spoiling the new ones, by their index in the input.</param>
public sealed record ExtendedLine(Grid Data, int Added, VelocityFunction Velocity, double? WithheldSnr, IReadOnlyDictionary<int, TraceFault> Faults);

/// <summary>Extends a marine line from its nearest recorded offset to zero (Curry, 2008, chapter 4).</summary>
public static class NearOffsets
{
    /// <summary>Returns the line with traces added to each shot, at the same interval, as far as the one nearest to zero offset.</summary>
    /// <param name="line">As for <see cref="PseudoPrimaries.Of"/>.</param>
    /// <param name="options">The method and the velocity.</param>
    /// <param name="progress">Receives the fraction done.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static ExtendedLine Extend(Grid line, NearOffsetOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        (int gap, Grid scaled, var workers) = (Gap(line), line.Copy(), new Workers(options.Threads, cancellation));
        (int recorded, float scale) = (line.Shape[1], scaled.Normalize());
        _ = gap > 0 ? 0 : throw new SeismicDataException("The offsets reach zero already.");
        Dictionary<int, TraceFault> faults = Screening.CleanGathers(scaled, workers);
        VelocityFunction velocity = options.Velocity ?? WaterVelocity(scaled, workers);
        NearOffsetMethod[] methods = options.Method == NearOffsetMethod.Auto ? [NearOffsetMethod.Copy, NearOffsetMethod.Radon, NearOffsetMethod.Fhs] : [options.Method];
        Grid[] estimates = Array.ConvertAll(methods, new GapFilling(scaled, gap, velocity, workers).Fill);
        progress?.Report(0.5);
        (var blend, int withheld) = (new Blend(methods.Length > 1 ? [0.1, 0.4, 0.5] : [1]), Math.Min(Math.Min(gap, 6), recorded - 8));
        if (withheld > 0)
        {
            var trial = new GapFilling(Channels(scaled, withheld, recorded - withheld), gap + withheld, velocity, workers);
            (Grid[] guesses, Grid truth) = (Array.ConvertAll(methods, method => Channels(trial.Fill(method), gap, withheld)), Channels(scaled, 0, withheld));
            Enumerable.Range(0, truth.Shape.Traces).Where(trace => truth.Trace(trace).ContainsAnyExcept(0)).ToList().ForEach(trace => blend.Observe(guesses, truth, trace));
        }

        double[] weights = blend.Choose(coarser: true).Weights;
        progress?.Report(1);
        return new(Joined(Blend.Apply(estimates, weights, scale), line), gap, velocity, blend.Signal > 0 ? 10 * Math.Log10(blend.Signal / blend.Error(weights, 1)) : null, faults);
    }

    /// <summary>A line with some nearer offsets before its own.</summary>
    internal static Grid Joined(Grid near, Grid line)
    {
        Grid joined = Channels(line, -near.Shape[1], near.Shape[1] + line.Shape[1]);
        for (int trace = 0; trace < near.Shape.Traces; trace++)
        {
            near.Trace(trace).CopyTo(joined.Trace((trace / near.Shape[1] * joined.Shape[1]) + (trace % near.Shape[1])));
        }

        return joined;
    }

    /// <summary>Checks a line, and returns the number of offsets that fit between its first and zero.</summary>
    internal static int Gap(Grid line) =>
        line.Shape.Rank == 3 && line.Shape[1] >= 4 && line.Axes[1] is { Step: > 0 } offsets && offsets.Origin > -offsets.Interval / 2 && line.Axes[2].Timed().Origin == 0
        ? (int)Math.Floor((offsets.Origin / offsets.Interval) + 0.5 - 1e-6)
        : throw new SeismicDataException($"A line is shots by four or more rising offsets by time from zero, with the steps of those axes; this is {line.Shape}.");

    /// <summary>A run of offsets of every shot. Those that were not recorded are zero.</summary>
    internal static Grid Channels(Grid line, int first, int count)
    {
        var part = new Grid([line.Axes[0], line.Axes[1] with { Length = count, Origin = line.Axes[1].At(first) }, line.Axes[2]],
            new float[new Shape(line.Shape[0], count, line.Shape.Samples).Count]);
        for (int trace = 0; trace < part.Shape.Traces; trace++)
        {
            (first + (trace % count) is >= 0 and int channel && channel < line.Shape[1] ? line.Trace((trace / count * line.Shape[1]) + channel) : []).CopyTo(part.Trace(trace));
        }

        return part;
    }

    /// <summary>How many shots further on the midpoint of a channel lies than its source.</summary>
    internal static int Skew(Grid line, int channel) => line.Axes[0].Step is { } step and not 0 ? (int)Math.Round(line.Axes[1].At(channel) / 2 / step) : 0;

    /// <summary>The velocity that stacks the nearest offsets of a few midpoints best, where the sea floor is strongest. The range serves metres and feet.</summary>
    private static VelocityFunction WaterVelocity(Grid line, Workers workers)
    {
        const double Slowest = 1200, Ratio = 1.01;
        (int shots, int channels) = (line.Shape[0], Math.Min(line.Shape[1], 8));
        int[] traces =
        [
            .. from part in Enumerable.Range(1, 5)
               from channel in Enumerable.Range(0, channels)
               select (Math.Clamp((part * shots / 6) + Skew(line, channels / 2) - Skew(line, channel), 0, shots - 1) * line.Shape[1]) + channel,
        ];
        (var gathers, float[] scores) = (new Grid([new(5), line.Axes[1] with { Length = channels }, line.Axes[2]], line.Picked(traces, new(traces.Length)).Samples), new float[180]);
        workers.For(scores.Length, step =>
        {
            // Stretch adds energy, so the stack's is divided by that of the corrected traces; and a mute takes some away, which counts against it.
            Grid flat = NormalMoveout.Correct(VelocityField.Constant(Slowest * Math.Pow(Ratio, step)), new() { Stretch = 1 }).Apply(gathers, threads: 1), stacks =
                new(new Shape(5, line.Shape.Samples));
            for (int trace = 0; trace < traces.Length; trace++)
            {
                TensorPrimitives.Add(stacks.Trace(trace / channels), flat.Trace(trace), stacks.Trace(trace / channels));
            }

            scores[step] = (float)(Sums.Energy(stacks.Samples) / Math.Max(Sums.Energy(flat.Samples), Sums.Energy(gathers.Samples)));
        });
        return scores.Max() > 0 ? new([0], [Math.Round(Slowest * Math.Pow(Ratio, Curves.Summit(scores, Array.IndexOf(scores, scores.Max())).Position))])
            : throw new SeismicDataException("No reflection shows the velocity of the water. Give it with --velocity.");
    }
}
