using Helicon.Data;
using Helicon.Helix;
using Helicon.Interpolation.Fourier;
using Helicon.Interpolation.Tiles;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation.Fx;

/// <summary>
/// Fills tiles with complex prediction-error filters on frequency slices. A plane wave has the same wavenumber at frequency f on the
/// fine grid as at f / N on one N times coarser, so for a factor the filters are learned there (Spitz, 1991).
/// </summary>
internal sealed class FxEstimator(FxMethod method, Bandwidth band, int samples) : ITileEstimator
{
    // The plane waves that a default filter can follow.
    private const int Waves = 3;
    private readonly TimeWindows _windows = new(samples, method.Window ?? (method.Variation == PefVariation.None ? 2 * samples : 10 * band.Period), band.Highest);
    private readonly FourierEstimator _first = new(new(), band, samples);

    public (int[] Size, int[] Overlap) Tiles(Refinement refinement, double recordedShare)
    {
        int axes = refinement.Coarse.Lengths.Count(length => length > 1);
        if (method.Variation == PefVariation.Patches)
        {
            int[] patch = [.. refinement.Factors.Select((factor, axis) => method.Patch is null ? axes > 2 ? 8 : 15 : Math.Max(3, ((method.Patch[axis] - 1) / factor) + 1))];
            return (patch, Array.ConvertAll(patch, length => (length + 1) / 2));
        }

        // Short axes are taken whole, and the rest share what is left of about eight million samples.
        (int[] size, double room) = (new int[refinement.Factors.Length], (1 << 23) / (double)samples);
        foreach ((int done, int axis) in Enumerable.Range(0, size.Length).OrderBy(axis => refinement.Fine[axis]).Index())
        {
            size[axis] = Math.Max(8, (int)(Math.Pow(room, 1.0 / (size.Length - done)) / refinement.Factors[axis]));
            room /= Math.Min(refinement.Fine[axis], size[axis] * refinement.Factors[axis]);
        }

        return (size, Array.ConvertAll(size, length => Math.Clamp(length / 4, 2, 12)));
    }

    public Grid Fill(Tile tile, Workers workers)
    {
        if (tile.Training is not null)
        {
            return Improve(tile.Refinement.Spread(tile.Data), tile.FineKnown(), tile.Training, method.Iterations ?? 40, workers);
        }

        Grid data = tile.Data;
        if (tile.Known.Contains(false))
        {
            data = TileRestorer.FillWhole(_first, tile with { Factors = Array.ConvertAll(tile.Factors, _ => 1) }, workers);
            data = Improve(data, tile.Known, data, method.Iterations ?? 10, workers);
        }

        // Each stage refines one axis by one prime. The lowest frequencies of a window hold little to learn a large factor from, and
        // traces that have no recorded neighbour along any axis would converge slowly.
        for (int[] left = tile.Factors; left.Max() > 1;)
        {
            int along = Array.LastIndexOf(left, left.Max()), prime = Enumerable.Range(2, left[along]).First(divisor => left[along] % divisor == 0);
            int[] stage = [.. left.Select((_, axis) => axis == along ? prime : 1)];
            left = [.. left.Zip(stage, (factor, done) => factor / done)];
            var refinement = new Refinement(data.Shape.Spatial, stage);
            bool[] known = refinement.Spread(Array.ConvertAll(new bool[data.Shape.Traces], _ => true));
            data = Run(refinement.Spread(data), known, data, prime, Array.ConvertAll(stage, factor => prime / factor), left, workers,
                (filling, spectra, row) => filling.Fill(spectra, row, method.Iterations ?? (6 * prime)));
        }

        return data;
    }

    /// <summary>Moves the traces that are not known on from their values, with filters learned from data of the same shape.</summary>
    public Grid Improve(Grid data, bool[] known, Grid training, int iterations, Workers workers) =>
        Run(data, known, training, 1, Ones(data), Ones(data), workers, (filling, spectra, row) => filling.Fill(spectra, row, iterations));

    /// <summary>Returns, in the traces that are not known, a random field with the local slopes and spectrum of filled data. Its size is arbitrary.</summary>
    /// <param name="filled">The data.</param>
    /// <param name="known">True for each recorded trace.</param>
    /// <param name="seeds">A seed for each trace, so that tiles agree where they overlap.</param>
    /// <param name="workers">The threads.</param>
    public Grid Perturbation(Grid filled, bool[] known, int[] seeds, Workers workers) => Run(filled, known, filled, 1, Ones(filled), Ones(filled), workers, (filling, spectra, row) =>
        filling.Perturb(spectra, row, 20, (filter, trace) =>
        {
            Span<float> turns = stackalloc float[Lanes.Count];
            for (int lane = 0; lane < turns.Length; lane++)
            {
                turns[lane] = (float)SeededRandom.Mixed(seeds[trace], filter, (row / _windows.Frequencies * Lanes.Count) + lane, row % _windows.Frequencies) / int.MaxValue;
            }

            return Pair.Turned(new(turns));
        }));

    private static int[] Ones(Grid data) => [.. data.Shape.Spatial.Lengths.Select(_ => 1)];

    /// <param name="data">The traces, with the values to start from in those that are not known.</param>
    /// <param name="known">True for each that stays.</param>
    /// <param name="training">What the filters are learned from.</param>
    /// <param name="lower">How many times lower the frequency is there.</param>
    /// <param name="stretch">What the lags are multiplied by there.</param>
    /// <param name="later">The factors that are still to come, which the sizes of patches allow for.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="work">Changes one row of the spectra.</param>
    private Grid Run(Grid data, bool[] known, Grid training, int lower, int[] stretch, int[] later, Workers workers, Action<SliceFilling, Pair[][], int> work)
    {
        (Shape space, Shape source, TimeWindows padded) = (data.Shape.Spatial, training.Shape.Spatial, _windows.Padded(lower));
        int axes = space.Lengths.Count(length => length > 1);
        int[] patch = [.. space.Lengths.Select((length, axis) => method.Variation != PefVariation.Smooth ? length : Math.Max(1, (method.Patch?[axis] / later[axis]) ?? 4))];

        // Low frequencies show slopes only faintly, so they are pooled widely, and most of all across the axis that is being refined.
        double[] radius = [.. patch.Select((size, axis) => ((method.Radius?[axis] / later[axis]) ?? (lower == 1 ? 10 : stretch[axis] > 1 ? 64 : axes > 1 ? 32 : 24)) / size)];
        FilterLayout[] layouts = [.. Stencils(source, stretch).Select(stencil => new FilterLayout(stencil, source, stretch, space, known, patch))];
        if (layouts.Length == 0 || layouts.Any(layout => layout.Learning[0].Equations.Length == 0))
        {
            throw new SeismicDataException($"There are too few traces, {source}, to learn the filter from.");
        }

        Pair[][] spectra = new Pair[known.Length][], learned = new Pair[source.Count][];
        workers.For(known.Length, _windows.CreateScratch, (trace, scratch) => spectra[trace] = _windows.Analyze(data.Trace(trace), scratch));
        workers.For(learned.Length, padded.CreateScratch, (trace, scratch) => learned[trace] = training == data ? spectra[trace] : padded.Analyze(training.Trace(trace), scratch));
        workers.For(_windows.Groups * _windows.Frequencies, () => new SliceFilling(layouts, known, source.Count, radius), (row, filling) =>
        {
            filling.Learn(learned, row);
            work(filling, spectra, row);
        });
        Grid filled = data.Copy();
        workers.For(known.Length, _windows.CreateScratch, (trace, scratch) =>
        {
            if (!known[trace])
            {
                filled.Trace(trace).Clear();
                _windows.Synthesize(spectra[trace], 1, filled.Trace(trace), scratch);
            }
        });
        return filled;
    }

    /// <summary>
    /// One filter in several dimensions vanishes on a whole surface of wavenumbers. One along each axis vanishes only at points, and costs far
    /// less. A stage needs only that along its own axis.
    /// </summary>
    private IEnumerable<Stencil> Stencils(Shape training, int[] stretch) => method.Filter is { } size ? [Stencil.Box([.. size])]
        : Enumerable.Range(0, training.Rank).Where(axis => training[axis] > 1 && stretch[axis] == 1).Select(axis =>
            Stencil.Box([.. training.Lengths.Select((length, other) => other == axis ? 1 + Math.Clamp(2 * length / 3, 1, Waves) : 1)]));
}
