using Helicon.Flows.Jobs;
using Helicon.Work;
using Helicon.Work.Ranks;

namespace Helicon.Flows.Steps;

/// <summary>The options of long work, and the running of it as a job that ranks share and a later run can resume.</summary>
internal static class JobSettings
{
    public static readonly Setting<long?> Memory = Setting.Size("memory",
        "The most memory for each process to take, as in 500M or 8G. Default: its share of the machine's, or of the container's. Below 400M, interpolation takes smaller tiles.");

    public static readonly Setting Resume = new("resume", null, "Go on from an unfinished run of the same command, or start one if there is none.");

    public static IReadOnlyList<Setting> All => [Memory, Resume];

    /// <summary>The budget that was asked for, or else this process's share.</summary>
    public static MemoryBudget Budget(long? bytes, Cluster? cluster) => bytes is null ? MemoryBudget.OfMachine(cluster?.LocalSize ?? 1)
        : bytes >= MemoryBudget.Least ? new(bytes.Value) : throw new ArgumentException($"--memory must be {MemoryBudget.Least >> 20}M or more.");

    /// <summary>The processors of this machine, shared among its ranks. A rank that the launcher has bound to some has its share already.</summary>
    public static int ThreadsOfRank(Cluster cluster)
    {
        const string Processors = "/sys/devices/system/cpu";
        int all = Directory.Exists(Processors) ? Directory.GetDirectories(Processors, "cpu*").Count(path => char.IsDigit(path[^1])) : 0;
        return Math.Clamp(Math.Max(all, Environment.ProcessorCount) / cluster.LocalSize, 1, Environment.ProcessorCount);
    }

    /// <summary>What a command's job consists of. Its first operand is the input, and the second the output.</summary>
    public static JobRequest RequestOf(Step step, Invocation run)
    {
        Setting[] given = [.. step.Settings.Where(run.Has)];
        return new(
            run.Paths[1],
            [run.Paths[0], .. given.Where(setting => setting.Path is not (PathUse.None or PathUse.Written)).SelectMany(run.Texts).Where(text => text == "-" || File.Exists(text))],
            [("the command", step.Name), ("the choice of files", string.Join('\n', run.Paths)), .. given.Select(setting => ($"--{setting.Name}", string.Join('\n', run.Texts(setting))))]);
    }

    /// <summary>Runs work that only the first rank can do.</summary>
    public static void RunAlone(Invocation run, string what, Action work)
    {
        if (run.Cluster is { Rank: > 0 })
        {
            return;
        }

        run.Warn(run.Cluster is { } cluster ? [Undistributed(what, cluster.Size)] : []);
        work();
    }

    public static string Undistributed(string what, int ranks) => $"{what} cannot be distributed, so only the first of the {ranks} ranks works on it.";

    /// <summary>Runs work as the job of <paramref name="run"/>. What it has finished is kept if it is stopped by anything that a second try may not meet.</summary>
    public static void Run(Invocation run, JobRequest request, bool resume, long? memory, Action work)
    {
        (var workers, MemoryBudget budget, string? scratch) = (new Workers(run.Threads, run.Cancellation), Budget(memory, run.Cluster), request.Scratch ?? Job.FolderOf(request.Output));
        if (request.UsesPipe)
        {
            _ = resume ? throw new ArgumentException("--resume needs files, and cannot work with a pipe.") : 0;
            run.Job = new(workers, budget, scratch);
            RunAlone(run, "work on a pipe", work);
            return;
        }

        // The budget changes no result but through the size of tiles.
        request = request with { Options = [.. request.Options, ("--memory", $"{Interpolation.TileWork.TileSamples(budget)}")] };
        using var folder = new JobFolder(request, run.Cluster is not { Rank: > 0 }, warning => run.Warn(warning));
        Job job = run.Job = new(workers, budget, scratch, folder, run.Cluster) { KeepsStages = resume || run.Cluster is not null };
        try
        {
            if (resume)
            {
                folder.Resume();
            }

            bool hadWork = folder.HasWork;
            work();
            folder.Remove();
            Describe(run, job, resume, hadWork);
        }
        catch (Exception problem)
        {
            run.Unfinished = folder.HasWork && (run.Cluster?.Failure ?? problem) is not (SeismicDataException or ArgumentException) ? folder.Home : null;
            if (run.Unfinished is null)
            {
                folder.Remove();
            }

            throw;
        }
    }

    private static void Describe(Invocation run, Job job, bool resume, bool hadWork)
    {
        run.Warn(job.Warnings);
        run.Warn(job.Crew is { Ranks: > 1, HasDivided: false } && !hadWork ? [Undistributed("this work", job.Crew.Ranks)] : []);
        if (resume)
        {
            run.Lines.Add(hadWork ? $"Resumed, with {Spelling.Count(job.Crew.Done.Sum(), "piece")} of work left to do." : "There was nothing to resume, so the run started afresh.");
            (run.Result["resumed"], run.Result["piecesKept"], run.Result["piecesDone"]) = (hadWork, job.Crew.Recalled, job.Crew.Done.Sum());
        }

        if (job.Crew.Ranks > 1)
        {
            run.Result["piecesByRank"] = JsonLists.Of(job.Crew.Done.Select(count => (double)count));
        }
    }
}
