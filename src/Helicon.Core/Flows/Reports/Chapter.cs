using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Segy;

namespace Helicon.Flows.Reports;

/// <summary>What a report shows of one step, or of a whole flow.</summary>
/// <param name="Title">Its heading.</param>
/// <param name="Lines">What the command printed.</param>
/// <param name="Warnings">Its warnings.</param>
internal sealed record Chapter(string Title, IReadOnlyList<string> Lines, IReadOnlyList<string> Warnings)
{
    /// <summary>The steps of a flow that it covers, with their options.</summary>
    public IReadOnlyList<string> Steps { get; init; } = [];

    public IReadOnlyList<FileFacts> Files { get; init; } = [];

    public IReadOnlyList<Sample> Samples { get; init; } = [];

    /// <summary>What the difference means; null where the traces before and after do not correspond.</summary>
    public string? Difference { get; init; }

    /// <summary>Whether the step adds to the data, so that the difference is after minus before.</summary>
    public bool Adds { get; init; }

    /// <summary>Whether amplitudes may have changed by orders of magnitude, so that one clip cannot always serve both sides.</summary>
    public bool MayRescale { get; init; }

    public (double Decibels, bool IsCoarser)? Score { get; init; }

    public RestorationMap? Map { get; init; }
}

/// <summary>Neighbouring traces, before and after.</summary>
internal sealed record Sample(string Title, Grid Before, Grid After)
{
    /// <summary>Where it lies on the map: the line, and the first position along it.</summary>
    public (int Line, int First)? Place { get; init; }
}

/// <summary>A file, in a line, and its text header.</summary>
internal sealed record FileFacts(string Role, string Name, string Summary, IReadOnlyList<string> Text)
{
    public static FileFacts Of(string role, string name, TraceReader file)
    {
        Axis time = file.Layout.Time;
        string sampling = time.Step is { } step ? $", every {step:G6} {time.Unit}".TrimEnd() : "";
        return new(role, name, $"{file.Format.Name()}, {Spelling.Count(file.Count!.Value, "trace")} of {Spelling.Count(time.Length, "sample")}{sampling}",
            file.Layout.Segy is { } segy ? [.. SegyText.Lines(segy.Bytes)] : []);
    }
}
