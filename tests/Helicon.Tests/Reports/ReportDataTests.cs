using System.Runtime.InteropServices;
using System.Text.Json;
using Helicon.Flows;
using Helicon.Flows.Reports;
using Helicon.Formats;

namespace Helicon.Tests.Reports;

/// <summary>What the page is given to show, read without a browser.</summary>
public class ReportDataTests : InJobFolder
{
    [Fact]
    public void Before_is_the_input_on_the_grid_of_the_output()
    {
        // The cube is stored with its first key fastest, lacks some traces, and has samples under its dead flags.
        List<Trace> input = Traces(PutCube("cube.sgy"));
        Do("interpolate cube.sgy out.sgy --method wiener --neighbours 4 --no-screen --factor 2,1 --report r.html");
        (JsonElement chapter, List<Trace> output) = (Chapters()[0], Traces(At("out.sgy")));
        Assert.Equal(8, chapter.GetProperty("samples").GetArrayLength());
        foreach (JsonElement sample in chapter.GetProperty("samples").EnumerateArray())
        {
            int line = sample.GetProperty("line").GetInt32();
            float[] Recorded(int place) => input.Find(trace => trace.Header.Word("xline") == line + 1 && 2 * (trace.Header.Word("iline") - 1) == place)?.Samples.ToArray() ?? new float[64];
            Assert.Contains($"xline {line + 1},", sample.GetProperty("title").GetString());
            AssertClose(Doubles([.. Enumerable.Range(0, 59).SelectMany(Recorded)]), View(sample, 0), 1e-3);
            AssertClose(Doubles([.. output.Skip(59 * line).Take(59).SelectMany(trace => trace.Samples.ToArray())]), View(sample, 1), 1e-3);
        }

        byte[] kinds = [.. chapter.GetProperty("map").GetProperty("cells").GetBytesFromBase64().Where((_, index) => index % 3 == 0)];
        Assert.Equal(output.Select(trace => trace.Header.Word("duse") == 3), kinds.Select(kind => kind == 2));
    }

    [Fact]
    public void Auxiliary_traces_are_skipped_and_a_repaired_trace_shows_as_it_was()
    {
        Grid truth = Waves(new(21, 100), 8, [0.4]), data = truth.Picked([0, .. Enumerable.Range(0, 21)], new(22));
        Grid.Divide(data.Trace(11), -1);
        new Survey(new([new(22), Seconds(100)], data.Samples), [.. Enumerable.Range(0, 22).Select(trace => Header(("trid", trace == 0 ? 6 : 1)))]).Save(At("in.sgy"));
        Do("interpolate in.sgy in.sgy --repair --report r.html");
        JsonElement sample = Assert.Single(Chapters()[0].GetProperty("samples").EnumerateArray());
        AssertClose(Doubles(data.Samples.AsSpan(100)), View(sample, 0), 1e-3);
        AssertClose(Doubles(truth.Samples), View(sample, 1), 1e-3);
    }

    [Fact]
    public void Of_many_gathers_the_few_with_restored_traces_are_shown_and_none_is_off_the_map()
    {
        const int Gathers = 700;
        Grid data = Without(Make(new(4 * Gathers, 32), at => Math.Sin(at[1] - (0.3 * at[0]))), trace => trace is (4 * 123) + 1 or (4 * 602) + 2);
        Put("in.sgy", SegyBuilder.Of(data, trace => [(9, 1 + (trace / 4))]).Segy);
        Do("interpolate in.sgy out.npy --method wiener --no-screen --report r.html");
        (JsonElement samples, JsonElement map) = (Chapters()[0].GetProperty("samples"), Chapters()[0].GetProperty("map"));
        Assert.Equal([123, 602], samples.EnumerateArray().Select(sample => sample.GetProperty("line").GetInt32()));
        Assert.Equal(300, map.GetProperty("rows").GetInt32());
        Assert.Equal([(123 * 300 / Gathers * 4) + 1, (602 * 300 / Gathers * 4) + 2],
            map.GetProperty("cells").GetBytesFromBase64().Chunk(3).Index().Where(cell => cell.Item[1] > 0).Select(cell => cell.Index));
    }

    [Theory]
    [InlineData(1_000_000, 1500, 1)]
    [InlineData(3000, 100_000, 1)]
    [InlineData(50_000_000, 20, 1)]
    [InlineData(1_000_000, 1500, 5)]
    public void Samples_of_any_survey_fit_the_room_of_a_page(int traces, int samples, int chapters)
    {
        Surroundings.Optional(!OperatingSystem.IsWindows(), "The file would not be sparse.");
        using (FileStream sparse = File.Create(At("huge.bin")))
        {
            sparse.SetLength(4L * traces * samples);
        }

        using var file = TraceReader.Open(At("huge.bin"), new() { Format = FileFormat.Raw, Shape = [traces, samples] });
        Sample[] taken = [.. FileSamples.Paired(file, file, null, new(chapters))];
        Assert.InRange(taken.Length, 3, 8);
        Assert.InRange(taken.Sum(sample => sample.After.Samples.Length), 1, (3 << 19) / chapters);
        Assert.InRange(taken[^1].After.Axes[0].Origin, 0.7 * traces, traces);
    }

    [Theory]
    [InlineData("denoise line.sgy out.bin --out-endian big")]
    [InlineData("separate line.sgy out.bin noise.su --method radial --velocity 1000 --out-endian big")]
    public void What_is_removed_is_shown_by_whole_gathers(string command)
    {
        Do($"{command} --report r.html");
        (float[] input, float[] output) = (Load(At("line.sgy")).Samples, Load(At("out.bin"), new() { Format = FileFormat.Raw, Samples = 200, ByteOrder = ByteOrder.Big }).Samples);
        JsonElement sample = Chapters()[0].GetProperty("samples")[1];
        Assert.Equal("fldr 5, traces 65 to 80", sample.GetProperty("title").GetString());
        AssertClose(Doubles(input.AsSpan(64 * 200, 16 * 200)), View(sample, 0), 1e-3 * input.Max());
        AssertClose(Doubles(output.AsSpan(64 * 200, 16 * 200)), View(sample, 1), 1e-3 * input.Max());
    }

    [Theory]
    [InlineData("name='agc'", true)]
    [InlineData("name='sort'\nkeys='offset'", false)]
    [InlineData("name='resample'\ninterval=0.008", false)]
    [InlineData("name='select'\ntraces='1:16'", false)]
    public void A_flow_has_a_difference_only_if_its_traces_keep_their_places(string step, bool hasDifference)
    {
        Flow.Run(Put("flow.toml", $"input='line.sgy'\noutput='out.sgy'\n[[step]]\n{step}"), new() { Report = At("r.html") });
        Assert.Equal(hasDifference, Assert.Single(Chapters()).GetProperty("difference").GetString() is not null);
    }

    [Fact]
    public void A_step_of_a_flow_can_have_its_own_page()
    {
        Flow.Run(Put("flow.toml", "input='line.sgy'\noutput='out.sgy'\n[[step]]\nname='agc'\n[[step]]\nname='denoise'\nreport='r.html'"));
        Assert.Equal("denoise --report r.html", Assert.Single(Chapters()).GetProperty("steps")[0].GetString());
    }

    [Fact]
    public void A_flow_that_is_resumed_after_its_interpolation_has_the_same_page()
    {
        var options = new FlowOptions { Threads = 1, Report = At("r.html") };
        Flow.Run(At("flow.toml"), options);
        byte[] whole = Take("r.html");
        File.Delete(At("dense.su"));
        using var stop = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(() => Flow.Run(At("flow.toml"), options with { Resume = true }, new StopOnce(At("dense.su"), stop), stop.Token));
        Assert.DoesNotContain("r.html", Files);
        Assert.StartsWith("Resumed", Flow.Run(At("flow.toml"), options with { Resume = true }).Lines[^1]);
        Assert.Equal(whole, Take("r.html"));
    }

    [Theory]
    [InlineData(2, ".html", "interpolate line.sgy out.sgy --report out.sgy")]
    [InlineData(2, ".html", "run flow.toml --report r.txt")]
    [InlineData(2, "not a pipe", "denoise line.sgy - --report r.html")]
    [InlineData(2, "a file for each", "run flow.toml --input - --report r.html")]
    [InlineData(2, "would replace", "separate line.sgy out.sgy r.html --out-format su --report r.html")]
    [InlineData(1, "folder does not exist", "interpolate line.sgy out.sgy --report nowhere/r.html")]
    [InlineData(1, "folder does not exist", "run flow.toml --report nowhere/r.html")]
    public void A_page_that_cannot_be_made_is_refused_before_any_work(int status, string phrase, string command)
    {
        string[] files = Files;
        Fails(status, [phrase], Words(command));
        Assert.Equal(files, Files);
    }

    private static float[] View(JsonElement sample, int index)
    {
        JsonElement view = sample.GetProperty("views")[index];
        return Array.ConvertAll(MemoryMarshal.Cast<byte, Half>(view.GetProperty("halves").GetBytesFromBase64()).ToArray(), half => (float)((double)half * view.GetProperty("scale").GetDouble()));
    }

    private JsonElement[] Chapters() =>
        [.. JsonElement.Parse(File.ReadAllText(At("r.html")).Split("type=\"application/json\">")[1].Split("</script>")[0]).GetProperty("chapters").EnumerateArray()];

    /// <summary>Stops a run as soon as it has written a file.</summary>
    private sealed class StopOnce(string written, CancellationTokenSource stop) : IProgress<double>
    {
        public void Report(double value)
        {
            if (File.Exists(written))
            {
                stop.Cancel();
            }
        }
    }
}
