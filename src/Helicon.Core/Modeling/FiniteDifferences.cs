using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Modeling.Waves;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Modeling;

/// <summary>
/// Solves the acoustic wave equation in two or three dimensions, or the elastic one in two. It chooses the stencil, the grid and the time
/// step, so that results are stable and within a tolerance. Time zero of a record is that of the wavelet. Any thread may model a shot.
/// </summary>
public sealed class FiniteDifferences
{
    private const int MostRefinement = 8;
    private const double MostCells = 4e8, StableShare = 0.96;

    private readonly EarthModel _earth;
    private readonly Axis _time;
    private readonly WaveOptions _options;
    private readonly Medium _medium;
    private readonly TimeWarp _warp;

    /// <summary>Plans the work.</summary>
    /// <param name="earth">The model.</param>
    /// <param name="wavelet">The source, as one trace at any interval.</param>
    /// <param name="time">The times to record.</param>
    /// <param name="options">The rest.</param>
    /// <exception cref="ArgumentException">The set-up would be unstable or dispersive, and cannot be corrected. The message says why.</exception>
    public FiniteDifferences(EarthModel earth, Grid wavelet, Axis time, WaveOptions? options = null)
    {
        (_earth, _time, _options, var spectrum) = (earth.Check(), time.Timed(), options ??= new(), new SourceSpectrum(wavelet));
        string? problem = options.Order is < 2 or > 16 || options.Order % 2 == 1 ? "The order must be even, and from 2 to 16."
            : options.Border is < 6 or > 200 ? "The border must be from 6 to 200 cells."
            : !(options.Tolerance > 0) || options.TimeStep <= 0 ? "The tolerance and the time step must be above zero."
            : null;
        _ = problem is null ? 0 : throw new ArgumentException(problem);
        if (earth.Shear is null && options.Source == SourceKind.VerticalForce)
        {
            throw new ArgumentException("A force needs an elastic model.");
        }

        if (spectrum.Mean(frequency => frequency > _time.Nyquist ? 1 : 0) > 1e-4)
        {
            throw new ArgumentException($"The wavelet reaches {spectrum.Highest:F0} Hz, but samples {_time.Interval} s apart hold only {_time.Nyquist:G4} Hz. Use a shorter interval.");
        }

        (StencilDesign stencil, int refinement, string? reason) = Design(spectrum);
        double fastest = TensorPrimitives.Max<float>(earth.Velocity.Samples);

        // At second order the layer's own differences are so coarse that a thin one would send back several percent.
        int border = options.Border * (stencil.Taps.Length == 1 ? 3 : 1);
        _medium = new(earth, new(earth.Velocity, refinement, border, options.FreeSurface), stencil, limit => options.TimeStep > StableShare * limit
            ? throw new ArgumentException($"A time step of {options.TimeStep} s is unstable: at order {2 * stencil.Taps.Length}, with speeds up to {fastest:G5}, it may be {0.999 * StableShare * limit:G3} s at most.")
            : new(fastest, spectrum.Typical, options.TimeStep ?? Math.Min(StableShare * limit, 0.2 / spectrum.Highest)));
        _warp = new(spectrum, _time, _medium.Damping.Step);
        Plan = new(2 * stencil.Taps.Length, refinement, _warp.Step, _warp.Steps, _medium.Mesh.Cells, stencil.Error, reason);
    }

    /// <summary>What was chosen.</summary>
    public WavePlan Plan { get; }

    /// <summary>
    /// Models a zero-offset section: every contrast of impedance fires at time zero, and the waves rise at half speed. A flat reflector
    /// comes out as the wavelet times its coefficient. Impedance is evened out on the way, so there are no multiples.
    /// </summary>
    public static (Grid Section, WavePlan Plan) ExplodingReflectors(
        EarthModel earth, Grid wavelet, Axis time, IReadOnlyList<Position> receivers, WaveOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        if (earth.Check().Shear is not null || options is { FreeSurface: true } or { Component: not Component.Pressure })
        {
            throw new ArgumentException("Exploding reflectors are acoustic, record pressure, and have no free surface.");
        }

        Grid slow = earth.Velocity.Copy().Scale(0.5f);
        var waves = new FiniteDifferences(new(slow) { Density = slow.With(Array.ConvertAll(slow.Samples, speed => slow.Samples[0] / speed)) }, wavelet, time, options);
        Mesh mesh = waves._medium.Mesh;
        (float[] logarithms, float[] speeds) =
            (mesh.Sample(index => MathF.Log(earth.Velocity.Samples[index] * (earth.Density?.Samples[index] ?? 1))), mesh.Sample(index => slow.Samples[index]));
        (Region whole, float[] coefficients, List<(int, float)> cells) = (mesh.Whole, new float[mesh.Depth], []);
        for (int number = 0; number < whole.Columns; number++)
        {
            // A sheet source s(t) sends out (v / 2) ∫s each way. Contrasts lie between the points.
            int start = whole[number, mesh].Start;
            float[] contrasts = [.. Enumerable.Range(start, mesh.Depth - 1).Select(cell =>
                4 * MathF.Tanh((logarithms[cell + 1] - logarithms[cell]) / 2) / (speeds[cell] + speeds[cell + 1]))];
            SincTable.Delay(contrasts, 0.5, coefficients);
            cells.AddRange(Enumerable.Range(Mesh.Halo, mesh.Depth - (2 * Mesh.Halo)).Where(z =>
                coefficients[z] != 0).Select(z => (start + z, (float)(coefficients[z] / mesh.Spacing[^1]))));
        }

        return (waves.Run([.. cells], waves._warp.Source(differentiated: true), receivers, progress, new(waves._options.Threads, cancellation), out _), waves.Plan);
    }

    /// <summary>Returns a trace for each receiver.</summary>
    /// <exception cref="ArgumentException">A position lies outside the model, or would hear nothing.</exception>
    public Grid Shoot(Shot shot, IProgress<double>? progress = null, CancellationToken cancellation = default) => Shoot(shot, progress, new Workers(_options.Threads, cancellation), out _);

    /// <summary>Also counts the cells stepped, over all steps. Cells that the waves have yet to reach are skipped.</summary>
    internal Grid Shoot(Shot shot, IProgress<double>? progress, Workers workers, out long updates)
    {
        Check(shot);
        (Mesh mesh, bool isForce) = (_medium.Mesh, _options.Source == SourceKind.VerticalForce);
        (int Cell, float Weight)[] point = mesh.Point(shot.Source, isForce ? mesh.Rank - 1 : -1, isForce ? 1 : -1);
        return Run(Array.ConvertAll(point, tap => (tap.Cell, (float)(tap.Weight / mesh.CellVolume))), _warp.Source(differentiated: false), shot.Receivers, progress, workers, out updates);
    }

    internal void Check(Shot shot)
    {
        bool IsSilent(Position position, string what) => position.In(_earth.Velocity, what)[^1] == 0 && _options.FreeSurface;
        if ((IsSilent(shot.Source, "source") && _options.Source == SourceKind.Explosion) | (shot.Receivers.Select(receiver =>
            IsSilent(receiver, "receiver")).ToArray().Contains(true) && _options.Component == Component.Pressure))
        {
            throw new ArgumentException("Pressure is zero on a free surface, so an explosion or a hydrophone must lie below it.");
        }
    }

    private Grid Run((int Cell, float Weight)[] source, float[] signal, IReadOnlyList<Position> receivers, IProgress<double>? progress, Workers workers, out long updates)
    {
        ArgumentOutOfRangeException.ThrowIfZero(receivers.Count);
        updates = 0;

        // Solid layers guide some waves whose energy runs against their phase, and a matched layer amplifies those. Friction outweighs
        // that, but reflects waves that graze the sides, so it is added only when needed.
        foreach (double friction in (double[])[0, 0.05, 0.25])
        {
            var simulation = new Simulation(_medium, _warp, _options, friction, workers);
            float[]? traces = simulation.Run(source, signal, receivers, progress);
            updates += simulation.Updates;
            if (traces is not null)
            {
                return new([new(receivers.Count), _time], traces);
            }
        }

        throw new SeismicDataException("The waves grew after the source had ended. Make the model's sides smoother, or its contrasts milder.");
    }

    private (StencilDesign Stencil, int Refinement, string? Reason) Design(SourceSpectrum spectrum)
    {
        Grid model = _earth.Velocity;
        double slowest = model.Samples.Concat(_earth.Shear?.Samples ?? []).Where(speed => speed > 0).Min(), widest = model.Axes.Max(axis => axis.Interval);
        double journey = Math.Min(_time.Last, 2 * Math.Sqrt(model.Axes.Sum(axis => Math.Pow(axis.Last - axis.Origin, 2))) / slowest) + (1 / spectrum.Typical);
        bool isStaggered = _earth.Density is not null || _earth.Shear is not null || _options.Component != Component.Pressure;
        int[] halves = _options.Order is { } order ? [order / 2] : [2, 3, 4, 5, 6, 7, 8];

        // Images are only second-order accurate, so Rayleigh waves need a fine grid whatever the stencil.
        double ground = _options.FreeSurface ? _earth.Shear?.Samples.Where((speed, index) => index % model.Shape.Samples == 0 && speed > 0).DefaultIfEmpty().Min() ?? 0 : 0;
        int least = ground > 0 ? (int)Math.Ceiling(15 * widest * spectrum.Typical / ground) : 1;
        string reason = $"at {spectrum.Highest:G3} Hz a wave of speed {slowest:G5} has {slowest / spectrum.Highest / widest:G2} points to a wavelength, "
            + (least > 1 ? "and Rayleigh waves need 15 at the wavelet's typical frequency" : $"which would disperse at order {2 * halves[^1]}");
        for (int refinement = least; refinement <= MostRefinement && Mesh.CellsFor(model, refinement, _options.Border) < MostCells; refinement++)
        {
            if (halves.Select(half => StencilDesign.For(half, isStaggered, spectrum, widest / refinement / slowest, journey))
                .FirstOrDefault(design => design.Error <= _options.Tolerance) is { } stencil)
            {
                return (stencil, refinement, refinement > 1 ? reason : null);
            }
        }

        throw new ArgumentException($"The set-up is dispersive: {reason}, and a grid fine enough is too large. Lower the frequency, raise the order or the tolerance, or check the units.");
    }
}
