namespace Helicon.Work;

/// <summary>Work that the data divide: gathers, tiles, frequencies or shots. Any thread of any rank may do any piece, in any order.</summary>
/// <param name="Name">Tells this work from all other work of the job.</param>
/// <param name="Count">The number of pieces.</param>
/// <param name="Bytes">About the memory that one needs while it is worked on.</param>
internal sealed record Pieces(string Name, int Count, long Bytes)
{
    /// <summary>Whether a piece makes good use of several threads, so that a few pieces are best taken one at a time.</summary>
    public bool IsThreaded { get; init; }

    /// <summary>Whether every rank needs the notes. Otherwise only the first gets them.</summary>
    public bool IsForAll { get; init; }

    /// <summary>Whether what an earlier run stored for a piece is still there, given its note.</summary>
    public Func<byte[], bool>? IsIntact { get; init; }
}

/// <summary>Where a job keeps what must outlast its process, or will not fit in memory.</summary>
internal interface IStore
{
    /// <summary>Whether notes and shelves are kept for other ranks and later runs.</summary>
    bool IsLasting { get; }

    /// <summary>The note of a piece that an earlier run finished.</summary>
    byte[]? Recall(string name, int piece);

    void Record(string name, int piece, byte[] note);

    /// <summary>Room that all ranks can write and read; null if the data are better kept in memory.</summary>
    IShelf? Shelf(string name, long bytes);

    void Drop(string name);
}
