namespace Helicon.Work.Ranks;

/// <summary>Carries messages between the processes of a job, in order between any two. One thread at a time uses it.</summary>
internal interface ITransport
{
    int Rank { get; }

    int Size { get; }

    /// <summary>How many of the ranks are on this machine.</summary>
    int LocalSize { get; }

    void Send(int rank, ReadOnlySpan<byte> bytes);

    /// <summary>Returns at once.</summary>
    (int Rank, byte[] Bytes)? TryReceive();

    /// <summary>Ends in good order, which waits for every rank to do the same.</summary>
    void Close();
}

internal enum MessageKind : byte
{
    /// <summary>Either way: the sender still runs.</summary>
    Alive,

    /// <summary>To the first rank: a thread wants one of this many pieces.</summary>
    Ask,

    /// <summary>From it: the piece to do, or -1 if none is left.</summary>
    Take,

    /// <summary>To it: a piece's note.</summary>
    Done,

    /// <summary>To it: the sender waits for the end of the round.</summary>
    Idle,

    /// <summary>From it: the round has ended, with this result.</summary>
    Over,

    /// <summary>To it: the sender cannot go on, and why.</summary>
    Failed,

    /// <summary>Either way: the sender's last message. From the first rank, it also stops any work.</summary>
    Last,
}

internal readonly record struct Message(int Rank, MessageKind Kind, long Number, byte[] Body)
{
    private const int HeadBytes = 1 + sizeof(long);

    public static Message From(int rank, byte[] bytes) => new(rank, (MessageKind)bytes[0], BitConverter.ToInt64(bytes, 1), bytes[HeadBytes..]);

    public byte[] ToBytes() => [(byte)Kind, .. BitConverter.GetBytes(Number), .. Body];
}
