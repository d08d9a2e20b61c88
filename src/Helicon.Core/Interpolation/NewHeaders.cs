using Helicon.Data;

namespace Helicon.Interpolation;

/// <summary>Makes the headers of traces that the input did not have, from those around them.</summary>
internal sealed class NewHeaders
{
    /// <summary>The value of <c>duse</c> on a restored trace. SEG-Y defines only 1, production, and 2, test.</summary>
    public const int RestoredMark = 3;

    // Positions and numbers go on in a straight line beyond the last header; ground and timing values stay level there.
    private static readonly HeaderKey[] Positions = Keys("offset sx sy gx gy cdpx cdpy sp");
    private static readonly HeaderKey[] Surroundings = Keys("gelev selev sdepth gdel sdel swdep gwdep wevel swevel sut gut sstat gstat tstat muts mute");

    private readonly Refinement _refinement;
    private readonly Recent<Cell?> _given;
    private readonly Dictionary<int, Cell> _made = [];
    private readonly bool[] _isPlaced;
    private readonly HeaderKey[] _keys;
    private readonly bool _offsetIsDistance;

    /// <param name="given">Reads a header of the recorded grid, or gives null. Any thread may call it.</param>
    /// <param name="refinement">That grid and the result's.</param>
    /// <param name="numbers">The keys that number the traces.</param>
    /// <param name="fallback">The header for the first cell, should none be given.</param>
    public NewHeaders(Func<int, TraceHeader?> given, Refinement refinement, IReadOnlyList<HeaderKey> numbers, Func<TraceHeader> fallback)
    {
        (_refinement, Shape shape, HeaderKey[] candidates) = (refinement, refinement.Coarse, [.. numbers.Concat(Positions).Concat(Surroundings).Distinct()]);
        (_isPlaced, bool[] varies, double[]? first, bool isDistance) = (new bool[shape.Count], new bool[candidates.Length], null, shape.Rank > 1);
        for (int cell = 0; cell < shape.Count; cell++)
        {
            if (given(cell) is { } header)
            {
                (_isPlaced[cell], first) = (true, first ?? Array.ConvertAll(candidates, key => header[key]));
                for (int k = 0; k < candidates.Length; k++)
                {
                    varies[k] = varies[k] || (header[candidates[k]] != first[k] && !header.HoldsSuFloat(candidates[k]));
                }

                isDistance = isDistance && Math.Abs((header.Receiver() - header.Source()).Length - Math.Abs(header[HeaderKeys.Offset])) <= 1;
            }
        }

        _keys = [.. candidates.Where((_, k) => varies[k])];
        _given = new(shape.Count, cell => (first is null && cell == 0 ? fallback() : given(cell)) is { } header ? new(cell, Array.ConvertAll(_keys, key => header[key])) { Header = header } : null);
        _isPlaced[0] |= first is null;

        // Between two cables, the distance to the source does not change in a straight line.
        _offsetIsDistance = isDistance && _keys.Contains(HeaderKeys.Offset);

        // Interpolation along all axes comes before any extrapolation, and a lone header is copied last of all.
        foreach (Reach reach in !_isPlaced.Contains(false) ? [] : (Reach[])[Reach.Between, Reach.Between, Reach.Beyond, Reach.Beyond, Reach.Copy])
        {
            for (int axis = shape.Rank - 1, stride = 1; axis >= 0; stride *= shape[axis--])
            {
                for (int line = 0; line < shape.Count / shape[axis]; line++)
                {
                    FillRow((line / stride * stride * shape[axis]) + (line % stride), stride, shape[axis], reach);
                }
            }
        }
    }

    private enum Reach
    {
        Between,
        Beyond,
        Copy,
    }

    /// <summary>The header of a trace of the result: a copy of the given one, or a new one.</summary>
    public TraceHeader At(int trace)
    {
        if (_refinement.CoarseIndex(trace) is >= 0 and int place && !_made.ContainsKey(place))
        {
            return _given[place]!.Header!.Copy();
        }

        Cell cell = Between(_refinement.Fine.Position(trace), 0, 0);
        TraceHeader header = _given[cell.Nearest]!.Header!.Copy();
        for (int k = 0; k < _keys.Length; k++)
        {
            // Rounding to what the scalar can hold keeps one scalar through the file, so that stored words can be compared.
            double unit = header.Resolution(_keys[k]);
            header[_keys[k]] = _keys[k].Format.IsInteger() ? Math.Round(cell.Values[k] / unit, MidpointRounding.AwayFromZero) * unit : cell.Values[k];
        }

        if (_offsetIsDistance)
        {
            header[HeaderKeys.Offset] = Math.CopySign(Math.Round((header.Receiver() - header.Source()).Length, MidpointRounding.AwayFromZero), header[HeaderKeys.Offset]);
        }

        return header;
    }

    private static HeaderKey[] Keys(string names) => [.. names.Split(' ').Select(name => HeaderKeys.Find(name)!)];

    /// <summary>Interpolates along one axis after another, given the index that the axes before have reached.</summary>
    private Cell Between(int[] position, int axis, int index)
    {
        if (axis == position.Length)
        {
            return CellAt(index);
        }

        (int before, int rest) = Math.DivRem(position[axis], _refinement.Factors[axis]);
        index = (index * _refinement.Coarse[axis]) + before;
        Cell first = Between(position, axis + 1, index);
        return rest == 0 ? first : Mix(first, Between(position, axis + 1, index + 1), rest / (double)_refinement.Factors[axis]);
    }

    private Cell CellAt(int index) => _made.GetValueOrDefault(index) ?? _given[index]!;

    private Cell Mix(Cell from, Cell to, double share)
    {
        double[] values = new double[_keys.Length];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = double.Lerp(from.Values[k], to.Values[k], share is < 0 or > 1 && Surroundings.Contains(_keys[k]) ? Math.Clamp(share, 0, 1) : share);
        }

        return new(share <= 0.5 ? from.Nearest : to.Nearest, values);
    }

    private void FillRow(int first, int stride, int count, Reach reach)
    {
        int Index(int position) => first + (position * stride);
        int[] have = [.. Enumerable.Range(0, count).Where(position => _isPlaced[Index(position)])];
        for (int position = 0, next = 0; position < count && have.Length > (reach == Reach.Copy ? 0 : 1); position++)
        {
            next += next < have.Length && have[next] == position ? 1 : 0;
            bool inside = next > 0 && next < have.Length;
            if (!_isPlaced[Index(position)] && (inside || reach != Reach.Between))
            {
                // Extrapolating from the two ends, and not the two nearest, keeps rounding in the headers from growing.
                (int a, int b) = inside ? (have[next - 1], have[next]) : (have[0], have[^1]);
                _made[Index(position)] = Mix(CellAt(Index(a)), CellAt(Index(b)), a == b ? 0 : (position - a) / (double)(b - a));
                _isPlaced[Index(position)] = true;
            }
        }
    }

    /// <param name="Nearest">The given cell whose header supplies the words that are not interpolated.</param>
    /// <param name="Values">The value of each key.</param>
    private sealed record Cell(int Nearest, double[] Values)
    {
        /// <summary>Only a given cell has one, so that the others take little memory.</summary>
        public TraceHeader? Header { get; init; }
    }
}
