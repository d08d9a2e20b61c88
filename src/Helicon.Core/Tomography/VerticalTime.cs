using Helicon.Data;

namespace Helicon.Tomography;

/// <summary>Stretches models and slopes between depth z and two-way vertical time τ = ∫ 2 dz / v. Velocities run straight between samples, and hold below the last.</summary>
internal static class VerticalTime
{
    /// <summary>For velocities in depth, the time of each sample; for velocities in time, the depth.</summary>
    public static Grid Counterpart(Grid velocity)
    {
        (Grid other, double step, bool inTime) = (velocity.Zeros(), velocity.Axes[^1].Interval, velocity.Axes[^1].Unit == "s");
        for (int trace = 0; trace < velocity.Shape.Traces; trace++)
        {
            Span<float> speeds = velocity.Trace(trace), made = other.Trace(trace);
            double sum = 0;
            for (int level = 1; level < speeds.Length; level++)
            {
                made[level] = (float)(sum += step * (inTime ? (speeds[level - 1] + speeds[level]) / 4 : (1 / speeds[level - 1]) + (1 / speeds[level])));
            }
        }

        return other;
    }

    /// <summary>Velocities in depth on an axis of time, or the reverse.</summary>
    public static Grid Stretch(Grid velocity, Axis vertical) => Stretch(velocity, Counterpart(velocity), vertical);

    /// <summary>Any values on the other kind of axis, given the <see cref="Counterpart"/> of their samples.</summary>
    public static Grid Stretch(Grid values, Grid counterpart, Axis vertical)
    {
        var stretched = new Grid(values.Axes.SetItem(values.Axes.Length - 1, vertical), new float[values.Shape.WithSamples(vertical.Length).Count]);
        for (int trace = 0; trace < values.Shape.Traces; trace++)
        {
            Span<float> given = values.Trace(trace), places = counterpart.Trace(trace), made = stretched.Trace(trace);
            for (int level = 0, above = 0; level < made.Length; level++)
            {
                float place = (float)vertical.At(level);
                while (above + 2 < given.Length && places[above + 1] < place)
                {
                    above++;
                }

                made[level] = float.Lerp(given[above], given[above + 1], Math.Min(1, (place - places[above]) / (places[above + 1] - places[above])));
            }
        }

        return stretched;
    }

    /// <summary>The slopes of an image in depth, as slopes in time. A layer's time changes with its depth, and with the velocities above it.</summary>
    public static Grid[] Slopes(IReadOnlyList<Grid> slopes, Grid velocity, Axis time)
    {
        (Grid times, Shape space) = (Counterpart(velocity), velocity.Shape.Spatial);
        return [.. slopes.Select((field, axis) =>
        {
            Grid seconds = field.Zeros();
            for (int trace = 0, stride = axis == space.Rank - 1 ? 1 : space[1]; trace < space.Count; trace++)
            {
                (int back, int ahead) = (trace / stride % space[axis] > 0 ? 1 : 0, trace / stride % space[axis] < space[axis] - 1 ? 1 : 0);
                Span<float> before = times.Trace(trace - (back * stride)), after = times.Trace(trace + (ahead * stride)), own = field.Trace(trace), speeds = velocity.Trace(trace), made = seconds.Trace(trace);
                for (int level = 0; level < made.Length; level++)
                {
                    made[level] = ((after[level] - before[level]) / (back + ahead)) + (2 * own[level] * (float)velocity.Axes[^1].Interval / speeds[level]);
                }
            }

            return Stretch(seconds, times, time).Scale((float)(1 / time.Interval));
        })];
    }

    /// <summary>A trace's value at a fractional index, which is kept within it.</summary>
    public static double At(ReadOnlySpan<float> trace, double index) => Math.Clamp(index, 0, trace.Length - 1) is var at && at % 1 > 0
        ? double.Lerp(trace[(int)at], trace[(int)at + 1], at % 1) : trace[(int)at];
}
