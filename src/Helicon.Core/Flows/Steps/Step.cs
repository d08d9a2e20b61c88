using Helicon.Flows.Streams;
using Helicon.Signal;

namespace Helicon.Flows.Steps;

/// <summary>What a step does with the traces of a flow.</summary>
internal enum FlowRole
{
    /// <summary>It cannot be part of one.</summary>
    None,

    /// <summary>It changes them as they stream by.</summary>
    Streams,

    /// <summary>It reads them from a file, and writes their successors to another.</summary>
    Rewrites,

    /// <summary>It reads them from a file and makes a table or a picture. They go on unchanged.</summary>
    Reports,

    /// <summary>It makes one file from another, or from nothing, and leaves the traces alone.</summary>
    Aside,
}

/// <summary>Something that Helicon does, declared once. The command, the flow step, the help and the reference page are all made from this.</summary>
/// <param name="Name">The verb.</param>
/// <param name="Summary">One line.</param>
/// <param name="Details">What else a user needs to know, including the header words that change.</param>
/// <param name="Example">The arguments of a typical use.</param>
/// <param name="Operands">The paths that it takes.</param>
/// <param name="Settings">Its options.</param>
/// <param name="Run">Does the work.</param>
internal sealed record Step(string Name, string Summary, string Details, string Example,
    IReadOnlyList<Operand> Operands, IReadOnlyList<Setting> Settings, Action<Invocation> Run)
{
    public FlowRole Role { get; init; }

    /// <summary>The options that it always needs, which its usage line shows.</summary>
    public IReadOnlyList<Setting> Required { get; init; } = [];

    /// <summary>Whether all ranks run it, and share its work through <see cref="Invocation.Job"/>. Only the first may then write anything else.</summary>
    public bool Shares { get; init; }

    /// <summary>Whether it finds out for itself what its job reads and writes.</summary>
    public bool StartsOwnJob { get; init; }

    /// <summary>Its options as a command. In a flow, those of the job belong to the run.</summary>
    public IReadOnlyList<Setting> Options => Shares ? [.. Settings, .. JobSettings.All] : Settings;

    /// <summary>For a step that streams: reads the options and any small files that they name, and returns the work.</summary>
    public Func<Invocation, Stage>? Plan { get; init; }

    /// <summary>For any other: refuses options that do not go together, without opening the input.</summary>
    public Action<Invocation>? Check { get; init; }

    /// <summary>Declares a step from traces to traces.</summary>
    public static Step Streaming(string name, string summary, string details, string example, IReadOnlyList<Setting> settings, Func<Invocation, Stage> plan) =>
        new(name, summary, details, example, [Operand.Input, Operand.Output], [.. settings, .. CommonSettings.ForInput, .. CommonSettings.ForOutput], run =>
        {
            Stage stage = plan(run);
            run.Wrote(stage(run.Stream(run.Paths[0])).Write(run.Target(run.Paths[1]), CommonSettings.Writing(run)));
        })
        { Role = FlowRole.Streams, Plan = plan, Shares = true };

    /// <summary>Declares a step that is one trace-by-trace process.</summary>
    public static Step Tracewise(string name, string summary, string details, string example, IReadOnlyList<Setting> settings, Func<Invocation, TraceProcess> process) =>
        Streaming(name, summary, details, example, settings, run =>
        {
            TraceProcess work = process(run);
            return input => TraceSettings.Placed(run, input).Map(work);
        });

    /// <summary>Runs it as a command, on each rank.</summary>
    public void Command(Invocation run) => run.OnEveryRank(() =>
    {
        if (StartsOwnJob)
        {
            Execute(run);
        }
        else if (Shares)
        {
            JobSettings.Run(run, JobSettings.RequestOf(this, run), run.Has(JobSettings.Resume), run.Get(JobSettings.Memory), () => Execute(run));
        }
        else
        {
            JobSettings.RunAlone(run, Name, () => Execute(run));
        }
    });

    public void Execute(Invocation run)
    {
        _ = (run.Threads, run.Get(CommonSettings.Picture));
        Check?.Invoke(run);
        Run(run);
    }
}

/// <summary>A path given by position.</summary>
internal sealed record Operand(string Name, string Help, int Least = 1, int Most = 1)
{
    public static Operand Input { get; } = new("input", "The file to read, or - for a pipe.");

    public static Operand Output { get; } = new("output", "The file to write; its extension sets the format. - is an SU stream.");

    public static Operand Table { get; } = new("output", "The table to write: .csv, .tsv or .txt. - is CSV on standard output.");
}
