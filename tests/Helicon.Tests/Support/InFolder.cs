using System.Text.Json;
using System.Text.RegularExpressions;
using Helicon.Cli;
using Helicon.Formats;

namespace Helicon.Tests.Support;

/// <summary>A test with a folder of its own, and the command to run in it.</summary>
public abstract class InFolder : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("helicon-test-").FullName;

    protected string[] Files => [.. Directory.GetFileSystemEntries(Folder).Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static Outcome Try(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        int status = new CommandLine(output, error, showProgress: false).Run(arguments, CancellationToken.None);
        return new(status, output.ToString(), error.ToString());
    }

    protected static Outcome Run(params string[] arguments)
    {
        Outcome outcome = Try(arguments);
        Assert.True(outcome.Status == 0, outcome.Error);
        return outcome;
    }

    protected static JsonElement Json(params string[] arguments) => JsonElement.Parse(Run([.. arguments, "--json"]).Output);

    /// <summary>Asserts the status, and that the error is one line that says all of <paramref name="phrases"/>.</summary>
    protected static void Fails(int status, string[] phrases, params string[] arguments)
    {
        Outcome outcome = Try(arguments);
        Assert.Equal(status, outcome.Status);
        string message = Assert.Single(outcome.Error.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal));
        Assert.DoesNotContain("fault in Helicon", message);
        Assert.All(phrases, phrase => Assert.Contains(phrase, message));
    }

    protected static List<Trace> Traces(string path, ReadOptions options = null)
    {
        using var reader = TraceReader.Open(path, options);
        return [.. reader.ReadAll()];
    }

    protected static Grid Load(string path, ReadOptions options = null)
    {
        using var reader = TraceReader.Open(path, options);
        return reader.ReadGrid();
    }

    protected static double[] Column(string path, string key) => [.. Traces(path).Select(trace => trace.Header[HeaderKey.Parse(key)])];

    /// <summary>Splits a command line at the spaces outside quotes, putting the words that look like file names in the folder.</summary>
    protected string[] Words(string line) =>
        [.. Regex.Split(line, " (?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)").Select(word => word.Contains('.') && char.IsLetter(word[^1]) ? At(word) : word.Trim('"'))];

    protected Outcome Do(string line) => Run(Words(line));

    protected string At(string name) => Path.Combine(Folder, name);

    protected string Put(string name, byte[] bytes)
    {
        File.WriteAllBytes(At(name), bytes);
        return At(name);
    }

    protected string Put(string name, string text) => Put(name, System.Text.Encoding.UTF8.GetBytes(text));

    protected string Put(string name, Grid grid)
    {
        TraceWriter.WriteGrid(At(name), grid);
        return At(name);
    }
}
