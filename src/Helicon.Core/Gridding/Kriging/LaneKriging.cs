using System.Numerics;
using System.Runtime.CompilerServices;
using Doubles = System.Numerics.Vector<double>;

namespace Helicon.Gridding.Kriging;

/// <summary>A place in each lane.</summary>
internal readonly record struct LaneLocation(Doubles X, Doubles Y, Doubles Z)
{
    public LaneLocation In(in Metric metric) => new(Dot(metric.X), Dot(metric.Y), Dot(metric.Z));

    public LaneLocation With(int lane, Location place) => new(X.WithElement(lane, place.X), Y.WithElement(lane, place.Y), Z.WithElement(lane, place.Z));

    private Doubles Dot(Location row) => (row.X * X) + (row.Y * Y) + (row.Z * Z);
}

/// <summary>
/// A kriging system in each vector lane. Ordinary kriging works on the differences from the first site, the anchor. Their covariance
/// G[i, j] = a[i] + a[j] - γ[i, j], with a[i] = γ[i, anchor] + half the anchor's noise, is positive definite for any variogram, so Cholesky's
/// method serves and no Lagrange multiplier is needed. Simple kriging is the same with the mean for an anchor, and a = sill / 2.
/// </summary>
internal sealed class LaneKriging(int capacity)
{
    // Noise of this variance takes a site out of its system.
    private const double Ignored = 1e100;

    private readonly LaneCholesky _cholesky = new(capacity);
    private readonly LaneLocation[] _places = new LaneLocation[capacity], _spread = new LaneLocation[capacity];
    private readonly Doubles[] _anchor = new Doubles[capacity], _noise = new Doubles[capacity], _whitened = new Doubles[capacity];
    private readonly Doubles[] _dual = new Doubles[capacity], _laneDual = new Doubles[capacity];
    private SpatialModel? _model;
    private Doubles _base, _halfAnchorNoise, _constant;
    private int _count, _first;

    private SpatialModel Model => _model ?? throw new InvalidOperationException("No system has been factored.");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(LaneSites sites, SpatialModel model)
    {
        (_model, _count, _first) = (model, Math.Max(1, sites.Counts.Max()), model.Background is null ? 1 : 0);
        Metric metric = model.Metric;
        for (int i = 0; i < _count; i++)
        {
            _places[i] = new LaneLocation(sites.X[i], sites.Y[i], sites.Z[i]).In(metric);
        }

        FindNoise(sites);
        (_base, _halfAnchorNoise) = model.Background is var (mean, _) ? (new(mean), default) : (sites.Values[0], _noise[0] / 2);
        Span<Doubles> anchor = _anchor.AsSpan(0, _count);
        Semivariances(_places, _places[0], anchor);
        for (int i = 0; i < _count; i++)
        {
            anchor[i] = AnchorTerm(anchor[i]);
        }

        anchor = anchor[_first..];
        for (int i = 0; i < anchor.Length; i++)
        {
            Span<Doubles> row = _cholesky.Row(i);
            Semivariances(_places.AsSpan(_first), _places[_first + i], row[..i]);
            for (int j = 0; j < i; j++)
            {
                row[j] = anchor[i] + anchor[j] - row[j];
            }

            (row[i], _whitened[i]) = ((2 * anchor[i]) + _noise[_first + i], sites.Values[_first + i] - _base);
        }

        _cholesky.Factor(anchor.Length);
        _cholesky.Forward(_whitened.AsSpan(0, anchor.Length));
    }

    /// <summary>The value at a place in each lane, and the variance of its error without the nugget. Threads may share the system, but not the scratch space.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Doubles Value, Doubles Variance) Estimate(LaneLocation place, Span<Doubles> scratch)
    {
        Semivariances(_places, place.In(Model.Metric), scratch[.._count]);
        Doubles own = AnchorTerm(scratch[0]);
        Span<Doubles> covariances = scratch[_first.._count];
        for (int i = 0; i < covariances.Length; i++)
        {
            covariances[i] = _anchor[_first + i] + own - covariances[i];
        }

        _cholesky.Forward(covariances);
        return (_base + LaneCholesky.Dot(covariances, _whitened), Vector.MaxNative((2 * own) - LaneCholesky.Dot(covariances, covariances), Doubles.Zero));
    }

    /// <summary>Writes the weight of each site in the estimate at each lane's centre, and returns the variance.</summary>
    public Doubles Weights(Span<Doubles> weights)
    {
        Doubles variance = Estimate(default, weights).Variance;
        _cholesky.Backward(weights[_first.._count]);
        if (_first == 1)
        {
            weights[0] = Doubles.One - Sum(weights[1.._count]);
        }

        return variance;
    }

    /// <summary>Puts ordinary kriging in the form f(p) = constant + Σ dual[i] γ(p, i), which costs one term for each site.</summary>
    public void SolveDual()
    {
        Span<Doubles> dual = _dual.AsSpan(1, _count - 1);
        _whitened.AsSpan(0, dual.Length).CopyTo(dual);
        _cholesky.Backward(dual);
        _dual[0] = Sum(dual);
        _constant = _base + LaneCholesky.Dot(dual, _anchor.AsSpan(1)) + (_dual[0] * _halfAnchorNoise);
        foreach (ref Doubles weight in dual)
        {
            weight = -weight;
        }
    }

    /// <summary>After <see cref="SolveDual"/>, evaluates the system of one lane at many places, a vector of them at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(int lane, ReadOnlySpan<LaneLocation> places, Span<Doubles> values, Span<Doubles> scratch)
    {
        for (int i = 0; i < _count; i++)
        {
            (_spread[i], _laneDual[i]) = (new(new(_places[i].X[lane]), new(_places[i].Y[lane]), new(_places[i].Z[lane])), new(_dual[i][lane]));
        }

        (Metric metric, Doubles constant) = (Model.Metric, new(_constant[lane]));
        for (int i = 0; i < places.Length; i++)
        {
            Semivariances(_spread, places[i].In(metric), scratch[.._count]);
            values[i] = constant + LaneCholesky.Dot(scratch[.._count], _laneDual);
        }
    }

    private static Doubles Sum(ReadOnlySpan<Doubles> values)
    {
        Doubles sum = default;
        foreach (Doubles value in values)
        {
            sum += value;
        }

        return sum;
    }

    private Doubles AnchorTerm(Doubles toFirstSite) => Model.Background is var (_, sill) ? new(sill / 2) : toFirstSite + _halfAnchorNoise;

    /// <summary>Averaging lessens the nugget, but a cell's mean is not the value at its centre. For two points at ±r, it misses with a variance of 2γ(r) - γ(2r)/2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindNoise(LaneSites sites)
    {
        Span<Doubles> near = _noise.AsSpan(0, _count), far = _anchor.AsSpan(0, _count);
        for (int i = 0; i < _count; i++)
        {
            near[i] = sites.Radii[i] * sites.Radii[i];
            far[i] = 4 * near[i];
        }

        Model.Apply(near);
        Model.Apply(far);
        for (int i = 0; i < _count; i++)
        {
            Doubles noise = (Model.Nugget * sites.Shares[i]) + Vector.MaxNative((2 * near[i]) - (far[i] / 2), Doubles.Zero);
            near[i] = Vector.ConditionalSelect(Vector.Equals(sites.Shares[i], new(LaneSites.Absent)), new Doubles(Ignored), noise);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Semivariances(ReadOnlySpan<LaneLocation> sites, LaneLocation place, Span<Doubles> result)
    {
        sites = sites[..result.Length];
        (Doubles px, Doubles py, Doubles pz) = place;
        for (int i = 0; i < result.Length; i++)
        {
            ref readonly LaneLocation site = ref sites[i];
            Doubles x = site.X - px, y = site.Y - py, z = site.Z - pz;
            result[i] = Vector.MultiplyAddEstimate(x, x, Vector.MultiplyAddEstimate(y, y, z * z));
        }

        Model.Apply(result);
    }
}
