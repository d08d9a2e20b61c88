namespace Helicon.Gridding.Kriging;

/// <summary>A member of the family of <see cref="RationalModel"/>, on logarithmic scales where steps of one size mean alike.</summary>
/// <param name="Form">An index into <see cref="RationalModel.Exponents"/>.</param>
/// <param name="Knee">Octaves above the spacing of the points.</param>
/// <param name="Noise">Decades of the nugget above the variance of a second difference at that spacing.</param>
/// <param name="Along">With <paramref name="Diagonal"/>, the logarithm of the anisotropy: its parts along the axes and along the diagonals.</param>
/// <param name="Diagonal">See <paramref name="Along"/>.</param>
internal readonly record struct Candidate(int Form, double Knee, double Noise, double Along = 0, double Diagonal = 0)
{
    public const double LeastNoise = -8;

    /// <summary>The longer range over the shorter.</summary>
    public double Elongation => Math.Exp(2 * double.Hypot(Along, Diagonal));

    /// <summary>The direction of the longer range, in degrees from the second coordinate towards x.</summary>
    public double Azimuth => (180 - (Math.Atan2(Diagonal, Along) * 90 / Math.PI)) % 180;

    public bool IsValid => Form >= 0 && Form < RationalModel.Exponents.Count && Knee is >= -6 and <= 12 && Noise <= 8 && Elongation <= 8;

    public RationalModel Model(double spacing, bool isSection)
    {
        var unit = new RationalModel(RationalModel.Exponents[Form], spacing * Math.Pow(2, Knee), 1, 0);
        Metric flat = Metric.OfRanges(Math.Sqrt(Elongation), 1 / Math.Sqrt(Elongation), 1, Azimuth);
        return new(unit.Exponent, unit.Knee, 1 / ((4 * unit.At(spacing)) - unit.At(2 * spacing)), Math.Pow(10, Noise))
        {
            Metric = isSection ? new(new(flat.X.X, 0, flat.X.Y), new(0, 1, 0), new(flat.Y.X, 0, flat.Y.Y)) : flat,
        };
    }
}

/// <summary>Finds the model that predicts withheld points best, by a coarse scan and then a pattern search.</summary>
/// <param name="trials">The trials.</param>
/// <param name="singles">How many of them, at the start, are single points; the rest are gaps.</param>
/// <param name="spacing">The usual distance from a point to the next.</param>
/// <param name="isSection">Whether the anisotropy lies in the plane of x and z.</param>
internal sealed class ModelSearch(Trials trials, int singles, double spacing, bool isSection)
{
    private readonly Dictionary<Candidate, double[]> _tried = [];

    /// <summary>Close to the thin-plate spline.</summary>
    public static Candidate Start => new(1, 2, -3);

    /// <summary>The mean logarithm of the mean square error of each kind of trial, so that neither kind drowns the other.</summary>
    public double Score(Candidate candidate) => Kinds(Squares(candidate)).Average(kind => Math.Log(kind.Average() + 1e-300));

    /// <param name="noise">The noise to keep to, or null to choose it.</param>
    /// <param name="anisotropic">Whether to try anisotropy too.</param>
    public Candidate Best(double? noise, bool anisotropic)
    {
        Candidate best = Start with { Noise = noise ?? Start.Noise };
        bool Try(IEnumerable<Candidate> candidates, double margin)
        {
            Candidate[] valid = [.. candidates.Select(other => other with { Noise = noise ?? Math.Max(other.Noise, Candidate.LeastNoise) }).Where(other => other.IsValid)];
            Candidate winner = valid.Prepend(best).MinBy(Score);
            bool moves = Beats(winner, best, margin);
            best = moves ? winner : best;
            return moves;
        }

        void Descend(Func<Candidate, Candidate[]> moves, double margin)
        {
            for (int step = 0; step < 8 && Try(moves(best), margin); step++)
            {
            }
        }

        const double Plain = 0.5, Strict = 2;
        Try(((double[])[-1, 0.5, 2]).Select(level => best with { Noise = level }), Plain);
        Try(((Candidate[])[new(2, -3, 0), new(2, 0, 0), new(2, 3, 0), new(3, 1.5, 0), new(4, 3, 0), new(4, 5, 0)]).Select(shape => shape with { Noise = best.Noise }), Plain);
        foreach (double step in (double[])[1, 0.5])
        {
            Descend(at => [at with { Knee = at.Knee + step }, at with { Knee = at.Knee - step }, at with { Noise = at.Noise + step }, at with { Noise = at.Noise - step },
                .. step < 1 ? [] : (Candidate[])[at with { Form = at.Form + 1 }, at with { Form = at.Form - 1 }]], Plain);
            if (anisotropic && step == 1)
            {
                Candidate round = best;
                foreach (double turn in (double[])[0.2, 0.07])
                {
                    Descend(at => [at with { Along = at.Along + turn }, at with { Along = at.Along - turn },
                        at with { Diagonal = at.Diagonal + turn }, at with { Diagonal = at.Diagonal - turn }], Plain);
                }

                // Two more free numbers would fit the accidents of a small sample, so they must earn their place.
                best = Beats(best, round, Strict) ? best : round;
            }
        }

        return best;
    }

    /// <summary>Whether the gain exceeds some standard errors of the differences between the two, trial by trial.</summary>
    private bool Beats(Candidate challenger, Candidate holder, double margin)
    {
        (double gain, double variance) = (0, 0);
        foreach ((double[] theirs, double[] ours) in Kinds(Squares(challenger)).Zip(Kinds(Squares(holder))))
        {
            double scale = ours.Sum() + 1e-300, mean = (ours.Sum() - theirs.Sum()) / ours.Length;
            gain += Math.Log(scale / (theirs.Sum() + 1e-300));
            variance += ours.Zip(theirs, (a, b) => (a - b - mean) / scale).Sum(share => share * share);
        }

        return gain > Math.Max(margin * Math.Sqrt(variance), 2e-4);
    }

    private IEnumerable<double[]> Kinds(double[] squares) => singles == squares.Length ? [squares] : [squares[..singles], squares[singles..]];

    private double[] Squares(Candidate candidate) => _tried.TryGetValue(candidate, out double[]? squares)
        ? squares
        : _tried[candidate] = Array.ConvertAll(trials.Run(candidate.Model(spacing, isSection)).Errors, error => double.IsNaN(error) ? 0 : error * error);
}
