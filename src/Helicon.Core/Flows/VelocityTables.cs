using Helicon.Data;
using Helicon.Formats.Tables;
using Helicon.Moveout;

namespace Helicon.Flows;

/// <summary>
/// Velocities as a table with a row for each pick: the columns time and velocity, optionally eta and weight (or semblance), and up to two that are named for
/// header keys and say where the pick is. Times are seconds, unless the heading is "time (ms)".
/// </summary>
public static class VelocityTables
{
    private static readonly string[] Times = ["time", "t", "t0", "twt", "tnmo"], Speeds = ["velocity", "v", "vel", "vrms", "vnmo", "vint"];

    /// <summary>Reads rows in any order. A table without headings has time and velocity, with cdp before them if there are three columns.
    /// Velocities are rms unless <paramref name="kind"/> or a column of that name says otherwise.</summary>
    /// <exception cref="SeismicDataException">A column is absent, or a row is blank or impossible.</exception>
    public static VelocityField Read(Table table, VelocityKind? kind = null)
    {
        if (table.Optional("kind") is { } kinds)
        {
            VelocityKind[] named = [.. Enum.GetValues<VelocityKind>().Where(each => kinds.Text?.All(word => word.Equals($"{each}", StringComparison.OrdinalIgnoreCase)) == true)];
            kind = named is [var only] && (kind ?? only) == only ? only
                : throw new SeismicDataException("The column kind must hold one of rms, interval, average and mean throughout, and agree with --kind.");
        }

        if (table.Columns.Count is 2 or 3 && table.Columns[0].Name == "column1")
        {
            table = new(table.Columns.Zip(((string[])["cdp", "time", "velocity"])[^table.Columns.Count..], (bare, name) => bare with { Name = name }));
        }

        TableColumn? Find(string name) => Named(table, name);
        (TableColumn time, TableColumn speed, TableColumn? eta) = (TimesOf(table) ?? table["time"], SpeedsOf(table), Find("eta"));
        TableColumn? weight = Find("weight") ?? Find("semblance");
        TableColumn[] places = Find("iline") is { } line && Find("xline") is { } position ? [line, position]
            : Find("cdp") is { } midpoint ? [midpoint] : [.. table.Columns.Where(each => HeaderKeys.Find(each.Name) is not null).Take(2)];
        TableColumns.RequireNumbers([time, speed, .. places, .. new[] { eta }.OfType<TableColumn>()]);
        (double seconds, double scale) = (TableColumns.Seconds(time), speed.Unit.Equals("km/s", StringComparison.OrdinalIgnoreCase) ? 1000 : 1);
        IEnumerable<LocatedVelocity> functions = Enumerable.Range(0, table.Rows).OrderBy(row => time.Values[row])
            .GroupBy(row => (places.FirstOrDefault()?.Values[row], places.LastOrDefault()?.Values[row]))
            .Select(rows => new LocatedVelocity([.. places.Select(column => column.Values[rows.First()])], SeismicDataException.In(
                places.Length > 0 ? $"At {string.Join(", ", places.Select(column => $"{column.Name} {column.Values[rows.First()]}"))}" : "With no column such as cdp to give places",
                () => new VelocityFunction(
                    rows.Select(row => time.Values[row] * seconds), rows.Select(row => speed.Values[row] * scale), kind
                        ?? default, eta is null ? null : rows.Select(row => eta.Values[row]))
                { Weights = weight is null ? [] : [.. rows.Select(row => weight.Values[row])] })));
        return new([.. places.Select(column => HeaderKeys.Find(column.Name)!)], functions);
    }

    /// <summary>Makes the table that <see cref="Read"/> reads.</summary>
    public static Table Of(VelocityField field)
    {
        TableColumn Column(string name, Func<LocatedVelocity, IEnumerable<double>> values) => new(name, [.. field.Functions.SelectMany(values)]);
        return new([
            .. field.Keys.Select((key, k) => Column(key.Name, entry => entry.Function.Times.Select(_ => entry.Place[k]))),
            Column("time", entry => entry.Function.Times),
            Column("velocity", entry => entry.Function.Velocities.Select(velocity => Math.Round(velocity, 6))),
            .. field.Functions.All(entry => !entry.Function.Eta.IsEmpty) ? [Column("eta", entry => entry.Function.Eta)] : Array.Empty<TableColumn>(),
            .. field.Functions.All(entry => !entry.Function.Semblance.IsEmpty) ? [Column("semblance", entry => entry.Function.Semblance)] : Array.Empty<TableColumn>(),
            .. field.Functions.All(entry => entry.Function.Kind == VelocityKind.Rms) ? Array.Empty<TableColumn>() : [Column("kind", entry => entry.Function.Times.Select(_ => double.NaN)) with
            {
                Text = [.. field.Functions.SelectMany(entry => entry.Function.Times.Select(_ => $"{entry.Function.Kind}".ToLowerInvariant()))],
            }],
        ]);
    }

    internal static TableColumn? TimesOf(Table table) => Named(table, Times);

    internal static TableColumn SpeedsOf(Table table) => Named(table, Speeds) ?? table["velocity"];

    private static TableColumn? Named(Table table, params string[] names) => table.Columns.FirstOrDefault(each => names.Contains(each.Name, StringComparer.OrdinalIgnoreCase));
}
