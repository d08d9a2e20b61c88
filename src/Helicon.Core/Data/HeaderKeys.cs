using System.Collections.Frozen;

namespace Helicon.Data;

/// <summary>The table of standard trace header words.</summary>
internal static class HeaderKeys
{
    public static readonly IReadOnlyList<HeaderKey> All = Build();
    private static readonly FrozenDictionary<string, HeaderKey> ByName = All.ToFrozenDictionary(key => key.Name, StringComparer.OrdinalIgnoreCase);

    public static readonly HeaderKey Tracl = ByName["tracl"], Tracr = ByName["tracr"], Fldr = ByName["fldr"], Tracf = ByName["tracf"], Ep = ByName["ep"];
    public static readonly HeaderKey Cdp = ByName["cdp"], Cdpt = ByName["cdpt"], Trid = ByName["trid"], Duse = ByName["duse"], Offset = ByName["offset"];
    public static readonly HeaderKey Scalco = ByName["scalco"], Sx = ByName["sx"], Sy = ByName["sy"], Gx = ByName["gx"], Gy = ByName["gy"];
    public static readonly HeaderKey Delrt = ByName["delrt"], Ns = ByName["ns"], Dt = ByName["dt"], Scalt = ByName["scalt"];
    public static readonly HeaderKey Cdpx = ByName["cdpx"], Cdpy = ByName["cdpy"], Iline = ByName["iline"], Xline = ByName["xline"];
    public static readonly HeaderKey Nhs = ByName["nhs"], Tstat = ByName["tstat"], Sut = ByName["sut"], Gut = ByName["gut"];
    public static readonly HeaderKey Selev = ByName["selev"], Gelev = ByName["gelev"], Sdepth = ByName["sdepth"], Sdel = ByName["sdel"], Gdel = ByName["gdel"];

    public static HeaderKey? Find(string name) => ByName.GetValueOrDefault(name);

    private static HeaderKey[] Build()
    {
        // Runs of words that follow each other: first byte, type, the scalar that applies, names.
        (int, NumberFormat, string?, string)[] runs =
        [
            (1, NumberFormat.Int32, null, "tracl tracr fldr tracf ep cdp cdpt"),
            (29, NumberFormat.Int16, null, "trid nvs nhs duse"),
            (37, NumberFormat.Int32, null, "offset"),
            (41, NumberFormat.Int32, "scalel", "gelev selev sdepth gdel sdel swdep gwdep"),
            (69, NumberFormat.Int16, null, "scalel scalco"),
            (73, NumberFormat.Int32, "scalco", "sx sy gx gy"),
            (89, NumberFormat.Int16, null, "counit wevel swevel"),
            (95, NumberFormat.Int16, "scalt", "sut gut sstat gstat tstat laga lagb delrt muts mute"),
            (115, NumberFormat.UInt16, null, "ns dt"),
            (119, NumberFormat.Int16, null, "gain igc igi corr sfs sfe slen styp stas stae tatyp afilf afils nofilf nofils lcf hcf lcs hcs"),
            (157, NumberFormat.Int16, null, "year day hour minute sec timbas trwf grnors grnofr grnlof gaps otrav"),
            (181, NumberFormat.Int32, "scalco", "cdpx cdpy"),
            (189, NumberFormat.Int32, null, "iline xline"),
            (197, NumberFormat.Int32, "scalsp", "sp"),
            (201, NumberFormat.Int16, null, "scalsp trunit"),
            (205, NumberFormat.Int32, null, "tdcm"),
            (209, NumberFormat.Int16, null, "tdce tdunit devid scalt stype sedv sedx sedi"),
            (225, NumberFormat.Int32, null, "smm"),
            (229, NumberFormat.Int16, null, "sme smunit"),
        ];
        var extension = new Dictionary<string, HeaderKey>();
        (int, NumberFormat, string)[] extendedRuns =
        [
            (1, NumberFormat.UInt64, "tracl tracr"),
            (17, NumberFormat.Int64, "fldr cdp"),
            (33, NumberFormat.Float64, "gelev - selev sdepth gdel sdel swdep gwdep sx sy gx gy offset"),
            (137, NumberFormat.UInt32, "ns"),
            (145, NumberFormat.Float64, "dt"),
            (161, NumberFormat.Float64, "cdpx cdpy"),
        ];
        foreach ((int first, NumberFormat format, string names) in extendedRuns)
        {
            foreach ((int index, string name) in names.Split(' ').Index())
            {
                extension[name] = new(name, TraceHeader.StandardLength + first + (index * format.Size()), format);
            }
        }

        (HeaderKey Key, string? Scalar)[] keys =
        [
            .. runs.SelectMany(run => run.Item4.Split(' ').Select((name, index) =>
                (new HeaderKey(name, run.Item1 + (index * run.Item2.Size()), run.Item2) { Extended = extension.GetValueOrDefault(name) }, run.Item3))),
        ];
        return [.. keys.Select(entry => entry.Key with { Scalar = Array.Find(keys, other => other.Key.Name == entry.Scalar).Key })];
    }
}
