using System.Numerics.Tensors;
using Helicon.Numerics;

namespace Helicon.Imaging.OneWay;

/// <summary>
/// Continues upgoing waves down through one layer; the adjoint takes them up, or a source's waves down. Every method is a diffraction, which leaves
/// vertical waves alone, and then a thin lens that delays each place by its own slowness. They differ only in the diffraction, which is built from
/// phase shifts at reference velocities, implicit corrections and screens. Each of those has a norm of at most 1, so no contrast can make a wave
/// grow. An instance holds scratch space for one thread.
/// </summary>
internal sealed class Extrapolator(WaveGrid grid, MigrationOptions options)
{
    // The Padé terms of √(1 - x²) ≈ 1 - Σ a x² / (1 - b x²) that hold to 80° (Lee and Suh, 1985).
    private static readonly (float A, float B)[] Pade = [(0.040315157f, 0.873981642f), (0.457289566f, 0.222691983f)];

    private readonly int _cells = grid.Shape.Count;
    private readonly Aligned<Lanes> _scratch = new(4 * grid.Shape.Lengths.Max());
    private readonly Aligned<Pair> _lens = new(grid.Shape.Count);
    private readonly float[] _slowness = new float[grid.Shape.Count], _passed = new float[grid.Shape.Count];
    private readonly List<Branch> _branches = [];
    private Lanes _frequency;
    private float _step;
    private int _used;
    private bool _hasScreens, _isCurrent;

    /// <summary>Fixes the one reference of the methods that have one, so that their errors can be measured in a uniform layer.</summary>
    public float? Reference { get; init; }

    private MigrationMethod Method => options.Method;

    private Wave Part => field ??= new(_cells);

    private Wave Sum => field ??= new(_cells);

    private ImplicitStep Implicit => field ??= new(grid);

    private Screens Screens => field ??= new(grid, Method);

    /// <summary>About the memory of an instance with its waves.</summary>
    public static long Bytes(WaveGrid grid) => 16L * grid.Shape.Count * 2 * sizeof(float) * Lanes.Count;

    /// <summary>Sets the frequencies, in Hz.</summary>
    public void Tune(Lanes frequency)
    {
        (_frequency, _isCurrent) = (frequency, false);
        _branches.ForEach(branch => branch.Slowness = 0);
    }

    /// <summary>Sets the layer.</summary>
    /// <param name="slowness">In each cell; for exploding reflectors or both legs together, twice the earth's.</param>
    /// <param name="step">Its thickness.</param>
    /// <param name="inTime">Whether that is a vertical traveltime, which only finite differences can take.</param>
    public void Prepare(ReadOnlySpan<float> slowness, float step, bool inTime = false)
    {
        if (_isCurrent && slowness.SequenceEqual(_slowness))
        {
            return;
        }

        slowness.CopyTo(_slowness);
        (float least, float most, float mean) = (TensorPrimitives.Min(slowness), TensorPrimitives.Max(slowness), TensorPrimitives.Average(slowness));
        if (_step != step || inTime)
        {
            TensorPrimitives.Multiply(grid.Absorption, inTime ? -step / mean : -step, _passed);
            TensorPrimitives.Exp<float>(_passed, _passed);
        }

        (_step, _used, _isCurrent, _hasScreens) = (step, 0, true, false);
        Span<Pair> lens = _lens.Span;
        for (int cell = 0; cell < lens.Length; cell++)
        {
            lens[cell] = Pair.Turned(_frequency * (inTime ? step : step * (Method == MigrationMethod.PhaseShift ? mean : slowness[cell]))) * _passed[cell];
        }

        if (Method == MigrationMethod.FiniteDifference)
        {
            Branch branch = Next(0);
            Array.ForEach(Pade, term => branch.Correct(_slowness, faster: true, s => (term.A / s * (inTime ? step / s : step), term.B / (s * s))));
        }
        else if (Method is MigrationMethod.PhaseShift or MigrationMethod.SplitStep || (Reference ?? most) < 1.001f * least)
        {
            Next(Reference ?? mean);
        }
        else if (Method is MigrationMethod.References or MigrationMethod.FfdInterpolated)
        {
            Interpolate(least, most);
        }
        else if (Method == MigrationMethod.Ffd)
        {
            Correct(Next(Reference ?? most), faster: true);
        }
        else
        {
            Screens.Prepare(_frequency, slowness, Next(Reference ?? most).Slowness, step);
            _hasScreens = true;
        }
    }

    public void Step(Wave wave, bool adjoint)
    {
        wave.Multiply(adjoint ? _lens.Span : [], conjugate: true);
        if (_used == 1)
        {
            Diffract(_branches[0], wave, adjoint);
        }
        else
        {
            // With the roots of the weights on both sides, the mean of the branches cannot have more energy than the wave had.
            Sum.All.Clear();
            foreach (Branch branch in _branches.Take(_used))
            {
                Part.Set(wave, branch.Roots);
                Diffract(branch, Part, adjoint);
                Sum.Add(Part, branch.Roots);
            }

            Sum.All.CopyTo(wave.All);
        }

        wave.Multiply(adjoint ? [] : _lens.Span, conjugate: false);
    }

    /// <summary>The error of the Fourier finite-difference wavenumber at 64°, for a reference velocity that is some multiple of the true one.</summary>
    private static float FfdError(float ratio)
    {
        const float Square = 0.8078f;
        float shift = (MathF.Sqrt(Math.Max(0, 1 - (Square * ratio * ratio))) - 1) / ratio;
        return Math.Abs(shift + ((ratio - 1) / 2 * Square / (1 - (Square * (1 + ratio + (ratio * ratio)) / 4))) - (MathF.Sqrt(1 - Square) - 1));
    }

    private Branch Next(float slowness)
    {
        _branches.AddRange(_used == _branches.Count ? [new(_cells)] : []);
        Branch branch = _branches[_used++];
        if (slowness > 0 && branch.Slowness != slowness)
        {
            grid.PhaseShifts(_frequency * slowness, _step, branch.Shifts.Span);
        }

        (branch.Slowness, branch.Used) = (slowness, 0);
        return branch;
    }

    /// <summary>Ristow and Rühl's correction from a reference velocity r to v: -ω (v - r) X² / 2 over 1 - (v² + v r + r²) X² / 4, with X = k / ω.</summary>
    private void Correct(Branch branch, bool faster)
    {
        (float reference, float step) = (1 / branch.Slowness, _step);
        branch.Correct(_slowness, faster, s => (Math.Max(0, faster ? (1 / s) - reference : reference - (1 / s)) / 2 * step, ((((1 / s) + reference) / s) + (reference * reference)) / 4));
    }

    /// <summary>Spaces the references by equal ratios, and shares each cell between the two around its velocity.</summary>
    private void Interpolate(float least, float most)
    {
        bool corrects = Method == MigrationMethod.FfdInterpolated;
        int count = options.References ?? Math.Clamp((int)MathF.Ceiling(MathF.Log(most / least) / (corrects ? 0.2f : 0.1f)) + 1, 2, 8);
        float ratio = MathF.Pow(least / most, 1f / (count - 1));
        for (int index = 0; index < count; index++)
        {
            (float own, bool isUsed) = (most * MathF.Pow(ratio, index), false);
            Branch branch = Next(own);
            for (int cell = 0; cell < _cells; cell++)
            {
                // As multiples of the cell's velocity: this reference, and the next one on the cell's side of it.
                float mine = _slowness[cell] / own, other = mine < 1 ? mine / ratio : mine * ratio;
                float weight = (mine - 1) * (other - 1) >= 0 && Math.Abs(mine - 1) > 1e-6f ? 0
                    : corrects && FfdError(mine) + FfdError(other) is > 1e-6f and float both ? FfdError(other) / both : (other - 1) / (other - mine);
                isUsed |= (branch.Roots[cell] = MathF.Sqrt(Math.Clamp(weight, 0, 1))) > 0;
            }

            foreach (bool faster in (ReadOnlySpan<bool>)[true, false])
            {
                if (corrects && isUsed && index != (faster ? count - 1 : 0))
                {
                    Correct(branch, faster);
                }
            }

            _used -= isUsed ? 0 : 1;
        }
    }

    private void Diffract(Branch branch, Wave wave, bool adjoint)
    {
        // The parts are the phase shift, the corrections and the screens, which the adjoint takes in reverse.
        for (int turn = 0; turn < branch.Used + 2; turn++)
        {
            int part = adjoint ? branch.Used + 1 - turn : turn;
            if (part == 0 && branch.Slowness > 0)
            {
                grid.Transform(wave, inverse: false, _scratch.Span);
                wave.Multiply(branch.Shifts.Span, adjoint);
                grid.Transform(wave, inverse: true, _scratch.Span);
            }
            else if (part > 0 && part <= branch.Used)
            {
                Implicit.Apply(wave, _frequency, branch.Corrections[part - 1], options.AllPass, adjoint);
            }
            else if (part > 0 && _hasScreens)
            {
                Screens.Apply(wave, adjoint, _scratch.Span);
            }
        }
    }

    /// <summary>The diffraction from one reference; a slowness of zero has no phase shift.</summary>
    private sealed class Branch(int cells)
    {
        public float Slowness { get; set; }

        public Aligned<Pair> Shifts { get; } = new(cells);

        public float[] Roots { get; } = new float[cells];

        public List<Correction> Corrections { get; } = [];

        /// <summary>How many of those are in force.</summary>
        public int Used { get; set; }

        public void Correct(float[] slowness, bool faster, Func<float, (float A, float B)> coefficients)
        {
            Corrections.AddRange(Used == Corrections.Count ? [new(new float[cells], new float[cells], faster)] : []);
            Correction correction = Corrections[Used] = Corrections[Used++] with { Delays = faster };
            for (int cell = 0; cell < cells; cell++)
            {
                (correction.Roots[cell], correction.Poles[cell]) = coefficients(slowness[cell]);
            }

            TensorPrimitives.Sqrt<float>(correction.Roots, correction.Roots);
        }
    }
}
