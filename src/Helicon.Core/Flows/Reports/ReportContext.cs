namespace Helicon.Flows.Reports;

/// <summary>What a step cannot know about its own report: how it was started, and its part in a flow.</summary>
/// <param name="Command">The command, as a shell would take it.</param>
internal sealed record ReportContext(string Command)
{
    /// <summary>The chapter's heading, if not the step's name.</summary>
    public string? Title { get; init; }

    /// <inheritdoc cref="Chapter.Steps"/>
    public IReadOnlyList<string> Steps { get; init; } = [];

    /// <summary>Replaces the names of scratch files, which mean nothing to the reader.</summary>
    public Func<string, string> Named { get; init; } = text => text;

    /// <summary>The chapters that share the page's room.</summary>
    public int Chapters { get; init; } = 1;

    /// <summary>Takes the chapter, if the flow has a page of its own.</summary>
    public Action<byte[]>? Collect { get; init; }
}
