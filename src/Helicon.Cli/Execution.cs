using System.Text.Json;
using Helicon.Flows.Steps;
using Helicon.Mpi;
using Helicon.Work;
using Helicon.Work.Ranks;
using static Helicon.Cli.ExitStatus;

namespace Helicon.Cli;

/// <summary>Runs one step, and turns its outcome into text and an exit status.</summary>
internal sealed class Execution(Step step, TextWriter output, TextWriter error)
{
    public bool ShowsProgress { get; init; }

    /// <inheritdoc cref="CommandLine.OwnsProcess"/>
    public bool OwnsProcess { get; init; }

    public int Run(string typed, string[] paths, Dictionary<string, string[]> values, CancellationToken cancellation)
    {
        Cluster? cluster;
        try
        {
            // Ranks with different numbers of threads still share a job.
            string[] words = [step.Name, .. paths, .. values.Where(option => option.Key != CommonSettings.Threads.Name).SelectMany(option => option.Value.Prepend(option.Key))];
            cluster = OwnsProcess ? Launch.Join(words, cancellation) : null;
        }
        catch (Exception problem) when (problem is IOException or ArgumentException or OperationCanceledException)
        {
            return Fail(error, problem is ArgumentException ? BadUsage : BadData, problem.Message);
        }

        // The outcome is printed before the ranks part, since a launcher may end them all at once.
        using (cluster)
        {
            var bar = new ProgressBar(error);
            using var run = new Invocation(paths, values, ShowsProgress ? bar : null, cluster?.Stopping ?? cancellation)
            {
                Painter = Plotting.Charts.Save,
                Cluster = cluster,
                Reporting = new(typed),
            };
            int status = Run(run, bar);
            if (run.Unfinished is { } folder)
            {
                error.WriteLine($"The finished work is kept in {Spelling.Printable(Path.GetRelativePath(".", folder))}. To go on from it, add --resume to the same command.");
            }

            return status;
        }
    }

    private int Run(Invocation run, ProgressBar bar)
    {
        bool speaks = run.Cluster is not { Rank: > 0 };
        try
        {
            try
            {
                if (OwnsProcess && run.Get(JobSettings.Memory) is { } bytes)
                {
                    new MemoryBudget(bytes).Enforce();
                }

                step.Command(run);
            }
            finally
            {
                bar.Erase();
                foreach (string warning in run.Warnings.Where(_ => speaks))
                {
                    error.WriteLine($"warning: {Spelling.Printable(warning)}");
                }
            }

            Print(run, !speaks ? TextWriter.Null : run.UsesStandardOutput ? error : output);
            return Success;
        }
        catch (OperationCanceledException)
        {
            return Fail(error, Interrupted, $"interrupted{(run.Cluster is null ? "" : " by the launcher, as when a rank dies or time runs out")}; no file was changed.");
        }
        catch (ArgumentException problem)
        {
            return Fail(error, BadUsage, problem.Message.Split(" (Parameter")[0], $"helicon {step.Name}");
        }
        catch (Exception problem) when (problem is SeismicDataException or IOException or UnauthorizedAccessException)
        {
            return Fail(error, BadData, problem.Message);
        }
        catch (Exception problem) when (problem.GetBaseException() is DllNotFoundException)
        {
            return Fail(error, BadData, "pictures need the libSkiaSharp library, which must stay in the folder of the program.");
        }
        catch (OutOfMemoryException)
        {
            return Fail(error, BadData, run.Has(JobSettings.Memory)
                ? $"one piece of this work needs more memory than --memory {run.Texts(JobSettings.Memory)[^1]} allows. Give it more."
                : "there is not enough memory for these data. Work on part of them.");
        }
        catch (Exception problem) when (Environment.GetEnvironmentVariable("HELICON_DEBUG") is null)
        {
            return Fail(error, BadData, $"this is a fault in Helicon ({problem.GetType().Name}: {problem.Message}). Set HELICON_DEBUG=1 for the details, and please report it.");
        }
    }

    private static void Print(Invocation run, TextWriter writer)
    {
        if (run.Has(CommonSettings.Json))
        {
            run.Result["warnings"] = JsonLists.Of(run.Warnings);
            writer.WriteLine(run.Result.ToJsonString(new JsonSerializerOptions { WriteIndented = true }));
            return;
        }

        run.Lines.ForEach(line => writer.WriteLine(Spelling.Printable(line)));
    }
}
