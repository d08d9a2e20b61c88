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

    /// <summary>Without the rounding errors of a step there and back, so that it is recognized.</summary>
    public Candidate Rounded => new(Form, Math.Round(Knee, 6), Math.Round(Noise, 6), Math.Round(Along, 6), Math.Round(Diagonal, 6));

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
/// <param name="noise">The noise to keep to, or null to choose it.</param>
internal sealed class ModelSearch(Trials trials, int singles, double spacing, bool isSection, double? noise)
{
    // In standard errors: a move that gains less is as likely to follow the accidents of the sample.
    private const double UsualMargin = 0.5;

    // Most nodes lie in the gaps. The single points keep the fit at the data from going slack.
    private const double GapWeight = 0.8;

    private readonly Dictionary<Candidate, double[][]> _tried = [];

    // Many gaps may open around one lonely point. They are one piece of evidence, so their squared errors are added up.
    private readonly int[][][] _kinds = [.. Enumerable.Range(0, trials.Withheld.Length).GroupBy(trial => trial < singles,
        (_, kind) => kind.GroupBy(trial => trials.Withheld[trial].Centre, (_, same) => same.ToArray()).ToArray())];

    /// <summary>Close to the thin-plate spline.</summary>
    public static Candidate Start => new(0, 2, -3);

    /// <summary>The weighted mean logarithm of the squared error of each kind of trial, so that neither kind drowns the other.</summary>
    public double Score(Candidate candidate) => Squares(candidate).Select((kind, index) => Weight(index) * Math.Log(kind.Sum() + 1e-300)).Sum();

    /// <summary>The knee and the noise trade off differently in each form, so each is searched by itself. Rougher forms come first, and hold ties.</summary>
    public Candidate Scan()
    {
        Candidate best = Best(Start, [.. ((double[])[-1, 0.5, 2]).Select(level => Start with { Noise = level })]);
        double level = best.Noise;
        best = Descend(best, at => Around(at, 1.5));
        foreach ((int form, double[] knees) in (ReadOnlySpan<(int, double[])>)[(1, [-2, 1, 4]), (2, [1, 3.5]), (3, [2, 3.5, 5])])
        {
            // The smoothest form can pass for noise by its rounding alone, and would then undo a smoothing that the user has set.
            if (form == 3 && noise is not null)
            {
                continue;
            }

            Candidate first = knees.Select(knee => Allowed(new(form, knee, level))).MinBy(Score);
            best = Best(best, [Descend(first, at => Around(at, form < 2 ? 1.5 : 1))]);
        }

        return Descend(best, at => Around(at, 0.5));
    }

    /// <summary>Returns an anisotropic form of a good candidate, if one is clearly better.</summary>
    public Candidate DrawnOut(Candidate round)
    {
        static Candidate[] Turned(Candidate at, double step) =>
            [at with { Along = at.Along + step }, at with { Along = at.Along - step }, at with { Diagonal = at.Diagonal + step }, at with { Diagonal = at.Diagonal - step }];
        Candidate drawn = Descend(round, at => Turned(at, 0.08), margin: 1.2);

        // Two more free numbers would fit the accidents of a small sample, so they must earn their place.
        return !Beats(drawn, round, margin: 2) ? round : drawn.Elongation < 1.5 ? drawn : Descend(drawn, at => Around(at, 0.7));
    }

    private static Candidate[] Around(Candidate at, double step) =>
        [at with { Knee = at.Knee + step }, at with { Knee = at.Knee - step }, at with { Noise = at.Noise + step }, at with { Noise = at.Noise - step }];

    private Candidate Allowed(Candidate candidate) => candidate with { Noise = noise ?? Math.Max(candidate.Noise, Candidate.LeastNoise) };

    private Candidate Best(Candidate holder, Candidate[] challengers, double margin = UsualMargin)
    {
        holder = Allowed(holder);
        Candidate winner = challengers.Select(Allowed).Where(other => other.IsValid).Prepend(holder).MinBy(Score);
        return Beats(winner, holder, margin) ? winner : holder;
    }

    /// <summary>Takes the best move, and repeats it for as long as it pays, before looking round again.</summary>
    private Candidate Descend(Candidate at, Func<Candidate, Candidate[]> moves, double margin = UsualMargin)
    {
        const int MostTurns = 8;
        for (int turn = 0; turn < MostTurns && Best(at, moves(at), margin) is var next && next != at; turn++)
        {
            for (int move = Array.IndexOf(Array.ConvertAll(moves(at), Allowed), next); next != at; next = Best(at, [moves(at)[move]], margin))
            {
                at = next;
            }
        }

        return at;
    }

    /// <summary>Whether the gain exceeds some standard errors of the differences between the two, trial by trial.</summary>
    private bool Beats(Candidate challenger, Candidate holder, double margin)
    {
        (double gain, double variance) = (0, 0);
        foreach ((int kind, (double[] theirs, double[] ours)) in Squares(challenger).Zip(Squares(holder)).Index())
        {
            double scale = ours.Sum() + 1e-300, mean = (ours.Sum() - theirs.Sum()) / ours.Length;
            gain += Weight(kind) * Math.Log(scale / (theirs.Sum() + 1e-300));
            for (int i = 0; i < ours.Length; i++)
            {
                double share = Weight(kind) * (ours[i] - theirs[i] - mean) / scale;
                variance += share * share;
            }
        }

        return gain > Math.Max(margin * Math.Sqrt(variance), 2e-4);
    }

    private double Weight(int kind) => _kinds.Length == 1 ? 1 : kind == 0 ? 1 - GapWeight : GapWeight;

    /// <summary>For each kind of trial, the squared error at each withheld point.</summary>
    private double[][] Squares(Candidate candidate)
    {
        if (!_tried.TryGetValue(candidate.Rounded, out double[][]? squares))
        {
            double[] errors = trials.Run(candidate.Model(spacing, isSection)).Errors;
            _tried[candidate.Rounded] = squares = Array.ConvertAll(_kinds, kind => Array.ConvertAll(kind, same =>
            {
                double sum = 0;
                foreach (int trial in same)
                {
                    sum += double.IsNaN(errors[trial]) ? 0 : errors[trial] * errors[trial];
                }

                return sum;
            }));
        }

        return squares;
    }
}
