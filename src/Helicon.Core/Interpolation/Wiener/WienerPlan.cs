using Helicon.Data;
using Helicon.Signal;

namespace Helicon.Interpolation.Wiener;

/// <summary>
/// The windows, trial slopes and tables that all neighbourhoods of a panel share. Times and slopes are in dominant
/// periods. A cube has more traces close at hand and the square of the number of slopes, so it takes shorter
/// windows, a shorter reach and a narrower range of slopes.
/// </summary>
internal sealed class WienerPlan
{
    /// <summary>The share of the energy that is taken to be noise before the data have been seen.</summary>
    private const float PriorNoise = 0.1f;

    public WienerPlan(Panel panel, Bandwidth band, WienerMethod settings)
    {
        bool cube = panel.IsCube;
        float period = band.Period;
        Windows = new(panel.Samples, settings.Window ?? (period * (cube ? 5 : 13)), band.Highest);
        CyclesPerWindow = Windows.Length / period;
        Neighbours = settings.Neighbours ?? (cube ? 28 : 10);
        Sweeps = cube ? 2 : 3;
        Refinements = cube ? 2 : 4;

        // The lengths below suit a recorded trace in every two or three; sparser data stretch them all.
        (ScaleX, ScaleY) = (Sparseness(panel, 0, 1), cube ? Sparseness(panel, 1, 0) : 1);
        float reach = cube ? 5 : 16, hop = cube ? 4 : 6;
        (ReachX, ReachY) = ((int)(reach * ScaleX), cube ? (int)(reach * ScaleY) : 0);
        (HopX, HopY) = ((int)(hop * ScaleX), cube ? (int)(hop * ScaleY) : 1);
        (LagsX, LagsY) = (Math.Min((2 * ReachX) + 1, panel.Width), Math.Min((2 * ReachY) + 1, panel.Lines));

        float steepest = (float?)settings.MaxSlope ?? (period * (cube ? 0.55f : 1.5f));
        SlopeAxis Slopes(float scale) => new(period * (cube ? 0.014f : 0.02f) / scale, steepest, period * (cube ? 0.15f : 0.7f) / scale);
        SlopeAxis.Table[] Tables(SlopeAxis slopes, int lags, float scale) =>
            [.. Enumerable.Range(0, Windows.Frequencies).Select(f => slopes.Tabulate(f, Windows.Length, lags, (float?)settings.Coherence ?? ((cube ? 10 : 13) * scale)))];
        (SlopesX, SlopesY) = (Slopes(ScaleX), cube ? Slopes(ScaleY) : null);
        (TablesX, TablesY) = (Tables(SlopesX, LagsX, ScaleX), SlopesY is null ? null : Tables(SlopesY, LagsY, ScaleY));
        Prior = GentleSlopesFirst((cube ? 0.15f : 0.2f) * period);
    }

    public TimeWindows Windows { get; }

    /// <summary>The index of the dominant frequency; rates of change along frequency are measured against it.</summary>
    public float CyclesPerWindow { get; }

    /// <summary>About how many recorded traces each estimate draws on.</summary>
    public int Neighbours { get; }

    public int Sweeps { get; }

    public int Refinements { get; }

    /// <summary>X runs along a line, and Y across the lines of a cube.</summary>
    public float ScaleX { get; }

    public float ScaleY { get; }

    public int ReachX { get; }

    public int ReachY { get; }

    public int HopX { get; }

    public int HopY { get; }

    public int LagsX { get; }

    public int LagsY { get; }

    public SlopeAxis SlopesX { get; }

    public SlopeAxis? SlopesY { get; }

    public SlopeAxis.Table[] TablesX { get; }

    public SlopeAxis.Table[]? TablesY { get; }

    /// <summary>The starting share of each slope (x fastest) and, last, of the noise.</summary>
    public float[] Prior { get; }

    private static float Sparseness(Panel panel, int lineStep, int traceStep)
    {
        double spacing = panel.Where(known: true).Average(trace => panel.NextKnown(trace, lineStep, traceStep)?.Steps) ?? 1;

        // A few wide holes hardly change the mean spacing, but they need as long a reach.
        double depth = panel.Where(known: false).Average(panel.DistanceToKnown) ?? 1;
        return (float)Math.Clamp(Math.Max(spacing / 2.5, Math.Min(depth / 3, 3)), 1, panel.IsCube ? 4 : 32);
    }

    /// <summary>Of two slopes that alias each other, the gentler is the likelier.</summary>
    private float[] GentleSlopesFirst(float typical)
    {
        int width = 2 * SlopesX.Half;
        float[] weights = new float[width * (2 * SlopesY?.Half ?? 1)];
        for (int i = 0; i < weights.Length; i++)
        {
            (float x, float dx) = SlopesX.Cell(i % width);
            (float y, float dy) = SlopesY?.Cell(i / width) ?? (0, 1);
            weights[i] = dx * dy / MathF.Pow(1 + ((MathF.Pow(x * ScaleX, 2) + MathF.Pow(y * ScaleY, 2)) / (typical * typical)), 2);
        }

        float total = weights.Sum();
        return [.. weights.Select(weight => weight / total), PriorNoise];
    }
}
