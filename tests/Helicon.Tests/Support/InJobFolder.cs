namespace Helicon.Tests.Support;

/// <summary>A folder with small jobs of every kind, for the real process to run.</summary>
public abstract class InJobFolder : InFolder
{
    /// <summary>Steps that stream, that see all the traces, that ranks share, and that they cannot.</summary>
    protected const string Chain = """
        input = "line.sgy"
        output = "out.sgy"
        [[step]]
        name = "bandpass"
        band = [3, 8, 60, 80]
        [[step]]
        name = "shift"
        time = "0.004"
        [[step]]
        name = "spectrum"
        output = "spectrum.csv"
        [[step]]
        name = "interpolate"
        factor = 2
        method = "wiener"
        output = "dense.su"
        [[step]]
        name = "sort"
        keys = "cdp,offset"
        [[step]]
        name = "nmo"
        velocity = 1800
        [[step]]
        name = "stack"
        [[step]]
        name = "agc"
        """;

    protected InJobFolder()
    {
        Run("generate", At("line.sgy"), "--pattern", "marine", "--shape", "24,16,200", "--multiples", "1", "--noise-level", "0.05");
        Put("flow.toml", Chain);
    }

    /// <summary>A ragged cube of several tiles, with dead traces, that runs fastest along its first key.</summary>
    protected string PutCube(string name)
    {
        Grid data = Waves(new(30, 32, 64), 8, [0.4, -0.3]);
        int[] kept = [.. Enumerable.Range(0, 960).Select(i => (i % 30 * 32) + (i / 30)).Where(trace => trace % 7 != 3)];
        Grid picked = data.Picked(kept, new(kept.Length));
        return new Survey(new([new(kept.Length), Seconds(64)], picked.Samples), [.. kept.Select(trace =>
            Header(("iline", 1 + (trace / 32)), ("xline", 1 + (trace % 32)), ("cdpx", 25 * (trace % 32)), ("trid", trace % 11 == 5 ? 2 : 1)))]).Save(At(name));
    }

    protected Outcome Shell(string script) => Surroundings.Shell(Folder, script);

    protected Outcome Succeeds(string script)
    {
        Outcome outcome = Shell(script);
        Assert.True(outcome.Status == 0, outcome.Error);
        return outcome;
    }

    /// <summary>Returns a file's bytes, and removes it.</summary>
    protected byte[] Take(string name)
    {
        byte[] bytes = File.ReadAllBytes(At(name));
        File.Delete(At(name));
        return bytes;
    }

    /// <summary>Shell code that waits until the journal of out.sgy has so many lines, or the background job has ended.</summary>
    protected static string Until(int lines) =>
        $$"""noted=(); while kill -0 $job 2> /dev/null && [ ${#noted[@]} -lt {{lines}} ]; do sleep 0.005; mapfile noted 2> /dev/null < out.sgy.unfinished/journal.jsonl || noted=(); done""";

    /// <summary>Runs a script that tries to stop a job halfway. On a busy machine the job may end first, and then it is tried again.</summary>
    protected Outcome Halfway(string script)
    {
        for (int attempt = 0; attempt < 10; attempt++)
        {
            Outcome outcome = Shell(script);
            if (!File.Exists(At("out.sgy")))
            {
                return outcome;
            }

            File.Delete(At("out.sgy"));
        }

        throw new InvalidOperationException("The job always ended before it could be stopped.");
    }
}
