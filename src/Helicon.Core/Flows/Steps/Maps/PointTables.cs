using Helicon.Formats.Las;
using Helicon.Formats.Tables;
using Helicon.Gridding;

namespace Helicon.Flows.Steps.Maps;

/// <summary>Points as a table gave them, and the name of their value.</summary>
internal sealed record NamedPoints(ScatteredPoints Points, string Name);

/// <summary>Finds the coordinates and the value among the columns of a table of points, of wells or of horizons.</summary>
internal static class PointTables
{
    private static readonly Setting<string[]> Columns = new("columns", "X,Y[,Z],VALUE",
        "The table's columns, by name or by number from 1. For a section, leave Y empty: X,,Z,VALUE. Default: by their headings, or else in this order.",
        text => text.Split(',', StringSplitOptions.TrimEntries) is ([not "", not "", not ""] or [not "", _, not "", not ""]) and var names
            ? names
            : throw new ArgumentException($"{Spelling.Quote(text)} is not X,Y,VALUE or X,Y,Z,VALUE or X,,Z,VALUE."));

    private static readonly Setting<string> Value = new("value", "NAME",
        "The column to grid, where there are several. For a table of wells with the columns x, y and file, the curve to take from each LAS file.", text => text);

    private static readonly string[] Eastings = ["X", "EASTING", "EAST", "LON", "LONG", "LNG", "LONGITUDE", "CDPX", "UTMX", "XUTM", "XCOORD", "POINTX"];
    private static readonly string[] Northings = ["Y", "NORTHING", "NORTH", "LAT", "LATITUDE", "CDPY", "UTMY", "YUTM", "YCOORD", "POINTY"];
    private static readonly string[] Depths = ["Z", "DEPTH", "DEPT", "TVD", "TVDSS", "TIME", "TWT"];
    private static readonly string[] Labels = ["ID", "FID", "OBJECTID", "INDEX", "NO", "NAME", "WELL", "STATION", "POINT", "LINE", "COLUMN1"];

    public static IReadOnlyList<Setting> Settings => [Columns, Value];

    /// <param name="run">The options.</param>
    /// <param name="path">The table.</param>
    /// <param name="wantsDepth">Whether other options call for a z, so that three bare columns are a section.</param>
    public static NamedPoints Read(Invocation run, string path, bool wantsDepth)
    {
        run.Refuse("does not go with --columns", run.Has(Columns) ? [Value] : []);
        Table table = run.ReadTable(path);
        return SeismicDataException.In(path, () =>
        {
            if (!run.Has(Columns) && table.Optional("file")?.Text is { } files && files.All(file => file.EndsWith(".las", StringComparison.OrdinalIgnoreCase)))
            {
                return FromLogs(run, table, files, Path.GetDirectoryName(path) ?? "");
            }

            TableColumn?[] chosen = run.Get(Columns) is { } names
                ? [.. (names.Length == 3 ? [names[0], names[1], "", names[2]] : names).Select(name => name.Length == 0 ? null : Find(table, name))]
                : Recognize(table, run.Get(Value) is { } name ? Find(table, name) : null, wantsDepth);
            if (chosen.OfType<TableColumn>().CountBy(column => column.Name).Any(uses => uses.Value > 1))
            {
                throw new ArgumentException("The coordinates and the value must be different columns.");
            }

            string[] roles = ["x", "y", "z", "value"];
            run.Lines.Add($"Columns: {string.Join(", ", roles.Zip(chosen).Where(use => use.Second is not null).Select(use => $"{use.First} = {use.Second!.Name}"))}.");
            run.Result["columns"] = JsonLists.Of(chosen.OfType<TableColumn>().Select(column => column.Name));
            WarnOfNulls(run, path, chosen[3]!);
            return new NamedPoints(ScatteredPoints.Of(chosen[0]!.Values, chosen[1]?.Values, chosen[2]?.Values, chosen[3]!.Values), Heading(chosen[3]!));
        });
    }

    /// <summary>Reads the columns horizon, x, z and, in a volume, y. Without the first, all picks are one horizon.</summary>
    public static Horizon[] ReadHorizons(Invocation run, string path)
    {
        Table table = run.ReadTable(path);
        return SeismicDataException.In(path, () =>
        {
            (TableColumn? x, TableColumn? y, TableColumn? z) = (Named(table, Eastings), Named(table, Northings), Named(table, Depths));
            TableColumn? names = Named(table, ["HORIZON", "REFLECTOR", "NAME"]);
            if (x is null || z is null || (names is null && table.Columns.Count > (y is null ? 2 : 3)))
            {
                throw new SeismicDataException($"Horizons need the columns horizon, x, z and, in a volume, y; these are {Listed(table.Columns)}.");
            }

            TableColumns.RequireNumbers(y is null ? [x, z] : [x, y, z]);
            double unit = Milliseconds(z);
            return Enumerable.Range(0, table.Rows).GroupBy(row => names is null ? "" : names.Text?[row] ?? NumberText.Format(names.Values[row]), StringComparer.OrdinalIgnoreCase)
                .Select(rows => rows.Count() > 1
                    ? new Horizon([.. rows.Select(row => x.Values[row])], y is null ? null : [.. rows.Select(row => y.Values[row])], [.. rows.Select(row => unit * z.Values[row])])
                    : throw new SeismicDataException($"The horizon {Spelling.Quote(rows.Key)} has only one pick. Check the spelling of its name."))
                .ToArray();
        });
    }

    /// <summary>Times are seconds everywhere else, so a z that is headed as milliseconds is converted.</summary>
    private static double Milliseconds(TableColumn column) => column.Unit.ToUpperInvariant() is "MS" or "MSEC" ? 1e-3 : 1;

    private static string Heading(TableColumn column) => column.Unit.Length > 0 ? $"{column.Name} ({column.Unit})" : column.Name;

    private static string Listed(IEnumerable<TableColumn> columns) => string.Join(", ", columns.Select(column => column.Name));

    private static string Key(TableColumn column) => string.Concat(column.Name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    private static TableColumn? Named(Table table, string[] names, TableColumn? except = null) =>
        names.SelectMany(name => table.Columns.Where(column => Key(column) == name && !ReferenceEquals(column, except))).FirstOrDefault();

    private static TableColumn Find(Table table, string name) =>
        Numeric(table.Optional(name) ?? (int.TryParse(name, out int number) && number >= 1 && number <= table.Columns.Count ? table.Columns[number - 1] : table[name]));

    private static TableColumn Numeric(TableColumn column) =>
        column.Text is null ? column : throw new SeismicDataException($"The column {Spelling.Quote(column.Name)} holds text, such as {Spelling.Quote(column.Text[0])}.");

    /// <summary>Returns x, y, z and the value. A coordinate that is not in use is null.</summary>
    private static TableColumn?[] Recognize(Table table, TableColumn? value, bool wantsDepth)
    {
        (TableColumn? x, TableColumn? y, TableColumn? z) = (Named(table, Eastings, value), Named(table, Northings, value), Named(table, Depths, value));
        bool isHeaded = table.Columns.Index().Any(column => column.Item.Name != $"column{column.Index + 1}");
        List<TableColumn> rest = [.. table.Columns.Where(column =>
            column.Text is null && !(isHeaded && Labels.Contains(Key(column))) && !((TableColumn?[])[x, y, z, value]).Any(taken => ReferenceEquals(taken, column)))];
        TableColumn?[]? chosen = (x, y, z, value, rest) switch
        {
            (not null, not null, not null, null, []) => [x, y, null, z],
            (not null, _, _, not null, _) when (y ?? z) is not null => [x, y, z, value],
            (not null, _, _, null, [var only]) when (y ?? z) is not null => [x, y, z, only],
            (null, null, _, _, _) => InOrder([.. table.Columns.Where(column => rest.Contains(column) || ReferenceEquals(column, z))], value, wantsDepth, isHeaded),
            _ => null,
        };
        return chosen?.Select((column, role) => column is null ? null
                : role == 2 && Milliseconds(column) != 1 ? column with { Values = [.. Numeric(column).Values.Select(time => time * Milliseconds(column))] }
                : Numeric(column)).ToArray()
            ?? throw new SeismicDataException($"It is not clear which columns to grid; they are {Listed(table.Columns)}. "
                + (x is not null && (y ?? z) is not null && rest.Count > 1 ? "Name one with --value." : "Name two or three coordinates and a value with --columns."));
    }

    /// <summary>Headings that name no coordinate are trusted to be in the usual order only for a map.</summary>
    private static TableColumn?[]? InOrder(TableColumn[] columns, TableColumn? value, bool wantsDepth, bool isHeaded) => (value is null ? columns : [.. columns, value]) switch
    {
        [var x, var second, var last] => wantsDepth ? [x, null, second, last] : [x, second, null, last],
        [var x, var y, var z, var last] when wantsDepth || (!isHeaded && value is null) => [x, y, z, last],
        _ => null,
    };

    private static void WarnOfNulls(Invocation run, string path, TableColumn column)
    {
        double[] usual = [-999, -999.25, -9999, -9999.25, -99999];
        double[] found = [.. usual.Where(column.Values.Contains)];

        // Among values that run through that range, such as depths of the sea, it is no null.
        run.Warn(found.Where(mark => !column.Values.Any(value => value != mark && Math.Abs(value - mark) < 0.2 * -mark))
            .Select(mark => $"{path}: {column.Name} holds {mark}, which is gridded as a value. If it stands for a missing one, give --missing {mark}."));
    }

    /// <summary>Each well is vertical, and its z is the index of its log, less the well's datum if the table has that column.</summary>
    private static NamedPoints FromLogs(Invocation run, Table heads, IReadOnlyList<string> files, string folder)
    {
        string curve = run.Need(Value, "--value RHOB");
        (TableColumn x, TableColumn? y, TableColumn? datum) = (Named(heads, Eastings) ?? heads["x"], Named(heads, Northings), heads.Optional("datum"));
        TableColumns.RequireNumbers(((TableColumn?[])[x, y, datum]).OfType<TableColumn>());
        (List<double> xs, List<double> ys, List<double> zs, List<double> values) = ([], [], [], []);
        (TableColumn Index, TableColumn Curve)? first = null;
        foreach ((int well, string file) in files.Index())
        {
            run.Cancellation.ThrowIfCancellationRequested();
            Table log = WellLog.Read(Path.Combine(folder, file)).Curves;
            run.Warn(log.Warnings);
            (TableColumn index, TableColumn column) = (log.Columns[0], SeismicDataException.In(file, () => log[curve]));
            first ??= (index, column);
            if (!string.Equals($"{index.Unit}|{column.Unit}", $"{first.Value.Index.Unit}|{first.Value.Curve.Unit}", StringComparison.OrdinalIgnoreCase))
            {
                throw new SeismicDataException($"The log {file} has its index in '{index.Unit}' and {curve} in '{column.Unit}', but {files[0]} has "
                    + $"'{first.Value.Index.Unit}' and '{first.Value.Curve.Unit}'. Bring them to the same units, as with convert --si.");
            }

            foreach (int row in Enumerable.Range(0, log.Rows).Where(row => !double.IsNaN(column.Values[row])))
            {
                xs.Add(x.Values[well]);
                ys.Add(y?.Values[well] ?? 0);
                zs.Add((index.Values[row] * Milliseconds(index)) - (datum?.Values[well] ?? 0));
                values.Add(column.Values[row]);
            }
        }

        run.Lines.Add($"Wells: {Heading(first!.Value.Curve)} from {Spelling.Count(files.Count, "log")}, against {Heading(first.Value.Index)}.");
        return new(ScatteredPoints.Of(xs, y is null ? null : ys, zs, values), Heading(first.Value.Curve));
    }
}
