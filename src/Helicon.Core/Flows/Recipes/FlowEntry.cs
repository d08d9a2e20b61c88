using Helicon.Flows.Steps;

namespace Helicon.Flows.Recipes;

/// <summary>One table of a flow file: a step, or the keys above the first step.</summary>
/// <param name="Flow">The flow file's name.</param>
/// <param name="Line">Where the table starts, counting from 1.</param>
/// <param name="Step">Null for the top of the file.</param>
internal sealed record FlowEntry(string Flow, int Line, Step? Step)
{
    /// <summary>The options as a command line would give them, and the operands by name. Paths have been resolved.</summary>
    public Dictionary<string, string[]> Values { get; } = [];

    public Dictionary<string, int> Lines { get; } = [];

    /// <summary>The options as they were written, in the form of a command line.</summary>
    public List<string> Words { get; } = [];

    /// <summary>The files that the entry reads and writes, with the keys that name them.</summary>
    public List<(string Key, string Path, bool IsWritten)> Files { get; } = [];

    public string Place => $"{Flow}, line {Line}{(Step is null ? "" : $" ({Step.Name})")}";

    public string? Path(string key) => Values.GetValueOrDefault(key)?[0];

    public IEnumerable<string> Paths(bool written) => Files.Where(file => file.IsWritten == written).Select(file => System.IO.Path.GetFullPath(file.Path));

    public ArgumentException Mistake(string key, string problem) => new($"{Flow}, line {Lines.GetValueOrDefault(key, Line)}: {problem}");

    /// <summary>Runs a step's own code, and words any complaint for the flow file: at the line of the option that it names, without dashes.</summary>
    public T Blamed<T>(Func<T> work)
    {
        try
        {
            return SeismicDataException.In(Place, work);
        }
        catch (ArgumentException problem) when (!problem.Message.StartsWith(Flow, StringComparison.Ordinal))
        {
            string message = problem.Message.Split(" (Parameter")[0], key = message.StartsWith("--", StringComparison.Ordinal) ? message[2..].Split(' ', ':')[0] : "";
            throw Mistake(key, $"{(Step is null ? "" : $"in {Step.Name}, ")}{char.ToLowerInvariant(message[0])}{message[1..]}".Replace(" --", " ", StringComparison.Ordinal));
        }
    }
}
