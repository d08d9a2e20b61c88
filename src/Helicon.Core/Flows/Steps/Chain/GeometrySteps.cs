using Helicon.Data;
using Helicon.Flows.Streams;
using Helicon.Formats;
using Helicon.Formats.Tables;
using Helicon.Moveout;

namespace Helicon.Flows.Steps.Chain;

/// <summary>The steps that put positions and midpoint numbers in the headers.</summary>
internal static class GeometrySteps
{
    private static readonly Setting<double[]> Shots = Setting.Numbers("shots", "X,STEP", "The x of the first shot, and the step to the next.", 2);
    private static readonly Setting<double[]> Channels = Setting.Numbers("channels", "OFFSET,STEP", "The offset of the first channel along x, and the step to the next.", 2);
    private static readonly Setting Fixed = new("fixed", null, "The receivers do not move with the shot, so --channels and --cables give positions.");
    private static readonly Setting<double[]> ShotLines = Setting.Numbers("shot-lines", "SHOTS,STEP", "3-D: the shots in a line, and the step in y to the next line.", 2);
    private static readonly Setting<double[]> Cables =
        Setting.Numbers("cables", "CHANNELS,Y,STEP", "3-D: the channels in a cable, the y of the first from the shot, and the step to the next.", 3);
    private static readonly Setting<string> Sources = Setting.File("sources", "A table with a row for each fldr, and columns such as sx, sy, selev, sdepth and sut.");
    private static readonly Setting<string> Receivers =
        Setting.File("receivers", "A table with columns such as gx, gy and gelev, and a row for each tracf, each fldr and tracf, or else each gx.");
    private static readonly Setting<double[]> Size = Setting.Positives("size", "A bin's length along the line and, for 3-D, its width. Default: half the spacing of the stations.");
    private static readonly Setting<double?> Azimuth = Setting.Number("azimuth", "DEGREES", "The line's direction, clockwise from +y. Default: that of the receivers.");
    private static readonly Setting<double[]> Origin = Setting.Numbers("origin", "X,Y", "The centre of the first bin. Default: so that midpoints lie near the centres.", 2);

    public static Step Geometry { get; } = Step.Streaming(
        "geometry",
        "Give field records their coordinates and offsets.",
        "Takes a regular pattern, tables of stations, or both. A new shot starts where fldr changes. Sets offset from the coordinates, which is all that it does without options.",
        "raw.sgy located.sgy --shots 0,25 --channels -262,-25",
        [Shots, Channels, Fixed, ShotLines, Cables, Sources, Receivers, .. CommonSettings.ForText],
        PlanGeometry);

    public static Step Bin { get; } = Step.Streaming(
        "bin",
        "Number the midpoints, along a line or on a 3-D grid.",
        "Sets cdp, and the bin's centre in cdpx and cdpy (except from SU to SU, which keeps d1 and f1 there); in 3-D, also iline and xline. A survey is 3-D if its shots have several receiver lines, or two sizes are given. "
            + "A crooked line is projected onto a straight one.",
        "located.sgy binned.sgy --size 12.5",
        [Size, Azimuth, Origin],
        run =>
        {
            var options = new BinningOptions { Size = run.Get(Size), Azimuth = run.Get(Azimuth), Origin = run.Get(Origin) is [double x, double y] ? (x, y) : null };
            _ = options.Size?.Count > 2 ? throw new ArgumentException("--size takes one number, or two for 3-D.") : 0;
            return input => input.Revisit((file, _) => Binned(run, MidpointBins.Fit(file.ReadHeaders(), options))) with { Layout = input.Layout, HasHeaders = true };
        });

    private static Stage Binned(Invocation run, MidpointBins bins)
    {
        (run.Result["size"], run.Result["azimuth"], run.Result["origin"]) = (JsonLists.Of(bins.Size), bins.Azimuth, JsonLists.Of([bins.Origin.X, bins.Origin.Y]));
        (run.Result["lines"], run.Result["bins"]) = (bins.Lines, bins.Bins);
        run.Lines.Add($"{(bins.Size.Count > 1 ? $"{Spelling.Count(bins.Lines, "line")} of " : "")}{Spelling.Count(bins.Bins, "bin")}, "
            + $"with --size {string.Join(',', bins.Size.Select(size => $"{size:G6}"))} --azimuth {bins.Azimuth:0.####} --origin {bins.Origin.X + 0.0:0.###},{bins.Origin.Y + 0.0:0.###}.");
        (double scatter, bool staysSu) = (0, (CommonSettings.Writing(run).Format ?? FileFormats.OfPath(run.Paths[1])) == FileFormat.Su);
        return stream => stream.Watch(
            (trace, _) =>
            {
                if (TraceConditions.Of(trace.Header) == TraceCondition.Live || (TraceConditions.Of(trace.Header) == TraceCondition.Flagged && trace.Header.Midpoint() != default))
                {
                    bins.Assign(trace.Header, withCentre: !staysSu || trace.Header.Dialect != HeaderDialect.Su);
                    scatter = Math.Max(scatter, bins.Scatter(trace.Header));
                }
            },
            () => run.Warn(scatter > 20 * bins.Size[0] ? [$"{stream.Name}: midpoints lie up to {scatter:G4} to one side of the line. For a 3-D survey, give two sizes."] : []));
    }

    private static Stage PlanGeometry(Invocation run)
    {
        run.Refuse("needs --shots", run.Has(Shots) ? [] : [ShotLines]);
        run.Refuse("needs --channels", run.Has(Channels) ? [] : [Cables, Fixed]);
        static int Count(double value) => value is >= 1 and < int.MaxValue && double.IsInteger(value)
            ? (int)value : throw new ArgumentException($"{value} is not a count of shots or channels.");
        var shots = new SurveyLayout
        {
            Shots = run.Get(Shots) is [double first, double step] ? new(first, step) : null,
            ShotLines = run.Get(ShotLines) is [double count, double apart] ? (Count(count), apart) : null,
        };
        var spread = new SurveyLayout
        {
            Channels = run.Get(Channels) is [double offset, double spacing] ? new(offset, spacing) : null,
            Cables = run.Get(Cables) is [double channels, double y, double gap] ? (Count(channels), y, gap) : null,
            IsFixed = run.Has(Fixed),
        };
        HeaderTable? sources = Stations(run, Sources, [HeaderKeys.Fldr], [HeaderKeys.Sx]), receivers =
            Stations(run, Receivers, [HeaderKeys.Fldr, HeaderKeys.Tracf], [HeaderKeys.Tracf], [HeaderKeys.Gx]);
        return input =>
        {
            (double? record, long shot, long channel, bool isPlaced) = (null, -1, 0, false);
            int row = !input.HasHeaders && input.Layout.Space is [.., var last] ? last.Length : 0;
            void Locate(Trace trace, long index)
            {
                TraceHeader header = trace.Header;
                if (TraceConditions.Of(header) == TraceCondition.Auxiliary)
                {
                    return;
                }

                header[HeaderKeys.Fldr] = row > 0 ? (index / row) + 1 : header[HeaderKeys.Fldr];
                header[HeaderKeys.Tracf] = row > 0 ? (index % row) + 1 : header[HeaderKeys.Tracf];
                (shot, channel, record) = header[HeaderKeys.Fldr] == record ? (shot, channel + 1, record) : (shot + 1, 0, header[HeaderKeys.Fldr]);
                shots.Assign(header, shot, channel);
                sources?.Apply(header, index + 1);
                spread.Assign(header, shot, channel);
                receivers?.Apply(header, index + 1);
                new SurveyLayout().Assign(header, shot, channel);
                isPlaced |= header.Source() != default || header.Receiver() != default;
            }

            return input.Watch(Locate, () =>
            {
                _ = isPlaced ? 0 : throw input.Error("there are no coordinates. Give --shots and --channels, or tables of stations.");
                run.Warn(new[] { sources, receivers }.SelectMany(table => table?.Warnings ?? []).Select(warning => $"{input.Name}: {warning}"));
                run.Lines.Add($"Placed {Spelling.Count(shot + 1, "shot")}.");
            }) with
            { HasHeaders = true };
        };
    }

    /// <summary>A table that is matched to traces by the first of some lists of keys that it has columns for.</summary>
    private static HeaderTable? Stations(Invocation run, Setting<string> setting, params HeaderKey[][] choices)
    {
        if (run.Get(setting) is not { } path || run.Awaits(path))
        {
            return null;
        }

        Table table = run.ReadTable(path);
        return SeismicDataException.In(path, () => new HeaderTable(table, Array.Find(choices, keys => keys.All(key => table.Optional(key.Name) is not null)) ?? choices[0]));
    }
}
