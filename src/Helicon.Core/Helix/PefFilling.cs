using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Work;

namespace Helicon.Helix;

/// <summary>The settings of <see cref="PefFilling"/>.</summary>
public sealed record FillOptions
{
    /// <summary>The most conjugate-gradient iterations.</summary>
    public int Iterations { get; init; } = 200;

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>
/// The second stage of interpolation: with the known samples held fixed, finds the others that minimize the energy
/// of the filtered data (Curry, 2008, equation 2.18). The filter is applied both forwards and reversed, so that
/// the first and the last traces are treated alike. Each method returns a new grid.
/// </summary>
public static class PefFilling
{
    /// <summary>Fills with one filter.</summary>
    /// <param name="data">The data; what stands at unknown samples is ignored.</param>
    /// <param name="known">True for each recorded sample.</param>
    /// <param name="filter">A prediction-error filter.</param>
    /// <param name="options">The iterations and threads.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Grid Stationary(Grid data, ReadOnlySpan<bool> known, HelixFilter filter, FillOptions? options = null, CancellationToken cancellation = default) =>
        Nonstationary(data, known, NonstationaryFilter.Everywhere(filter, data.Shape), options, cancellation);

    /// <summary>Fills with a filter that changes from place to place.</summary>
    /// <inheritdoc cref="Stationary" path="/param"/>
    public static Grid Nonstationary(Grid data, ReadOnlySpan<bool> known, NonstationaryFilter filter, FillOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        ArgumentOutOfRangeException.ThrowIfNotEqual(known.Length, data.Samples.Length);
        if (!filter.Shape.Equals(data.Shape))
        {
            throw new ArgumentException($"The filter is for {filter.Shape} data, not {data.Shape}.", nameof(filter));
        }

        Grid result = KnownSamples.Normalized(data, known, out float scale);
        Improve(result, known, [filter, filter.Reversed()], options.Iterations, new(options.Threads, cancellation));
        return KnownSamples.Restored(result.Scale(scale), data, known);
    }

    /// <summary>Trains a stationary filter in each of many half-overlapping patches, fills each patch alone, and blends them.</summary>
    /// <param name="data">The data; what stands at unknown samples is ignored.</param>
    /// <param name="known">True for each recorded sample.</param>
    /// <param name="patch">The largest patch.</param>
    /// <param name="stencil">The filters' shape.</param>
    /// <param name="training">Complete data of the same shape to train on; null to train on the known samples.</param>
    /// <param name="estimation">The stretch and prewhitening.</param>
    /// <param name="options">The iterations and threads.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Grid InPatches(
        Grid data,
        ReadOnlySpan<bool> known,
        Shape patch,
        Stencil stencil,
        Grid? training = null,
        PefOptions? estimation = null,
        FillOptions? options = null,
        CancellationToken cancellation = default)
    {
        options ??= new();
        ArgumentOutOfRangeException.ThrowIfNotEqual(known.Length, data.Samples.Length);
        if (patch.Rank != data.Shape.Rank || (training is not null && !training.Shape.Equals(data.Shape)))
        {
            throw new ArgumentException($"The patch must have the axes, and the training data the shape, of the {data.Shape} data.");
        }

        var patching = new Patching(data.Shape, patch.Lengths, [.. patch.Lengths.Select(length => length / 2)]);
        bool[] mask = [.. known];
        PefOptions serialEstimation = (estimation ?? new()) with { Threads = 1 };
        (int, Grid) FillPatch(int index)
        {
            bool[] have = patching.Extract<bool>(mask, index);
            Grid piece = new(patching.Box, patching.Extract<float>(data.Samples, index));
            HelixFilter filter = training is null
                ? PefEstimation.Stationary(piece, stencil, have, serialEstimation, cancellation)
                : PefEstimation.Stationary(new(patching.Box, patching.Extract<float>(training.Samples, index)), stencil, [], serialEstimation, cancellation);
            return (index, Stationary(piece, have, filter, options with { Threads = 1 }, cancellation));
        }

        Grid result = data.Zeros();
        foreach ((int index, Grid piece) in new Workers(options.Threads, cancellation).InOrder(Enumerable.Range(0, patching.Count), FillPatch))
        {
            patching.AddTapered(piece.Samples, index, result.Samples);
        }

        return KnownSamples.Restored(result, data, known);
    }

    /// <summary>Moves the unknown samples of <paramref name="data"/> on from the values that they have.</summary>
    internal static void Improve(Grid data, ReadOnlySpan<bool> known, IReadOnlyList<NonstationaryFilter> filters, int iterations, Workers workers)
    {
        int samples = data.Shape.Samples;
        var traces = new List<int>();
        var held = new List<bool>();
        for (int trace = 0; trace < data.Shape.Traces; trace++)
        {
            if (known.Slice(trace * samples, samples).Contains(false))
            {
                traces.Add(trace);
                held.AddRange(known.Slice(trace * samples, samples));
            }
        }

        if (traces.Count == 0)
        {
            return;
        }

        var convolution = new NonstationaryConvolution(filters, [.. traces], workers);
        float[] excess = new float[held.Count];
        var options = new SolverOptions<float> { Iterations = iterations, Fixed = held.Contains(true) ? held.ToArray() : default };
        ConjugateGradients.Solve(convolution, convolution.ApplyToAll(data.Samples), excess, options, cancellation: workers.Cancellation);
        for (int row = 0; row < traces.Count; row++)
        {
            TensorPrimitives.Subtract(data.Trace(traces[row]), excess.AsSpan(row * samples, samples), data.Trace(traces[row]));
        }
    }
}
