using Helicon.Data;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>
/// Makes room for new traces in the keys that count them. Where a key's steps cannot be divided by the factor,
/// its values are spread out about the first trace's, by the same rule for the whole file: 1, 2, 3 become 1, 3, 5.
/// Coordinates get room too: a finer scalar, where rounding could move a new trace by over 1% of the trace spacing.
/// </summary>
internal sealed class Renumbering
{
    private static readonly HeaderKey[] Usual = [HeaderKeys.Tracf, HeaderKeys.Cdp, HeaderKeys.Cdpt, HeaderKeys.Iline, HeaderKeys.Xline];
    private static readonly HeaderKey[] Coordinates = [.. HeaderKeys.All.Where(key => key.Scalar == HeaderKeys.Scalco)];
    private readonly Dictionary<HeaderKey, Rule> _rules;
    private double? _coordinateUnit;

    /// <param name="binning">The grid, if there is one. Its keys are spread about its first cell, which need not hold a trace.</param>
    public Renumbering(Binning? binning)
    {
        // A grid binned by the source's position gets new shots, which need numbers of their own.
        bool hasShots = binning?.Keys.Any(key => key == HeaderKeys.Sx || key == HeaderKeys.Sy || key == HeaderKeys.Fldr || key == HeaderKeys.Ep) == true;
        _rules = Usual.Concat(hasShots ? [HeaderKeys.Fldr, HeaderKeys.Ep] : []).ToDictionary(key => key, _ => new Rule());
        foreach ((HeaderKey key, Axis axis) in binning?.Keys.Zip(binning.Axes) ?? [])
        {
            if (key.Scalar is null && key != HeaderKeys.Offset && key.Format.IsInteger())
            {
                // A key given by its byte may be one of the usual ones, and must not be spread twice.
                _rules.Remove(Array.Find(Usual, usual => usual.FirstByte == key.FirstByte) ?? key);
                _rules[key] = new() { First = axis.Origin };
            }
        }
    }

    /// <summary>The keys that rise or fall steadily along each axis. Others are labels, and new traces copy them.</summary>
    public IReadOnlyList<HeaderKey> Keys => [.. _rules.Where(rule => rule.Value.IsSteady).Select(rule => rule.Key)];

    /// <summary>The axes along which a key changes.</summary>
    public int[] AxesOf(HeaderKey key) => [.. (_rules.GetValueOrDefault(key)?.Signs ?? []).Index().Where(entry => (entry.Item & 3) != 0).Select(entry => entry.Index)];

    /// <summary>A sentence for each key whose recorded values change.</summary>
    public IEnumerable<string> Changes(IEnumerable<HeaderKey> except) => Keys.Except(except).Where(key => _rules[key].Spread > 1).Select(key => (key, rule: _rules[key]))
        .Select(entry =>
            $"{entry.key} is renumbered to make room: {entry.rule.First}, {entry.rule.First + 1}, ... become {entry.rule.First}, {entry.rule.First + entry.rule.Spread}, ...")
        .Concat(_coordinateUnit is { } unit ? [$"scalco changes so that coordinates can hold steps of {unit:G4}; their values are the same"] : []);

    /// <summary>Takes note of two traces that are <paramref name="cells"/> apart along an axis with a factor.</summary>
    public void Observe(TraceHeader before, TraceHeader after, int axis, int cells, int factor)
    {
        foreach ((HeaderKey key, Rule rule) in _rules)
        {
            long step = (long)(after[key] - before[key]), parts = (long)factor * cells;
            rule.First ??= before[key];
            rule.Signs[axis] |= step > 0 ? 1 : step < 0 ? 2 : 4;
            if (factor > 1 && step % cells == 0)
            {
                long needed = parts / Binning.GreatestCommonDivisor(parts, step);
                rule.Spread *= needed / Binning.GreatestCommonDivisor(needed, rule.Spread);
            }
        }

        if (factor > 1 && TraceHeader.IsLegalScalar(before[HeaderKeys.Scalco]))
        {
            double[] steps = [.. Coordinates.Where(key => !before.HoldsSuFloat(key)).Select(key => Math.Abs(after[key] - before[key]) / cells / factor)];
            for (double unit = before.Resolution(HeaderKeys.Sx); unit > 0.005
                && unit / 2 > 0.01 * steps.Max() && steps.Any(step => Math.Abs(Math.IEEERemainder(step, unit)) > 1e-3 * unit);)
            {
                unit /= 10;
                _coordinateUnit = Math.Min(_coordinateUnit ?? unit, unit);
            }
        }
    }

    /// <summary>Writes what has been observed.</summary>
    public void Write(BinaryWriter note)
    {
        note.Write(_coordinateUnit ?? double.NaN);
        foreach (Rule rule in _rules.Values)
        {
            note.Put<double>([rule.First ?? double.NaN, rule.Spread, .. rule.Signs.Select(signs => (double)signs)]);
        }
    }

    /// <summary>Takes on what was observed elsewhere of the same survey.</summary>
    public void Read(BinaryReader note)
    {
        static double? Known(double value) => double.IsNaN(value) ? null : value;
        _coordinateUnit = Known(note.ReadDouble());
        foreach (Rule rule in _rules.Values)
        {
            double[] values = note.Take<double>();
            (rule.First, rule.Spread) = (Known(values[0]), (long)values[1]);
            Array.ConvertAll(values[2..], signs => (int)signs).CopyTo(rule.Signs, 0);
        }
    }

    public void Apply(TraceHeader header)
    {
        if (_coordinateUnit is { } unit)
        {
            header.Refine(HeaderKeys.Scalco, unit);
        }

        foreach ((HeaderKey key, Rule rule) in _rules)
        {
            if (rule.IsSteady && rule.Spread > 1)
            {
                header[key] = rule.First!.Value + ((header[key] - rule.First.Value) * rule.Spread);
            }
        }
    }

    private sealed class Rule
    {
        public double? First { get; set; }

        public long Spread { get; set; } = 1;

        /// <summary>For each axis, a bit each for having risen, fallen and stayed level.</summary>
        public int[] Signs { get; } = new int[4];

        public bool IsSteady => Array.TrueForAll(Signs, signs => signs is 0 or 1 or 2 or 4);
    }
}
