using Helicon.Data;
using Helicon.Formats.Tables;
using Helicon.Statics;

namespace Helicon.Flows;

/// <summary>The tables in which statics, gains and first breaks pass from step to step.</summary>
public static class StaticsTables
{
    /// <summary>Makes a table with the columns term, x, y and one for the values.</summary>
    public static Table Of(IReadOnlyList<SurfaceValue> values, string name = "static") => new([
        new("term", [.. values.Select(_ => double.NaN)]) { Text = [.. values.Select(value => value.Term.ToString().ToLowerInvariant())] },
        new("x", [.. values.Select(value => value.X)]),
        new("y", [.. values.Select(value => value.Y)]),
        new(name, [.. values.Select(value => Math.Round(value.Value, 7) + 0.0)]),
    ]);

    /// <summary>Reads the source and receiver rows of a table with the columns term, x, static and optionally y.</summary>
    /// <exception cref="SeismicDataException">A column is absent, or a row is blank or repeated.</exception>
    public static StaticShifts ReadShifts(Table table)
    {
        (TableColumn terms, TableColumn x, TableColumn? y, TableColumn statics) = (table["term"], table["x"], table.Optional("y"), table["static"]);
        TableColumns.RequireNumbers([x, y ?? x, statics]);
        double seconds = TableColumns.Seconds(statics, most: 2);
        SurfaceTerm Term(int row) => Enum.GetValues<SurfaceTerm>().Cast<SurfaceTerm?>().FirstOrDefault(term => $"{term}".Equals(terms.Text?[row], StringComparison.OrdinalIgnoreCase))
            ?? throw new SeismicDataException($"The term in row {row + 1} is not source or receiver.");
        return new(Enumerable.Range(0, table.Rows).Select(row => new SurfaceValue(Term(row), x.Values[row], y?.Values[row] ?? 0, statics.Values[row] * seconds)));
    }

    /// <summary>Reads first breaks from the columns sx, gx and time, and any of sy, gy, selev, gelev, sdepth and sut (ms). Rows without a time are left out.</summary>
    /// <exception cref="SeismicDataException">A column is absent, or a coordinate is blank.</exception>
    public static IReadOnlyList<FirstArrival> ReadArrivals(Table table)
    {
        (TableColumn times, TableColumn[] needed) = (table["time"], [table["sx"], table["gx"]]);
        TableColumn?[] others = [.. ((string[])["sy", "selev", "gy", "gelev", "sut", "sdepth"]).Select(table.Optional)];
        TableColumns.RequireNumbers(needed.Concat(others.OfType<TableColumn>()));
        double seconds = TableColumns.Seconds(times, most: 10);
        double At(int column, int row) => others[column]?.Values[row] ?? 0;
        return [.. Enumerable.Range(0, table.Rows).Where(row => double.IsFinite(times.Values[row])).Select(row =>
            new FirstArrival(new(needed[0].Values[row], At(0, row), At(1, row)), new(needed[1].Values[row], At(2, row), At(3, row)), times.Values[row] * seconds)
            { Uphole = At(4, row) / 1000, Depth = At(5, row) })];
    }

    internal static HeaderKey[] PickKeys { get; } =
        [HeaderKeys.Fldr, HeaderKeys.Tracf, HeaderKeys.Sx, HeaderKeys.Sy, HeaderKeys.Selev, HeaderKeys.Sdepth,
            HeaderKeys.Sut, HeaderKeys.Gx, HeaderKeys.Gy, HeaderKeys.Gelev, HeaderKeys.Offset];

    /// <summary>Makes the table that <see cref="ReadArrivals"/> reads, from the values of <see cref="PickKeys"/>.</summary>
    internal static Table Of(IReadOnlyList<(double[] Keys, FirstBreak Pick)> picks) => new([
        .. PickKeys.Select((key, k) => new TableColumn(key.Name, [.. picks.Select(entry => entry.Keys[k])])),
        new("time", [.. picks.Select(entry => entry.Pick.Time)]),
        new("contrast", [.. picks.Select(entry => entry.Pick.Contrast)]) { Unit = "dB" },
    ]);
}
