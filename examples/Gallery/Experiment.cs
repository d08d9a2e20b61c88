namespace Helicon.Gallery;

/// <summary>The central experiment of a paper.</summary>
/// <param name="Name">What selects it, and names its picture.</param>
/// <param name="Paper">The authors and the subject.</param>
/// <param name="Claim">What the paper found.</param>
/// <param name="Run">Makes the data, and repeats the experiment.</param>
internal sealed record Experiment(string Name, string Paper, string Claim, Func<Finding> Run);

/// <summary>What an experiment showed.</summary>
/// <param name="Figures">The measurements, in a sentence.</param>
/// <param name="Holds">Whether they bear out the claim.</param>
/// <param name="Picture">From left to right.</param>
internal sealed record Finding(string Figures, bool Holds, params ChartPanel[] Picture);
