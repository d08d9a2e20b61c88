namespace Helicon.Formats.Storage;

/// <summary>What was decided about a file and why, and what the user should be warned of.</summary>
internal sealed class Findings(string name)
{
    private readonly HashSet<string> _kinds = [];

    public List<string> Reasons { get; } = [];

    public List<string> Warnings { get; } = [];

    public void Explain(string reason) => Reasons.Add(reason);

    public void Warn(string warning) => Warnings.Add($"{name}: {warning}");

    /// <summary>Whether a kind of trouble that may recur on every trace is being met for the first time.</summary>
    public bool IsFirst(string kind) => _kinds.Add(kind);

    /// <summary>Refuses a file that ends inside a trace or, with salvage, warns of it.</summary>
    public void CutOff(long wholeTraces, long traceStart, long length, bool salvage)
    {
        string place = $"the file is cut off in trace {wholeTraces + 1}, which starts at byte {traceStart + 1} of {length}";
        if (wholeTraces == 0 || !salvage)
        {
            throw new SeismicDataException($"{name}: {place}.{(wholeTraces > 0 ? $" Use --salvage to keep the {Spelling.Count(wholeTraces, "whole trace")}." : "")}");
        }

        Warn($"{place}; kept the {Spelling.Count(wholeTraces, "whole trace")}.");
    }
}
