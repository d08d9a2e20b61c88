using Helicon.Data;

namespace Helicon.Interpolation.Tiles;

/// <summary>Carries a number from the traces that have one to those that do not, on any number of axes.</summary>
internal static class Nearby
{
    /// <summary>Replaces each NaN by a mix of the nearest numbers to either side, along the fastest axis that has any.</summary>
    /// <param name="values">One for each trace.</param>
    /// <param name="space">The axes.</param>
    /// <param name="mix">Takes the number before, the number after, and the share of the way between them.</param>
    public static float[] Fill(float[] values, Shape space, Func<float, float, float, float> mix)
    {
        for (int axis = space.Rank - 1, stride = 1; axis >= 0; stride *= space[axis--])
        {
            for (int line = 0, length = space[axis]; line < space.Count / length; line++)
            {
                int first = (line / stride * stride * length) + (line % stride);
                for (int at = 0, before = -1; at <= length; at++)
                {
                    if (at == length ? before >= 0 : !float.IsNaN(values[first + (at * stride)]))
                    {
                        (float a, float b) = (values[first + ((before < 0 ? at : before) * stride)], values[first + ((at == length ? before : at) * stride)]);
                        for (int between = before + 1; between < at; between++)
                        {
                            values[first + (between * stride)] = mix(a, b, (between - before) / (float)(at - before));
                        }

                        before = at;
                    }
                }
            }
        }

        return values;
    }
}
