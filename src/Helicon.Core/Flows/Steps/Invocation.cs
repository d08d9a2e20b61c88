using System.Text.Json.Nodes;
using Helicon.Data;
using Helicon.Flows.Jobs;
using Helicon.Flows.Reports;
using Helicon.Flows.Streams;
using Helicon.Formats;
using Helicon.Formats.Tables;
using Helicon.Work.Ranks;

namespace Helicon.Flows.Steps;

/// <summary>One run of a step: what the user gave, and what the step has to say.</summary>
internal sealed class Invocation(IReadOnlyList<string> paths, IReadOnlyDictionary<string, string[]> values,
    IProgress<double>? progress, CancellationToken cancellation) : IDisposable
{
    private readonly List<TraceReader> _readers = [];
    private readonly List<string> _warnings = [];

    public IReadOnlyList<string> Paths => paths;

    public IProgress<double>? Progress => progress;

    public CancellationToken Cancellation => cancellation;

    public HashSet<string> Awaited { get; init; } = [];

    /// <summary>Writes a chart to a file; null where the plotting library is not at hand.</summary>
    public Action<string, Chart>? Painter { get; init; }

    /// <summary>What a report needs to know of where this run stands.</summary>
    public ReportContext Reporting { get; init; } = new("");

    /// <summary>The other ranks, if a launcher has started any.</summary>
    public Cluster? Cluster { get; init; }

    /// <summary>What does the long work. Unless the step shares it, that is this process alone.</summary>
    public Job Job
    {
        get => field ??= Job.Alone(paths is [_, string output, ..] ? output : "-", Threads, cancellation);
        set;
    }

    /// <summary>After a failure, the folder with the work that a later run can go on from.</summary>
    public string? Unfinished { get; set; }

    public int Threads => Get(CommonSettings.Threads) ?? (Cluster is null ? 0 : JobSettings.ThreadsOfRank(Cluster));

    /// <summary>The result, for people.</summary>
    public List<string> Lines { get; } = [];

    /// <summary>The result, for scripts.</summary>
    public JsonObject Result { get; } = [];

    /// <summary>Whether data go to standard output, so that nothing else may.</summary>
    public bool UsesStandardOutput { get; private set; }

    public IEnumerable<string> Warnings => _readers.SelectMany(reader => reader.Warnings).Concat(_warnings).Distinct();

    public bool Has(Setting setting) => values.ContainsKey(setting.Name);

    /// <summary>An option's values, as they were written.</summary>
    public string[] Texts(Setting setting) => values.GetValueOrDefault(setting.Name) ?? [];

    /// <inheritdoc cref="Cluster.Run"/>
    public void OnEveryRank(Action work) => (Cluster is null ? action => action() : (Action<Action>)Cluster.Run)(work);

    public T? Get<T>(Setting<T> setting) => All(setting) is [.., T last] ? last : default;

    public IReadOnlyList<T> All<T>(Setting<T> setting)
    {
        try
        {
            return [.. Texts(setting).Select(setting.Parse)];
        }
        catch (ArgumentException problem)
        {
            throw new ArgumentException($"--{setting.Name}: {problem.Message}", problem);
        }
    }

    /// <summary>The value of an option that must be given.</summary>
    public T Need<T>(Setting<T?> setting, string example)
        where T : struct => Get(setting) ?? throw Missing(setting, example);

    public T Need<T>(Setting<T> setting, string example)
        where T : class => Get(setting) ?? throw Missing(setting, example);

    public void RequireOne(params IReadOnlyList<Setting> choices)
    {
        if (choices.Count(Has) != 1)
        {
            throw new ArgumentException($"Give one of {string.Join(", ", choices.SkipLast(1).Select(choice => $"--{choice.Name}"))} and --{choices[^1].Name}.");
        }
    }

    /// <summary>Whether a flow is being checked, and will itself write this file. The step must then plan with a stand-in.</summary>
    public bool Awaits(string path) => path != "-" && Awaited.Contains(Path.GetFullPath(path));

    /// <summary>Draws the step's picture, if one was asked for.</summary>
    public void Draw(Func<Chart> chart)
    {
        if (Get(CommonSettings.Picture) is { } path)
        {
            (Painter ?? throw new ArgumentException("--picture needs the command-line tool, or the plotting library."))(path, chart());
        }
    }

    public Table ReadTable(string path)
    {
        var table = Table.Read(path, CommonSettings.Text(this));
        Warn(table.Warnings);
        return table;
    }

    /// <summary>Opens a file to be streamed.</summary>
    public TraceStream Stream(string path) => TraceStream.Of(Open(path), new(Job, new(progress)));

    /// <summary>Refuses options that would be ignored.</summary>
    public void Refuse(string reason, params IEnumerable<Setting> settings)
    {
        if (settings.FirstOrDefault(Has) is { } given)
        {
            throw new ArgumentException($"--{given.Name} {reason}.");
        }
    }

    public void Warn(params IEnumerable<string> warnings) => _warnings.AddRange(warnings);

    /// <summary>Opens a file for the rest of the run.</summary>
    public TraceReader Open(string path, bool randomAccess = false) => Open(path, CommonSettings.Reading(this) with { RandomAccess = randomAccess });

    public TraceReader Open(string path, ReadOptions options)
    {
        TraceReader reader = TraceReader.Open(path, options, cancellation);
        _readers.Add(reader);
        return reader;
    }

    /// <summary>Takes note of a path that is about to be written, and returns it.</summary>
    public string Target(string path)
    {
        UsesStandardOutput |= path == "-";
        return path;
    }

    /// <summary>Takes the warnings and the count of a file that has been written.</summary>
    public void Wrote(WriteReport report)
    {
        Warn(report.Warnings);
        Result["traces"] = report.Traces;
    }

    public void Dispose() => _readers.ForEach(reader => reader.Dispose());

    private static ArgumentException Missing(Setting setting, string example) => new($"Give --{setting.Name}, as in {example}.");
}
