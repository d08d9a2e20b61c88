using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Tables;
using Helicon.Moveout;
using Helicon.Signal;

namespace Helicon.Flows.Steps;

/// <summary>How steps are given velocities.</summary>
internal static class VelocitySettings
{
    public const string Forms = "Give one number; time:velocity pairs; a table with the columns time and velocity, and cdp or iline and xline if they vary; "
        + "or a file with a velocity trace for each midpoint.";

    public static readonly Setting<string> Velocity = new("velocity", "SPEED|FILE", Forms, text => text) { Path = PathUse.ReadUnlessNumbers };
    public static readonly Setting<VelocityKind?> Kind =
        Setting.Choice<VelocityKind>("kind", "What the velocities measure. An interval velocity holds above its time. Default: as a table's column kind says, or rms.");

    public static bool IsInline(string text) => text.Split(',', ':').All(word => Spelling.Number(word) is not null);

    /// <summary>Reads the velocities, and names their file in any complaint that planning makes of them.</summary>
    public static TraceProcess Using(Invocation run, Func<VelocityField, TraceProcess> process)
    {
        Func<Axis, VelocityField> field = Read(run);
        return new(time => SeismicDataException.In(IsInline(run.Get(Velocity)!) ? "--velocity" : $"In {run.Get(Velocity)}", () => process(field(time)).Plan(time)));
    }

    /// <summary>Returns the velocities for data on any axis, which only velocity traces with no sampling of their own need.</summary>
    public static Func<Axis, VelocityField> Read(Invocation run)
    {
        (string text, VelocityKind kind) = (run.Need(Velocity, "2000"), run.Get(Kind) ?? default);
        if (IsInline(text) || run.Awaits(text))
        {
            (double Time, double Speed)[] pairs = !IsInline(text) ? [(0, 2000)] : Spelling.Number(text) is { } speed ? [(0, speed)] : Setting.ParsePairs(text, "time:velocity");
            try
            {
                VelocityField given = Plausible(run, new(new VelocityFunction(pairs.Select(pair => pair.Time), pairs.Select(pair => pair.Speed), kind)));
                return pairs[^1].Time <= 100 ? _ => given : throw new ArgumentException("--velocity: pairs are time:velocity, with times in seconds.");
            }
            catch (SeismicDataException problem)
            {
                throw new ArgumentException($"--velocity: {problem.Message}", problem);
            }
        }

        if (TableWriter.SeparatorFor(text) is not null || FormatDetection.TextFormat(text, new()) is not null)
        {
            VelocityField picks = Plausible(run, ReadTable(run, text, run.Get(Kind)));
            return _ => picks;
        }

        using var file = TraceReader.Open(text, new() { RandomAccess = true }, run.Cancellation);
        (Trace[] traces, Axis own) = ([.. file.ReadAll()], file.Layout.Time);
        run.Warn(file.Warnings);
        return time => Plausible(run, FromTraces(traces, own.Step is not null ? own : own.Length == time.Length ? time
            : throw new SeismicDataException($"The velocities have no sample interval, so they need the data's {time.Length} samples, not {own.Length}."), kind));
    }

    public static VelocityField ReadTable(Invocation run, string path, VelocityKind? kind)
    {
        Table table = run.ReadTable(path);
        return SeismicDataException.In(path, () => VelocityTables.Read(table, kind));
    }

    private static VelocityField FromTraces(Trace[] traces, Axis time, VelocityKind kind)
    {
        HeaderKey[] keys = traces.Length > 1 ? MidpointKeys.Of([.. traces.Select(trace => trace.Header)]) : [];
        return traces.Length > 0 && traces.DistinctBy(trace => trace.Header.Place(keys)).Count() == traces.Length
            ? new(keys, traces.Select(trace => new LocatedVelocity(
                [.. keys.Select(key => trace.Header[key])], new(time.Values, trace.Samples.ToArray().Select(value => (double)value), kind))))
            : throw new SeismicDataException("Each velocity trace needs a cdp of its own.");
    }

    private static VelocityField Plausible(Invocation run, VelocityField field)
    {
        double fastest = field.Functions.Max(entry => entry.Function.Velocities.Max());
        run.Warn(fastest < 30 ? [$"the velocities reach only {fastest}. They are in the unit of the offsets per second, so km/s needs offsets in km."] : []);
        return field;
    }
}
