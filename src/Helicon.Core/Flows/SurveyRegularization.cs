using Helicon.Data;
using Helicon.Formats;
using Helicon.Interpolation;
using Helicon.Interpolation.Tiles;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Flows;

/// <summary>Moves the traces of a file, or of each of its gathers, from the places in their headers onto a grid.</summary>
/// <param name="keys">The coordinates, slowest first.</param>
/// <param name="axes">Their grid.</param>
/// <param name="reciprocal">Whether each trace also stands for the one with its source and receiver exchanged.</param>
internal sealed class SurveyRegularization(HeaderKey[] keys, Axis[] axes, bool reciprocal)
{
    private readonly Shape _space = new([.. axes.Select(axis => axis.Length)]);

    /// <summary>The live traces that lay outside the grid.</summary>
    public long Outside { get; private set; }

    /// <summary>For each cell of each gather so far, the traces in it.</summary>
    public List<int> Fold { get; } = [];

    /// <summary>Chooses a grid for some coordinates: their usual spacing, rounded to two digits, and the shift that lies closest to them.</summary>
    public static Axis Fit(IEnumerable<double> coordinates, HeaderKey key)
    {
        // Stations that many traces share scatter around their places, so gaps far below the widest few do not count.
        double[] values = [.. coordinates.Distinct().Order()], gaps = [.. values.Zip(values.Skip(1), (a, b) => b - a).Order()];
        if (gaps.Length == 0)
        {
            return new(1, 1, values[0], key.Name);
        }

        double half = 0, typical = gaps.First(gap => (half += gap) >= (values[^1] - values[0]) / 2), rough = Math.Max(typical, gaps.Average());
        double Order(double step) =>
            values.Aggregate(System.Numerics.Complex.Zero, (sum, value) => sum + System.Numerics.Complex.FromPolarCoordinates(1, Math.Tau * (value - values[0]) / step)).Magnitude;
        double digit = Math.Pow(10, Math.Floor(Math.Log10(rough)) - 2), best =
            Enumerable.Range((int)(0.6 * rough / digit), (int)(1.6 * rough / digit)).Select(count => Math.Round(count * digit, 10)).MaxBy(Order);
        double spacing = Order(best) > 3 * Math.Sqrt(values.Length) ? best : Math.Round(Math.Round(gaps.Average() / digit / 10) * digit * 10, 10);
        double phase = Math.Atan2(values.Sum(value => Math.Sin(Math.Tau * value / spacing)), values.Sum(value => Math.Cos(Math.Tau * value / spacing))) / Math.Tau;
        phase = Order(spacing) > 2 * Math.Sqrt(values.Length) ? phase : 0;
        double first = Math.Round((Math.Round((values[0] / spacing) - phase) + Math.Round(phase * 4) / 4) * spacing, 4);
        return new((int)Math.Floor(((values[^1] - first) / spacing) + 0.5) + 1, spacing, first, key.Name);
    }

    public static TraceHeader Reciprocal(TraceHeader header)
    {
        TraceHeader swapped = header.Copy();
        (swapped[HeaderKeys.Sx], swapped[HeaderKeys.Sy], swapped[HeaderKeys.Gx], swapped[HeaderKeys.Gy]) =
            (header[HeaderKeys.Gx], header[HeaderKeys.Gy], header[HeaderKeys.Sx], header[HeaderKeys.Sy]);
        (swapped[HeaderKeys.Selev], swapped[HeaderKeys.Gelev], swapped[HeaderKeys.Offset]) = (header[HeaderKeys.Gelev], header[HeaderKeys.Selev], -header[HeaderKeys.Offset]);
        return swapped;
    }

    public IEnumerable<Trace> Run(IEnumerable<List<Trace>> gathers, TraceLayout layout, RegularizationOptions options, Workers workers)
    {
        long count = 0;
        foreach ((Trace[] traces, IReadOnlyList<int> fold, int outside) in workers.InOrder(gathers, gather => Move(gather, layout, options, workers.Cancellation)))
        {
            Fold.AddRange(fold);
            Outside += outside;
            foreach (Trace trace in traces)
            {
                trace.Header[HeaderKeys.Tracl] = trace.Header[HeaderKeys.Tracr] = ++count;
                yield return trace;
            }
        }

        _ = Fold.Exists(fold => fold > 0) ? 0 : throw new SeismicDataException("No live trace lies on the grid.");
    }

    private (Trace[], IReadOnlyList<int>, int) Move(List<Trace> gather, TraceLayout layout, RegularizationOptions options, CancellationToken cancellation)
    {
        double[] Place(TraceHeader header) => Array.ConvertAll(keys, key => key == HeaderKeys.Offset ? header.Offset() : header[key]);
        Trace[] live = [.. gather.Where(trace => TraceConditions.Of(trace) == TraceCondition.Live)];
        Trace[] all = [.. live.Concat(live.Where(_ => reciprocal).Select(trace => trace.WithHeader(Reciprocal(trace.Header))))
            .Where(trace => Regularization.IsInside(Place(trace.Header), axes))];
        if (all.Length == 0)
        {
            return ([], [], live.Length);
        }

        if (layout.HasTraceStarts && all.DistinctBy(trace => trace.Header.Start).Skip(1).Any())
        {
            throw new SeismicDataException("The traces start at different times. Line them up with select --time.");
        }

        var data = new Grid([new(all.Length), layout.Time], new float[new Shape(all.Length, layout.Values).Count]);
        double[][] places = Array.ConvertAll(all, trace => Place(trace.Header));
        (float[] nearest, double[] distances) = ([.. Enumerable.Repeat(float.NaN, _space.Count)], new double[_space.Count]);
        for (int row = 0; row < all.Length; row++)
        {
            all[row].CopyTo(data.Trace(row));
            double[] index = [.. axes.Zip(places[row], (axis, value) => axis.IndexOf(value))];
            (int cell, double distance) = (_space.Index(Array.ConvertAll(index, value => (int)Math.Floor(value + 0.5))), index.Sum(value => Math.Pow(value - Math.Round(value), 2)));
            (nearest[cell], distances[cell]) = float.IsNaN(nearest[cell]) || distance < distances[cell]
                ? (BitConverter.Int32BitsToSingle(row), distance) : (nearest[cell], distances[cell]);
        }

        // The rows ride as the bits of floats, which are only copied.
        Nearby.Fill(nearest, _space, (before, after, share) => share <= 0.5f ? before : after);
        RegularizedTraces result = Regularization.Apply(data, places, axes, options, cancellation);
        bool isShot = !all.DistinctBy(trace => trace.Header.Source()).Skip(1).Any();
        Trace Made(int cell)
        {
            (TraceHeader header, bool isEmpty) =
                (Placed(all[BitConverter.SingleToInt32Bits(nearest[cell])].Header, _space.Position(cell), isShot), !result.Data.Trace(cell).ContainsAnyExcept(0));
            (header[HeaderKeys.Nhs], header[HeaderKeys.Trid]) = (Math.Min(short.MaxValue, result.Fold[cell]), isEmpty ? 2 : header[HeaderKeys.Trid]);
            header[HeaderKeys.Duse] = result.Fold[cell] == 0 && !isEmpty ? NewHeaders.RestoredMark : header[HeaderKeys.Duse];
            return new(header, [.. result.Data.Trace(cell)]);
        }

        return ([.. Enumerable.Range(0, _space.Count).Select(Made)], result.Fold, live.Count(trace => !Regularization.IsInside(Place(trace.Header), axes)));
    }

    /// <summary>A copy of a header at a node. Source and receiver move so as to agree with the keys, and with each other's offset and midpoint.</summary>
    private TraceHeader Placed(TraceHeader nearest, int[] position, bool isShot)
    {
        TraceHeader header = nearest.Copy();
        double? Node(params string[] names) => Array.FindIndex(keys, key => names.Contains(key.Name)) is >= 0 and int k ? axes[k].At(position[k]) : null;
        (Point source, Point receiver) = (header.Source(), header.Receiver());
        Point apart = receiver - source;
        Point? along = Node("offset") is { } offset && apart.Length > 0 && header.Offset() != 0 ? apart * (offset / apart.Length * Math.Sign(header.Offset())) : null;

        // Two of the four fix the others. Failing that the offset is kept, or where it is the key, the source of a shot or else the midpoint.
        static (double Source, double Receiver) Solve(double? s, double? g, double? m, double? h, double oldSource, double oldReceiver, bool keepSource)
        {
            (s, g) = (s ?? g - h ?? (2 * m) - g ?? m - (h / 2), g ?? s + h ?? (2 * m) - s ?? m + (h / 2));
            double half = (h ?? oldReceiver - oldSource) / 2, middle = m ?? (keepSource ? oldSource + half : (oldSource + oldReceiver) / 2);
            return s is null && g is null ? (middle - half, middle + half) : (s ?? oldSource, g ?? oldReceiver);
        }

        if (source != default || receiver != default)
        {
            (double sx, double gx) = Solve(Node("sx"), Node("gx"), Node("midx", "cdpx"), Node("offx") ?? along?.X, source.X, receiver.X, isShot);
            (double sy, double gy) = Solve(Node("sy"), Node("gy"), Node("midy", "cdpy"), Node("offy") ?? along?.Y, source.Y, receiver.Y, isShot);
            (header[HeaderKeys.Sx], header[HeaderKeys.Sy], header[HeaderKeys.Gx], header[HeaderKeys.Gy]) = (Math.Round(sx, 2), Math.Round(sy, 2), Math.Round(gx, 2), Math.Round(gy, 2));
            Point moved = header.Receiver() - header.Source();
            header[HeaderKeys.Offset] = Math.Abs(Math.Abs(nearest[HeaderKeys.Offset]) - apart.Length) <= 1
                ? Math.CopySign(moved.Length, nearest[HeaderKeys.Offset] * (moved.Dot(apart) < 0 ? -1 : 1)) : header[HeaderKeys.Offset];
            if (!header.HoldsSuFloat(HeaderKeys.Cdpx) && (header[HeaderKeys.Cdpx], header[HeaderKeys.Cdpy]) != (0, 0))
            {
                (header[HeaderKeys.Cdpx], header[HeaderKeys.Cdpy]) = (Math.Round(header.Midpoint().X, 2), Math.Round(header.Midpoint().Y, 2));
            }
        }

        foreach ((int k, HeaderKey key) in keys.Index().Where(entry => entry.Item.Formula is null))
        {
            header[key] = Math.Round(axes[k].At(position[k]), 4);
        }

        header.Refine(HeaderKeys.Scalco, 0.01);
        return header;
    }
}
