using Helicon.Data;
using Helicon.Flows.Steps;
using Helicon.Formats;
using Helicon.Plotting;

namespace Helicon.Cli;

internal static class PlotStep
{
    // More than this is thinned out as it is read; no picture has the pixels for it.
    private const long MostSamples = 1 << 26;

    private static readonly Setting<PlotStyle?> Style = Setting.Choice<PlotStyle>("style",
        "Grey image, wiggle traces (at most 200), f-k spectrum, three slices of a cube, a texture that follows the slopes, or a coloured map. "
        + "Default: cube for a cube, map for an ESRI grid, and otherwise image.");
    private static readonly Setting<HeaderKey[]> Keys = CommonSettings.Keys("The two keys that bin a cube, or none for traces in file order. Default: from the headers.");
    private static readonly Setting<double?> Clip = Setting.Positive("clip", "AMPLITUDE", "The amplitude drawn at full strength. Default: set by --percentile.");
    private static readonly Setting<double?> Percentile =
        Setting.Positive("percentile", "PERCENT", "Clip at this percentile of the magnitudes that are not zero. Default: 98.");
    private static readonly Setting<int[]> Slices = Setting.Integers("slices", "The line, trace and sample, counted from 1, at which a cube is sliced. Default: its centre.");
    private static readonly Setting<string> Title = new("title", "TEXT", "Default: the file's name.", text => text);
    private static readonly Setting<int?> Width = Setting.Integer("width", "In pixels. Default: 1000."), Height = Setting.Integer("height", "In pixels. Default: 800.");

    public static Step Step { get; } = new(
        "plot",
        "Draw a file as a PNG picture.",
        "Time runs downwards, positive amplitudes are dark, and NaN is red. Values that are all above zero, such as velocities, are shaded from the least to the greatest, unless a clip is given. The f-k spectrum of a cube is that of one line.",
        "shots.sgy shots.png --style wiggle",
        [Operand.Input, new("output", "The PNG file to write.")],
        [Style, Keys, Clip, Percentile, Slices, Title, Width, Height, .. CommonSettings.ForInput],
        Run)
    { Role = FlowRole.Reports, Check = Check };

    private static void Check(Invocation run)
    {
        if (!run.Paths[1].EndsWith(".png", StringComparison.OrdinalIgnoreCase))
        {
            throw new ArgumentException($"{run.Paths[1]}: pictures are PNG, so the name must end in .png.");
        }
    }

    private static void Run(Invocation run)
    {
        TraceReader input = run.Open(run.Paths[0], randomAccess: true);
        input.Layout.RequireReal(input.Name);
        PlotStyle? style = run.Get(Style) ?? (input.Format == FileFormat.Esri ? PlotStyle.Map : null);
        Grid data = Load(input, run.Get(Keys) ?? (style is PlotStyle.Image or PlotStyle.Wiggle ? [] : null), run);
        var defaults = new PlotOptions();
        double clip = run.Get(Clip) ?? Pictures.Clip(data, run.Get(Percentile) ?? 98);
        run.Cancellation.ThrowIfCancellationRequested();
        Pictures.Save(run.Paths[1], data, new()
        {
            Style = style,
            Clip = run.Has(Clip) || run.Has(Percentile) ? clip : null,
            Slices = run.Get(Slices)?.Select(number => number - 1).ToArray(),
            Title = run.Get(Title) ?? Path.GetFileName(Path.GetFileName(input.Name).StartsWith('.') ? run.Paths[1][..^4] : input.Name),
            Width = run.Get(Width) ?? defaults.Width,
            Height = run.Get(Height) ?? defaults.Height,
        });
        run.Result["clip"] = clip;
    }

    private static Grid Load(TraceReader input, HeaderKey[]? keys, Invocation run)
    {
        long count = input.Count!.Value;
        IReadOnlyList<Axis> axes = input.Layout.AxesFor(count) is { Count: 1 or 2 } own ? own : [new((int)count)];
        Func<int, long> traceOfCell = cell => cell;
        if (input.Format.StoresHeaders() && count > 0 && SurveyGeometry.Detect(input.ReadHeaders(), keys) is { Kind: SurveyKind.Cube } cube)
        {
            Binning binning = SeismicDataException.In(input.Name, () => Binning.Of(input.ReadHeaders(), cube.Keys));
            (axes, traceOfCell) = (binning.Axes, cell => binning.Traces[cell]);
        }

        var whole = count > 0 ? new Shape([.. axes.Select(axis => axis.Length)]) : throw new SeismicDataException($"{input.Name}: there are no traces to draw.");
        int every = (int)Math.Ceiling(Math.Pow((double)whole.Count * input.Layout.Values / MostSamples, 1.0 / axes.Count));
        if (every > 1)
        {
            run.Warn($"{input.Name}: only one trace in {every} along each axis is drawn.");
            axes = [.. axes.Select(axis =>
                (axis.Step is null ? new(axis.Length, 1, 1, "Trace") : axis) with { Length = ((axis.Length - 1) / every) + 1, Step = (axis.Step ?? 1) * every })];
        }

        var thinned = new Shape([.. axes.Select(axis => axis.Length)]);
        var data = new Grid([.. axes, input.Layout.Time], new float[thinned.Count * input.Layout.Values]);
        for (int cell = 0; cell < thinned.Count; cell++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            if (traceOfCell(whole.Index([.. thinned.Position(cell).Select(index => index * every)])) is >= 0 and long trace)
            {
                input.ReadSamples(trace, data.Trace(cell));
            }
        }

        return data;
    }
}
