using System.Collections.Concurrent;
using System.Text;

namespace Helicon.Work.Ranks;

/// <summary>
/// This process's link to the other ranks. The first rank talks to all, and the rest only to it. A thread of its own carries the messages
/// and a heartbeat, so that a rank deep in work still answers, and one that has died or frozen ends the job.
/// </summary>
internal sealed class Cluster : IDisposable
{
    private readonly ITransport _transport;
    private readonly TimeSpan _patience;
    private readonly BlockingCollection<Message> _inbox = [], _outbox = [];
    private readonly CancellationTokenSource _stopping;
    private readonly ManualResetEventSlim _ended = new();
    private readonly CancellationToken _interrupt;
    private readonly Timer _watch;

    // When each peer was last heard, in milliseconds; long.MaxValue once it has said its last.
    private readonly long[] _heard;
    private Exception? _failure;
    private volatile bool _isLost, _isAbandoned;

    /// <param name="transport">The ranks.</param>
    /// <param name="patience">The silence after which a rank counts as dead.</param>
    /// <param name="interrupt">Stops this rank, and so all.</param>
    public Cluster(ITransport transport, TimeSpan patience, CancellationToken interrupt)
    {
        (_transport, _patience, _interrupt, _stopping) = (transport, patience, interrupt, CancellationTokenSource.CreateLinkedTokenSource(interrupt));
        Peers = Rank == 0 ? [.. Enumerable.Range(1, Size - 1)] : [0];
        _heard = [.. Enumerable.Repeat(Environment.TickCount64, Size)];

        // The watch is apart from the carrier, which may be stuck in a send to a dead rank.
        _watch = new(_ => Watch(), null, patience / 8, patience / 8);
        new Thread(Carry) { IsBackground = true, Name = "helicon ranks" }.Start();
    }

    public int Rank => _transport.Rank;

    public int Size => _transport.Size;

    public int LocalSize => _transport.LocalSize;

    public int[] Peers { get; }

    /// <summary>Set by an interrupt, by the failure of any rank, and by the end of the first.</summary>
    public CancellationToken Stopping => _stopping.Token;

    /// <summary>What another rank, or the link itself, has ended the job with.</summary>
    public Exception? Failure => _failure;

    public void Post(int rank, MessageKind kind, long number = 0, byte[]? body = null) => _outbox.Add(new(rank, kind, number, body ?? []));

    public Message Take(CancellationToken cancellation)
    {
        try
        {
            return _inbox.Take(cancellation);
        }
        catch (OperationCanceledException) when (Rank > 0)
        {
            // The first rank's farewell must not overtake its last answer.
            if (_inbox.TryTake(out Message answer))
            {
                return answer;
            }

            throw;
        }
    }

    /// <summary>Runs this rank's part of a job. A failure anywhere is raised on the first rank, and on the others only if that one is lost.</summary>
    public void Run(Action work)
    {
        try
        {
            work();
        }
        catch (Exception problem) when (Rank > 0 || Failure is not null)
        {
            if (Failure is { } cause)
            {
                throw cause;
            }

            Report(problem);
        }
    }

    private void Report(Exception problem)
    {
        (int kind, string text) = problem switch
        {
            SeismicDataException => (1, problem.Message),
            ArgumentException => (2, problem.Message),
            OutOfMemoryException => (3, ""),
            OperationCanceledException => (4, ""),
            _ => (0, $"{problem.Message} This was on rank {Rank}."),
        };
        Post(0, MessageKind.Failed, kind, Encoding.UTF8.GetBytes(text));
    }

    /// <summary>Takes leave of the other ranks. After a loss or an interrupt some may never answer, and the launcher has to end them.</summary>
    public void Dispose()
    {
        Array.ForEach(Peers, peer => Post(peer, MessageKind.Last));
        for (int grace = 10; grace > 0 && !_isLost && !_ended.Wait(50);)
        {
            grace -= _interrupt.IsCancellationRequested ? 1 : 0;
        }

        _watch.Dispose();
        _isAbandoned = _isLost || _interrupt.IsCancellationRequested;
        if (_ended.Wait(100) && !_isAbandoned)
        {
            _transport.Close();
        }
    }

    private void Fail(Exception problem)
    {
        Interlocked.CompareExchange(ref _failure, problem, null);
        _stopping.Cancel();
    }

    private void Watch()
    {
        foreach (int peer in Peers.Where(peer => Environment.TickCount64 - Volatile.Read(ref _heard[peer]) > _patience.TotalMilliseconds).Take(1))
        {
            _isLost = true;
            Fail(new IOException($"rank {peer} has been silent for {_patience.TotalSeconds} s, and is taken to have died."));
        }
    }

    private void Carry()
    {
        (bool[] told, int open, long beat) = (new bool[Size], 2 * Peers.Length, Environment.TickCount64);
        try
        {
            while (open > 0 && !_isAbandoned)
            {
                // MPI's own blocking receive would spin, and take a processor from the work.
                for (int wait = 1; _outbox.TryTake(out Message message, wait); wait = 0)
                {
                    if (!told[message.Rank])
                    {
                        _transport.Send(message.Rank, message.ToBytes());
                        open -= (told[message.Rank] = message.Kind == MessageKind.Last) ? 1 : 0;
                    }
                }

                while (_transport.TryReceive() is var (rank, bytes))
                {
                    open -= Receive(Message.From(rank, bytes)) ? 1 : 0;
                }

                if (Environment.TickCount64 - beat > _patience.TotalMilliseconds / 8)
                {
                    beat = Environment.TickCount64;
                    Array.ForEach(Peers, peer => Post(peer, MessageKind.Alive));
                }
            }

            _ended.Set();
        }
        catch (IOException problem)
        {
            _isLost = true;
            Fail(problem);
        }
    }

    /// <summary>Returns whether the message was its sender's last.</summary>
    private bool Receive(Message message)
    {
        Volatile.Write(ref _heard[message.Rank], message.Kind == MessageKind.Last ? long.MaxValue : Environment.TickCount64);
        if (message.Kind == MessageKind.Failed)
        {
            string text = Encoding.UTF8.GetString(message.Body);
            Fail(message.Number switch
            {
                1 => new SeismicDataException(text),
                2 => new ArgumentException(text),
                3 => new InsufficientMemoryException(),
                4 => new OperationCanceledException(),
                _ => new IOException(text),
            });
        }
        else if (message is { Kind: MessageKind.Last, Rank: 0 })
        {
            _stopping.Cancel();
        }
        else if (message.Kind != MessageKind.Alive)
        {
            _inbox.Add(message);
        }

        return message.Kind == MessageKind.Last;
    }
}
