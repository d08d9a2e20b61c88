namespace Helicon.Flows.Steps;

/// <summary>Something that Helicon does, declared once. The command, its help and the reference page are all made from this.</summary>
/// <param name="Name">The verb.</param>
/// <param name="Summary">One line.</param>
/// <param name="Details">What else a user needs to know, including the header words that change.</param>
/// <param name="Example">The arguments of a typical use.</param>
/// <param name="Operands">The paths that it takes.</param>
/// <param name="Settings">Its options.</param>
/// <param name="Run">Does the work.</param>
internal sealed record Step(string Name, string Summary, string Details, string Example,
    IReadOnlyList<Operand> Operands, IReadOnlyList<Setting> Settings, Action<Invocation> Run);

/// <summary>A path given by position.</summary>
internal sealed record Operand(string Name, string Help, int Least = 1, int Most = 1)
{
    public static Operand Input { get; } = new("input", "The file to read, or - for a pipe.");

    public static Operand Output { get; } = new("output", "The file to write; its extension sets the format. - is an SU stream.");
}
