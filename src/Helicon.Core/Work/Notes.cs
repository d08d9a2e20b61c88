using System.Runtime.InteropServices;

namespace Helicon.Work;

/// <summary>What a piece of work has to say, as bytes, so that it can come from another rank or from an earlier run.</summary>
internal static class Notes
{
    public static byte[] Write(Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        write(writer);
        return bytes.ToArray();
    }

    public static BinaryReader Open(byte[] note) => new(new MemoryStream(note));

    public static byte[] Of<T>(params ReadOnlySpan<T> values)
        where T : unmanaged => [.. MemoryMarshal.AsBytes(values)];

    public static ReadOnlySpan<T> Values<T>(byte[] note)
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(note);

    public static void Put<T>(this BinaryWriter writer, params ReadOnlySpan<T> values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static T[] Take<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var values = new T[reader.ReadInt32()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public static void PutTexts(this BinaryWriter writer, IEnumerable<string> texts)
    {
        string[] all = [.. texts];
        writer.Write(all.Length);
        Array.ForEach(all, writer.Write);
    }

    public static string[] TakeTexts(this BinaryReader reader) => [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())];
}
