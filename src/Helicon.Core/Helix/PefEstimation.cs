using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Helix;

/// <summary>
/// Finds prediction-error filters (PEFs): the coefficients a that minimize |d + Σ a[k] d(p - lag[k])|² over the
/// training data d (Curry, 2008, chapter 2). Only equations made wholly of known samples take part.
/// </summary>
public static class PefEstimation
{
    // The share of the whole array's equations in every local filter: too small to matter where there are
    // local data, and all that there is inside a wide gap or a mute.
    private const float GlobalShare = 1e-4f;

    /// <summary>Finds one filter for all the data.</summary>
    /// <param name="training">The training data.</param>
    /// <param name="stencil">The filter's shape.</param>
    /// <param name="known">True for each sample that may be trained on; empty for all.</param>
    /// <param name="options">The stretch, prewhitening and threads.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="SeismicDataException">There are fewer complete equations than coefficients.</exception>
    public static HelixFilter Stationary(
        Grid training, Stencil stencil, ReadOnlySpan<bool> known = default, PefOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        Shape shape = training.Shape;
        var patches = new MicroPatches(shape, [.. shape.Lengths[..^1].Select(_ => 8), Math.Min(32, LaneLayout.Groups(shape.Samples))]);
        float[] products = Products(training, stencil, known, options, patches, new(options.Threads, cancellation));
        float[] total = LagProducts.Total(products, LagProducts.Entries(stencil));
        return new(stencil, Solve(total, stencil, options.Prewhitening, Workers.Serial).AsSpan(1));
    }

    /// <summary>
    /// Finds a filter for each micro-patch. The patches' normal equations are smoothed over their neighbours and then
    /// solved directly, so each filter is the weighted least-squares fit to the data around it.
    /// </summary>
    /// <inheritdoc cref="Stationary" path="/param"/>
    /// <inheritdoc cref="Stationary" path="/exception"/>
    public static NonstationaryFilter Nonstationary(
        Grid training, Stencil stencil, ReadOnlySpan<bool> known = default, PefOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var workers = new Workers(options.Threads, cancellation);
        int rank = training.Shape.Rank, entries = LagProducts.Entries(stencil);
        var patches = new MicroPatches(training.Shape, options.MicroPatch ?? [.. Enumerable.Repeat(2, rank - 1), 8]);
        IReadOnlyList<double> radius = options.Radius ?? [.. Enumerable.Repeat(8.0, rank - 1), 40], apex = options.Apex ?? new double[rank];
        if (radius.Count != rank || apex.Count != rank || !radius.All(length => length > 0) || !apex.All(double.IsFinite))
        {
            throw new ArgumentException($"The radius (above zero) and the apex need one entry for each of the {rank} axes.", nameof(options));
        }

        float[] products = Products(training, stencil, known, options, patches, workers);
        float[] total = LagProducts.Total(products, entries);
        double[] inPatches = [.. radius.Select((length, axis) => length / patches.Size[axis])];
        if (options.Smoothing == FilterSmoothing.Radial)
        {
            products = RadialSmoothing.Apply(products, patches, radius, apex, workers);

            // A line one patch wide holds too few equations, so it takes in its neighbours.
            inPatches = [.. inPatches.Select(length => Math.Min(length, 2))];
        }

        Smoothing.Triangle(products, [.. patches.Counts.Lengths, entries], inPatches);
        for (int start = 0; start < products.Length; start += entries)
        {
            Span<float> patch = products.AsSpan(start, entries);
            TensorPrimitives.MultiplyAddEstimate(total, GlobalShare / patches.Counts.Count, patch, patch);
        }

        return new(stencil, patches, Solve(products, stencil, options.Prewhitening, workers));
    }

    /// <summary>The normal equations of each micro-patch, summed over the grids.</summary>
    private static float[] Products(Grid training, Stencil stencil, ReadOnlySpan<bool> known, PefOptions options, MicroPatches patches, Workers workers)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Grids.Append(options.Stretch).Min(), 1);
        ArgumentOutOfRangeException.ThrowIfNegative(options.Prewhitening);
        (Grid data, bool[] mask, float[]? sums, long equations) = (KnownSamples.Normalized(training, known, out _), [.. known], null, 0);
        IReadOnlyList<int> scales = options.Grids.Count > 0 ? options.Grids : MultiGrid.Scales(data, mask, stencil);
        foreach (int scale in scales)
        {
            ((Grid binned, bool[] reached), Stencil stretched) = (MultiGrid.Binned(data, mask, scale), stencil.Scaled(options.Stretch * scale));
            float[] weights = LagProducts.CompleteEquations(data.Shape, stretched, reached), products = LagProducts.Accumulate(binned, stretched, weights, patches, workers);
            equations += (long)Sums.Energy(weights);

            // Each grid has a say in proportion to how well it can be predicted, and a coarser one counts each sample once for every shift.
            float say = scales.Count == 1 ? 1 : 1 / (scale * Unpredicted(LagProducts.Total(products, LagProducts.Entries(stencil)), stencil));
            TensorPrimitives.Multiply(products, say, products);
            TensorPrimitives.Add<float>(products, sums ?? new float[products.Length], products);
            sums = products;
        }

        return equations >= stencil.Count
            ? sums!
            : throw new SeismicDataException(
                $"The filter has {stencil.Count} coefficients but fits on known samples in only {equations} places. Use a smaller filter, stretch it over regularly missing traces, or train on several grids.");
    }

    /// <summary>The share of the energy that the best filter leaves, and a little more.</summary>
    private static float Unpredicted(float[] total, Stencil stencil)
    {
        float[] filter = Solve(total, stencil, 1e-3f, Workers.Serial);
        return 0.003f + (Math.Abs(total[^1] + Enumerable.Range(0, stencil.Count).Sum(k => filter[k + 1] * total[LaneSymmetric.RowStart(stencil.Count) + k])) / (total[^1] + 1e-20f));
    }

    private static float[] Solve(float[] products, Stencil stencil, float prewhitening, Workers workers)
    {
        int entries = LagProducts.Entries(stencil), count = products.Length / entries, taps = stencil.Count + 1;
        float[] coefficients = new float[count * taps];
        workers.For(LaneLayout.Groups(count), () => (new Lanes[entries], new Lanes[taps]), (group, scratch) =>
        {
            (Lanes[] matrix, Lanes[] filter) = scratch;
            int first = group * Lanes.Count, lanes = Math.Min(Lanes.Count, count - first);
            Array.Clear(matrix);
            LaneLayout.Interleave(products.AsSpan(first * entries, lanes * entries), matrix);
            Lanes energy = new(1e-20f);
            for (int tap = 0; tap < taps; tap++)
            {
                energy += matrix[LaneSymmetric.RowStart(tap) + tap] / taps;
            }

            // Below a few parts in a million, single-precision rounding would decide the answer.
            for (int tap = 0; tap < taps; tap++)
            {
                matrix[LaneSymmetric.RowStart(tap) + tap] += energy * Math.Max(prewhitening, 4e-6f);
            }

            LaneSymmetric.Regress(matrix, filter.AsSpan(1), energy * 1e-6f);
            filter[0] = Lanes.One;
            for (int tap = 1; tap < taps; tap++)
            {
                filter[tap] = -filter[tap];
            }

            LaneLayout.Separate(filter, coefficients.AsSpan(first * taps, lanes * taps));
        });
        return coefficients;
    }
}
