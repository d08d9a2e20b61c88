using Helicon.Data;
using Helicon.Formats.Tables;

namespace Helicon.Flows;

/// <summary>Sets header words from the rows of a table.</summary>
internal sealed class HeaderTable
{
    private readonly int _rows;
    private readonly IReadOnlyList<HeaderKey> _match;
    private readonly (HeaderKey Key, IReadOnlyList<double> Values)[] _columns;
    private readonly Dictionary<string, int> _rowOfMatch = [];
    private readonly TraceList _unmatched = new();
    private readonly List<string> _warnings = [];

    public HeaderTable(Table table, IReadOnlyList<HeaderKey> match)
    {
        (_rows, _match) = (table.Rows, match);
        List<(HeaderKey Key, IReadOnlyList<double> Values)> columns = [];
        foreach (TableColumn column in table.Columns)
        {
            try
            {
                HeaderKey key = HeaderKey.Parse(column.Name);
                columns.Add(column.Text is null ? (key, column.Values) : throw new SeismicDataException($"The table's column {key} holds text, and headers hold numbers."));
            }
            catch (ArgumentException problem)
            {
                _warnings.Add($"a column of the table is not used: {problem.Message}");
            }
        }

        IReadOnlyList<double>[] matched =
            [.. match.Select(key => columns.Find(column => column.Key == key).Values
                ?? throw new SeismicDataException($"The table has no column {key} to match traces by."))];
        for (int row = 0; row < _rows && match.Count > 0; row++)
        {
            string identity = Identity(matched.Select(values => values[row]));
            if (!_rowOfMatch.TryAdd(identity, row))
            {
                throw new SeismicDataException($"Rows {_rowOfMatch[identity] + 1} and {row + 1} of the table both have {string.Join(',', match)} = {identity}.");
            }
        }

        // Scalars go first, so that the words under them are then set in real units.
        _columns = [.. columns.Where(column => !match.Contains(column.Key) && !HeaderEditing.IsSampling(column.Key)).OrderBy(column => column.Key.Scalar is not null)];
        if (_columns.Length == 0)
        {
            throw new SeismicDataException($"The table has nothing to set: its columns are {string.Join(", ", table.Columns.Select(column => column.Name))}, and they need the names of header keys.");
        }
    }

    public IEnumerable<string> Warnings => _unmatched.Count > 0 ? _warnings.Append($"the table has no row for {_unmatched}, whose headers it leaves alone.") : _warnings;

    public void Apply(TraceHeader header, long number)
    {
        long row = _match.Count == 0 ? number - 1 : _rowOfMatch.GetValueOrDefault(Identity(_match.Select(key => header[key])), _rows);
        if (row >= _rows)
        {
            _unmatched.Add(number);
            return;
        }

        foreach ((HeaderKey key, IReadOnlyList<double> values) in _columns.Where(column => !double.IsNaN(column.Values[(int)row])))
        {
            HeaderEditing.Set(header, key, values[(int)row], number);
        }
    }

    public void Finish(long traces)
    {
        if (_match.Count == 0 ? traces != _rows : _unmatched.Count == traces)
        {
            throw new SeismicDataException(_match.Count == 0
                ? $"There are {traces} traces, but the table has {Spelling.Count(_rows, "row")}. Give --match to find each trace's row by its keys."
                : $"No trace has the {string.Join(',', _match)} of any row of the table.");
        }
    }

    // Adding zero turns -0 into 0.
    private static string Identity(IEnumerable<double> values) => string.Join(',', values.Select(value => NumberText.Format(Math.Round(value, 4) + 0.0)));
}
