using Helicon.Data;

namespace Helicon.Helix;

/// <summary>The small boxes that each have their own filter. A column is a run of boxes down the last axis.</summary>
internal sealed class MicroPatches
{
    public MicroPatches(Shape data, IReadOnlyList<int> size)
    {
        if (size.Count != data.Rank || size.Any(length => length < 1))
        {
            throw new ArgumentException($"A micro-patch needs a length of 1 or more on each of the {data.Rank} axes.", nameof(size));
        }

        Data = data;
        Size = [.. size.Select((length, axis) => Math.Min(length, data[axis]))];
        Counts = new([.. Size.Select((length, axis) => (data[axis] + length - 1) / length)]);
        ColumnOfTrace = new int[data.Traces];
        for (int trace = 0; trace < data.Traces; trace++)
        {
            int[] position = data.Position(trace * data.Samples);
            for (int axis = 0; axis < position.Length; axis++)
            {
                position[axis] /= Size[axis];
            }

            ColumnOfTrace[trace] = Counts.Index(position) / Counts.Samples;
        }
    }

    public Shape Data { get; }

    public int[] Size { get; }

    public Shape Counts { get; }

    public int[] ColumnOfTrace { get; }
}
