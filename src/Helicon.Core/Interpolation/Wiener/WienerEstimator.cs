using System.Collections.Concurrent;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation.Wiener;

/// <summary>Fills a panel by local Wiener estimation in frequency and space, block by overlapping block.</summary>
internal sealed class WienerEstimator(WienerPlan plan)
{
    private readonly ConcurrentBag<NeighbourhoodSolver> _idle = [];

    /// <summary>
    /// Returns the filled panel, and the error energy that the model expects in each missing trace. A trace with no
    /// recorded trace within reach stays zero.
    /// </summary>
    public (Grid Filled, float[] Errors) Fill(Panel panel, Workers workers)
    {
        TimeWindows windows = plan.Windows;
        int rows = windows.Groups * windows.Frequencies, traces = panel.Known.Length;
        Pair[][] spectra = new Pair[traces][], sums = new Pair[traces][];
        workers.For(traces, windows.CreateScratch, (trace, scratch) => spectra[trace] = panel.Known[trace] ? windows.Analyze(panel.Data.Trace(trace), scratch) : []);

        (Neighbourhood, (Pair[], float[])) Solve(Neighbourhood block)
        {
            NeighbourhoodSolver solver = _idle.TryTake(out NeighbourhoodSolver? idle) ? idle : new(plan);
            (Pair[], float[]) solved = solver.Solve(block, [.. block.Sources.Select(at => spectra[(at.Y * panel.Width) + at.X])]);
            _idle.Add(solver);
            return (block, solved);
        }

        float[] weights = new float[traces], errors = new float[traces];
        foreach ((Neighbourhood block, (Pair[] estimates, float[] expected)) in workers.InOrder(Neighbourhood.Cover(panel, plan), Solve))
        {
            for (int target = 0; target < block.Targets.Length; target++)
            {
                (int x, int y, float weight) = block.Targets[target];
                int trace = (y * panel.Width) + x;
                weights[trace] += weight;
                errors[trace] += weight * expected[target];
                Pair[] sum = sums[trace] ??= new Pair[rows];
                for (int row = 0; row < rows; row++)
                {
                    sum[row] += estimates[(target * rows) + row] * weight;
                }
            }
        }

        // A cube's solvers take memory that the other estimators need.
        if (panel.IsCube)
        {
            _idle.Clear();
        }

        Grid filled = panel.Data.Copy();
        workers.For(traces, windows.CreateScratch, (trace, scratch) =>
        {
            if (weights[trace] > 0)
            {
                filled.Trace(trace).Clear();
                windows.Synthesize(sums[trace], 1 / weights[trace], filled.Trace(trace), scratch);
                errors[trace] /= weights[trace];
            }
        });
        return (filled, errors);
    }
}
