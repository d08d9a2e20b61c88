using System.Text.Json;
using Helicon.Flows;
using Helicon.Flows.Jobs;
using Helicon.Numerics;

namespace Helicon.Tests.Commands;

public class ResumeTests : InJobFolder
{
    private const string Interpolate = "interpolate line.sgy out.sgy --factor 2 --method wiener";

    // Enough for the journal, and for 7 of the 24 gathers.
    private const string FullDisk = "ulimit -f 240; DOTNET_EnableWriteXorExecute=0";

    [Theory]
    [InlineData(Interpolate, 26)]
    [InlineData("interpolate cube.sgy out.sgy --method fourier --tile 8,8 --factor 2", 100)]
    [InlineData("run flow.toml --resume", 100)]
    [InlineData("migrate line.sgy out.sgy --velocity 1800 --aperture 300 --iterations 1", 90)]
    public void A_process_killed_at_random_moments_resumes_to_the_same_bytes(string command, int lines)
    {
        PutCube("cube.sgy");
        (string said, string[] files, var random) = (Succeeds($"$helicon {command.Replace(" --resume", "")}").Output, Files, new SeededRandom(lines));
        byte[] whole = Take("out.sgy");
        for (int round = 0; round < 3; round++)
        {
            // The moments are early, middling and late. The last may come after the end.
            string script = $"$helicon {command} --threads 1 & job=$!; {Until(2 + (round * lines / 3) + random.Below(lines / 3))}; kill -9 $job; wait $job";
            _ = round < 2 ? Halfway(script) : Shell(script);
            string[] again = Succeeds($"$helicon {command.Replace(" --resume", "")} --resume").Output.Split('\n');
            Assert.Equal(said.Split('\n'), again.Where((_, line) => line != again.Length - 2));
            Assert.True(round == 2 || again[^2].StartsWith("Resumed", StringComparison.Ordinal), again[^2]);
            Assert.Equal(files, Files);
            Assert.Equal(whole, Take("out.sgy"));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_flow_that_is_stopped_again_and_again_gets_there(bool keepsStages)
    {
        FlowReport whole = Flow.Run(At("flow.toml"), new() { Threads = 1 });
        (byte[] stack, byte[] dense, string[] files, int stops) = (Take("out.sgy"), Take("dense.su"), Files, 0);
        Directory.CreateDirectory(At("scratch"));
        for (FlowReport report = null; report is null; Assert.InRange(stops, 0, 40))
        {
            using var stop = new CancellationTokenSource();
            try
            {
                var options = new FlowOptions { Threads = 1, Resume = keepsStages || stops > 0, ScratchFolder = At("scratch") };
                report = Flow.Run(At("flow.toml"), options, new Countdown(9 + stops, stop), stop.Token);
                Assert.Equal(whole.Lines, report.Lines.SkipLast(1));
            }
            catch (OperationCanceledException)
            {
                stops++;
                Assert.DoesNotContain("out.sgy", Files);
            }
        }

        Assert.InRange(stops, 3, 40);
        Assert.Equal(stack, Take("out.sgy"));
        Assert.Equal(dense, Take("dense.su"));
        Directory.Delete(At("scratch"));
        Assert.Equal(files, Files);
    }

    [Fact]
    public void A_report_shows_the_work_of_an_earlier_run_too()
    {
        const string Command = $"$helicon {Interpolate} --report r.html --resume";
        Succeeds(Command);
        byte[] whole = Take("r.html");
        Assert.Equal(1, Shell($"{FullDisk} {Command}").Status);
        Assert.Contains("Resumed", Succeeds(Command).Output);
        Assert.Equal(whole, Take("r.html"));
    }

    [Fact]
    public void After_a_full_disk_only_unfinished_or_damaged_work_is_redone()
    {
        Succeeds($"$helicon {Interpolate}");
        byte[] whole = Take("out.sgy");
        Put("out.sgy", "precious");
        Outcome outcome = Shell($"{FullDisk} $helicon {Interpolate} --threads 1");
        Assert.Equal((1, "precious"), (outcome.Status, File.ReadAllText(At("out.sgy"))));
        Assert.Matches(@"^error: out.sgy: writing failed \(File too large\)[^\n]*\nThe finished work is kept in out.sgy.unfinished[^\n]*--resume[^\n]*\n$", outcome.Error);

        // A power cut may lose data that the journal speaks of, and tear its last line.
        using (FileStream partial = File.OpenWrite(Directory.GetFiles(At("out.sgy.unfinished"), "*.partial").Single()))
        {
            partial.Position = 50_000;
            partial.Write(new byte[4096]);
        }

        File.AppendAllText(At("out.sgy.unfinished/journal.jsonl"), "{\"work\":\"gath");
        Assert.Equal(24 - 7 + 1, JsonElement.Parse(Succeeds($"$helicon {Interpolate} --resume --json").Output).GetProperty("piecesDone").GetInt32());
        Assert.Equal(whole, Take("out.sgy"));
    }

    [Theory]
    [InlineData("", "--neighbours 6", "--neighbours")]
    [InlineData("", "--out-endian little", "--out-endian")]
    [InlineData("", "--memory 100M", "--memory")]
    [InlineData("touch -d 2001-01-01 line.sgy", "", "line.sgy")]
    [InlineData("cp -p line.sgy old; printf abc | dd of=line.sgy bs=1 seek=300000 conv=notrunc 2> /dev/null; touch -r old line.sgy", "", "line.sgy")]
    public void A_change_is_refused_and_the_work_is_kept(string change, string option, string named)
    {
        Shell($"{FullDisk} $helicon {Interpolate}");
        byte[] journal = File.ReadAllBytes(At("out.sgy.unfinished/journal.jsonl"));
        Outcome outcome = Shell($"{change}\n$helicon {Interpolate} {option} --resume");
        Assert.Equal(1, outcome.Status);
        Assert.Contains($"because {named} has changed", outcome.Error);
        Assert.Equal(journal, File.ReadAllBytes(At("out.sgy.unfinished/journal.jsonl")));
        Assert.Contains("is discarded", Succeeds($"$helicon {Interpolate} {option}").Error);
        Assert.DoesNotContain("out.sgy.unfinished", Files);
    }

    [Fact]
    public void An_edited_flow_or_a_file_that_it_reads_is_refused()
    {
        string flow = Chain.Replace("velocity = 1800", "velocity = \"picks.csv\"");
        Put("flow.toml", flow);
        Put("picks.csv", "time,velocity\n0,1800\n");
        using var stop = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(() => Flow.Run(At("flow.toml"), null, new Countdown(5, stop), stop.Token));
        Put("flow.toml", flow.Replace("60, 80", "50, 80"));
        Fails(1, ["the flow has changed"], "run", At("flow.toml"), "--resume");
        Put("flow.toml", flow);
        Put("picks.csv", "time,velocity\n0,1900\n");
        Fails(1, ["picks.csv has changed"], "run", At("flow.toml"), "--resume");
    }

    [Fact]
    public void A_second_run_on_one_output_is_refused_and_a_folder_of_that_name_is_spared()
    {
        Directory.CreateDirectory(At("out.sgy.unfinished"));
        using (new Journal(At("out.sgy.unfinished/journal.jsonl"), ""))
        {
            Fails(1, ["another run"], Words("agc line.sgy out.sgy"));
        }

        File.Move(At("out.sgy.unfinished/journal.jsonl"), At("out.sgy.unfinished/mine.txt"));
        Fails(1, ["did not make"], Words("agc line.sgy out.sgy"));
        Assert.True(File.Exists(At("out.sgy.unfinished/mine.txt")));
        Fails(2, ["pipe"], "agc", At("line.sgy"), "-", "--resume");
        Fails(2, ["64M"], Words("agc line.sgy other.sgy --memory 1M"));
    }

    [Fact]
    public void The_journal_of_version_1_is_read()
    {
        File.Copy(Path.Combine(Surroundings.Root, "tests", "Helicon.Tests", "Fixtures", "journal-1.jsonl"), At("journal"));
        using var journal = new Journal(At("journal"), "");
        Assert.Equal("2", journal.Identity["--factor"]);
        Assert.Equal([1, 2, 3], journal.Recall("gathers", 4));
        Assert.Equal("/scratch/helicon.0a1b2c3d.unfinished", Assert.Single(journal.Owned));
    }

    [Theory]
    [InlineData("--factor 2 --method fourier --tile 10,10")]
    [InlineData("--method wiener --repair")]
    public void Tiles_on_disk_and_tiles_in_memory_give_the_same(string options)
    {
        PutCube("cube.sgy");
        Succeeds($"$helicon interpolate cube.sgy out.su {options} && $helicon interpolate cube.sgy - {options} > piped.su");
        Assert.Equal(Take("out.su"), Take("piped.su"));
    }

    [Fact]
    public void A_cube_larger_than_the_budget_is_interpolated_in_it()
    {
        // The budget is a hard limit on the heap, so success shows that it was kept.
        Surroundings.Require(Environment.GetEnvironmentVariable("HELICON_EXECUTABLE") is not null, "The least budget suits the native build, which HELICON_EXECUTABLE names.");
        Grid line = Waves(new(200, 512), 10, [0.3]);
        using (var writer = Helicon.Formats.TraceWriter.Create(At("big.npy"), new(new Axis(512)) { Space = [new(200), new(200)] }))
        {
            for (int trace = 0; trace < 200 * 200; trace++)
            {
                writer.Write(new(new(), trace == 20_100 ? new float[512] : [.. line.Trace(trace % 200)]));
            }

            writer.Complete();
        }

        Succeeds("$helicon interpolate big.npy out.npy --memory 72M --no-screen");
        using var result = Helicon.Formats.TraceReader.Open(At("out.npy"));
        Assert.InRange(Correlation(line.Trace(100), result.Read(20_100).Samples), 0.99, 1.001);
        Assert.Contains("more memory than --memory 72M", Shell("$helicon denoise big.npy clean.npy --memory 72M").Error);
    }

    /// <summary>Stops the work at a given report of progress.</summary>
    private sealed class Countdown(int reports, CancellationTokenSource stop) : IProgress<double>
    {
        public void Report(double value)
        {
            if (--reports == 0)
            {
                stop.Cancel();
            }
        }
    }
}
