using System.Collections.Concurrent;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Statics;

/// <summary>A static for each source and receiver position: the seconds by which its traces are to be moved later.</summary>
public sealed class StaticShifts
{
    private readonly Dictionary<(SurfaceTerm Term, Point Place), double> _known = [];
    private readonly ConcurrentDictionary<(SurfaceTerm Term, Point Place), double> _borrowed = new();

    /// <summary>Takes the source and receiver values, and ignores any others.</summary>
    /// <exception cref="SeismicDataException">There are none, or a station has two.</exception>
    public StaticShifts(IEnumerable<SurfaceValue> values)
    {
        Values = [.. values.Where(value => value.Term is SurfaceTerm.Source or SurfaceTerm.Receiver)];
        foreach (SurfaceValue value in Values)
        {
            if (!double.IsFinite(value.X + value.Y + value.Value) || !_known.TryAdd(Key(value.Term, new(value.X, value.Y)), value.Value))
            {
                throw new SeismicDataException($"The {value.Term.ToString().ToLowerInvariant()} at {value.X}, {value.Y} is listed twice, or has a blank.");
            }
        }

        _ = Values.Count > 0 ? 0 : throw new SeismicDataException("There is no static for any source or receiver.");
    }

    /// <summary>The statics, in seconds.</summary>
    public IReadOnlyList<SurfaceValue> Values { get; }

    /// <summary>Moves each trace by its <see cref="For"/>, and adds that to tstat.</summary>
    public TraceProcess Correction => Editing.Shift((header, _) => For(header));

    /// <summary>The sum for a trace's source and receiver. A station that is not listed takes the static of the nearest of its kind.</summary>
    public double For(TraceHeader header) => Find(Key(SurfaceTerm.Source, header.Source())) + Find(Key(SurfaceTerm.Receiver, header.Receiver()));

    /// <summary>Whether either of a trace's stations is listed.</summary>
    internal bool Lists(TraceHeader header) =>
        _known.ContainsKey(Key(SurfaceTerm.Source, header.Source())) || _known.ContainsKey(Key(SurfaceTerm.Receiver, header.Receiver()));

    /// <summary>The stations met so far that took a neighbour's static.</summary>
    internal int Unlisted => _borrowed.Keys.Count(key => Values.Any(value => value.Term == key.Term));

    private static (SurfaceTerm, Point) Key(SurfaceTerm term, Point place) => (term, new(Math.Round(place.X, 3), Math.Round(place.Y, 3)));

    private double Find((SurfaceTerm Term, Point Place) station) => _known.TryGetValue(station, out double value) ? value
        : _borrowed.GetOrAdd(station, _ => Values.Where(other => other.Term == station.Term).MinBy(other => (new Point(other.X, other.Y) - station.Place).Length)?.Value ?? 0);
}
