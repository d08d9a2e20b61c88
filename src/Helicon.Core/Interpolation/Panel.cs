using Helicon.Data;

namespace Helicon.Interpolation;

/// <summary>A section or a cube on its output grid, with zeros in the traces that are not known.</summary>
/// <param name="Data">Traces by samples, or lines by traces by samples.</param>
/// <param name="Known">True for each recorded trace.</param>
/// <param name="Factors">For each spatial axis, the step between the traces that can have been recorded.</param>
internal sealed record Panel(Grid Data, bool[] Known, int[] Factors)
{
    public bool IsCube => Data.Shape.Rank == 3;

    public int Lines => IsCube ? Data.Shape[0] : 1;

    /// <summary>The traces in each line.</summary>
    public int Width => Data.Shape[Data.Shape.Rank - 2];

    public int Samples => Data.Shape.Samples;

    public bool IsRefined => Factors.Any(factor => factor > 1);

    public int[] Where(bool known) => [.. Enumerable.Range(0, Known.Length).Where(trace => Known[trace] == known)];

    public bool[] KnownSamples()
    {
        bool[] mask = new bool[Data.Samples.Length];
        for (int trace = 0; trace < Known.Length; trace++)
        {
            mask.AsSpan(trace * Samples, Samples).Fill(Known[trace]);
        }

        return mask;
    }

    /// <summary>The nearest known trace in a direction, and the steps to it.</summary>
    public (int Trace, int Steps)? NextKnown(int trace, int lineStep, int traceStep)
    {
        (int line, int x) = Math.DivRem(trace, Width);
        for (int steps = 1; (uint)(line += lineStep) < (uint)Lines && (uint)(x += traceStep) < (uint)Width; steps++)
        {
            if (Known[(line * Width) + x])
            {
                return ((line * Width) + x, steps);
            }
        }

        return null;
    }

    /// <summary>The steps along either axis to the nearest other known trace; null if there is none.</summary>
    public int? DistanceToKnown(int trace) =>
        new[] { NextKnown(trace, 0, 1), NextKnown(trace, 0, -1), NextKnown(trace, 1, 0), NextKnown(trace, -1, 0) }.Min(next => next?.Steps);

    public Panel Without(IEnumerable<int> traces)
    {
        Panel rest = this with { Data = Data.Copy(), Known = [.. Known] };
        foreach (int trace in traces)
        {
            rest.Known[trace] = false;
            rest.Data.Trace(trace).Clear();
        }

        return rest;
    }
}
