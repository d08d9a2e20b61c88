using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Imaging.Kirchhoff;

/// <summary>
/// Spreads each trace along its isochrons, for stacks and shots alike. The weight is the mean cosine of the two rays, times the curvature t'' of
/// the traveltime over 2π, or its root in 2-D; with the filter, that keeps the amplitude of a flat event (Margrave, chapter 8). Where the operator is
/// steep, it reads from a band low enough not to alias. For passive sources, the time is the difference of the two legs (Schuster and Rickett, 2000).
/// </summary>
internal sealed class KirchhoffMigration : StreamedMigration
{
    private readonly ImageVelocity _velocity;
    private readonly Axis _time;
    private readonly (Point Source, Point Receiver)[] _traces;
    private readonly MigrationOptions _options;
    private readonly Sharing _sharing;
    private readonly StraightRays _rays;
    private readonly float[] _scales;
    private readonly double _aperture;
    private readonly bool _isCube, _locates;

    public KirchhoffMigration(ImageVelocity velocity, Axis time, (Point Source, Point Receiver)[] traces, MigrationOptions options, Sharing sharing)
        : base(new(velocity.Columns, options.Offsets?.Length ?? 1, velocity.Vertical.Length), new(traces.Length, time.Length))
    {
        (_velocity, _time, _traces, _options, _sharing, _isCube, _locates) = (velocity, time, traces, options, sharing, velocity.Space.Length == 2, options.Passive == PassiveTarget.Sources);
        _aperture = options.Aperture ?? (_locates ? double.MaxValue : TensorPrimitives.Max<float>(velocity.Grid.Samples) * time.Last / 2);
        Point[] corners = [velocity.Place(0), velocity.Place(velocity.Columns - 1)];
        double Farthest(Point place) => double.Hypot(corners.Max(corner => Math.Abs(corner.X - place.X)), corners.Max(corner => Math.Abs(corner.Y - place.Y)));
        _rays = new(velocity, velocity.InTime ? 0
            : traces.Max(trace => Math.Min(_aperture + (trace.Source - trace.Receiver).Length, Math.Max(Farthest(trace.Source), Farthest(trace.Receiver)))));

        // Each class of offsets stands for the whole area that the midpoints cover, however many traces it has.
        (int[] counts, int covered) = (new int[ModelShape[1]], traces.Select(trace => velocity.ColumnAt((trace.Source + trace.Receiver) * 0.5)).Distinct().Count());
        Array.ForEach([.. traces.Select(ClassOf).Where(index => index >= 0)], index => counts[index]++);
        double area = velocity.Space.Aggregate(1.0, (product, axis) => product * axis.Interval) / (_isCube ? Math.Tau : Math.Sqrt(Math.Tau));
        _scales = Array.ConvertAll(counts, count => (float)((options.Passive == PassiveTarget.Reflectors ? -1 : 1) * (_locates ? 1 : area * covered) / Math.Max(1, count)));
        _ = counts.Any(count => count > 0) ? 0 : throw new SeismicDataException("No trace falls in any of the offset classes.");
    }

    private int Column => ModelShape[1] * ModelShape.Samples;

    public override void Migrate(LazyGrid data, Span<float> image)
    {
        Runs runs = Sharing.Cut(_traces.Length, ModelShape.Count);
        (int First, int End)[] spans = [.. Enumerable.Range(0, runs.Count).Select(run => runs.Members(run).Select(Reach).ToArray()).Select(reaches =>
            (reaches.Min(reach => (reach.Lines.Start.Value * Width) + reach.Traces.Start.Value), reaches.Max(reach => ((reach.Lines.End.Value - 1) * Width) + reach.Traces.End.Value)))];
        _sharing.Sum(runs.Count, 1 << 22, run => (spans[run].First * Column, (spans[run].End - spans[run].First) * Column), (run, workers, part) =>
        {
            (FilterBank bank, float[] room) = (Bank(), new float[2 * _rays.Length]);
            foreach (int[] traces in runs.Members(run).Where(trace => ClassOf(_traces[trace]) >= 0).Chunk(Lanes.Count))
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                float[] samples = data.Fetch(traces);
                bank.Load(samples);
                foreach ((int row, int trace) in traces.Index().Where(entry => samples.AsSpan(entry.Index * _time.Length, _time.Length).ContainsAnyExcept(0)))
                {
                    bank.Expand(row);
                    Spread(trace, bank.Table, part, spans[run].First, room, migrates: true);
                }
            }
        }, image);
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        (Runs runs, float[] image, int samples) = (Sharing.Cut(_traces.Length, 1), [.. model], _time.Length);
        _sharing.Sum(runs.Count, 1 << 22, run => ((int)runs.Start(run) * samples, runs.Length(run) * samples), (run, workers, part) =>
        {
            (FilterBank bank, float[] room) = (Bank(), new float[2 * _rays.Length]);
            foreach (int[] traces in runs.Members(run).Chunk(Lanes.Count))
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                foreach ((int row, int trace) in traces.Index())
                {
                    Array.Clear(bank.Table);
                    Spread(trace, bank.Table, image, 0, room, migrates: false);
                    bank.Collapse(row);
                }

                bank.Store(part.AsSpan((traces[0] - (int)runs.Start(run)) * samples, traces.Length * samples));
            }
        }, data);
    }

    private int Width => _velocity.Space[^1].Length;

    /// <summary>The paper's second derivative sharpens the correlograms of passive sources. For ghosts, the sums over master and over receiver each turn the phase.</summary>
    private FilterBank Bank() => new(_time, _options.HighestFrequency!.Value, _locates ? 2 : _isCube ? 1 : 0.5,
        _locates ? 0 : ((_isCube ? -90 : -45) * (_options.Passive is null ? 1 : 2)) + (_options.LineSource && _options.Passive is null ? 45 : 0));

    /// <summary>-1 for a trace that is left out. Close receivers say nothing of where a source is, and would add a level to the whole image.</summary>
    private int ClassOf((Point Source, Point Receiver) trace)
    {
        double offset = (trace.Receiver - trace.Source).Length;
        return _locates && offset < 1e-9 + (_velocity.Grid.Samples[0] / _options.HighestFrequency) ? -1
            : _options.Offsets is not { } classes ? 0 : Math.Floor(classes.IndexOf(offset) + 0.5) is >= 0 and double index && index < classes.Length ? (int)index : -1;
    }

    private (Range Lines, Range Traces) Reach(int trace)
    {
        Point middle = (_traces[trace].Source + _traces[trace].Receiver) * 0.5;
        Range Around(Axis axis, double place) =>
            (int)Math.Clamp(axis.IndexOf(place - _aperture), 0, axis.Length - 1)..((int)Math.Clamp(axis.IndexOf(place + _aperture), 0, axis.Length - 1) + 1);
        return (Around(_velocity.Lines, middle.Y), Around(_velocity.Space[^1], middle.X));
    }

    private void Spread(int trace, float[] table, float[] image, int firstColumn, float[] room, bool migrates)
    {
        ((Point source, Point receiver), (Range lines, Range traces), int group) = (_traces[trace], Reach(trace), ClassOf(_traces[trace]));
        for (int line = lines.Start.Value; line < lines.End.Value && group >= 0; line++)
        {
            for (int column = (line * Width) + traces.Start.Value; column < (line * Width) + traces.End.Value; column++)
            {
                Point place = _velocity.Place(column);
                float scale = _scales[group] * (float)(1 - Curves.Ramp((place - ((source + receiver) * 0.5)).Length / _aperture, _options.Aperture is null ? 0.999 : 0.8, 1));
                if (scale != 0)
                {
                    ReadOnlySpan<float> down = _rays.Slowness(source, column, room.AsSpan(0, _rays.Length));
                    Sum(place - source, place - receiver, _rays.Depths(column), down, source == receiver ? down : _rays.Slowness(receiver, column, room.AsSpan(_rays.Length)), scale, table,
                        image.AsSpan(((column - firstColumn) * Column) + (group * ModelShape.Samples), ModelShape.Samples), migrates);
                }
            }
        }
    }

    /// <summary>Goes between a trace's table and one column, given where that lies from the source and from the receiver.</summary>
    private unsafe void Sum(Point a, Point b, ReadOnlySpan<float> depths, ReadOnlySpan<float> down, ReadOnlySpan<float> up, float scale, float[] table, Span<float> column, bool migrates)
    {
        (float least, float alias) = (_locates ? -1 : (float)double.CosPi(_options.MaxDip / 180), _locates ? 0 : 2 * (float)_options.HighestFrequency!.Value);
        (float aliasX, float aliasY, bool isCube, bool locates) = (alias * (float)_velocity.Space[^1].Interval, alias * (float)_velocity.Lines.Interval, _isCube, _locates);
        Lanes squareA = new((float)a.Dot(a) + 1e-12f), squareB = new((float)b.Dot(b) + 1e-12f);
        Lanes ax = new((float)a.X * aliasX), bx = new((float)b.X * aliasX), ay = new((float)a.Y * aliasY), by = new((float)b.Y * aliasY);
        Lanes rate = new((float)(2 / _time.Interval)), origin = new((float)(2 * _time.Origin / _time.Interval)), end = new((2 * _time.Length) - 2), sign = new(locates ? -1 : 1);
        ReadOnlySpan<Lanes> z = MemoryMarshal.Cast<float, Lanes>(depths);
        ReadOnlySpan<Lanes> slowA = MemoryMarshal.Cast<float, Lanes>(down)[..z.Length], slowB = MemoryMarshal.Cast<float, Lanes>(up)[..z.Length];
        int* indices = stackalloc int[Lanes.Count];
        float* early = stackalloc float[Lanes.Count], late = stackalloc float[Lanes.Count];
        fixed (float* values = table, image = column)
        {
            for (int group = 0; group < z.Length; group++)
            {
                Lanes depth = z[group], square = depth * depth, toA = Vector.SquareRoot(square + squareA), toB = Vector.SquareRoot(square + squareB);
                Lanes position = (Vector.MultiplyAddEstimate(toA * sign, slowA[group], toB * slowB[group]) * rate) - origin;
                Lanes both = Lanes.One / (toA * toB), overA = toB * both, overB = toA * both, cosine = depth * (overA + overB) * 0.5f;
                Vector<int> inside = Vector.LessThan(position, end) & Vector.GreaterThanOrEqual(position, default) & Vector.GreaterThan(cosine, new(Math.Max(least, 0)));
                if (inside == Vector<int>.Zero)
                {
                    continue;
                }

                // Each leg has a horizontal slowness of x s / r, and a curvature of s / r.
                Lanes bendA = slowA[group] * overA, bendB = slowB[group] * overB, slope = Vector.Abs(Vector.MultiplyAddEstimate(ax, bendA, bx * bendB));
                slope = isCube ? Vector.MaxNative(slope, Vector.Abs(Vector.MultiplyAddEstimate(ay, bendA, by * bendB))) : slope;
                Lanes weight = locates ? new(scale)
                    : cosine * Vector.MinNative((cosine - new Lanes(least)) * 8, Lanes.One) * (isCube ? bendA + bendB : Vector.SquareRoot(bendA + bendB)) * scale;

                // The exponent of the squared excess over the limit of aliasing counts half octaves.
                Vector<int> band = Vector.Clamp((Vector.AsVectorInt32(slope * slope) >> 23) - new Vector<int>(126), Vector<int>.Zero, new(FilterBank.Bands - 1));
                Vector<int> whole = Vector.ConvertToInt32Native(position) & inside;
                weight = Vector.ConditionalSelect(inside, weight, default);
                Lanes second = weight * (position - Vector.ConvertToSingle(whole));
                ((whole * FilterBank.Bands) + band).Store(indices);
                (weight - second).Store(early);
                second.Store(late);
                Exchange(values, image + (group * Lanes.Count), Math.Min(Lanes.Count, column.Length - (group * Lanes.Count)), indices, early, late, migrates);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Exchange(float* table, float* image, int count, int* indices, float* early, float* late, bool migrates)
    {
        if (migrates && count == 8 && Avx2.IsSupported)
        {
            var at = Vector256.Load(indices);
            Vector256.Store(Vector256.Load(image)
                + (Avx2.GatherVector256(table, at, 4) * Vector256.Load(early))
                + (Avx2.GatherVector256(table + FilterBank.Bands, at, 4) * Vector256.Load(late)), image);
            return;
        }

        for (int i = 0; i < count; i++)
        {
            float* pair = table + indices[i];
            if (migrates)
            {
                image[i] += (pair[0] * early[i]) + (pair[FilterBank.Bands] * late[i]);
                continue;
            }

            pair[0] += image[i] * early[i];
            pair[FilterBank.Bands] += image[i] * late[i];
        }
    }
}
