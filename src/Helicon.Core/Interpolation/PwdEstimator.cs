using Helicon.Data;
using Helicon.Helix;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.PlaneWaves;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>Fills a panel with plane-wave destructors: one along each spatial axis, or a cascade of two for crossing events.</summary>
internal sealed class PwdEstimator(PwdMethod method, Bandwidth band)
{
    /// <param name="panel">The data.</param>
    /// <param name="first">A filled panel to measure slopes on and start from, or null to use the recorded traces alone.</param>
    /// <param name="workers">The threads to use.</param>
    public Grid Fill(Panel panel, Grid? first, Workers workers)
    {
        if (method.Slopes is not (1 or 2))
        {
            throw new ArgumentException($"There may be one slope or two, not {method.Slopes}.");
        }

        _ = method.Training == TrainingData.MultiGrid ? throw new ArgumentException("Multi-grid training is for the method pef.") : 0;
        Shape shape = panel.Data.Shape;
        LinearOperator<float> Along(int axis)
        {
            var pairs = new TracePairs(shape, axis);
            var options = new SlopeOptions { Axis = axis, Order = method.Order, Radius = method.Radius, Threads = workers.Threads };
            float[][] slopes = (panel.Training ?? first) is null && panel.IsRefined ? DeAliased(panel, options, workers)
                : Measured(panel.Training ?? first ?? panel.Data, options, workers);
            var filter = AllPass.For(method.Order, 1, slopes);

            // Pairs of recorded traces cannot change, so they are left out.
            bool Changes(int trace, int span) =>
                pairs.Position(trace) + span < pairs.Length && Enumerable.Range(0, span + 1).Any(step => !panel.Known[trace + (step * pairs.Stride)]);
            var outer = new Destructor(slopes[0], pairs, filter, 1, workers, trace => Changes(trace, slopes.Length));
            return slopes.Length == 1 ? outer : Cascade.Of(outer, new Destructor(slopes[1], pairs, filter, 1, workers), 2 * filter.Order);
        }

        LinearOperator<float> destroy = Operators.Stack<float>([.. Enumerable.Range(0, shape.Rank - 1).Select(Along)]);
        Grid filled = (first ?? panel.Data).Copy();
        int iterations = method.Iterations ?? (first is null || panel.Training is not null || method.Slopes == 2 ? 200 : 10);
        bool[] known = panel.KnownSamples();
        ConjugateGradients.Solve<float>(destroy, new float[destroy.DataShape.Count], filled.Samples,
            new() { Iterations = iterations, Fixed = known }, cancellation: workers.Cancellation);

        // The filters have zeros near the Nyquist frequency, where noise can grow unchecked.
        return band.Highest > 0.45
            ? filled
            : KnownSamples.Restored(filled.With(SpectralFilter.LowPass(shape, band.Highest, 1.2 * band.Highest).Apply(filled.Samples)), panel.Data, known);
    }

    private float[][] Measured(Grid data, SlopeOptions options, Workers workers)
    {
        var fit = SlopeFit.For(data, [], options, workers.Cancellation, radiusScale: method.Slopes);
        if (method.Slopes == 1)
        {
            return [fit.One()];
        }

        (float[] greater, float[] lesser) = fit.Two(distrustSteeper: options.Stretch > 1);
        return [greater, lesser];
    }

    /// <summary>
    /// Fomel's sequence: measure on the recorded traces with the filter stretched by the factor, distrust the second slope,
    /// which may be an alias, measure it again starting from the first, and scale both down to the fine grid.
    /// </summary>
    private float[][] DeAliased(Panel panel, SlopeOptions options, Workers workers)
    {
        (Grid coarse, int[] phase) = panel.Coarse();
        int factor = panel.Factors[options.Axis!.Value];
        options = options with
        {
            Stretch = factor,
            Radius = options.Radius?.Select((length, axis) => axis < phase.Length ? Math.Max(1, length / panel.Factors[axis]) : length).ToArray()
        };
        return Array.ConvertAll(Measured(coarse, options, workers), field => Refined(coarse.With(field), panel, phase).Scale(1f / factor).Samples);
    }

    /// <summary>Linear interpolation along each spatial axis.</summary>
    private static Grid Refined(Grid field, Panel panel, int[] phase)
    {
        for (int axis = 0; axis < phase.Length; axis++)
        {
            double[] positions =
                [.. Enumerable.Range(0, panel.Data.Shape[axis]).Select(index =>
                    Math.Clamp((index - phase[axis]) / (double)panel.Factors[axis], 0, field.Shape[axis] - 1))];
            Grid turned = field.SwapWithLast(axis);
            field = new Grid(turned.Shape.WithSamples(positions.Length), Resampling.At(turned.Shape, positions, ResamplingKernel.Linear).Apply(turned.Samples))
                .SwapWithLast(axis);
        }

        return field;
    }
}
