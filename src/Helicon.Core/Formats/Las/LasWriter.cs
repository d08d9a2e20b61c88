using System.Text;
using Helicon.Formats.Storage;
using Helicon.Formats.Tables;

namespace Helicon.Formats.Las;

internal static class LasWriter
{
    // The lines that LAS 2.0 requires of the well section, after the four that describe the index.
    private static readonly (string Mnemonic, string Description)[] Required =
        [("COMP", "Company"), ("WELL", "Well"), ("FLD", "Field"), ("LOC", "Location"),
            ("CTRY", "Country"), ("SRVC", "Service company"), ("DATE", "Log date"), ("UWI", "Unique well ID")];

    public static IReadOnlyList<string> Write(WellLog log, string path)
    {
        var findings = new Findings(path);
        TableColumn index = log.Curves.Columns[0];
        if (log.Curves.Rows == 0 || !index.Values.All(double.IsFinite))
        {
            throw new SeismicDataException($"{path}: the first column, {Spelling.Quote(index.Name)}, becomes the index, so it needs a number in every row.");
        }

        TableColumn[] curves = [.. log.Curves.Columns.Where(curve => curve.Text is null)];
        if (curves.Length < log.Curves.Columns.Count)
        {
            findings.Warn($"LAS 2.0 holds only numbers, so the text in {string.Join(", ", log.Curves.Columns.Except(curves).Select(curve => curve.Name))} is left out. A .csv file would keep it.");
        }

        double missing = -999.25;
        while (curves.Skip(1).Any(curve => curve.Values.Contains(missing)))
        {
            missing = (10 * missing) - 6.75;
        }

        string[][] cells = [.. curves.Select(curve => curve.Values.Select(value => Plain(double.IsFinite(value) ? value : missing)).ToArray())];
        LogItem[] span =
        [
            new("STRT", index.Unit, cells[0][0], "First index value"), new("STOP", index.Unit, cells[0][^1], "Last index value"),
            new("STEP", index.Unit, Plain(Step(index.Values)), "Step; 0 if uneven"), new("NULL", "", Plain(missing), "Null value"),
        ];
        IEnumerable<LogItem> absent = Required.Where(line => !log.Well.Any(item => item.Mnemonic == line.Mnemonic))
            .Select(line => new LogItem(line.Mnemonic, "", "", line.Description));
        using var file = new OutputFile(path);
        void Line(string line) => file.Write(Encoding.UTF8.GetBytes(line + "\n"));
        void Section(string title, IEnumerable<LogItem> items) => Line(string.Join('\n', items.Select(Format).Prepend(title)));
        Section("~Version information", [new("VERS", "", "2.0", "CWLS Log ASCII Standard, version 2.0"), new("WRAP", "", "NO", "One line to a step")]);
        Section("~Well information", [.. span, .. log.Well.Where(item => !span.Any(own => own.Mnemonic == item.Mnemonic)), .. absent]);
        Section("~Curve information",
            curves.Select(curve => new LogItem(curve.Name, curve.Unit, log.ApiCodes.GetValueOrDefault(curve.Name, "").Replace(':', ' '), curve.Description)));
        Section("~Parameter information", log.Parameters);
        Line(string.Join('\n', log.Other.Select(line => Spelling.Printable(line).TrimStart().TrimStart('~')).Prepend("~Other information")));
        Line("~ASCII log data");
        int[] widths = [.. cells.Select(column => column.Max(cell => cell.Length) + 1)];
        for (int row = 0; row < log.Curves.Rows; row++)
        {
            Line(string.Concat(cells.Select((column, curve) => column[row].PadLeft(widths[curve]))));
        }

        file.Commit();
        return findings.Warnings;
    }

    /// <summary>Characters that would end a field early, or start a section, are replaced.</summary>
    private static string Format(LogItem item)
    {
        static string Without(string text, string barred) =>
            string.Concat(Spelling.Printable(text).Select(letter => barred.Contains(letter, StringComparison.Ordinal) ? '_' : letter));
        return $" {Without(item.Mnemonic, ". :~#"),-6}.{Without(item.Unit, " :"),-8} {Spelling.Printable(item.Value),-24} : {Spelling.Printable(item.Description).Replace(':', ';')}".TrimEnd();
    }

    private static double Step(IReadOnlyList<double> index)
    {
        double step = index.Count > 1 ? Math.Round((index[^1] - index[0]) / (index.Count - 1), 9) : 0;
        return index.Select((value, row) => Math.Abs(value - index[0] - (row * step))).Max() <= 1e-3 * Math.Abs(step) ? step : 0;
    }

    /// <summary>LAS 2.0 bars exponents, so the digits of the shortest exact form are shifted instead.</summary>
    private static string Plain(double value)
    {
        if (NumberText.Format(Math.Abs(value)).Split('E') is not [string mantissa, string power])
        {
            return NumberText.Format(value);
        }

        string digits = mantissa.Replace(".", "", StringComparison.Ordinal);
        int exponent = (int)NumberText.Parse(power, '.')!.Value;
        return (value < 0 ? "-" : "") + (exponent < 0 ? $"0.{new string('0', -exponent - 1)}{digits}"
            : digits.Length <= exponent + 1 ? digits.PadRight(exponent + 1, '0') : digits.Insert(exponent + 1, "."));
    }
}
