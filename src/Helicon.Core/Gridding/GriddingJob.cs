using Helicon.Gridding.Kriging;
using Helicon.Work;

namespace Helicon.Gridding;

/// <summary>What every method is given.</summary>
internal sealed record GriddingJob(ScatteredPoints Points, NodeGrid Nodes, GriddingOptions Options, Workers Workers, Passes Passes)
{
    /// <summary>For a grid with holes, true at each node that is one of the points. A method need not fill those.</summary>
    public bool[]? Known { get; init; }

    public List<string> Findings { get; init; } = [];

    public List<string> Warnings { get; init; } = [];

    /// <summary>The default method's values at every node, for a method that learns from a whole map.</summary>
    public float[] FirstGuess(ScatteredPoints points) => AutoGridding.Run(new(points, Nodes, new(), Workers, Passes)).Result.Estimate.Samples;

    /// <summary>The points that lie in the cells of the grid.</summary>
    public ScatteredPoints Inside()
    {
        int[] inside = [.. Enumerable.Range(0, Points.Count).Where(i => Nodes.Nearest(Points.Places[i]) >= 0)];
        if (inside.Length == Points.Count)
        {
            return Points;
        }

        Warnings.Add($"{Points.Count - inside.Length} of the {Points.Count} points lie outside the grid, and this method does not use them.");
        return Points.Subset(inside);
    }
}

/// <summary>What a method returns.</summary>
/// <param name="Result">The estimate, with whatever the method knows of its error.</param>
/// <param name="Errors">How to draw random errors; null if the method has no model of them.</param>
internal sealed record Solution(GriddingResult Result, IErrorModel? Errors = null);

/// <summary>The random difference between an estimate and the truth.</summary>
internal interface IErrorModel
{
    /// <summary>Returns an error at every node for each seed, at the noise level of the data as a whole.</summary>
    float[][] Draw(int[] seeds, IProgress<double> progress);

    /// <summary>Adds up, at the nodes, the energy that the model found surprising and the number of points that it came from.</summary>
    void AddEvidence(Span<float> energy, Span<float> points);
}
