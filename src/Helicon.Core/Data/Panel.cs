namespace Helicon.Data;

/// <summary>A section or a cube on its output grid, with zeros in the traces that are not known.</summary>
/// <param name="Data">Traces by samples, or lines by traces by samples.</param>
/// <param name="Known">True for each recorded trace.</param>
/// <param name="Factors">For each spatial axis, the step between the traces that can have been recorded.</param>
internal sealed record Panel(Grid Data, bool[] Known, int[] Factors)
{
    public const int TileSamples = 1 << 21;

    /// <summary>Complete data of the same shape to learn filters from.</summary>
    public Grid? Training { get; init; }

    public bool IsCube => Data.Shape.Rank == 3;

    public int Lines => IsCube ? Data.Shape[0] : 1;

    /// <summary>The traces in each line.</summary>
    public int Width => Data.Shape[Data.Shape.Rank - 2];

    public int Samples => Data.Shape.Samples;

    public bool IsRefined => Factors.Any(factor => factor > 1);

    /// <summary>A copy of complete data at about unit amplitude, in which traces that are not live are unknown and zero.</summary>
    /// <param name="data">A section or a cube.</param>
    /// <param name="scale">What the copy was divided by.</param>
    public static Panel Of(Grid data, out float scale)
    {
        if (data.Shape.Rank is not (2 or 3) || data.Shape.Traces < 2)
        {
            throw new SeismicDataException($"The data are {data.Shape}; this step takes two or more traces, on one or two spatial axes.");
        }

        Grid copy = data.Copy();
        bool[] known = [.. Enumerable.Range(0, data.Shape.Traces).Select(trace => TraceConditions.Of(data.Trace(trace)) == TraceCondition.Live)];
        foreach (int trace in Enumerable.Range(0, known.Length).Where(trace => !known[trace]))
        {
            copy.Trace(trace).Clear();
        }

        scale = copy.Normalize();
        return new(copy, known, [.. Enumerable.Repeat(1, data.Shape.Rank - 1)]);
    }

    /// <summary>Overlapping tiles of whole traces, of about two million samples each, which bound the working memory.</summary>
    /// <param name="whole">A section or a cube. The tiles take all of its last axis.</param>
    /// <param name="factors">See <see cref="Factors"/>.</param>
    /// <param name="samples">The length of a trace.</param>
    /// <param name="most">Fewer samples to a tile, where memory is short.</param>
    public static Patching Tiles(Shape whole, int[] factors, int samples, int most = TileSamples)
    {
        bool isCube = whole.Rank == 3;
        int[] overlap = [.. factors.Select(factor => Math.Max(isCube ? 8 : 24, 4 * factor))];
        (double traces, int least) = ((double)most / samples, most < TileSamples ? 2 : 4);
        int lines = isCube ? Math.Min(whole[0], Math.Max((int)Math.Sqrt(traces), least * overlap[0])) : 1, width = Math.Max((int)(traces / lines), least * overlap[^1]);
        return new(whole, isCube ? [lines, width, whole.Samples] : [width, whole.Samples], [.. overlap, 0]);
    }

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

    /// <inheritdoc cref="KnownTraces.Next"/>
    public (int Trace, int Steps)? NextKnown(int trace, int lineStep, int traceStep) => new KnownTraces(Known, Width).Next(trace, lineStep, traceStep);

    /// <summary>The steps along either axis to the nearest other known trace; null if there is none.</summary>
    public int? DistanceToKnown(int trace) => new KnownTraces(Known, Width).Around(trace).Min(next => (int?)next.Steps);

    /// <summary>The traces that can have been recorded, and the position of the first: a tile need not start on one.</summary>
    public (Grid Data, int[] Phase) Coarse()
    {
        Shape fine = Data.Shape.Spatial;
        int[] phase = [.. fine.Position(Array.IndexOf(Known, true)).Zip(Factors, (index, factor) => index % factor)];
        var coarse = new Grid(new Shape([.. fine.Lengths.Select((length, axis) => ((length - 1 - phase[axis]) / Factors[axis]) + 1), Samples]));
        for (int trace = 0; trace < coarse.Shape.Traces; trace++)
        {
            Data.Trace(fine.Index([.. coarse.Shape.Spatial.Position(trace).Select((index, axis) => (index * Factors[axis]) + phase[axis])])).CopyTo(coarse.Trace(trace));
        }

        return (coarse, phase);
    }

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
