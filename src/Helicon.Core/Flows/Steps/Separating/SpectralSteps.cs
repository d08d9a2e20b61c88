using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Formats;
using Helicon.Helix;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Flows.Steps.Separating;

internal static class SpectralSteps
{
    private static readonly Setting<bool?> Transform =
        Setting.Choice("method", "Fit wavenumbers to traces at their offsets, or transform all axes by one FFT along the helix. Default: least-squares.",
            ("least-squares", false), ("helix", true));
    private static readonly Setting<double?> Highest = Setting.Positive("wavenumber", "CYCLES",
        "least-squares: the highest wavenumber, per unit of distance. Default: 0.8 of the Nyquist wavenumber of the mean spacing.");
    private static readonly Setting<Axis> Offsets = Setting.Range("offsets",
        "least-squares: write the fitted traces at these offsets, instead of the spectrum. Their coordinates are interpolated. Beyond the spread they are zero.");
    private static readonly Setting<bool?> Factorization = Setting.Choice("method", "Default: wilson-burg.", ("wilson-burg", false), ("kolmogorov", true));
    private static readonly Setting<int[]> Filter = Setting.Integers("filter", "The filter's size along each axis. Default: the autocorrelation's, halved along the slowest.");

    public static Step Fourier { get; } = new(
        "fourier",
        "Fourier transform across irregular offsets, or along the helix.",
        "Spectra are complex, so they go to .npy or .rsf. Least squares gives wavenumbers from zero up, by time. "
            + "The helix gives every axis in the order of NumPy's fftn, each padded with zeros to a length that can be transformed.",
        "gather.su regular.su --offsets 100:2000:50",
        [Operand.Input, Operand.Output],
        [Transform, Highest, Offsets, PanelSteps.Source, .. PanelSteps.Common],
        RunFourier)
    { Role = FlowRole.Reports, Check = run => run.Refuse("belongs to --method least-squares", run.Get(Transform) == true ? [Highest, Offsets, PanelSteps.Source] : []) };

    public static Step Factorize { get; } = new(
        "factorize",
        "Find the minimum-phase helix filter that has a given autocorrelation.",
        "The input has odd lengths, with zero lag at its centre. The output is the filter times its gain, with the leading coefficient at the middle of its first face.",
        "autocorrelation.npy filter.npy --filter 2,21",
        [Operand.Input, Operand.Output],
        [Factorization, Filter, .. CommonSettings.ForInput, .. CommonSettings.ForOutput],
        RunFactorize)
    { Role = FlowRole.Aside };

    private static void RunFourier(Invocation run)
    {
        bool helix = run.Get(Transform) == true;
        TraceReader input = PanelSteps.OpenInput(run);
        IrregularFourier Fit(PanelJob job) => new(job.Data, job.Offsets(run.Get(PanelSteps.Source)), run.Get(Highest));
        if (run.Get(Offsets) is { } rows)
        {
            PanelSteps.Process(run, input, [new(run.Paths[1], Rows: rows with { Label = "Offset" }) { Edit = (job, _, header) => Locate(header, job) }], job =>
                [Fit(job).At([.. Enumerable.Range(0, rows.Length).Select(row => rows.At(row))])]);
            return;
        }

        PanelJob whole = PanelSteps.Single(run, input);
        IrregularFourier? fit = helix ? null : SeismicDataException.In(input.Name, () => Fit(whole));
        Axis[] axes = fit is not null ? [fit.Wavenumbers, input.Layout.Time]
            : [.. whole.Data.Axes.Select(axis => new Axis(Fft.GoodLength(axis.Length), 1 / (Fft.GoodLength(axis.Length) * axis.Step), 0, "Frequency"))];
        Complex32[] spectrum = fit?.Spectrum() ?? HelixFourier.Transform(Padded(whole.Data, new([.. axes.Select(axis => axis.Length)])));
        IEnumerable<Trace> traces = spectrum.Chunk(axes[^1].Length).Select(row => new Trace(new(), [.. MemoryMarshal.Cast<Complex32, float>(row.AsSpan())]));
        run.Wrote(TraceCopying.Write(traces, run.Target(run.Paths[1]),
            new(axes[^1]) { Space = axes[..^1], IsComplex = true }, CommonSettings.Writing(run), run.Cancellation));
    }

    /// <summary>Sets a new trace's positions from the two live traces of the nearest offsets.</summary>
    private static void Locate(TraceHeader header, PanelJob job)
    {
        double Distance(TraceHeader other) => header[HeaderKeys.Offset] - other[HeaderKeys.Offset];
        TraceHeader[] nearest = [.. job.Traces.Cells.Where((_, cell) => job.Data.Trace(cell).ContainsAnyExcept(0)).Select(trace => trace!.Header)
            .DistinctBy(Distance).OrderBy(other => Math.Abs(Distance(other))).Take(2)];
        if (nearest is [var a, var b])
        {
            double share = Math.Clamp(Distance(a) / (Distance(a) - Distance(b)), -1, 1);
            foreach (HeaderKey key in (HeaderKey[])[HeaderKeys.Sx, HeaderKeys.Sy, HeaderKeys.Gx, HeaderKeys.Gy, HeaderKeys.Cdp, HeaderKeys.Cdpx, HeaderKeys.Cdpy])
            {
                header[key] = a.HoldsSuFloat(key) ? header[key] : double.Lerp(a[key], b[key], share);
            }
        }
    }

    private static Grid Padded(Grid data, Shape shape)
    {
        var padded = new Grid(shape);
        for (int trace = 0; trace < data.Shape.Traces; trace++)
        {
            data.Trace(trace).CopyTo(padded.Trace(shape.Spatial.Index(data.Shape.Spatial.Position(trace))));
        }

        return padded;
    }

    private static void RunFactorize(Invocation run)
    {
        TraceReader input = run.Open(run.Paths[0]);
        Grid autocorrelation = input.ReadGrid();
        var box = new Shape(run.Get(Filter) ?? [.. autocorrelation.Shape.Lengths.Select((length, axis) => axis == 0 ? (length + 1) / 2 : length)]);
        var stencil = Stencil.Box(box.Lengths.AsSpan());
        SpectralFactor factor = SeismicDataException.In(input.Name, () =>
            run.Get(Factorization) == true ? SpectralFactorization.Kolmogorov(autocorrelation, stencil) : SpectralFactorization.WilsonBurg(autocorrelation, stencil));

        // A box's lags are the cells that follow its leading one.
        var filter = new Grid(box, [.. new float[box.Count - stencil.Count - 1], 1, .. factor.Filter.Coefficients]);
        run.Warn(TraceWriter.WriteGrid(run.Target(run.Paths[1]), filter.Scale((float)factor.Gain), CommonSettings.Writing(run)));
        run.Result["gain"] = factor.Gain;
    }
}
