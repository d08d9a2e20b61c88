using System.Runtime.InteropServices;
using Helicon.Interpolation;
using Helicon.Work;

namespace Helicon.Flows.Reports;

/// <summary>
/// Which output traces are restored and how far to trust them, on a raster of bounded size with a row for each line or band of lines. Every trace
/// counts. Each piece of work marks its own part, which travels in its note, so other ranks and earlier runs are on the map too.
/// </summary>
internal sealed class RestorationMap
{
    private const int MostRows = 300, MostColumns = 600, LeastColumns = 4, NotedCells = 1 << 18;

    private readonly MapCell[] _cells;

    public RestorationMap(OutputLines lines)
    {
        // Every gather's note holds a row until the work ends, so many gathers get short rows.
        int columns = lines.AreGathers ? Math.Clamp(NotedCells / lines.Count, LeastColumns, MostColumns) : MostColumns;
        (Lines, Rows, Columns) = (lines, Math.Min(lines.Count, MostRows), Math.Min(lines.Longest, columns));
        _cells = new MapCell[Rows * Columns];
    }

    public OutputLines Lines { get; }

    public int Rows { get; }

    public int Columns { get; }

    public IReadOnlyList<MapCell> Cells => _cells;

    public Part PartOf(int panel) => new(this, panel);

    /// <summary>Adds what <see cref="Part.Write"/> wrote.</summary>
    public void Add(BinaryReader note)
    {
        foreach ((int index, MapCell cell) in note.Take<int>().Zip(note.Take<MapCell>()))
        {
            _cells[index] = _cells[index].Plus(cell);
        }
    }

    /// <summary>The cells that one piece of work touches.</summary>
    public sealed class Part(RestorationMap map, int panel)
    {
        private readonly Dictionary<int, MapCell> _cells = [];

        public void Mark(int place, RestoredTrace trace)
        {
            (int line, int position) = map.Lines.Locate(panel, place);
            int index = (int)(((long)line * map.Rows / map.Lines.Count * map.Columns) + ((long)position * map.Columns / map.Lines.Longest));
            bool isRestored = trace.Origin == TraceOrigin.Restored, isScored = isRestored && float.IsFinite(trace.Confidence);
            ref MapCell cell = ref CollectionsMarshal.GetValueRefOrAddDefault(_cells, index, out _);
            cell = cell.Plus(new(1, isRestored ? 1 : 0, !isRestored && trace.Confidence == 0 ? 1 : 0, isScored ? 1 : 0, isScored ? trace.Confidence : 0, line, position));
        }

        public void Write(BinaryWriter note)
        {
            note.Put<int>([.. _cells.Keys]);
            note.Put<MapCell>([.. _cells.Values]);
        }
    }
}

/// <summary>The traces in one cell of a map.</summary>
/// <param name="Traces">All of them.</param>
/// <param name="Restored">Those that were estimated.</param>
/// <param name="Unsound">Those that stay dead, or are copied with a fault.</param>
/// <param name="Scored">The restored ones that have a confidence.</param>
/// <param name="Confidence">Its sum.</param>
/// <param name="Line">The line of one of the traces: a restored one, if there is any.</param>
/// <param name="Position">Its position along the line.</param>
internal readonly record struct MapCell(int Traces, int Restored, int Unsound, int Scored, float Confidence, int Line, int Position)
{
    public float MeanConfidence => Confidence / Scored;

    public MapCell Plus(MapCell other) => (Traces == 0 || (Restored == 0 && other.Restored > 0) ? other : this) with
    {
        Traces = Traces + other.Traces,
        Restored = Restored + other.Restored,
        Unsound = Unsound + other.Unsound,
        Scored = Scored + other.Scored,
        Confidence = Confidence + other.Confidence,
    };
}
