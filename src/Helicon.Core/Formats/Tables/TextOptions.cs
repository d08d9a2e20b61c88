namespace Helicon.Formats.Tables;

/// <summary>Overrides for what is otherwise detected from a table or a well log.</summary>
public sealed record TextOptions
{
    /// <summary>The name of the text's encoding, such as <c>utf-8</c> or <c>windows-1251</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>What divides the columns of a table; a space stands for any run of white space.</summary>
    public char? Separator { get; init; }

    /// <summary>The decimal mark of a table: a point or a comma.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>
    /// Numbers that stand for a missing value. The default for GSLIB is any beyond ±1e21; for a well log, its NULL
    /// and the customary -999, -999.25, -9999 and -9999.25, of which a list here replaces the customary ones.
    /// </summary>
    public IReadOnlyList<double>? Missing { get; init; }
}
