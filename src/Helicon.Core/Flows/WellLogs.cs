using Helicon.Formats.Las;
using Helicon.Formats.Tables;
using Helicon.Modeling.Wells;

namespace Helicon.Flows;

/// <summary>The names of the curves to use. Those left null are recognized by their usual names.</summary>
public sealed record CurveNames
{
    /// <summary>A P slowness or velocity.</summary>
    public string? Sonic { get; init; }

    /// <summary>An S slowness or velocity.</summary>
    public string? Shear { get; init; }

    /// <summary>A bulk density.</summary>
    public string? Density { get; init; }
}

/// <summary>Turns well logs into models of the rock.</summary>
public static class WellLogs
{
    private static readonly string[] Sonics = ["VP", "DT", "DTC", "DTCO", "DTP", "DT4P", "AC", "SONIC", "SON", "VEL", "VELOCITY", "VELP"];
    private static readonly string[] Shears = ["VS", "DTS", "DTSM", "DT4S", "ACS", "SSON", "DTSH", "SHEAR", "VELS"];
    private static readonly string[] Densities = ["RHOB", "RHOZ", "RHO", "DEN", "DENS", "ZDEN", "DENSITY"];

    /// <summary>Finds the curves and converts their units, which are never guessed.</summary>
    /// <exception cref="SeismicDataException">There is no sonic curve, or a unit is missing or not known.</exception>
    public static WellModel ToModel(WellLog log, WellOptions? options = null, CurveNames? names = null)
    {
        (TableColumn sonic, TableColumn? shear, TableColumn? density) = Curves(log.Curves, names ?? new());
        TableColumn depth = LogUnits.ToSi(log.Curves.Columns[0], isIndex: true);
        return depth.Unit == "m"
            ? new(depth.Values, LogUnits.Speeds(sonic), density is null ? null : LogUnits.Densities(density), shear is null ? null : LogUnits.Speeds(shear), options)
            : throw new SeismicDataException($"The first curve, {depth.Name}, must be depth, not time.");
    }

    /// <summary>Of several runs of one curve, the first with any values is taken.</summary>
    internal static (TableColumn Sonic, TableColumn? Shear, TableColumn? Density) Curves(Table table, CurveNames names)
    {
        TableColumn? Find(string? given, string[] usual) => given is not null ? table[given] : usual.SelectMany(name => table.Columns.Skip(1)
            .Where(column => column.Name.Split('_') is [_] or [_, [>= '0' and <= '9', ..]] && column.Name.Split('_')[0].Equals(name, StringComparison.OrdinalIgnoreCase)))
            .FirstOrDefault(column => column.Values.Any(double.IsFinite));
        return (Find(names.Sonic, Sonics) ?? throw new SeismicDataException(
            $"No curve is named like a sonic log; they are {string.Join(", ", table.Columns.Select(column => column.Name))}. Name it with --sonic."),
                Find(names.Shear, Shears), Find(names.Density, Densities));
    }
}
