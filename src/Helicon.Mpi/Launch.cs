using System.Globalization;
using Helicon.Work;
using Helicon.Work.Ranks;

namespace Helicon.Mpi;

/// <summary>How a launcher started this process, as its environment shows.</summary>
/// <param name="Size">The number of ranks, where the launcher says.</param>
/// <param name="LocalSize">Those on this machine.</param>
/// <param name="Libraries">The MPI libraries that may go with this launcher, likeliest first.</param>
/// <param name="Patience">The silence after which a rank counts as dead.</param>
internal sealed record Launch(int? Size, int LocalSize, string[] Libraries, TimeSpan Patience)
{
    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"], Mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

    /// <summary>Returns null for a process that is by itself.</summary>
    public static Launch? Detect(Func<string, string?> variable)
    {
        // Slurm lists the tasks of its nodes as in 32(x4),16.
        int? Number(params string[] names) => names
            .Select(name => int.TryParse(variable(name)?.Split('(', ',')[0], CultureInfo.InvariantCulture, out int value) && value > 0 ? value : (int?)null)
            .FirstOrDefault(value => value is not null);
        string[]? family = variable("OMPI_COMM_WORLD_SIZE") is not null ? OpenMpi : variable("PMI_SIZE") is not null ? [.. Mpich, .. OpenMpi]
            : variable("PMIX_RANK") is not null ? [.. OpenMpi, .. Mpich] : null;
        (int? size, string? chosen) = (Number("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"), variable("HELICON_MPI"));
        if (family is null || size == 1 || chosen == "off")
        {
            return null;
        }

        double patience = variable("HELICON_MPI_TIMEOUT") is not { } text ? 120 : Spelling.Number(text) is >= 1 and <= 1e6 and double seconds ? seconds
            : throw new ArgumentException($"HELICON_MPI_TIMEOUT is {Spelling.Quote(text)}, and must be from 1 to a million seconds.");
        return new(size, Number("OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "SLURM_STEP_TASKS_PER_NODE") ?? 1, string.IsNullOrEmpty(chosen) ? family : [chosen],
            TimeSpan.FromSeconds(patience));
    }

    /// <summary>
    /// Joins the other ranks, if this process has any. Ranks that were given different commands or folders are separate jobs, as when
    /// a launcher only serves to start one on each file, and get null too.
    /// </summary>
    public static Cluster? Join(IEnumerable<string> command, CancellationToken interrupt)
    {
        if (Detect(Environment.GetEnvironmentVariable) is not { } launch)
        {
            return null;
        }

        var cluster = new Cluster(new MpiTransport(launch), launch.Patience, interrupt);
        bool isShared = false;
        try
        {
            isShared = cluster.Size > 1 && Round.AreAlike(cluster, Extent.Digest(string.Join('\0', command.Append(Environment.CurrentDirectory))));
            return isShared ? cluster : null;
        }
        catch (OperationCanceledException) when (cluster.Failure is { } cause)
        {
            throw cause;
        }
        finally
        {
            (isShared ? null : cluster)?.Dispose();
        }
    }
}
