using Helicon.Work;

namespace Helicon.Flows;

/// <summary>Counts traces of some kind, and remembers the first few for a message.</summary>
internal sealed class TraceList
{
    private const int Named = 10;
    private readonly List<long> _first = [];

    public long Count { get; private set; }

    public static TraceList Read(BinaryReader note)
    {
        var list = new TraceList { Count = note.ReadInt64() };
        list._first.AddRange(note.Take<long>());
        return list;
    }

    public void Write(BinaryWriter note)
    {
        note.Write(Count);
        note.Put<long>([.. _first]);
    }

    public void Add(long number)
    {
        if (Count++ < Named)
        {
            _first.Add(number);
        }
    }

    public void Add(TraceList later)
    {
        _first.AddRange(later._first.Take(Named - _first.Count));
        Count += later.Count;
    }

    public override string ToString() => $"{(Count == 1 ? "trace" : "traces")} {string.Join(", ", _first)}{(Count > Named ? $" and {Count - Named} more" : "")}";
}
