using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Moveout;
using Helicon.Numerics;
using Helicon.PlaneWaves;
using Helicon.Work;

namespace Helicon.Tomography;

/// <summary>
/// Interval velocities from rms picks, by weighted and regularized least squares (Clapp, 2000). The unknown is ln v = trend + P p, so no velocity can
/// be imaginary. P smooths in time and steers along the layers, and Gauss-Newton steps minimize |W (ln V - ln picks)|² / σ² + |p|².
/// </summary>
public static class Dix
{
    /// <summary>Inverts the picks of one place, a line or a cube, weighted by their <see cref="VelocityFunction.Weights"/>, or else by their semblance.</summary>
    /// <exception cref="SeismicDataException">The picks are not rms velocities, have no weight, or lie outside the image.</exception>
    public static DixResult Invert(VelocityField picks, DixOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        if (new[] { options.Interval, options.Spacing, options.Range }.Any(value => value is not (null or (> 0 and < double.PositiveInfinity)))
            || options.PickError is not (null or (> 0 and < 1)) || options.Realizations < 0)
        {
            throw new ArgumentException("The steps and the range must be above zero, the picks' error a fraction below 1, and the realizations zero or more.");
        }

        if (options.Image is { } image && (picks.Keys.Count == 0 || image.Shape.Rank != picks.Keys.Count + 1 || image.Axes.Any(axis => axis.Step is null or 0)))
        {
            throw new SeismicDataException($"The picks are placed by {Spelling.Count(picks.Keys.Count, "key")}, and the image is {image.Shape}. "
                + "A section needs picks with cdp, a cube picks with iline and xline, and each of its axes a step.");
        }

        return new Fit(new(picks, options), options, new(options.Threads, cancellation)).Run(picks.Keys, progress);
    }

    private sealed class Fit(DixPicks picks, DixOptions options, Workers workers)
    {
        // By the round in which the statistics are settled, the model is near enough for the linear theory that chooses them.
        // Outliers spoil that choice, so if there are any it is made once more, after they have lost their weight.
        private const int MostRounds = 12, SettlingRound = 2, ReviewRound = 4, PlacesJudged = 8;

        // A step may change ln v by this much. A pick loses weight beyond this many standard deviations, but never within this share of its value.
        private const float LongestStep = 0.5f, Outlying = 3, NeverOutlying = 0.01f;

        private readonly int _terms = Math.Clamp(3 * picks.Places.Max(place => place.End.Value - place.Start.Value), 32, 96);
        private readonly Grid[]? _slopes = options.Image is null ? null : Array.ConvertAll(
            Regridding.Slopes(Steering.SlopesOf(options.Image, new() { Threads = workers.Threads }, workers.Cancellation), picks.Axes), Regridding.KeptInside);

        private float[] _weights = picks.Weights;
        private DixStatistics _statistics = null!;
        private LinearOperator<float> _prior = null!, _whitening = null!, _derivative = null!;

        public DixResult Run(IReadOnlyList<HeaderKey> keys, IProgress<double>? progress)
        {
            // The trend follows the layers too, but not so far that a regional dip would carry it off the section.
            Grid trend = _slopes is null ? picks.Trend() : Steering.Smooth(picks.Trend(), _slopes, new() { Range = 30 * picks.Gap, Threads = workers.Threads });
            (Grid model, float[] coefficients, double range) = (trend.Copy(), [], options.Range / picks.Axes[^2].Interval ?? 3 * picks.Gap);
            for (int round = 0; round < MostRounds; round++)
            {
                var rms = new RmsDerivative(model);
                _derivative = picks.Sampling * rms;
                float[] data = Residuals(rms);
                _weights = round < SettlingRound ? _weights : [.. picks.Weights.Zip(Excesses(data), (weight, excess) => weight / Math.Max(1, excess * excess))];
                bool hasOutliers = !_weights.SequenceEqual(picks.Weights);
                _derivative.Forward(model.Minus(trend).Samples, data);
                if (round is 0 or SettlingRound || (round == ReviewRound && hasOutliers))
                {
                    Judge(rms, data);
                    range = round == SettlingRound && options.Range is null && picks.Places.Length >= 5 ? BestRange(data) : range;
                    (_prior, coefficients) = (Prior(range), new float[picks.Shape.Traces * _terms]);
                }

                Solve(_prior, _weights, data, coefficients, round < SettlingRound ? 20 : 100);
                float[] step = trend.Minus(model).Samples;
                _prior.Forward(coefficients, step);
                float longest = Math.Abs(TensorPrimitives.MaxMagnitude<float>(step));
                TensorPrimitives.MultiplyAdd(step, Math.Min(1, LongestStep / longest), model.Samples, model.Samples);
                progress?.Report((round + 1.0) / (MostRounds + options.Realizations));
                if (round > (hasOutliers ? ReviewRound : SettlingRound) && longest < 2e-3)
                {
                    break;
                }
            }

            (float[] residuals, Grid[] drawn) = (Residuals(new(model)), new Grid[options.Realizations]);
            for (int index = 0; index < drawn.Length; index++)
            {
                drawn[index] = Draw(model, new(SeededRandom.Mixed(options.Seed, index)));
                progress?.Report((MostRounds + index + 1.0) / (MostRounds + drawn.Length));
            }

            Grid best = Velocities(model);
            return new(keys, best)
            {
                Realizations = drawn,
                Spread = drawn.Length > 1 ? best.With([.. Enumerable.Range(0, best.Samples.Length).Select(cell => Deviation(drawn, cell))]) : null,
                PickError = _statistics.Noise,
                Misfit = Math.Sqrt(residuals.Zip(picks.Weights, (residual, weight) => Math.Pow(residual * weight, 2)).Sum() / Sums.Energy(picks.Weights)),
                Outliers = Excesses(residuals).Count(excess => excess > 1),
                Range = picks.Shape.Traces > 1 ? range * picks.Axes[^2].Interval : null,
            };
        }

        private static float Deviation(Grid[] drawn, int cell)
        {
            double mean = drawn.Average(grid => (double)grid.Samples[cell]);
            return (float)Math.Sqrt(drawn.Sum(grid => Math.Pow(grid.Samples[cell] - mean, 2)) / (drawn.Length - 1));
        }

        private Grid Velocities(Grid model) => new([.. picks.Axes[..^1], picks.Times], [.. model.Samples.Where((_, cell) => cell % model.Shape.Samples < picks.Times.Length).Select(MathF.Exp)]);

        /// <summary>Each residual as a multiple of the most that is believable. Outliers inflate an estimated error, so it is held to three medians, which is twice a Gaussian's.</summary>
        private float[] Excesses(float[] residuals)
        {
            double[] sizes = [.. picks.Weights.Zip(residuals, (weight, residual) => (double)Math.Abs(weight * residual))];
            double limit = Math.Max(NeverOutlying, Outlying * (options.PickError ?? Math.Min(_statistics.Noise, 3 * Curves.Median(sizes))));
            return Array.ConvertAll(sizes, size => (float)(size / limit));
        }

        private float[] Residuals(RmsDerivative rms) => [.. picks.Logarithms.Zip(picks.Sampling.Apply(rms.Rms), (picked, modelled) => picked - modelled)];

        private void Judge(RmsDerivative rms, float[] data)
        {
            (var evidence, int samples, int count) = (new DixEvidence(_terms), picks.Shape.Samples, Math.Min(PlacesJudged, picks.Places.Length));
            float[] functions = Smoothness.Functions(_terms, samples);
            foreach (Range place in Enumerable.Range(0, count).Select(index => picks.Places[(int)((index + 0.5) * picks.Places.Length / count)]))
            {
                int[] members = [.. Enumerable.Range(place.Start.Value, place.End.Value - place.Start.Value)];
                evidence.Add(Array.ConvertAll(members, pick => _weights[pick] * data[pick]), [.. functions.Chunk(samples).Select(function =>
                {
                    float[] response = new float[samples];
                    rms.Forward(picks.NearestTrace(members[0]), function, response);
                    return Array.ConvertAll(members, pick => _weights[pick] * picks.Read(response, pick));
                })]);
            }

            _statistics = evidence.Best(options.PickError);
            _whitening = new TraceBasis(picks.Shape.WithSamples(_terms), evidence.Whitening(_statistics, (double)picks.Places.Length / picks.Shape.Traces), workers);
        }

        /// <summary>The operator P, for a range in traces. In flat layers it is cheaper, and the same, to steer the coefficients.</summary>
        private LinearOperator<float> Prior(double range)
        {
            var basis = new TraceBasis(picks.Shape, _statistics.Smoothness.Basis(_terms, picks.Shape.Samples, _statistics.Size), workers);
            var steering = new SteeringOptions { Range = range, Kernel = _slopes is null ? SteeringKernel.Linear : default, Threads = picks.Shape.Rank > 2 ? workers.Threads : 1 };
            return picks.Shape.Traces == 1 ? basis : _slopes is not null ? Steering.Preconditioner(_slopes, steering) * basis
                : basis * Steering.Preconditioner([.. Enumerable.Repeat(new Grid(basis.ModelShape), picks.Shape.Rank - 1)], steering);
        }

        /// <summary>Lengthens the range for as long as that predicts a fifth of the places better from the rest.</summary>
        private double BestRange(float[] data)
        {
            (Range[] shuffled, float[] kept) = ([.. picks.Places], [.. _weights]);
            new SeededRandom(1).Shuffle<Range>(shuffled);
            Array.ForEach(shuffled[..(shuffled.Length / 5)], place => kept.AsSpan(place).Clear());
            (double best, double least) = (0, double.MaxValue);
            for (double range = 3 * picks.Gap; range < 1000 * picks.Gap; range *= 4)
            {
                (LinearOperator<float> prior, float[] coefficients) = (Prior(range), new float[picks.Shape.Traces * _terms]);
                Solve(prior, kept, data, coefficients, 60);
                double error = (_derivative * prior).Apply(coefficients).Select((value, pick) => Math.Pow((_weights[pick] - kept[pick]) * (value - data[pick]), 2)).Sum();
                if (error >= least)
                {
                    break;
                }

                (best, least) = (range, error);
            }

            return best;
        }

        private void Solve(LinearOperator<float> prior, float[] weights, float[] data, float[] coefficients, int iterations)
        {
            LinearOperator<float> scale = Operators.Diagonal(Array.ConvertAll(weights, weight => (float)(weight / _statistics.Noise)));
            var solver = new SolverOptions<float>
            {
                Iterations = iterations,
                Tolerance = 1e-4,
                Preconditioner = _whitening,
                Regularization = Operators.Identity<float>(prior.ModelShape),
                Epsilon = 1,
            };
            ConjugateGradients.Solve<float>(scale * _derivative * prior, scale.Apply(data), coefficients, solver, cancellation: workers.Cancellation);
        }

        /// <summary>
        /// Clapp's realization replaces the zero in the goal p ≈ 0 by random numbers. The picks get fresh errors too, without which the
        /// spread would be too small wherever they control the model. The part of the random model that those picks would recover is taken off it.
        /// </summary>
        private Grid Draw(Grid model, SeededRandom random)
        {
            (float[] error, float[] recovered) = (_prior.Apply(random.Normals(_prior.ModelShape.Count)), new float[_prior.ModelShape.Count]);
            float[] data = Array.ConvertAll(_weights, weight => (float)(random.Normal() * _statistics.Noise / weight));
            _derivative.Forward(error, data);
            Solve(_prior, _weights, data, recovered, 150);
            TensorPrimitives.Add(error, model.Samples, error);
            return Velocities(model.With(error).Minus(model.With(_prior.Apply(recovered))));
        }
    }
}
