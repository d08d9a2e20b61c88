using Helicon.Data;
using Helicon.Inversion;
using Helicon.Work;

namespace Helicon.Imaging;

/// <summary>Who does the passes of a migration, and who hears of their progress. The parts of one operator have one of these in common.</summary>
internal sealed class Sharing(Crew crew)
{
    // Each piece may make an array the size of the image, so they are kept few.
    private const int MostPieces = 32;
    private const long MostValues = 1L << 32;

    private int _passes;

    public Crew Crew { get; set; } = crew;

    public Passes Progress { get; set; } = new(null);

    /// <summary>Cuts a row of items into pieces that each make some values.</summary>
    public static Runs Cut(int items, long values) => new(items, (int)Math.Ceiling(items / (double)Math.Clamp(MostValues / values, 4, MostPieces)));

    /// <inheritdoc cref="Summation.Sum"/>
    public void Sum(int count, long bytes, Func<int, (int Start, int Length)> place, Summation.Part part, Span<float> total) =>
        Crew.Sum(new($"pass {_passes++}", count, bytes), place, part, total, Progress.Add());
}

/// <summary>Modelling whose adjoint can take the traces a few at a time, so that a survey need not be in memory.</summary>
internal abstract class StreamedMigration(Shape image, Shape data) : LinearOperator<float>(image, data)
{
    public abstract void Migrate(LazyGrid data, Span<float> image);

    protected sealed override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => Migrate(LazyGrid.Of(new(DataShape, [.. data])), model);
}
