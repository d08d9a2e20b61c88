using Helicon.Work;

namespace Helicon.Flows.Streams;

/// <summary>What was noticed in some blocks of traces.</summary>
internal sealed class BlockTally
{
    public TraceList NotFinite { get; private init; } = new();

    public bool HadData { get; set; }

    public bool HasData { get; set; }

    /// <summary>Whether a process asked for offsets.</summary>
    public bool UsedOffsets { get; set; }

    /// <summary>Whether any of those was not zero.</summary>
    public bool HadOffsets { get; set; }

    public static BlockTally From(byte[] note)
    {
        using BinaryReader reader = Notes.Open(note);
        return new() { NotFinite = TraceList.Read(reader), HadData = reader.ReadBoolean(), HasData = reader.ReadBoolean(), UsedOffsets = reader.ReadBoolean(), HadOffsets = reader.ReadBoolean() };
    }

    public byte[] ToNote() => Notes.Write(writer =>
    {
        NotFinite.Write(writer);
        Array.ForEach([HadData, HasData, UsedOffsets, HadOffsets], writer.Write);
    });

    public BlockTally Add(BlockTally later)
    {
        NotFinite.Add(later.NotFinite);
        (HadData, HasData, UsedOffsets, HadOffsets) = (HadData || later.HadData, HasData || later.HasData, UsedOffsets || later.UsedOffsets, HadOffsets || later.HadOffsets);
        return this;
    }

    /// <param name="first">What messages call the traces that came in.</param>
    /// <param name="last">And those of the last process.</param>
    public string[] Warnings(string first, string last) =>
    [
        .. NotFinite.Count > 0 ? [$"{first}: NaN or infinity in {NotFinite}; written as zeros."] : Array.Empty<string>(),
        .. UsedOffsets && !HadOffsets ? [$"{first}: the offsets are all zero, so nothing varies with them. Set them with the geometry command."] : Array.Empty<string>(),
        .. HadData && !HasData ? [$"{last}: the result is zero everywhere. Check the options and their units."] : Array.Empty<string>(),
    ];
}
