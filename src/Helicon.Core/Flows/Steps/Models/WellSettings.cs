using Helicon.Formats.Las;
using Helicon.Formats.Tables;
using Helicon.Modeling.Rocks;
using Helicon.Modeling.Wells;

namespace Helicon.Flows.Steps.Models;

/// <summary>How steps read wells.</summary>
internal static class WellSettings
{
    public static readonly Setting<string> Sonic = new("sonic", "CURVE", "The P slowness or velocity. Default: DT, DTCO, AC, VP or the like.", text => text);
    public static readonly Setting<string> Shear = new("shear", "CURVE", "The S slowness or velocity. Default: DTS, DTSM, VS or the like.", text => text);
    public static readonly Setting<string> Density = new("density", "CURVE", "Default: RHOB, RHOZ, DEN or the like.", text => text);
    public static readonly Setting<Gardner> Rule = new("gardner", "FACTOR,EXPONENT",
        "Missing density, in kg/m3, is FACTOR times the velocity in m/s to the EXPONENT. Default: fitted to the rest of the log, or else 310,0.25.", text =>
        Setting.ParseNumbers(text) is [double factor, double exponent] && new Gardner(factor, exponent) is var rule && rule.Density(3000) is > 1000 and < 4000
            ? rule
            : throw new ArgumentException("give two numbers for kg/m3 and m/s, as in 310,0.25."));
    public static readonly Setting<Lithology?> Rock = Setting.Choice<Lithology>("lithology", "Which of Castagna's relations gives a missing shear velocity. Default: mudrock.");
    public static readonly Setting<double?> Spike =
        Setting.PositiveOrNone("spike", "FRACTION", "Replace samples of a log that differ by more than this from the median of the two metres around. Default: 0.3.");

    public static IReadOnlyList<Setting> All => [Sonic, Shear, Density, Rule, Rock, Spike, .. CommonSettings.ForText];

    /// <summary>Reads a LAS file, or a table whose headings give units, as in "depth (m)".</summary>
    public static (WellLog Log, WellModel Well) Read(Invocation run, string path, bool needsShear)
    {
        WellLog log = TextInput.Open(run, path)?.Log ?? WellLog.Read(path, CommonSettings.Text(run));
        var names = new CurveNames { Sonic = run.Get(Sonic), Shear = run.Get(Shear), Density = run.Get(Density) };
        var usual = new WellOptions { Gardner = run.Get(Rule), Lithology = run.Get(Rock) ?? default };
        WellModel well = SeismicDataException.In(path, () => WellLogs.ToModel(log, usual with { Spike = run.Get(Spike) ?? usual.Spike }, names));
        (TableColumn sonic, TableColumn? shear, TableColumn? density) = WellLogs.Curves(log.Curves, names);
        IEnumerable<string> used = new[] { sonic, needsShear ? shear : null, density }.OfType<TableColumn>().Select(curve => $"{curve.Name} ({curve.Unit})");
        run.Lines.Add($"Used {string.Join(", ", used)} from {well.Depths[0]:F1} to {well.Depths[^1]:F1} m, which is {well.Times[^1]:F3} s of two-way time.");
        run.Lines.AddRange([.. well.Notes.Where(note => needsShear || !note.StartsWith("S ", StringComparison.Ordinal)),
            .. needsShear && well.ShearNote is { } note ? [note] : Array.Empty<string>()]);
        (run.Result["top"], run.Result["bottom"], run.Result["time"]) = (well.Depths[0], well.Depths[^1], well.Times[^1]);
        run.Result["gardner"] = JsonLists.Of([well.Gardner.Factor, well.Gardner.Exponent]);
        return (log, well);
    }
}
