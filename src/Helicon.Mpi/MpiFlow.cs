using Helicon.Flows;
using Helicon.Work.Ranks;

namespace Helicon.Mpi;

/// <summary>Runs flows over the ranks of a program that was started by <c>mpirun</c> or <c>srun</c>.</summary>
public static class MpiFlow
{
    /// <summary>
    /// Does what <see cref="Flow.Run"/> does, with all ranks. Each must make this call, and only once, since it starts and ends MPI.
    /// Without a launcher, the flow runs in this process.
    /// </summary>
    /// <returns>The report on the first rank, which also raises the failure of any other; null on the rest.</returns>
    public static FlowReport? Run(string path, FlowOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        using Cluster? cluster = Launch.Join([path, options?.Input ?? "", options?.Output ?? ""], cancellation);
        FlowReport report = Flow.RunOn(cluster, path, options ?? new(), progress, cancellation);
        return cluster is { Rank: > 0 } ? null : report;
    }
}
