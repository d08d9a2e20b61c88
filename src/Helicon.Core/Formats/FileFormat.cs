namespace Helicon.Formats;

/// <summary>The formats that Helicon reads.</summary>
public enum FileFormat
{
    /// <summary>SEG-Y, revisions 0 to 2.1: <c>.sgy</c>, <c>.segy</c>.</summary>
    Segy,

    /// <summary>Seismic Unix: <c>.su</c>, or <c>-</c> for a pipe.</summary>
    Su,

    /// <summary>NumPy: <c>.npy</c>.</summary>
    Npy,

    /// <summary>Madagascar: <c>.rsf</c>.</summary>
    Rsf,

    /// <summary>SEPlib: <c>.H</c>, or <c>.HH</c> with the samples in the same file.</summary>
    Sep,

    /// <summary>SEG-2, which is only read.</summary>
    Seg2,

    /// <summary>Samples and nothing else: <c>.bin</c>, <c>.raw</c>, <c>.f32</c>.</summary>
    Raw,

    /// <summary>A well log, <c>.las</c>; see <see cref="Las.WellLog"/>.</summary>
    Las,

    /// <summary>A text table; see <see cref="Tables.Table"/>.</summary>
    Table,

    /// <summary>An ESRI ASCII grid, <c>.asc</c>; <see cref="Esri.EsriGrid"/> writes it.</summary>
    Esri,
}

internal static class FileFormats
{
    public static string Name(this FileFormat format) => format switch
    {
        FileFormat.Segy => "SEG-Y",
        FileFormat.Su => "SU",
        FileFormat.Npy => "NumPy",
        FileFormat.Rsf => "RSF",
        FileFormat.Sep => "SEPlib",
        FileFormat.Seg2 => "SEG-2",
        FileFormat.Las => "LAS",
        FileFormat.Table => "text table",
        FileFormat.Esri => "ESRI grid",
        _ => "raw",
    };

    public static bool StoresHeaders(this FileFormat format) => format is FileFormat.Segy or FileFormat.Su or FileFormat.Seg2;

    public static FileFormat? OfPath(string path) => path == "-" ? FileFormat.Su : Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".sgy" or ".segy" => FileFormat.Segy,
        ".su" => FileFormat.Su,
        ".npy" => FileFormat.Npy,
        ".rsf" => FileFormat.Rsf,
        ".h" or ".hh" => FileFormat.Sep,
        ".bin" or ".raw" or ".f32" => FileFormat.Raw,
        ".asc" => FileFormat.Esri,
        ".las" => FileFormat.Las,
        _ => Tables.TableWriter.SeparatorFor(path) is null ? null : FileFormat.Table,
    };
}
