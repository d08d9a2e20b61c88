using Helicon.Flows.Jobs;
using Helicon.Work;

namespace Helicon.Flows.Streams;

/// <summary>What all the stages of one job share.</summary>
/// <param name="Job">The threads, ranks and scratch files.</param>
/// <param name="Passes">The progress.</param>
internal sealed record StreamContext(Job Job, Passes Passes)
{
    public List<string> Warnings { get; } = [];

    public Workers Workers => Job.Crew.Workers;

    public static StreamContext For(string output, int threads, IProgress<double>? progress, CancellationToken cancellation) =>
        new(Job.Alone(output, threads, cancellation), new(progress));
}
