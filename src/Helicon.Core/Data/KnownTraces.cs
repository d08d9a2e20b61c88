namespace Helicon.Data;

/// <summary>Which traces of a section or a cube are known.</summary>
/// <param name="Known">One for each trace, line after line.</param>
/// <param name="Width">The traces in each line.</param>
internal readonly record struct KnownTraces(bool[] Known, int Width)
{
    /// <summary>The nearest known trace in a direction, and the steps to it.</summary>
    public (int Trace, int Steps)? Next(int trace, int lineStep, int traceStep)
    {
        ((int line, int x), int lines) = (Math.DivRem(trace, Width), Known.Length / Width);
        for (int steps = 1; (uint)(line += lineStep) < (uint)lines && (uint)(x += traceStep) < (uint)Width; steps++)
        {
            if (Known[(line * Width) + x])
            {
                return ((line * Width) + x, steps);
            }
        }

        return null;
    }

    /// <summary>The nearest known trace in each direction that has one, and the steps to it.</summary>
    public (int Trace, int Steps)[] Around(int trace) => [.. new[] { Next(trace, 0, -1), Next(trace, 0, 1), Next(trace, -1, 0), Next(trace, 1, 0) }.OfType<(int, int)>()];
}
