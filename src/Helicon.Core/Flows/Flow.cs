using Helicon.Flows.Recipes;
using Helicon.Flows.Steps;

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
    public static FlowReport Run(string path, FlowOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        using var run = new Invocation([path], new Dictionary<string, string[]>(), progress, cancellation);
        new FlowRunner(FlowFile.Read(path, AllSteps.List), options ?? new(), run).Run();
        return new(run.Lines, [.. run.Warnings]);
    }
}
