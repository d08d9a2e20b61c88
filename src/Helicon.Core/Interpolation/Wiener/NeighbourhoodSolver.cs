using System.Numerics;
using Helicon.Numerics;

namespace Helicon.Interpolation.Wiener;

/// <summary>
/// Learns the slope spectrum of a neighbourhood from its recorded traces, then predicts its missing ones.
/// The first sweep starts at the lowest frequency, where nothing is aliased, and carries what it has learned upwards;
/// that is what tells a slope from its aliases. An instance holds scratch space for one thread.
/// </summary>
internal sealed class NeighbourhoodSolver(WienerPlan plan)
{
    /// <summary>The number of full steps that a sweep takes while the frequency rises by the dominant frequency.</summary>
    private const float LearningRate = 5.5f;
    // Frequencies with less than this share of the peak power are mostly leakage, and teach little.
    private const float WeakPower = 0.01f;
    private readonly LocalCovariance _covariance = new(plan);
    private readonly SlopeSpectrum _spectrum = new(plan);
    private readonly int _groups = plan.Windows.Groups, _frequencies = plan.Windows.Frequencies;
    private readonly Lanes[] _power = new Lanes[plan.Windows.Groups * plan.Windows.Frequencies], _peak = new Lanes[plan.Windows.Groups];
    private Lanes[] _noisiness = [], _traceFound = [], _traceExpected = [];
    private Pair[] _data = [];
    private int _count;

    /// <summary>Returns the spectra of the targets, one after another, and the error energy that the model expects in each.</summary>
    public (Pair[] Spectra, float[] Errors) Solve(Neighbourhood block, Pair[][] sources)
    {
        Load(block, sources);
        for (int sweep = 0; sweep < plan.Sweeps; sweep++)
        {
            Sweep(upwards: sweep % 2 == 0, merge: sweep == plan.Sweeps - 1);
            UpdateNoisiness();
        }

        for (int step = 0; step < plan.Refinements; step++)
        {
            for (int row = 0; row < _power.Length; row++)
            {
                Fit(row, _spectrum.Shares(row));
                Weigh(row, row);
                _spectrum.Pool(row);
                if ((row + 1) % _frequencies == 0)
                {
                    _spectrum.Refine(row / _frequencies);
                }
            }

            UpdateNoisiness();
        }

        var spectra = new Pair[block.Targets.Length * _power.Length];
        float[] errors = new float[block.Targets.Length];
        for (int row = 0; row < _power.Length; row++)
        {
            Fit(row, _spectrum.Shares(row));
            Lanes amplitude = Vector.SquareRoot(_power[row]);
            for (int target = 0; target < errors.Length; target++)
            {
                (Pair mean, Lanes variance) = _covariance.Predict(target);
                spectra[(target * _power.Length) + row] = mean * amplitude;
                errors[target] += Vector.Dot(variance, _power[row]) * plan.Windows.EnergyPerPower;
            }
        }

        return (spectra, errors);
    }

    /// <summary>Scales every frequency of every window to unit power, so that the model has only shares to learn.</summary>
    private void Load(Neighbourhood block, Pair[][] sources)
    {
        _covariance.Prepare(block);
        _spectrum.Reset();
        _count = sources.Length;
        if (_noisiness.Length < _groups * _count)
        {
            _data = new Pair[_power.Length * _count];
            (_noisiness, _traceFound, _traceExpected) = (new Lanes[_groups * _count], new Lanes[_groups * _count], new Lanes[_groups * _count]);
        }

        Array.Fill(_noisiness, Lanes.One);
        Array.Clear(_peak);
        for (int row = 0; row < _power.Length; row++)
        {
            Lanes power = new(1e-24f);
            foreach (Pair[] source in sources)
            {
                power += source[row].Power() * (1f / _count);
            }

            _power[row] = power;
            _peak[row / _frequencies] = Vector.MaxNative(_peak[row / _frequencies], power);
            Lanes scale = Lanes.One / Vector.SquareRoot(power);
            for (int i = 0; i < _count; i++)
            {
                _data[(row * _count) + i] = sources[i][row].Conjugate() * scale;
            }
        }
    }

    private void Sweep(bool upwards, bool merge)
    {
        float rate = Math.Min(0.9f, LearningRate / plan.CyclesPerWindow);
        for (int group = 0; group < _groups; group++)
        {
            for (int step = 0; step < _frequencies; step++)
            {
                int row = (group * _frequencies) + (upwards ? step : _frequencies - 1 - step);
                Fit(row, _spectrum.Running(group));
                Weigh(row, 0);
                _spectrum.Advance(group, _power[row] * rate / (_power[row] + (_peak[group] * WeakPower)));
                _spectrum.Keep(group, row, merge);
            }
        }
    }

    private void Fit(int row, ReadOnlySpan<Lanes> shares) =>
        _covariance.Solve(row % _frequencies, shares, OfGroup(_noisiness, row), _data.AsSpan(row * _count, _count));

    private void Weigh(int row, int into) => _covariance.Weigh(
        row % _frequencies, OfGroup(_noisiness, row), _spectrum.Found(into), _spectrum.Expected(into), OfGroup(_traceFound, row), OfGroup(_traceExpected, row));

    private Span<Lanes> OfGroup(Lanes[] values, int row) => values.AsSpan(row / _frequencies * _count, _count);

    /// <summary>Gives more noise, and so less say, to traces that their neighbours do not predict.</summary>
    private void UpdateNoisiness()
    {
        for (int i = 0; i < _groups * _count; i++)
        {
            _noisiness[i] *= (_traceFound[i] + Lanes.One) / (_traceExpected[i] + Lanes.One);
            _traceFound[i] = _traceExpected[i] = default;
        }
    }
}
