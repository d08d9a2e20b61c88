using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Interpolation.Tiles;

/// <summary>Restores one tile, and predicts the error of each trace from a rehearsal on withheld ones.</summary>
internal static class TileRestorer
{
    private const int FewestRecorded = 6;

    /// <summary>Only the traces that were not recorded mean anything. Without enough traces for a trial, the errors are NaN and there is no forecast.</summary>
    public static (Grid Filled, float[] Errors, Forecast? Forecast) Restore(ITileEstimator estimator, Tile tile, Workers workers)
    {
        (Grid filled, bool[] known) = (estimator.Fill(tile, workers), tile.FineKnown());
        Mute(tile, filled);
        float[] errors = Shortfalls(tile, filled);
        (double signal, double error, double modelled) = Rehearse(estimator, tile, workers);
        errors = Array.ConvertAll(errors, shortfall => (float)(shortfall * error / modelled));
        if (!tile.IsRefined && signal > 0)
        {
            int[] missing = [.. Enumerable.Range(0, known.Length).Where(trace => !known[trace])];
            error = missing.Sum(trace => (double)errors[trace]);
            signal = missing.Sum(trace => Sums.Energy(filled.Trace(trace))) + error;
        }

        return (filled, errors, signal > 0 ? new(signal, error, new Dictionary<string, double>(), 1) : null);
    }

    /// <summary>Returns the energies of some withheld traces, of the errors in estimates of them, and of their shortfalls; zeros if there are too few.</summary>
    public static (double Signal, double Error, double Shortfall) Rehearse(ITileEstimator estimator, Tile tile, Workers workers)
    {
        (double signal, double error, double modelled) = (0, 0, 0);
        if (Rehearsal(tile) is var (given, truths))
        {
            try
            {
                Grid guesses = estimator.Fill(given, workers);
                float[] shortfalls = Shortfalls(given, guesses);
                foreach ((int trace, int truth) in truths)
                {
                    double energy = Sums.Energy(tile.Data.Trace(truth));
                    (signal, modelled) = (signal + energy, modelled + shortfalls[trace]);
                    error += Math.Max(1e-9 * energy, energy + Sums.Energy(guesses.Trace(trace)) - (2 * Sums.Dot(guesses.Trace(trace), tile.Data.Trace(truth))));
                }
            }
            catch (SeismicDataException)
            {
                // Withholding can leave a filter too few equations. That costs the forecast, not the result.
            }
        }

        return (signal, error, modelled);
    }

    /// <summary>Fills data of any size in the estimator's own tiles, without trials. The recorded traces are kept.</summary>
    public static Grid FillWhole(ITileEstimator estimator, Tile whole, Workers workers)
    {
        (var tiling, Grid result, bool[] recorded, int samples) = (new Tiling(estimator, whole.Refinement, whole.Known), whole.Refinement.Spread(whole.Data), whole.FineKnown(), whole.Data.Shape.Samples);
        using var mosaic = new Mosaic(tiling.Fine, samples, 0, (index, share) =>
        {
            int[] members = tiling.Coarse.Traces(index);
            bool[] known = Array.ConvertAll(members, trace => whole.Known[trace]);
            return known.Contains(true) ? new(estimator.Fill(new(whole.Data.Picked(members, tiling.Box), known, whole.Factors), share), new float[tiling.Fine.Box.Count]) : null;
        }, new(workers), null);
        foreach (int[] traces in Enumerable.Range(0, recorded.Length).Chunk(64))
        {
            float[] blended = mosaic.Blend(traces).Samples;
            foreach ((int row, int trace) in traces.Index().Where(entry => !recorded[entry.Item]))
            {
                blended.AsSpan(row * samples, samples).CopyTo(result.Trace(trace));
            }
        }

        return result;
    }

    /// <summary>
    /// A good estimate is weaker than the truth by the energy of its error. So each trace's error is taken to be in proportion to how far
    /// it falls short of the recorded traces around it, and to their own energy.
    /// </summary>
    public static float[] Shortfalls(Tile tile, Grid filled) =>
        [.. Around(tile, trace => (float)Sums.Energy(tile.Data.Trace(trace)), float.Lerp).Select((usual, trace) =>
            (0.2f * usual) + Math.Max(0, usual - (float)Sums.Energy(filled.Trace(trace))))];

    private static float[] Around(Tile tile, Func<int, float> measure, Func<float, float, float, float> mix) =>
        Nearby.Fill(tile.Refinement.Spread([.. tile.Known.Select((known, trace) => known ? measure(trace) : float.NaN)], float.NaN), tile.Refinement.Fine, mix);

    /// <summary>A new trace is zero above the shallowest mute of the recorded traces around it, and below the deepest.</summary>
    private static void Mute(Tile tile, Grid filled)
    {
        float[] tops = Around(tile, trace => tile.Data.Trace(trace).IndexOfAnyExcept(0), (a, b, _) => Math.Min(a, b));
        float[] bottoms = Around(tile, trace => tile.Data.Trace(trace).LastIndexOfAnyExcept(0) + 1, (a, b, _) => Math.Max(a, b));
        for (int trace = 0; trace < tops.Length; trace++)
        {
            filled.Trace(trace)[..Math.Max(0, (int)tops[trace])].Clear();
            filled.Trace(trace)[(int)bottoms[trace]..].Clear();
        }
    }

    /// <summary>Returns a smaller task like the real one, and for each withheld trace its index in that task's result and in the tile.</summary>
    private static (Tile Given, (int Trace, int Truth)[] Withheld)? Rehearsal(Tile tile)
    {
        (Shape space, int[] recorded) = (tile.Space, [.. Enumerable.Range(0, tile.Known.Length).Where(trace => tile.Known[trace])]);
        if (recorded.Length < FewestRecorded)
        {
            return null;
        }

        if (tile.IsRefined)
        {
            // No recorded trace lies between the others, so the task is repeated at twice the recorded spacing.
            int[] factors = [.. tile.Factors.Select((factor, axis) => factor > 1 && space[axis] > 2 ? 2 : 1)];
            var half = new Refinement(new([.. space.Lengths.Zip(factors, (length, factor) => ((length - 1) / factor) + 1)]), factors);
            int[] places = [.. Enumerable.Range(0, half.Fine.Count).Select(trace => space.Index(half.Fine.Position(trace)))], kept =
                Array.ConvertAll(half.FineIndices(), trace => places[trace]);
            var given = new Tile(tile.Data.Picked(kept, half.Coarse), Array.ConvertAll(kept, trace => tile.Known[trace]), factors)
            {
                Training = tile.Training?.Picked(Array.ConvertAll(places, tile.Refinement.FineIndex), half.Fine),
            };
            bool[] stays = half.Spread(Array.ConvertAll(kept, _ => true));
            return given.IsRefined && given.Known.Contains(true) ? (given, [.. places.Index().Where(entry => !stays[entry.Index] && tile.Known[entry.Item])]) : null;
        }

        // Where few traces are missing, their own pattern is moved across the tile, so that gaps are tried as gaps.
        int[] withheld = Array.FindAll(recorded, trace => !tile.Known[space.Index([.. space.Position(trace).Select((index, axis) => (index + (space[axis] / 2)) % space[axis])])]);
        if (withheld.Length < 3 || withheld.Length > 0.3 * recorded.Length)
        {
            new SeededRandom(0).Shuffle<int>(recorded);
            withheld = recorded[..((recorded.Length + 7) / 8)];
        }

        Panel rest = new Panel(tile.Data, tile.Known, tile.Factors).Without(withheld);
        return (tile with { Data = rest.Data, Known = rest.Known }, Array.ConvertAll(withheld, trace => (trace, trace)));
    }
}
