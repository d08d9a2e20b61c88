using Helicon.Work.Ranks;

namespace Helicon.Work;

/// <summary>
/// The one way to split long work: over threads, within a memory budget, over the ranks of a cluster, and across a crash. Every rank runs
/// the same code, and calls <see cref="Share"/>, <see cref="Agree"/> and <see cref="Lead"/> in the same order. A piece leaves its bulk on a
/// shelf or in the output, and returns a short note. Notes come back in the order of the pieces, so the result cannot depend on who did what.
/// </summary>
internal sealed class Crew(Workers workers, MemoryBudget? budget = null, IStore? store = null, Cluster? cluster = null)
{
    private readonly List<Action> _routines = [];
    private bool _isLeading;

    public Workers Workers => workers;

    public MemoryBudget Budget => budget ?? MemoryBudget.OfMachine();

    /// <summary>Whether this is the first rank, or the only one.</summary>
    public bool Leads => cluster is not { Rank: > 0 };

    public int Ranks => cluster?.Size ?? 1;

    /// <summary>Goes before the name of all work, to tell the steps of a flow apart.</summary>
    public string Scope { get; set; } = "";

    /// <summary>The pieces that were taken from an earlier run.</summary>
    public long Recalled { get; private set; }

    /// <summary>The pieces that each rank has done in this run.</summary>
    public long[] Done { get; } = new long[cluster?.Size ?? 1];

    /// <summary>Whether any work has come in more than one piece.</summary>
    public bool HasDivided { get; private set; }

    /// <inheritdoc cref="IStore.IsLasting"/>
    public bool IsLasting => store?.IsLasting == true;

    /// <summary>The note that <see cref="Supersede"/> recorded in an earlier run; null on other ranks.</summary>
    public byte[]? Recall(string name) => store?.Recall(Scope + name, 0);

    /// <summary>Records a result that the first rank has made from a shelf, and removes that shelf.</summary>
    public void Supersede(string shelf, string name, byte[] note)
    {
        store!.Record(Scope + name, 0, note);
        store.Drop(Scope + shelf);
    }

    /// <inheritdoc cref="IStore.Shelf"/>
    public IShelf? Shelf(string name, long bytes) => store?.Shelf(Scope + name, bytes);

    /// <summary>Does the pieces that no earlier run has done, handing them out as threads and ranks fall free, and returns all the notes.</summary>
    public byte[][] Share(Pieces pieces, Func<int, Workers, byte[]> work, IProgress<double>? progress = null)
    {
        HasDivided |= pieces.Count > 1;
        (Workers outer, Workers inner) = Divide(pieces);
        if (!Leads)
        {
            return Round.Follow(cluster!, pieces, outer, piece => work(piece, inner));
        }

        byte[]?[] notes = [.. Enumerable.Range(0, pieces.Count).Select(piece => store?.Recall(Scope + pieces.Name, piece))];
        workers.For(pieces.IsIntact is null ? 0 : notes.Length, piece => notes[piece] = notes[piece] is { } note && pieces.IsIntact!(note) ? note : null);
        Recalled += notes.Count(note => note is not null);
        var round = new Round(pieces, notes, (piece, note, rank, share) =>
        {
            Done[rank]++;
            store?.Record(Scope + pieces.Name, piece, note);
            progress?.Report(share);
        });
        return round.Lead(cluster, outer, piece => work(piece, inner));
    }

    /// <summary>Has one rank work something out for all.</summary>
    public byte[] Once(string name, Func<byte[]> work) => Share(new(name, 1, 0) { IsForAll = true }, (_, _) => work())[0];

    /// <summary>Does the pieces on this rank alone and yields their results in order, for what cannot be written by position.</summary>
    public IEnumerable<T> InOrder<T>(Pieces pieces, Func<int, Workers, T> work)
    {
        (Workers outer, Workers inner) = Divide(pieces);
        return outer.InOrder(Enumerable.Range(0, pieces.Count), piece => work(piece, inner));
    }

    /// <summary>Waits for all ranks, and gives each the first one's note.</summary>
    public byte[] Agree(byte[] note) => cluster is null ? note : Round.Agree(cluster, note);

    public T Agree<T>(T value)
        where T : unmanaged => Notes.Values<T>(Agree(Notes.Of(value)))[0];

    /// <summary>Runs work on the first rank alone. The others wait, and join in the routines that it calls for.</summary>
    public void Lead(Action work)
    {
        if (Leads)
        {
            _isLeading = true;
            work();
            _isLeading = false;
            Agree(-1);
            return;
        }

        for (int routine; (routine = Agree(0)) >= 0;)
        {
            _routines[routine]();
        }
    }

    /// <summary>
    /// Declares shared work that may be wanted in the course of <see cref="Lead"/>, and returns the call by which the first rank starts it on all.
    /// Work that comes to light only there is unknown to the other ranks, and gives null.
    /// </summary>
    public Func<TArgument, TResult>? Declare<TArgument, TResult>(Func<TArgument, TResult> routine)
        where TArgument : unmanaged
    {
        if (_isLeading)
        {
            return null;
        }

        int number = _routines.Count;
        _routines.Add(() => routine(Agree<TArgument>(default)));
        return argument =>
        {
            Agree(number);
            return routine(Agree(argument));
        };
    }

    /// <summary>The threads that take pieces side by side, and those that each piece may use.</summary>
    private (Workers Outer, Workers Inner) Divide(Pieces pieces)
    {
        // A fifth of the budget is left for what all pieces share, and for garbage.
        bool areFew = pieces.IsThreaded && pieces.Count < 4 * workers.Threads * Ranks;
        int together = (int)Math.Clamp(pieces.Bytes > 0 ? 0.8 * Budget.ForData / pieces.Bytes : int.MaxValue, 1, areFew ? 1 : Math.Clamp(pieces.Count / Ranks, 1, workers.Threads));
        return (new(together, workers.Cancellation), workers.SharedBy(together));
    }
}
