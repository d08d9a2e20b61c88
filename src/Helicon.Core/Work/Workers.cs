using System.Runtime.ExceptionServices;

namespace Helicon.Work;

/// <summary>
/// The threads that a job may use, and its cancellation. Callers split work by the data alone and never
/// by the thread count, which is what makes results identical for any count.
/// </summary>
internal sealed class Workers
{
    // Shared by all the stages of a stream, so that together they keep to the limit.
    private readonly Lazy<TaskScheduler> _scheduler;

    /// <param name="threads">The most threads to use; 0 is one for each processor.</param>
    /// <param name="cancellation">Checked before each item.</param>
    public Workers(int threads, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(threads);
        Threads = threads == 0 ? Environment.ProcessorCount : threads;
        Cancellation = cancellation;
        _scheduler = new(() => new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, Threads).ConcurrentScheduler);
    }

    public static Workers Serial { get; } = new(1, CancellationToken.None);

    public int Threads { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>The share of each of <paramref name="jobs"/> jobs that run side by side.</summary>
    public Workers SharedBy(int jobs) => new(Math.Max(1, Threads / Math.Max(1, jobs)), Cancellation);

    public void For(int count, Action<int> body) => For(count, () => 0, (index, _) => body(index));

    /// <summary>Runs <paramref name="body"/> for each index, giving every thread its own scratch space.</summary>
    public void For<TScratch>(int count, Func<TScratch> createScratch, Action<int, TScratch> body)
    {
        int next = -1, threads = Math.Min(Threads, count);
        void Drain()
        {
            TScratch scratch = createScratch();
            for (int index; (index = Interlocked.Increment(ref next)) < count;)
            {
                Cancellation.ThrowIfCancellationRequested();
                body(index, scratch);
            }
        }

        if (threads == 1)
        {
            Drain();
            return;
        }

        try
        {
            Parallel.For(0, threads, _ => Drain());
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    /// <summary>Transforms items side by side and yields the results in order, holding at most two items for each thread.</summary>
    public IEnumerable<TResult> InOrder<TItem, TResult>(IEnumerable<TItem> items, Func<TItem, TResult> transform)
    {
        var running = new Queue<Task<TResult>>();
        foreach (TItem item in items)
        {
            Cancellation.ThrowIfCancellationRequested();
            if (Threads == 1)
            {
                yield return transform(item);
                continue;
            }

            running.Enqueue(Task.Factory.StartNew(() => transform(item), Cancellation, TaskCreationOptions.HideScheduler, _scheduler.Value));
            if (running.Count == 2 * Threads)
            {
                yield return running.Dequeue().GetAwaiter().GetResult();
            }
        }

        while (running.TryDequeue(out Task<TResult>? task))
        {
            yield return task.GetAwaiter().GetResult();
        }
    }
}
