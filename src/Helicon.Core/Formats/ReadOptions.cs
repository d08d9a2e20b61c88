using Helicon.Data;

namespace Helicon.Formats;

/// <summary>Overrides for what is otherwise detected from a file, and values that a file may lack.</summary>
public sealed record ReadOptions
{
    /// <summary>The file's format.</summary>
    public FileFormat? Format { get; init; }

    /// <summary>The byte order of a SEG-Y, SU, RSF or raw file. Raw files are otherwise little-endian.</summary>
    public ByteOrder? ByteOrder { get; init; }

    /// <summary>How the samples of a SEG-Y or raw file are stored. Raw files are otherwise <see cref="NumberFormat.Float32"/>.</summary>
    public NumberFormat? SampleFormat { get; init; }

    /// <summary>The samples in each trace of a SEG-Y, SU or raw file.</summary>
    public int? Samples { get; init; }

    /// <summary>The axes of a raw file, slowest first.</summary>
    public IReadOnlyList<int>? Shape { get; init; }

    /// <summary>The sample interval, in seconds.</summary>
    public double? Interval { get; init; }

    /// <summary>The distance between traces: one number for all spatial axes, or one for each, slowest first.</summary>
    public IReadOnlyList<double>? Spacing { get; init; }

    /// <summary>Reads the whole traces of a file that is cut off, with a warning, instead of refusing it.</summary>
    public bool Salvage { get; init; }

    /// <summary>Copies a pipe to a temporary file, for work that needs to read it twice.</summary>
    public bool RandomAccess { get; init; }
}
