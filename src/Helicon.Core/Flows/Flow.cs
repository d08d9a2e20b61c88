using Helicon.Flows.Recipes;
using Helicon.Flows.Steps;
using Helicon.Work.Ranks;

namespace Helicon.Flows;

/// <summary>The settings of <see cref="Flow"/>.</summary>
public sealed record FlowOptions
{
    /// <summary>Replaces the flow's input.</summary>
    public string? Input { get; init; }

    /// <summary>Replaces the flow's output.</summary>
    public string? Output { get; init; }

    /// <summary>Where traces wait when a step must see them all. The default is the output's folder.</summary>
    public string? ScratchFolder { get; init; }

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }

    /// <summary>
    /// The bytes of memory to plan for, which set how many pieces of work are in hand at once. The default follows the machine and any container
    /// limit. To make it a hard limit, as the command does, set the runtime's <c>GCHeapHardLimit</c> too.
    /// </summary>
    public long? Memory { get; init; }

    /// <summary>Whether to go on from an unfinished run of the same flow, if there is one. A changed input or option is refused.</summary>
    public bool Resume { get; init; }

    /// <summary>Where to write a page, ending in .html, that shows the input, the output, and what each interpolate, denoise and separate step did.</summary>
    public string? Report { get; init; }

    /// <summary>Whether to stop after the checks.</summary>
    public bool CheckOnly { get; init; }
}

/// <summary>What a flow had to say.</summary>
/// <param name="Lines">The results of its steps, in words.</param>
/// <param name="Warnings">Their warnings.</param>
public sealed record FlowReport(IReadOnlyList<string> Lines, IReadOnlyList<string> Warnings);

/// <summary>Runs flow files, with every step but the drawing of pictures.</summary>
public static class Flow
{
    /// <summary>Checks the whole file, and then runs it. The output appears only when it is whole.</summary>
    /// <exception cref="ArgumentException">The file has a mistake; the message gives its line.</exception>
    public static FlowReport Run(string path, FlowOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        RunOn(null, path, options ?? new(), progress, cancellation);

    internal static FlowReport RunOn(Cluster? cluster, string path, FlowOptions options, IProgress<double>? progress, CancellationToken cancellation)
    {
        Dictionary<string, string[]> values = new() { [CommonSettings.Threads.Name] = options.Threads != 0 ? [$"{options.Threads}"] : [] };
        using var run = new Invocation([path], values, progress, cluster?.Stopping ?? cancellation)
        {
            Cluster = cluster,
            Reporting = new($"Flow.Run on {path}"),
        };
        run.OnEveryRank(() => new FlowRunner(FlowFile.Read(path, AllSteps.List), options, run).Run());
        return new(run.Lines, [.. run.Warnings]);
    }
}
