using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Las;
using Helicon.Formats.Tables;
using Helicon.Modeling;
using Helicon.Modeling.Rocks;
using Helicon.Modeling.Wells;

namespace Helicon.Flows.Steps.Models;

/// <summary>Rock physics on a well log, or on grids.</summary>
internal static class RockSteps
{
    private static readonly (string Word, string Curve, string Unit, Func<Rock, double> Of)[] Properties =
    [
        ("velocity", "VP", "m/s", rock => rock.Velocity), ("shear", "VS", "m/s", rock => rock.Shear), ("density", "RHOB", "kg/m3", rock => rock.Density),
        ("impedance", "AI", "kg/m2/s", rock => rock.Impedance), ("poisson", "PR", "", rock => rock.PoissonsRatio), ("bulk-modulus", "K", "GPa", rock => rock.BulkModulus / 1e9),
        ("shear-modulus", "MU", "GPa", rock => rock.ShearModulus / 1e9), ("lame", "LAMBDA", "GPa", rock => rock.Lame / 1e9), ("young", "E", "GPa", rock => rock.YoungsModulus / 1e9),
    ];

    private static readonly Setting<string> Shear =
        WellSettings.Shear with { Value = "CURVE|FILE", Help = "A log's S curve, or a grid of S velocities. Default: a curve such as DTS, or Castagna's.", Path = PathUse.ReadIfPresent };
    private static readonly Setting<string> Density =
        WellSettings.Density with { Value = "CURVE|FILE", Help = "A log's density curve, or a grid in kg/m3 or g/cm3. Default: a curve such as RHOB, or Gardner's.", Path = PathUse.ReadIfPresent };
    private static readonly Setting<int?> Property =
        Setting.Choice("property", "For a grid, what to write. Moduli are in GPa.", [.. Properties.Select((property, index) => (property.Word, index))]);
    private static readonly Setting<string> Porosity =
        new("porosity", "X|CURVE|FILE", "A fraction, a curve of the log, or a grid. Where it is missing or not above zero, the rock is left alone.", text =>
            text)
        { Path = PathUse.ReadIfPresent };
    private static readonly Setting<Fluid> From = Fluids("from", "The fluid that is there. Default: brine."), To =
        Fluids("to", "The fluid to put in. Moduli are in GPa, and densities in kg/m3.");
    private static readonly Setting<double?> Saturation = Setting.NotNegative("saturation", "FRACTION", "The new fluid's share of the pores; the old one keeps the rest. Default: 1.");
    private static readonly Setting<double?> Mineral = Setting.Positive("mineral", "GPA", "The bulk modulus of the grains. Default: 36.6, for quartz.");
    private static readonly Setting<ValueRange> Depths = new("depths", "FIRST:LAST", "In a log, the depths to change, in its own unit. Default: all.", ValueRange.Parse);
    private static readonly Setting<string> SavedShear = Setting.Output("save-shear", "For grids, also write the new S velocity.");
    private static readonly Setting<string> SavedDensity = Setting.Output("save-density", "For grids, also write the new density, in kg/m3.");

    private static Operand[] Files => [new("input", "A well log, or a grid of P velocities in m/s."), new("output", "A log or a table, for a log; a grid for a grid.")];

    private static Setting[] Reading => [WellSettings.Sonic, Shear, Density, WellSettings.Rule, WellSettings.Rock,
        WellSettings.Spike, .. CommonSettings.ForInput, .. CommonSettings.ForText, .. CommonSettings.ForOutput];

    public static Step Moduli { get; } = new(
        "rock",
        "Compute elastic moduli, Castagna's shear velocity and Gardner's density.",
        "A log becomes one with the curves VP, VS, RHOB, AI, PR, K, MU, LAMBDA and E, cleaned as for synthetic. A grid becomes a grid of one property.",
        "vp.rsf vs.rsf --property shear --lithology shale",
        Files,
        [Property, .. Reading],
        run =>
        {
            Rocks rocks = Read(run, isLog => run.Refuse("is for grids; a log gets them all", isLog ? [Property] : []));
            rocks.Write(run.Paths[1], rocks.Log is null ? [run.Need(Property, "poisson")] : [.. Enumerable.Range(0, Properties.Length)]);
        })
    { Role = FlowRole.Aside };

    public static Step Substitute { get; } = new(
        "substitute",
        "Change the fluid in the pores, by Gassmann's relation.",
        "A log becomes one with the curves VP, VS and RHOB, which synthetic reads. A grid becomes the new P velocity.",
        "well.las gas.las --porosity 0.25 --to gas --depths 2300:2340",
        Files,
        [Porosity, To, From, Saturation, Mineral, Depths, SavedShear, SavedDensity, .. Reading],
        RunSubstitute)
    { Role = FlowRole.Aside, Check = run => _ = (run.Need(Porosity, "0.25"), run.Need(To, "gas")), Required = [Porosity, To] };

    private static Setting<Fluid> Fluids(string name, string help) => new(name, "brine|oil|gas|MODULUS,DENSITY", help, text => text.ToUpperInvariant() switch
    {
        "BRINE" => Fluid.Brine,
        "OIL" => Fluid.Oil,
        "GAS" => Fluid.Gas,
        _ => text.Contains(',', StringComparison.Ordinal) && Setting.ParseNumbers(text) is [> 0 and < 20 and double modulus, > 2 and double density]
            ? new(1e9 * modulus, density)
            : throw new ArgumentException("give brine, oil, gas, or a modulus in GPa and a density in kg/m3, as in 1.1,800."),
    });

    private static void RunSubstitute(Invocation run)
    {
        Rocks rocks = Read(run, isLog => run.Refuse($"is for {(isLog ? "grids" : "logs")}", isLog ? [SavedShear, SavedDensity] : [Depths]));
        (Fluid from, string given, ValueRange depths) = (run.Get(From) ?? Fluid.Brine, run.Get(Porosity)!, run.Get(Depths) ?? new());
        (Fluid to, double mineral) = (run.Get(To)!.Mixed(run.Get(Saturation) ?? 1, from), run.Get(Mineral) * 1e9 ?? Rock.Quartz);
        double[] porosity = Spelling.Number(given) is { } number ? [.. rocks.Values.Select(_ => number)] : rocks.Companion(given);
        (int changed, int refused) = (0, 0);
        if (Array.FindIndex(porosity, value => value >= 1) is >= 0 and int odd && Spelling.Number(given) is null)
        {
            throw new SeismicDataException($"{given} is {porosity[odd]:G4} at {(rocks.Log is null ? $"sample {odd + 1}" : $"depth {rocks.Index[odd]}")}, but porosity is a fraction under 1.");
        }

        for (int i = 0; i < porosity.Length; i++)
        {
            if (porosity[i] > 0 && (rocks.Log is null || depths.Contains(rocks.Index[i], 0)))
            {
                Rock? wet = rocks.Values[i].Substitute(porosity[i], from, to, mineral);
                (rocks.Values[i], changed, refused) = wet is { } rock ? (rock, changed + 1, refused) : (rocks.Values[i], changed, refused + 1);
            }
        }

        string cause = "too soft or too stiff for that porosity, fluid and mineral";
        _ = changed > 0 ? 0 : throw new SeismicDataException($"{run.Paths[0]}: {(refused > 0 ? $"all {refused} samples are {cause}" : "no sample has a porosity above zero within --depths")}.");
        rocks.Write(run.Paths[1], rocks.Log is null ? [0] : [0, 1, 2]);
        run.All(SavedShear).ToList().ForEach(path => rocks.Write(path, [1]));
        run.All(SavedDensity).ToList().ForEach(path => rocks.Write(path, [2]));
        run.Warn(refused > 0 ? [$"{run.Paths[0]}: {Spelling.Count(refused, "sample")} left unchanged, being {cause}."] : []);
        (run.Result["changed"], run.Result["unchanged"]) = (changed, refused);
        run.Lines.Add($"Changed the fluid at {Spelling.Count(changed, "sample")}.");
    }

    private static Rocks Read(Invocation run, Action<bool> check)
    {
        string path = run.Paths[0];
        bool isLog = FormatDetection.TextFormat(path, CommonSettings.Reading(run)) is not null;
        check(isLog);
        if (isLog)
        {
            (WellLog log, WellModel well) = WellSettings.Read(run, path, needsShear: true);
            return new(run, [.. well.Rocks], log, well.Rows, null);
        }

        run.Refuse("is for logs", [WellSettings.Sonic, WellSettings.Spike, .. CommonSettings.ForText]);
        TraceReader file = run.Open(path, randomAccess: true);
        float[] speeds = file.ReadGrid().Samples;
        var rocks = new Rocks(run, new Rock[speeds.Length], null, [], file);
        (double[]? shear, double[]? density) = (run.Get(Shear) is { } s ? rocks.Companion(s) : null, run.Get(Density) is { } d ? rocks.Companion(d) : null);
        (double scale, Gardner rule, Lithology lithology) = (density?.Max() < 25 ? 1000 : 1, run.Get(WellSettings.Rule) ?? new(), run.Get(WellSettings.Rock) ?? default);
        SeismicDataException.In(path, () =>
        {
            EarthModel.RequireSameUnit(speeds.Max(), shear?.Max() ?? 0);
            return 0;
        });
        run.Lines.Add($"Density is {(density is null ? "from Gardner's rule" : scale > 1 ? "taken as g/cm3" : "taken as kg/m3")}{(shear is null ? ", and shear velocity from Castagna's relation" : "")}.");
        for (int i = 0; i < speeds.Length; i++)
        {
            rocks.Values[i] = new(speeds[i], shear?[i] ?? Rock.CastagnaShear(speeds[i], lithology), density?[i] * scale ?? rule.Density(speeds[i]));
            if (!rocks.Values[i].IsPhysical || speeds[i] is < 100 or > 9500)
            {
                throw new SeismicDataException($"{path}: sample {(i % file.Layout.Values) + 1} of trace {(i / file.Layout.Values) + 1} is no rock, "
                    + $"with speeds of {speeds[i]} and {rocks.Values[i].Shear:G6} and a density of {rocks.Values[i].Density:G6}. Speeds must be in m/s.");
            }
        }

        return rocks;
    }

    /// <summary>The rock at some rows of a log, or at every sample of a file of traces.</summary>
    private sealed record Rocks(Invocation Run, Rock[] Values, WellLog? Log, int[] Rows, TraceReader? File)
    {
        /// <summary>The log's depths, in its own unit.</summary>
        public double[] Index { get; } = Array.ConvertAll(Rows, row => Log!.Curves.Columns[0].Values[row]);

        /// <summary>Another curve, as a fraction if it is in percent; or another grid.</summary>
        public double[] Companion(string name)
        {
            if (Log is null)
            {
                return Array.ConvertAll(PanelSteps.OpenCompanion(Run, name, File!).ReadGrid().Samples, value => (double)value);
            }

            TableColumn curve = SeismicDataException.In(Run.Paths[0], () => Log.Curves[name]);
            return Array.ConvertAll(Rows, row => curve.Values[row] / (curve.Unit.ToUpperInvariant() is "%" or "PU" or "LPU" or "SPU" or "DPU" or "PERC" ? 100 : 1));
        }

        public void Write(string path, int[] properties)
        {
            if (Log is null)
            {
                int samples = File!.Layout.Values;
                IEnumerable<Trace> traces = File.ReadHeaders().Select((header, trace) =>
                    new Trace(header, Array.ConvertAll(Values[(trace * samples)..((trace + 1) * samples)], rock => (float)Properties[properties[0]].Of(rock))));
                Run.Wrote(TraceCopying.Write(traces, Run.Target(path), File.Layout.ForNewSamples(), CommonSettings.Writing(Run), Run.Cancellation));
                return;
            }

            var curves = new Table([
                Log.Curves.Columns[0] with { Values = Index },
                .. properties.Select(k => new TableColumn(Properties[k].Curve,
                    [.. Values.Select(rock => Math.Round(Properties[k].Of(rock), 5))]) { Unit = Properties[k].Unit, Description = Properties[k].Word }),
            ]);
            if (FileFormats.OfPath(Run.Target(path)) == FileFormat.Las)
            {
                Run.Warn((Log with { Curves = curves }).Write(path));
                return;
            }

            curves.Write(path);
        }
    }
}
