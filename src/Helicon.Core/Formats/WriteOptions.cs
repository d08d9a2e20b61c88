using Helicon.Data;

namespace Helicon.Formats;

/// <summary>How traces are stored. Settings left null follow the extension and, where the format is the same, the input.</summary>
public sealed record WriteOptions
{
    /// <summary>The format, where the extension does not tell it.</summary>
    public FileFormat? Format { get; init; }

    /// <summary>The byte order.</summary>
    public ByteOrder? ByteOrder { get; init; }

    /// <summary>How samples are stored.</summary>
    public NumberFormat? SampleFormat { get; init; }

    /// <summary>Puts the samples of an RSF or SEPlib file in the header's file, not in a second one.</summary>
    public bool Packed { get; init; }
}
