using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Imaging.OneWay;

/// <summary>Bins a survey by midpoint and by half-offset along x, for <see cref="DownwardContinuation"/>. Each trace also stands for its reciprocal.</summary>
internal static class SurveySinking
{
    /// <summary>Returns the operator, and the subsurface half-offsets of its image, which go as far as <paramref name="reach"/>.</summary>
    public static (StreamedMigration Kernel, Axis Shifts) For(
        ImageVelocity velocity, Axis time, (Point Source, Point Receiver)[] traces, double reach, MigrationOptions options, Sharing sharing, List<string> warnings)
    {
        (int Column, double Half)[] places = Array.ConvertAll(traces, trace => (velocity.ColumnAt((trace.Source + trace.Receiver) * 0.5), Math.Abs(trace.Receiver.X - trace.Source.X) / 2));
        (Axis x, double across) = (velocity.Space[^1], traces.Max(trace => Math.Abs(trace.Receiver.Y - trace.Source.Y)));
        warnings.AddRange(across > Math.Max(velocity.Lines.Interval, 0.4 * places.Max(place => place.Half))
            ? [$"offsets reach {across:G4} along y, but common-azimuth migration takes them all as along x."] : []);

        // The step is that of the offsets within a midpoint, since a finer one would leave holes.
        double step = Math.Max(x.Interval, Curves.Median(places.Where(place => place.Column >= 0).GroupBy(place => place.Column, place => place.Half)
            .SelectMany(halves => halves.Order().Zip(halves.Order().Skip(1), (near, far) => far - near)).Where(gap => gap > 0.01 * x.Interval)));
        int side = Math.Max(2, (int)Math.Ceiling(places.Max(place => place.Half) / step) + 1), kept = Math.Min(side, (int)Math.Ceiling(reach / step)), width = (2 * side) + 1;
        var grid = new WaveGrid([velocity.Lines, x, new(width, step, -side * step)], hasOffsets: true);
        (int Cell, float Weight)[][] taps = Array.ConvertAll(places, place => place.Column < 0 ? [] :
            ((int[])[1, -1]).SelectMany(sign => Math.DivRem((long)Math.Round(1024 * place.Half / step), 1024) is var (whole, part)
                ? ((int Cell, float Weight)[])[(grid.Cells[(place.Column * width) + side + (sign * (int)whole)], 1 - (part / 1024f)),
                (grid.Cells[(place.Column * width) + side + (sign * ((int)whole + 1))], part / 1024f)]
                : []).ToArray());
        float[] fold = new float[grid.Shape.Count];
        Array.ForEach([.. taps.SelectMany(tap => tap)], tap => fold[tap.Cell] += tap.Weight);
        taps = Array.ConvertAll(taps, some => Array.ConvertAll(some, tap => (tap.Cell, tap.Weight / Math.Max(1, fold[tap.Cell]))));

        int Column(int[] place, int sign) =>
            (Math.Clamp(place[0], 0, velocity.Lines.Length - 1) * x.Length) + Math.Clamp(place[1] + (int)Math.Round(sign * (place[2] - side) * step / x.Interval), 0, x.Length - 1);
        (int, int)[] columns = [.. Enumerable.Range(0, grid.Shape.Count).Select(grid.Place).Select(place => (Column(place, -1), Column(place, 1)))];
        int[] imaged = [.. Enumerable.Range(0, velocity.Columns).SelectMany(column => grid.Cells.Skip((column * width) + side - kept).Take((2 * kept) + 1))];

        // The sum over offsets would leave an event 45° late.
        return (new DownwardContinuation(velocity, time, new(grid, taps, columns, imaged), options.LineSource ? 90 : 45, options, sharing), new((2 * kept) + 1, step, -kept * step));
    }
}
