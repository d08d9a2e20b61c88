using Helicon.Formats.Tables;

namespace Helicon.Formats.Las;

/// <summary>A line in the header of a well log.</summary>
/// <param name="Mnemonic">Its name, in capitals.</param>
/// <param name="Unit">Its unit, which may be empty.</param>
/// <param name="Value">Its value, as text.</param>
/// <param name="Description">What the file says about it.</param>
public sealed record LogItem(string Mnemonic, string Unit, string Value, string Description);

/// <summary>A well log in the Log ASCII Standard (LAS).</summary>
/// <param name="Curves">The curves, of which the first is the index: depth or time. Null values are NaN.</param>
public sealed record WellLog(Table Curves)
{
    /// <summary>The lines of the well section.</summary>
    public IReadOnlyList<LogItem> Well { get; init; } = [];

    /// <summary>The lines of the parameter section.</summary>
    public IReadOnlyList<LogItem> Parameters { get; init; } = [];

    /// <summary>The lines of free text.</summary>
    public IReadOnlyList<string> Other { get; init; } = [];

    /// <summary>The API code of each curve, where the file gave them.</summary>
    internal IReadOnlyDictionary<string, string> ApiCodes { get; init; } = new Dictionary<string, string>();

    /// <summary>Reads LAS 1.2 or 2.0, or the log data of LAS 3.0. Findings and warnings come with <see cref="Curves"/>.</summary>
    public static WellLog Read(string path, TextOptions? options = null) => LasParser.Parse(TextFile.Read(path, options ?? new()));

    /// <summary>Writes LAS 2.0, unwrapped, and returns any warnings.</summary>
    public IReadOnlyList<string> Write(string path) => LasWriter.Write(this, path);

    /// <summary>Returns the log with its index in m or s, sonic curves in s/m, and density curves in kg/m³. Other curves are left as they are.</summary>
    /// <exception cref="SeismicDataException">One of those curves has no unit, or one that is not known. A unit is never guessed.</exception>
    public WellLog InSiUnits() => this with
    {
        Curves = new(Curves.Columns.Select((curve, index) => LogUnits.ToSi(curve, isIndex: index == 0))) { Findings = Curves.Findings, Warnings = Curves.Warnings },
    };
}
