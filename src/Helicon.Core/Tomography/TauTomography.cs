using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Imaging;
using Helicon.Inversion;
using Helicon.Modeling;
using Helicon.Numerics;
using Helicon.PlaneWaves;
using Helicon.Work;

namespace Helicon.Tomography;

/// <summary>
/// Reflection tomography in vertical time (Clapp, 2000). Each round migrates offset gathers, measures their moveout, and fits it with
/// <see cref="TauOperator"/> T. The whole change in ln s since the start is P p, where P steers along the image's layers, and each round
/// minimizes |W (T δs - moveout)|² + ε²|p|². The starting model is carried in vertical time too, so its layers move with the reflectors.
/// </summary>
public static class TauTomography
{
    /// <summary>Improves a model in 2-D or 3-D.</summary>
    /// <param name="start">Interval velocities on a grid of x and depth, or of y, x and depth. It is the image's too, so it needs four samples or more to a wave.</param>
    /// <param name="data">The traces of the shots, one after another, with their sample interval.</param>
    /// <param name="shots">Where they were recorded.</param>
    /// <param name="options">The settings.</param>
    /// <param name="progress">Receives the fraction done.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="SeismicDataException">No event can be followed across the gathers.</exception>
    public static TomographyResult Run(Grid start, Grid data, IReadOnlyList<Shot> shots, TomographyOptions? options = null,
        IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        Run(start, ShotRecords.Of(data, shots), shots, options ?? new(), progress, cancellation);

    internal static TomographyResult Run(Grid start, LazyGrid data, IReadOnlyList<Shot> shots, TomographyOptions options, IProgress<double>? progress, CancellationToken cancellation)
    {
        if (options is not { Rounds: >= 0, MaxAngle: >= 10 and <= 70, Spacing: null or > 0, Range: null or > 0, Epsilon: > 0, KnownDepth: >= 0 })
        {
            throw new ArgumentException("The widest angle must be from 10 to 70 degrees; the spacing, the range and epsilon above zero; and the rounds and the known depth zero or more.");
        }

        _ = options.Migration is { Method: MigrationMethod.Kirchhoff, Passive: null } ? 0 : throw new ArgumentException("Tomography measures the offset gathers of Kirchhoff migration.");
        _ = !new ImageVelocity(start).InTime ? 0 : throw new SeismicDataException("The starting velocities must be in depth.");
        _ = options.KnownDepth < start.Axes[^1].Last ? 0 : throw new ArgumentException($"The known depth must lie above the model's bottom, at {start.Axes[^1].Last:G6}.");
        return new Loop(start, data, shots, options, new(options.Migration.Threads, cancellation)).Run(new(progress, options.Rounds + 1));
    }

    private sealed class Loop
    {
        // The update has this many samples in vertical time, made of half as many functions.
        private const int Levels = 56;

        // The expected sizes of a change in ln s that is shared by a whole layer, and of one that is local; and the most that one round may make.
        private const float SharedSize = 0.1f, LocalSize = 0.04f, LongestStep = 0.25f;

        // A bias in the picks is alike on every gather, and does not average out. So more gathers than this give a whole layer no more freedom.
        private const int IndependentGathers = 100;

        // A moveout is trusted to this share of a wave; and to this share of the usual moveout, since the theory is linear and the curves are ideal.
        private const double ShareOfWave = 0.03, ShareOfMoveout = 0.15;

        private readonly Grid _start, _startInTime;
        private readonly LazyGrid _data;
        private readonly IReadOnlyList<Shot> _shots;
        private readonly TomographyOptions _options;
        private readonly Workers _workers;
        private readonly OffsetClasses _classes;
        private readonly PickedReflectors? _reflectors;
        private readonly int[] _columns;
        private readonly Grid _change;

        public Loop(Grid start, LazyGrid data, IReadOnlyList<Shot> shots, TomographyOptions options, Workers workers)
        {
            (_start, _data, _shots, _options, _workers) = (start, data, shots, options, workers);
            _classes = new(shots, start.Shape.Rank == 3, options.Migration.Offsets);
            _reflectors = options.Horizons is null ? null : new(options.Horizons, start, workers);

            // Time runs on past the bottom, which slower velocities would take longer to reach.
            double last = 1.25 * VerticalTime.Counterpart(start).Samples.Max(), spacing = options.Spacing ?? _classes.Live[^1].Offset / (start.Shape.Rank == 3 ? 8 : 16);
            Axis Times(int count) => new(count, last / (count - 1), 0, "Time", "s");
            Axis[] nodes = [.. start.Axes[..^1].Select(axis => (int)Math.Clamp(Math.Round((axis.Last - axis.Origin) / spacing), 1, axis.Length - 1) is var steps
                ? axis with { Length = steps + 1, Step = (axis.Last - axis.Origin) / steps } : axis), Times(Levels)];
            (_startInTime, _change) = (VerticalTime.Stretch(start, Times(4 * start.Shape.Samples)), new(nodes, new float[nodes.Aggregate(1, (count, axis) => count * axis.Length)]));
            _columns = [.. Enumerable.Range(0, _change.Shape.Traces).Select(node => start.Shape.Spatial.Index(
                [.. _change.Shape.Spatial.Position(node).Select((index, axis) => (int)Math.Round(start.Axes[axis].IndexOf(nodes[axis].At(index))))]))];
        }

        public TomographyResult Run(Passes passes)
        {
            (Grid velocity, Grid inTime, List<TomographyRound> rounds) = (_start, _startInTime, []);
            MigrationOptions migration = ShotRecords.Banded(_options.Migration, _data, _start) with { Offsets = _classes.Centres };
            while (true)
            {
                Grid gathers = Migration.Prestack(velocity, _data.Axes[^1], _shots, migration).Migrate(_data, new(_workers), passes.Add());
                (var moveout, Grid coarse) = (new ResidualMoveout(gathers, _classes.Live, _options.MaxAngle), Regridding.Onto(inTime, _change.Axes));
                (Grid[] slopes, Func<int, IEnumerable<double>> events) = Reflectors(velocity, moveout);
                MoveoutEquation[] equations = new MoveoutEquations(velocity, new(coarse), moveout, slopes, _classes, _options.MaxAngle, _data.Axes[^1].Last).At(_columns, events, _workers);
                _ = equations.Length > 0 ? 0 : throw new SeismicDataException($"No {(_reflectors is null ? "event" : "horizon")} can be followed across the migrated gathers"
                    + $"{(rounds.Count > 0 ? $" after round {rounds.Count}" : "")}. The velocities must be right to about 25%, and the model must span the sources and receivers.");

                double strong = Math.Sqrt(equations.Average(each => each.Strength * each.Strength));
                double[] weights = Array.ConvertAll(equations, each => Math.Pow(each.Pick.Semblance, 2) * Math.Min(1, 2 * each.Strength / strong));
                double Mean(Func<MoveoutEquation, double> value) => equations.Zip(weights, (each, weight) => weight * weight * value(each)).Sum() / weights.Sum(weight => weight * weight);
                rounds.Add(new([.. equations.Select(each => each.Pick)], Math.Sqrt(Mean(each => Math.Pow(each.Pick.Moveout, 2))), Mean(each => each.Flatness)));
                if (rounds.Count > _options.Rounds)
                {
                    return new(velocity == _start ? velocity.Copy() : velocity, gathers, rounds);
                }

                double wave = 2 * moveout.Period * velocity.Axes[^1].Interval / TensorPrimitives.Average<float>(velocity.Samples);
                double error = _options.Epsilon * double.Hypot(ShareOfWave * wave, ShareOfMoveout * rounds[^1].Moveout);
                Update(equations, Array.ConvertAll(weights, weight => (float)(weight / error)), coarse, Prior(VerticalTime.Slopes(slopes, velocity, _startInTime.Axes[^1])));
                inTime = Regridding.Onto(_change, _startInTime.Axes);
                TensorPrimitives.Exp<float>(inTime.Samples, inTime.Samples);
                TensorPrimitives.Divide(_startInTime.Samples, inTime.Samples, inTime.Samples);
                velocity = VerticalTime.Stretch(inTime, _start.Axes[^1]);
                for (int column = 0, known = (int)Math.Ceiling(_start.Axes[^1].IndexOf(_options.KnownDepth)); column < _start.Shape.Traces; column++)
                {
                    _start.Trace(column)[..known].CopyTo(velocity.Trace(column));
                }
            }
        }

        /// <summary>A picked reflector takes the nearest event within a wave of it.</summary>
        private (Grid[] Slopes, Func<int, IEnumerable<double>> Events) Reflectors(Grid velocity, ResidualMoveout moveout)
        {
            if (_reflectors?.Under(velocity) is not var (slopes, levels))
            {
                return (Steering.SlopesOf(moveout.Image, new() { Threads = _workers.Threads }, _workers.Cancellation), moveout.Events);
            }

            return (slopes, column => moveout.Events(column) is var events
                ? levels(column).SelectMany(level => events.Where(each => Math.Abs(each - level) <= moveout.Period).OrderBy(each => Math.Abs(each - level)).Take(1)).Distinct() : []);
        }

        /// <summary>The operator P. Its first part is shared by a whole layer, and so reaches the edges that no ray does.</summary>
        private LinearOperator<float> Prior(Grid[] slopesInTime)
        {
            (Grid[] slopes, Shape shape) = (Array.ConvertAll(Regridding.Slopes(slopesInTime, _change.Axes), Regridding.KeptInside), _change.Shape);
            LinearOperator<float> Part(double range, Smoothness smoothness, float size) =>
                Steering.Preconditioner(slopes, new() { Range = range, Threads = 1 }) * new TraceBasis(shape, smoothness.Basis(Levels / 2, Levels, size), _workers);
            Grid times = VerticalTime.Counterpart(Regridding.Onto(_start, [.. _change.Axes[..^1], _start.Axes[^1]]));
            float[] free = [.. Enumerable.Range(0, shape.Count).Select(cell => _options.KnownDepth == 0 ? 1 : (float)Curves.Ramp(
                (cell % Levels) - _change.Axes[^1].IndexOf(VerticalTime.At(times.Trace(cell / Levels), _start.Axes[^1].IndexOf(_options.KnownDepth))), 0, 2))];
            return Operators.Diagonal(free) * new TriangleSmoother(shape, [.. slopes.Select(_ => 2.0)]) * Operators.SideBySide(
                Part(1e9, new(0.4, 1.5), SharedSize / MathF.Sqrt(Math.Max(1f, (float)_columns.Length / IndependentGathers))),
                Part((_options.Range ?? _classes.Live[^1].Offset) / _change.Axes[^2].Interval, new(0.15, 1.5), LocalSize));
        }

        private void Update(MoveoutEquation[] equations, float[] weights, Grid velocity, LinearOperator<float> prior)
        {
            LinearOperator<float> weighted = Operators.Diagonal(weights) * new TauOperator(velocity.Shape, Array.ConvertAll(equations, each => each.Row), _workers)
                * Operators.Diagonal(Array.ConvertAll(velocity.Samples, speed => 1 / speed));
            float[] data = [.. equations.Zip(weights, (each, weight) => (float)(weight * each.Pick.Moveout))];
            weighted.Forward(_change.Samples, data);
            var solver = new SolverOptions<float> { Iterations = 40, Tolerance = 1e-3, Regularization = Operators.Identity<float>(prior.ModelShape), Epsilon = 1 };
            float[] step = prior.Apply(Reweighting.Huber(weighted * prior, data, 3, solver, _workers.Cancellation));
            TensorPrimitives.Subtract(step, _change.Samples, step);
            TensorPrimitives.MultiplyAdd(step, Math.Min(1, LongestStep / Math.Abs(TensorPrimitives.MaxMagnitude<float>(step))), _change.Samples, _change.Samples);
        }
    }
}
