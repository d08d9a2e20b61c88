using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Gridding.Inverse;

/// <summary>
/// Gridding as least squares: Sampling · m ≈ Data, and each of the Styling operators · m ≈ 0. With random numbers in place of those right-hand
/// sides, the same solver gives a random error (Clapp, 2000). It is an exact draw from the Gaussian that the objective stands for.
/// </summary>
/// <param name="Job">The nodes, the threads and the iterations that the user asked for.</param>
/// <param name="Styling">The weighted roughening operators. The output of each lies on the model's grid, or is a little smaller.</param>
/// <param name="Start">The starting model, which becomes the answer.</param>
/// <param name="Fold">The number of data at each node.</param>
/// <param name="Iterations">The most iterations, unless the user says otherwise.</param>
internal sealed record InverseProblem(GriddingJob Job, IReadOnlyList<LinearOperator<float>> Styling, float[] Start, float[] Fold, int Iterations) : IErrorModel
{
    /// <summary>Null where the data are held by <see cref="Fixed"/>.</summary>
    public LinearOperator<float>? Sampling { get; init; }

    public float[] Data { get; init; } = [];

    public bool[] Fixed { get; init; } = [];

    public LinearOperator<float>? Preconditioner { get; init; }

    /// <summary>A goal that only hastens the estimate, and has no part in the errors.</summary>
    public LinearOperator<float>? Aid { get; init; }

    /// <summary>From the model to the nodes; null if they are the same.</summary>
    public LinearOperator<float>? ToNodes { get; init; }

    /// <summary>The unit of the model.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>The fall in the gradient at which the iterations stop. A random error needs a tenth of the accuracy.</summary>
    public double Tolerance { get; init; } = 1e-5;

    private int Most => Job.Options.Iterations ?? Iterations;

    private LinearOperator<float>[] Goals => [.. Sampling is null ? [] : (LinearOperator<float>[])[Sampling], .. Styling];

    /// <summary>Returns the value at each node, in units of <see cref="Scale"/>.</summary>
    public (float[] Values, int Iterations) Solve(IProgress<double> progress)
    {
        LinearOperator<float> system = Operators.Stack<float>(Aid is null ? Goals : [.. Goals, Aid]);
        float[] target = new float[system.DataShape.Count];
        Data.CopyTo(target, 0);
        SolverResult result = Iterate(system, target, Start, Tolerance, new Relay(step => progress.Report((double)step.Iterations / Math.Max(1, Most))));
        progress.Report(1);
        if (!result.Converged && Job.Options.Iterations is null)
        {
            Job.Warnings.Add($"the solver had not converged after {result.Iterations} iterations. Give more with --iterations.");
        }

        return (ToNodes?.Apply(Start) ?? [.. Start], result.Iterations);
    }

    public float[][] Draw(int[] seeds, IProgress<double> progress)
    {
        // At the minimum, the objective is expected to be the noise's variance once for each datum.
        LinearOperator<float> system = Operators.Stack<float>(Goals);
        float[] residual = system.Apply(Start);
        TensorPrimitives.Subtract(residual.AsSpan(0, Data.Length), Data, residual.AsSpan(0, Data.Length));
        float level = (float)(Scale * Math.Sqrt(Sums.Energy(residual) / Fold.Sum(count => (double)count)));

        // These operators keep no state between calls, so solvers may share them side by side, unless they use the threads themselves.
        Workers solvers = Job.Options.FollowsStructure || Start.Length > AxisFilter.Share ? Workers.Serial : Job.Workers;
        return [.. solvers.InOrder(seeds, seed =>
        {
            float[] model = new float[Start.Length];
            Iterate(system, new SeededRandom(seed).Normals(residual.Length), model, 10 * Tolerance, null);
            float[] error = ToNodes?.Apply(model) ?? model;
            TensorPrimitives.Multiply(error, level, error);
            return error;
        }).Select((error, index) =>
        {
            progress.Report((index + 1.0) / seeds.Length);
            return error;
        })];
    }

    public void AddEvidence(Span<float> energy, Span<float> points)
    {
        Shape nodes = Job.Nodes.Shape;
        foreach (LinearOperator<float> goal in Styling)
        {
            // The output is centred on the nodes, whether it is a little smaller than their grid or has a margin.
            float[] residual = goal.Apply(Start);
            for (int i = 0; i < residual.Length; i++)
            {
                int[] at = goal.DataShape.Position(i);
                for (int axis = 0; axis < at.Length; axis++)
                {
                    at[axis] = Math.Clamp(at[axis] - ((goal.DataShape[axis] - nodes[axis]) / 2), 0, nodes[axis] - 1);
                }

                energy[nodes.Index(at)] += residual[i] * residual[i];
            }
        }

        TensorPrimitives.Add(points, Fold, points);
    }

    private SolverResult Iterate(LinearOperator<float> system, float[] target, float[] model, double tolerance, IProgress<SolverResult>? progress) =>
        ConjugateGradients.Solve<float>(system, target, model,
            new() { Iterations = Most, Tolerance = Job.Options.Iterations is null ? tolerance : 1e-7, Fixed = Fixed, Preconditioner = Preconditioner },
            progress, Job.Workers.Cancellation);

    private sealed class Relay(Action<SolverResult> report) : IProgress<SolverResult>
    {
        public void Report(SolverResult value) => report(value);
    }
}
