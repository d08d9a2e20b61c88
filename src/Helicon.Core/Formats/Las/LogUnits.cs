using System.Text.RegularExpressions;
using Helicon.Formats.Tables;

namespace Helicon.Formats.Las;

/// <summary>The units of the curves that seismic work uses, in the spellings that logs have.</summary>
internal static partial class LogUnits
{
    private const double Foot = 0.3048;

    // Each row is the spellings, the SI unit, and the factor to it.
    private static readonly (string, string, double)[] Index =
        [("M METER METERS METRE METRES", "m", 1), ("F FT FEET FOOT", "m", Foot), (".1IN", "m", 0.00254), ("S SEC", "s", 1), ("MS MSEC", "s", 1e-3)];
    private static readonly (string, string, double)[] Slowness = [("US/M USEC/M", "s/m", 1e-6), ("US/F US/FT USEC/F USEC/FT", "s/m", 1e-6 / Foot), ("S/M", "s/m", 1)];
    private static readonly (string, string, double)[] Density = [("K/M3 KG/M3", "kg/m3", 1), ("G/C3 G/CC G/CM3 GM/CC GR/CC", "kg/m3", 1000)];
    private static readonly (string, string, double)[] Speed = [("M/S M/SEC MPS", "m/s", 1), ("F/S FT/S FT/SEC FPS", "m/s", Foot), ("KM/S KM/SEC", "m/s", 1000)];

    public static TableColumn ToSi(TableColumn curve, bool isIndex) =>
        (isIndex ? Index : Sonic().IsMatch(curve.Name) ? Slowness : Bulk().IsMatch(curve.Name) ? Density : null) is { } known ? Converted(curve, known) : curve;

    /// <summary>A slowness or a velocity, in m/s.</summary>
    public static IReadOnlyList<double> Speeds(TableColumn curve) =>
        Converted(curve, [.. Slowness, .. Speed]) is var si && si.Unit == "m/s" ? si.Values : [.. si.Values.Select(slowness => 1 / slowness)];

    public static IReadOnlyList<double> Densities(TableColumn curve) => Converted(curve, Density).Values;

    private static TableColumn Converted(TableColumn curve, (string Spellings, string Si, double Factor)[] known)
    {
        string unit = curve.Unit.Replace('\u00B5', 'u').Replace('\u03BC', 'u').Replace('\u00B3', '3').ToUpperInvariant();
        (string? spellings, string si, double factor) = Array.Find(known, row => row.Spellings.Split(' ').Contains(unit));
        return spellings is not null
            ? curve with { Unit = si, Values = [.. curve.Values.Select(value => value * factor)] }
            : throw new SeismicDataException(
                $"The curve {curve.Name} has {(unit.Length == 0 ? "no unit" : $"the unit {Spelling.Quote(curve.Unit)}")}. Put one of these in its header line: {string.Join(' ', known.Select(row => row.Spellings))}.");
    }

    [GeneratedRegex(@"^(DT|DTC|DTCO|DTP|DTS|DTSM|DT4P|DT4S|AC|ACS|SONIC)(_[0-9]+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Sonic();

    [GeneratedRegex(@"^(RHOB|RHOZ|RHO|DEN|DENS|ZDEN)(_[0-9]+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Bulk();
}
