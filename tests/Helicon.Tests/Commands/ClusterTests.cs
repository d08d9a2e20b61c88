using System.Text.Json;
using Helicon.Mpi;

namespace Helicon.Tests.Commands;

/// <summary>Real launchers on this machine's loopback. Nothing here may depend on which rank does what, or which meets a failure first.</summary>
public class ClusterTests : InJobFolder
{
    private const string Interpolate = "interpolate line.sgy out.sgy --factor 2 --method wiener --threads 1";

    [Theory]
    [InlineData(Interpolate + " --confidence trust.csv", "trust.csv", 1, 2, 3)]
    [InlineData("interpolate cube.sgy out.sgy --method fourier --tile 12,12 --factor 2 --report r.html", "r.html", 3)]
    [InlineData("run flow.toml", "dense.su", 1, 2, 3)]
    [InlineData("run shared.toml --report r.html", "r.html", 2)]
    [InlineData("model v.npy out.sgy --dx 10 --ricker 15 --source-x 50:350:50 --duration 0.3", "out.sgy", 1, 2, 3)]
    [InlineData("denoise line.sgy out.sgy --noise noise.rsf", "noise.rsf@", 2)]
    [InlineData("migrate line.sgy out.sgy --velocity 1800 --offsets 0:400:200 --aperture 200 --iterations 1", "out.sgy", 3)]
    [InlineData("migrate cube.sgy out.sgy --velocity 1800 --dx 10 --method split-step", "out.sgy", 2)]
    public void Ranks_write_and_say_what_one_process_does(string command, string other, params int[] counts)
    {
        PutCube("cube.sgy");
        Put("shared.toml", "input='line.sgy'\noutput='out.sgy'\n[[step]]\nname='interpolate'\nfactor=2\nmethod='wiener'\n[[step]]\nname='denoise'");
        Put("v.npy", new Grid(new Shape(40, 30), [.. Enumerable.Range(0, 1200).Select(cell => cell % 30 < 15 ? 1800f : 2500f)]));
        (Outcome alone, string[] files) = (Succeeds($"$helicon {command}"), Files);
        (byte[] second, byte[] first) = (File.ReadAllBytes(At(other)), Take("out.sgy"));
        foreach (int ranks in counts)
        {
            File.Delete(At(other));
            Assert.Equal(alone.Output, Succeeds($"{OpenMpi(ranks)} $helicon {command}").Output);
            Assert.Equal(files, Files);
            Assert.Equal(second, File.ReadAllBytes(At(other)));
            Assert.Equal(first, Take("out.sgy"));
        }
    }

    [Fact]
    public void MPICH_serves_too()
    {
        Surroundings.Require(File.Exists("/usr/bin/mpirun.mpich"), "mpich is not installed.");
        Succeeds($"$helicon {Interpolate}");
        byte[] alone = Take("out.sgy");
        JsonElement result = JsonElement.Parse(Succeeds($"mpirun.mpich -n 3 $helicon {Interpolate} --json").Output);
        Assert.Equal(3, result.GetProperty("piecesByRank").GetArrayLength());
        Assert.Equal(alone, Take("out.sgy"));
    }

    [Theory]
    [InlineData(0, "KILL", "")]
    [InlineData(1, "KILL", "")]
    [InlineData(1, "STOP", "rank 1 has been silent")]
    public void A_lost_rank_ends_the_job_and_it_resumes(int rank, string signal, string message)
    {
        Succeeds($"$helicon {Interpolate}");
        byte[] alone = Take("out.sgy");
        Outcome outcome = Halfway($"""
            HELICON_MPI_TIMEOUT={(signal == "STOP" ? 4 : 120)} {OpenMpi(2)} sh -c 'echo $$ > pid$OMPI_COMM_WORLD_RANK; exec "$0" "$@"' $helicon {Interpolate} & job=$!
            {Until(6)}; kill -{signal} $(cat pid{rank}); wait $job
            """);
        Assert.NotEqual(0, outcome.Status);
        Assert.Contains(message, outcome.Error);
        JsonElement result = JsonElement.Parse(Succeeds($"{OpenMpi(3)} $helicon {Interpolate} --resume --json").Output);
        Assert.InRange(result.GetProperty("piecesDone").GetInt32(), 0, 21);
        Assert.Equal(alone, Take("out.sgy"));
        Assert.DoesNotContain("out.sgy.unfinished", Files);
    }

    [Fact]
    public void A_failure_on_another_rank_is_reported_once_by_the_first()
    {
        // The limit on file size fails the second rank's first write, as a full disk would. It is set late, so as to spare MPI's own files.
        Succeeds($"$helicon {Interpolate}");
        byte[] alone = Take("out.sgy");
        Outcome outcome = Halfway($"""
            {OpenMpi(2)} sh -c 'echo $$ > pid$OMPI_COMM_WORLD_RANK; exec "$0" "$@"' env DOTNET_EnableWriteXorExecute=0 $helicon {Interpolate} & job=$!
            {Until(3)}; prlimit --pid $(cat pid1) --fsize=100; wait $job
            """);
        Assert.Equal(1, outcome.Status);
        Assert.Matches(@"^error: out.sgy: writing failed \(File too large\).* on rank 1\.$", Assert.Single(outcome.Error.Split('\n'), line => line.StartsWith("error", StringComparison.Ordinal)));
        Succeeds($"$helicon {Interpolate} --resume");
        Assert.Equal(alone, Take("out.sgy"));
    }

    [Fact]
    public void Bad_input_is_one_error_and_leaves_nothing()
    {
        Outcome outcome = Shell($"{OpenMpi(3)} $helicon interpolate absent.sgy out.sgy");
        Assert.Equal(1, outcome.Status);
        Assert.Contains("absent.sgy: there is no such file", Assert.Single(outcome.Error.Split('\n'), line => line.StartsWith("error", StringComparison.Ordinal)));
        Assert.Equal(["flow.toml", "line.sgy"], Files);
    }

    [Theory]
    [InlineData("sort line.sgy out.sgy --keys offset")]
    [InlineData("stack line.sgy out.sgy")]
    [InlineData("agc line.sgy - > out.sgy")]
    public void What_cannot_be_distributed_says_so_and_runs_once(string command)
    {
        Succeeds($"$helicon {command}");
        byte[] alone = Take("out.sgy");
        Assert.Single(Succeeds($"{OpenMpi(2)} $helicon {command}").Error.Split('\n'), line => line.Contains("cannot be distributed"));
        Assert.Equal(alone, Take("out.sgy"));
    }

    [Fact]
    public void Ranks_with_different_commands_are_separate_jobs()
    {
        Succeeds($"""{OpenMpi(2)} sh -c 'exec "$0" agc line.sgy out$OMPI_COMM_WORLD_RANK.sgy' $helicon""");
        Assert.Equal(Take("out0.sgy"), Take("out1.sgy"));
    }

    [Fact]
    public void A_launcher_without_its_library_is_an_error_unless_MPI_is_off()
    {
        Assert.Matches("^error: .*no MPI is found as absent.so.*\n$", Shell("PMI_SIZE=2 HELICON_MPI=absent.so $helicon agc line.sgy out.sgy").Error);
        Assert.DoesNotContain("out.sgy", Files);
        Succeeds("PMI_SIZE=2 HELICON_MPI=off $helicon agc line.sgy out.sgy");
    }

    [Theory]
    [InlineData("", null, 0)]
    [InlineData("SLURM_NTASKS=8", null, 0)]
    [InlineData("OMPI_COMM_WORLD_SIZE=1", null, 0)]
    [InlineData("OMPI_COMM_WORLD_SIZE=8 OMPI_COMM_WORLD_LOCAL_SIZE=2", "libmpi.so.40", 2)]
    [InlineData("PMI_SIZE=8 MPI_LOCALNRANKS=4", "libmpich.so.12", 4)]
    [InlineData("PMIX_RANK=3 SLURM_STEP_NUM_TASKS=8 SLURM_STEP_TASKS_PER_NODE=4(x2)", "libmpi.so.40", 4)]
    public void The_launcher_is_known_by_its_variables(string variables, string library, int local)
    {
        Dictionary<string, string> given = variables.Split(' ', StringSplitOptions.RemoveEmptyEntries).ToDictionary(pair => pair.Split('=')[0], pair => pair.Split('=')[1]);
        var launch = Launch.Detect(given.GetValueOrDefault);
        Assert.Equal((library, local), (launch?.Libraries[0], launch?.LocalSize ?? 0));
    }

    [Fact]
    public void Without_a_launcher_the_library_runs_a_flow_alone() => Assert.Contains(MpiFlow.Run(At("flow.toml")).Lines, line => line.StartsWith("stack:", StringComparison.Ordinal));

    private static string OpenMpi(int ranks)
    {
        Surroundings.Require(File.Exists("/usr/bin/mpirun.openmpi"), "openmpi-bin is not installed.");

        return "mpirun.openmpi --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,tcp --mca btl_tcp_if_include lo --mca oob_tcp_if_include lo "
            + $"-n {ranks}";
    }
}
