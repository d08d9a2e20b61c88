using Helicon.Data;
using Helicon.Formats.Storage;

namespace Helicon.Formats.Segy;

/// <summary>Warns where the length of the file cannot show that a 4-byte sample format is wrong.</summary>
internal static class FloatLabel
{
    private const int FewestWords = 1000;

    public static void Check(TraceRecords records, Findings findings)
    {
        StoredAs stored = records.Layout.Source!;
        if (stored.Samples == NumberFormat.FixedPoint)
        {
            findings.Warn("the samples are in the obsolete format 4, whose reading has not been checked against a field file; look at the amplitudes.");
        }

        if (stored.Samples is not (NumberFormat.Ibm or NumberFormat.Float32) || records.PairsSwapped || records.Count == 0)
        {
            return;
        }

        var words = new HashSet<uint>();
        for (int probe = 0; probe < 8; probe++)
        {
            Record record = records[records.Count * probe / 8];
            byte[] bytes = records.Source.Peek(record.Offset + record.HeaderBytes, Math.Min(record.SampleBytes, 1 << 13));
            for (int at = 0; at < bytes.Length; at += 4)
            {
                words.Add((uint)NumberCodec.Read(bytes.AsSpan(at), NumberFormat.UInt32, stored.Order));
            }
        }

        // A normalized IBM fraction never starts with a zero hexadecimal digit, and in IEEE data about one word in
        // twelve does. IBM writers that do not normalize give far more than that.
        words.RemoveWhere(word => (word & 0x7FFFFFFF) == 0);
        double share = words.Count(word => (word & 0xF00000) == 0) / (double)words.Count;
        bool varied = words.Count >= FewestWords && words.DistinctBy(word => word >> 24).Count() >= 4;
        if (varied && (stored.Samples == NumberFormat.Ibm ? share is > 0.04 and < 0.13 : share == 0))
        {
            (string said, string seen) = stored.Samples == NumberFormat.Ibm ? ("IBM", "float32") : ("IEEE", "ibm");
            findings.Warn($"the format code says {said} floats, but their bits suggest the other kind. If the amplitudes look wrong, use --sample-format {seen}.");
        }
    }
}
