using Helicon.Interpolation;
using Helicon.Work;

namespace Helicon.Flows;

/// <summary>What the interpolation of one gather, section or volume showed.</summary>
/// <param name="Forecast">The outcome of its trials.</param>
/// <param name="IsThin">Whether it has fewer than two live traces.</param>
/// <param name="IsMisaligned">Whether they start at different times.</param>
/// <param name="IsUneven">Whether their offsets or midpoints step unevenly.</param>
/// <param name="Faults">The bad traces, by their place in the file, counting from 1.</param>
/// <param name="NotFinite">Those with NaN or infinity.</param>
internal sealed record PanelFindings(Forecast? Forecast, bool IsThin, bool IsMisaligned, bool IsUneven, (long Number, TraceFault Fault)[] Faults, TraceList NotFinite)
{
    public static PanelFindings Read(BinaryReader note) =>
        new(Forecast.Read(note), note.ReadBoolean(), note.ReadBoolean(), note.ReadBoolean(), [.. note.Take<long>().Zip(note.Take<TraceFault>())], TraceList.Read(note));

    public void Write(BinaryWriter note)
    {
        Forecast.Write(Forecast, note);
        Array.ForEach([IsThin, IsMisaligned, IsUneven], note.Write);
        note.Put<long>(Array.ConvertAll(Faults, entry => entry.Number));
        note.Put<TraceFault>(Array.ConvertAll(Faults, entry => entry.Fault));
        NotFinite.Write(note);
    }
}

/// <summary>Some traces of an interpolation's output.</summary>
internal sealed class OutputTally
{
    /// <summary>The number of each <see cref="TraceOrigin"/>.</summary>
    public long[] Counts { get; private init; } = new long[3];

    public List<float> Confidence { get; private init; } = [];

    public bool HasRestored => Counts[(int)TraceOrigin.Restored] > 0;

    public static OutputTally Read(BinaryReader note) => new() { Counts = note.Take<long>(), Confidence = [.. note.Take<float>()] };

    public void Write(BinaryWriter note, bool withConfidence)
    {
        note.Put<long>(Counts);
        note.Put<float>(withConfidence ? [.. Confidence] : []);
    }
}
