using System.Collections.Immutable;
using Helicon.Modeling.Rocks;
using Helicon.Numerics;

namespace Helicon.Modeling.Wells;

/// <summary>How logs are cleaned and completed.</summary>
public sealed record WellOptions
{
    /// <summary>A sample that differs by more than this fraction from the median of the two metres around it is replaced by that median. Infinity keeps all.</summary>
    public double Spike { get; init; } = 0.3;

    /// <summary>The rule for missing densities. The default is fitted to the rest of the log or, if it has none, Gardner's own.</summary>
    public Gardner? Gardner { get; init; }

    /// <summary>The relation for missing shear velocities.</summary>
    public Lithology Lithology { get; init; }
}

/// <summary>The rock down a well, from the first to the last sample of its sonic log. Each sample's rock reaches down to the next. Units are SI.</summary>
public sealed class WellModel
{
    /// <summary>Cleans and completes logs, which may run either way, and have NaN where they are missing.</summary>
    /// <exception cref="SeismicDataException">There are fewer than two usable velocities.</exception>
    public WellModel(IReadOnlyList<double> depths, IReadOnlyList<double> velocity, IReadOnlyList<double>? density =
        null, IReadOnlyList<double>? shear = null, WellOptions? options = null)
    {
        options ??= new();
        int[] rows = [.. Enumerable.Range(0, depths.Count).Where(row => double.IsFinite(depths[row])).OrderBy(row => depths[row]).DistinctBy(row => depths[row])];
        bool IsSonic(int row) => velocity[row] is >= 250 and <= 9500;
        int Impossible() => rows.Count(row => velocity[row] is > 0 and < double.PositiveInfinity && !IsSonic(row));
        int impossible = Impossible();
        rows = rows.Count(IsSonic) > Math.Max(1, 4 * impossible)
            ? rows[Array.FindIndex(rows, IsSonic)..(Array.FindLastIndex(rows, IsSonic) + 1)]
            : throw new SeismicDataException("The sonic log needs two or more samples, and four in five between 250 and 9500 m/s. Check its unit.");
        (double[] z, List<string> notes) = (Array.ConvertAll(rows, row => depths[row]), []);
        if (z[^1] < 0)
        {
            throw new SeismicDataException("Every depth is negative, like an elevation. Depth must grow downwards.");
        }

        notes.AddRange(impossible > Impossible() ? [$"P velocity: {Spelling.Count(impossible - Impossible(), "impossible value")} at the ends of the log are left out."] : []);
        double[] Cleaned(IReadOnlyList<double>? log, string name, double least, double most)
        {
            double[] values = Array.ConvertAll(rows, row => log?[row] is { } value && value >= least && value <= most ? value : double.NaN);
            int wild = rows.Where((row, i) => double.IsNaN(values[i]) && log is not null && !double.IsNaN(log[row])).Count(), spikes = Despike(z, values, options.Spike);
            if (wild > values.Count(double.IsFinite))
            {
                throw new SeismicDataException($"{name} is outside {least} to {most} in most samples, once converted to SI. Check its unit.");
            }

            notes.AddRange(wild + spikes > 0 ? [$"{name}: {Spelling.Count(spikes, "spike")} and {Spelling.Count(wild, "impossible value")} are replaced."] : []);
            return values;
        }

        (double[] vp, double[] rho, double[] vs) = (Cleaned(velocity, "P velocity", 250, 9500), Cleaned(density, "Density", 900, 6000), Cleaned(shear, "S velocity", 0, 6000));
        int gaps = Bridge(z, vp, double.PositiveInfinity, slowness: true);
        notes.AddRange(gaps > 0 ? [$"P velocity: {Spelling.Count(gaps, "sample")} in gaps, interpolated."] : []);
        (double, double)[] pairs = [.. vp.Zip(rho).Where(pair => double.IsFinite(pair.Second))];
        Gardner = options.Gardner ?? (pairs.Length > 0 ? Gardner.Fit(pairs) : new());
        Bridge(z, rho, ShortGap, slowness: false);
        Bridge(z, vs, ShortGap, slowness: false);
        (int weighed, int sheared) = (rho.Count(double.IsNaN), vs.Where((speed, i) => !(speed < 0.86 * vp[i])).Count());
        notes.AddRange(weighed > 0
            ? [$"Density: {weighed} of {z.Length} samples are from Gardner's rule, {Gardner.Factor:G4} v^{Gardner.Exponent:G3}{(options.Gardner is null && pairs.Length > 0 ? ", fitted to the rest" : "")}."] : []);
        ShearNote = sheared > 0 ? $"S velocity: {sheared} of {z.Length} samples are from Castagna's relation for {options.Lithology.ToString().ToLowerInvariant()}, where it is missing or over 0.86 of the P velocity." : null;
        Rocks = [.. vp.Select((speed, i) =>
            new Rock(speed, vs[i] < 0.86 * speed ? vs[i] : Rock.CastagnaShear(speed, options.Lithology), double.IsNaN(rho[i]) ? Gardner.Density(speed) : rho[i]))];
        (Depths, Notes, Rows, double time) = ([.. z], notes, rows, 0);
        Times = [.. z.Select((depth, i) => time += i == 0 ? 0 : 2 * (depth - z[i - 1]) / vp[i - 1])];
    }

    /// <summary>Rising, in metres.</summary>
    public ImmutableArray<double> Depths { get; }

    /// <summary>The two-way time at each depth, from 0 at the first.</summary>
    public ImmutableArray<double> Times { get; }

    /// <summary>The rock at each depth.</summary>
    public ImmutableArray<Rock> Rocks { get; }

    /// <summary>The rule for densities that were missing.</summary>
    public Gardner Gardner { get; }

    /// <summary>What was repaired or filled in, in words.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The same for shear velocities, which only some uses need; null if none was missing.</summary>
    public string? ShearNote { get; }

    /// <summary>The row of the logs that each depth came from.</summary>
    internal int[] Rows { get; }

    /// <summary>A gap of up to this many metres is bridged, since a change to a rule and back would make two false reflections.</summary>
    private static double ShortGap => 5;

    private static int Despike(double[] depths, double[] values, double limit)
    {
        // On a log as coarse as beds are thick, one sample is a layer.
        double step = (depths[^1] - depths[0]) / (depths.Length - 1);
        (int half, double[] original, int count) = (step > 2.5 ? 0 : Math.Clamp((int)(1 / step), 2, 50), [.. values], 0);
        for (int i = 0; i < values.Length && half > 0 && double.IsFinite(limit); i++)
        {
            double[] near = [.. original[Math.Max(0, i - half)..Math.Min(values.Length, i + half + 1)].Where(double.IsFinite).Order()];
            if (near.Length > 2 && Math.Abs(original[i] - near[near.Length / 2]) > limit * near[near.Length / 2]
                && Math.Abs(original[i] - near[(near.Length - 1) / 2]) > limit * near[(near.Length - 1) / 2])
            {
                (values[i], count) = (Curves.Median(near), count + 1);
            }
        }

        return count;
    }

    /// <summary>Interpolates across gaps up to a length, and returns the number of samples filled.</summary>
    private static int Bridge(double[] depths, double[] values, double longest, bool slowness)
    {
        int[] known = [.. Enumerable.Range(0, values.Length).Where(i => double.IsFinite(values[i]))];
        int count = 0;
        foreach ((int above, int below) in known.Zip(known.Skip(1)).Where(gap => depths[gap.Second] - depths[gap.First] <= longest))
        {
            for (int i = above + 1; i < below; i++, count++)
            {
                double share = (depths[i] - depths[above]) / (depths[below] - depths[above]);
                values[i] = slowness ? 1 / double.Lerp(1 / values[above], 1 / values[below], share) : double.Lerp(values[above], values[below], share);
            }
        }

        return count;
    }
}
