namespace Helicon.Work.Ranks;

/// <summary>One set of pieces being handed out. The first rank deals them, in order, to its own threads and to any rank that asks.</summary>
/// <param name="pieces">The work.</param>
/// <param name="notes">Null for each piece that is still to do.</param>
/// <param name="finished">Told, by one thread at a time, of each piece, its note, the rank that did it, and the share of all that is done.</param>
internal sealed class Round(Pieces pieces, byte[]?[] notes, Action<int, byte[], int, double> finished)
{
    private readonly Queue<int> _waiting = new(Enumerable.Range(0, notes.Length).Where(piece => notes[piece] is null));
    private readonly Lock _lock = new();
    private int _done = notes.Count(note => note is not null);

    /// <summary>The part of any other rank. It returns the notes only if they are for all.</summary>
    public static byte[][] Follow(Cluster cluster, Pieces pieces, Workers threads, Func<int, byte[]> work)
    {
        Drain(threads, () =>
        {
            cluster.Post(0, MessageKind.Ask, pieces.Count);
            return (int)Expect(cluster, MessageKind.Take).Number;
        }, piece => cluster.Post(0, MessageKind.Done, piece, work(piece)));
        cluster.Post(0, MessageKind.Idle, pieces.Count);
        using BinaryReader all = Notes.Open(Expect(cluster, MessageKind.Over).Body);
        return pieces.IsForAll ? [.. Enumerable.Range(0, pieces.Count).Select(_ => all.Take<byte>())] : [];
    }

    /// <summary>A round without pieces, which gives every rank the first one's note.</summary>
    public static byte[] Agree(Cluster cluster, byte[] note) => Meet(cluster, 0, _ => note);

    /// <summary>Whether every rank has the same number.</summary>
    public static bool AreAlike(Cluster cluster, long number) => Meet(cluster, number, numbers => Notes.Of(Array.TrueForAll(numbers, other => other == number))) is [1];

    public byte[][] Lead(Cluster? cluster, Workers threads, Func<int, byte[]> work)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(threads.Cancellation);
        Task dealing = cluster is null ? Task.CompletedTask
            : Task.Factory.StartNew(() => Deal(cluster, ending.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            Drain(threads, () => dealing.IsFaulted ? -1 : Next(), piece => Finish(piece, work(piece), 0));
            dealing.GetAwaiter().GetResult();
        }
        finally
        {
            // Nothing may be recorded once the round has failed.
            ending.Cancel();
            Task.WaitAny(dealing);
        }

        byte[][] all = notes!;
        byte[] result = cluster is not null && pieces.IsForAll ? Notes.Write(writer => Array.ForEach(all, note => writer.Put<byte>(note))) : [];
        Array.ForEach(cluster?.Peers ?? [], peer => cluster!.Post(peer, MessageKind.Over, 0, result));
        return all;
    }

    /// <summary>Each other rank brings a number, and the first answers them all alike.</summary>
    private static byte[] Meet(Cluster cluster, long number, Func<long[], byte[]> answer)
    {
        if (cluster.Rank > 0)
        {
            cluster.Post(0, MessageKind.Idle, number);
            return Expect(cluster, MessageKind.Over).Body;
        }

        byte[] note = answer(Array.ConvertAll(cluster.Peers, _ => Expect(cluster, MessageKind.Idle).Number));
        Array.ForEach(cluster.Peers, peer => cluster.Post(peer, MessageKind.Over, 0, note));
        return note;
    }

    /// <summary>Keeps each thread at work until no piece is left, or any of them has failed.</summary>
    private static void Drain(Workers threads, Func<int> next, Action<int> work)
    {
        bool hasFailed = false;
        threads.For(threads.Threads, _ =>
        {
            try
            {
                for (int piece; !Volatile.Read(ref hasFailed) && (piece = next()) >= 0;)
                {
                    threads.Cancellation.ThrowIfCancellationRequested();
                    work(piece);
                }
            }
            catch
            {
                Volatile.Write(ref hasFailed, true);
                throw;
            }
        });
    }

    private static Message Expect(Cluster cluster, MessageKind kind)
    {
        Message message = cluster.Take(cluster.Stopping);
        return message.Kind == kind ? message : throw OutOfStep(message);
    }

    private static IOException OutOfStep(Message message) => new($"rank {message.Rank} divides the work differently. All ranks need the same build and the same files.");

    private void Deal(Cluster cluster, CancellationToken cancellation)
    {
        for (int busy = cluster.Peers.Length; busy > 0;)
        {
            Message message = cluster.Take(cancellation);
            if (message.Kind == MessageKind.Done)
            {
                Finish((int)message.Number, message.Body, message.Rank);
            }
            else if (message.Number != pieces.Count || message.Kind == MessageKind.Last)
            {
                throw OutOfStep(message);
            }
            else if (message.Kind == MessageKind.Ask)
            {
                cluster.Post(message.Rank, MessageKind.Take, Next());
            }
            else
            {
                busy--;
            }
        }
    }

    private int Next()
    {
        lock (_lock)
        {
            return _waiting.TryDequeue(out int piece) ? piece : -1;
        }
    }

    private void Finish(int piece, byte[] note, int rank)
    {
        lock (_lock)
        {
            notes[piece] = note;
            finished(piece, note, rank, (double)++_done / notes.Length);
        }
    }
}
