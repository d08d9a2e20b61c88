using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Interpolation.Fx;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>Turns a best estimate into one of many equally likely ones, by adding a random error with the data's own slopes and the expected energy.</summary>
internal sealed class Realizations(int seed, Bandwidth band, int samples)
{
    private readonly FxEstimator _filters = new(new(), band, samples);

    /// <param name="filled">The estimate, which is changed.</param>
    /// <param name="given">The recorded traces, on the same grid.</param>
    /// <param name="known">True for each of those.</param>
    /// <param name="errors">The error energy to expect in each of the others.</param>
    /// <param name="places">The index of each trace in the whole result.</param>
    /// <param name="workers">The threads.</param>
    public void Add(Grid filled, Grid given, bool[] known, float[] errors, int[] places, Workers workers)
    {
        for (int trace = 0; trace < known.Length; trace++)
        {
            (known[trace] ? given.Trace(trace) : []).CopyTo(filled.Trace(trace));
        }

        Grid change = _filters.Perturbation(filled, known, Array.ConvertAll(places, place => SeededRandom.Mixed(seed, place)), workers).MutedLike(filled);
        foreach (int trace in Enumerable.Range(0, known.Length).Where(trace => !known[trace]))
        {
            double wanted = float.IsFinite(errors[trace]) ? errors[trace] : throw new SeismicDataException("Too few traces are live to measure the error, which a realization needs.");
            float gain = Sums.Energy(change.Trace(trace)) is > 0 and double energy ? (float)Math.Sqrt(wanted / energy) : 0;
            TensorPrimitives.MultiplyAdd(change.Trace(trace), gain, filled.Trace(trace), filled.Trace(trace));
        }
    }
}
