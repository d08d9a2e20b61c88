using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Formats.Storage;
using Helicon.PlaneWaves;
using Helicon.Signal;
using ScottPlot;
using SkiaSharp;

namespace Helicon.Plotting;

/// <summary>Draws seismic data as PNG pictures, with labelled axes and time running downwards.</summary>
public static class Pictures
{
    /// <summary>Returns the bytes of a PNG file.</summary>
    public static byte[] Render(Grid data, PlotOptions? options = null)
    {
        options ??= new();
        (int width, int height) = (options.Width, options.Height);
        if (width is < 200 or > 10_000 || height is < 200 or > 10_000 || options.Clip is <= 0 or double.NaN)
        {
            throw new ArgumentException("A picture is 200 to 10000 pixels each way, and its clip is above zero.");
        }

        if (options.Style == PlotStyle.Texture)
        {
            return Render(Steering.Texture(Steering.SlopesOf(data, new(), default)), options with { Style = null, Clip = null });
        }

        // Shaded about zero, a model of velocities would be nearly black all over.
        if (options is { Clip: null, Style: null or PlotStyle.Image or PlotStyle.Cube } && TensorPrimitives.Min<float>(data.Samples) is > 0 and float least
            && TensorPrimitives.Max<float>(data.Samples) is var most && most > least && float.IsFinite(most))
        {
            return Render(Centred(data, least, most), options with { Clip = (most - least) / 2.0 });
        }

        double clip = options.Clip ?? Clip(data);
        Grid flat = data.Shape.Rank == 2 ? data : new([new(data.Shape.Traces), data.Axes[^1]], data.Samples);
        return (options.Style ?? (data.Shape.Rank == 3 ? PlotStyle.Cube : PlotStyle.Image)) switch
        {
            PlotStyle.Cube => Compose(CubeFaces(data, clip, options), width, height),
            PlotStyle.Map => Compose([(Maps.Titled(data, options), new(0, 0, width, height))], width, height),
            PlotStyle.Wiggle => Compose([(Panels.Wiggle(flat, clip, options.Title), new(0, 0, width, height))], width, height),
            PlotStyle.Fk =>
                Compose([(Panels.Spectrum(FkSpectrum.Of(data.Shape.Rank == 3 ? Slice(data, 0, Point(data, options)[0]) : flat), options.Title, width, height),
                    new(0, 0, width, height))], width, height),
            _ => Compose([(Panels.Image(flat, clip, options.Title, width, height), new(0, 0, width, height))], width, height),
        };
    }

    /// <summary>Writes a PNG file, which appears only when it is whole.</summary>
    public static void Save(string path, Grid data, PlotOptions? options = null) => OutputFile.WriteAll(path, Render(data, options));

    /// <summary>A percentile of the magnitudes, leaving out mutes and dead traces, from at most about a million samples.</summary>
    internal static double Clip(Grid data, double percentile = 98)
    {
        int every = (data.Samples.Length >> 20) | 1;
        float[] sizes = [.. Enumerable.Range(0, data.Samples.Length / every).Select(i => Math.Abs(data.Samples[i * every])).Where(size => size > 0 && float.IsFinite(size))];
        Array.Sort(sizes);
        return sizes.Length == 0 ? 1 : sizes[(int)(Math.Min(percentile, 100) / 100 * (sizes.Length - 1))];
    }

    /// <summary>The values as departures from the middle of a range, which is then drawn mid-grey.</summary>
    internal static Grid Centred(Grid data, double least, double most) => data.With(Array.ConvertAll(data.Samples, value => (float)(value - ((least + most) / 2))));

    /// <summary>Sections side by side, at one clip.</summary>
    internal static byte[] SideBySide(IReadOnlyList<(string Title, Grid Data)> sections, double clip, int width, int height) =>
        Compose([.. sections.Select((section, i) =>
            (Panels.Image(section.Data, clip, section.Title, width, height), new SKRectI(i * width, 0, (i + 1) * width, height)))], width * sections.Count, height);

    private static int[] Point(Grid cube, PlotOptions options)
    {
        int[] point = [.. options.Slices ?? [.. cube.Shape.Lengths.Select(length => length / 2)]];
        return point.Length == 3 && cube.Shape.Index(point) >= 0
            ? point
            : throw new ArgumentException($"The slices need three indices, from 0, inside the {cube.Shape} cube.");
    }

    private static (Plot, SKRectI)[] CubeFaces(Grid cube, double clip, PlotOptions options)
    {
        if (cube.Shape.Rank != 3)
        {
            throw new ArgumentException($"Cube faces need two spatial axes, but the data are {cube.Shape}.");
        }

        int[] point = Point(cube, options);
        cube = new([Panels.Sampled(cube.Axes[0], "Line"), Panels.Sampled(cube.Axes[1], "Trace"), Panels.Sampled(cube.Axes[2], "Sample")], cube.Samples);
        (int width, int height, int split, int top) = (options.Width, options.Height, options.Width * 3 / 5, options.Height * 2 / 5);
        (Plot, SKRectI) Face(int axis, SKRectI place)
        {
            Axis cut = cube.Axes[axis];
            string title = $"{(axis == 2 && options.Title.Length > 0 ? $"{options.Title}, " : "")}{cut.Label} {cut.At(point[axis]):G6} {cut.Unit}";
            Grid face = Slice(cube, axis, point[axis]);
            Plot plot = Panels.Image(face, clip, title, place.Width, place.Height);
            plot.Layout.Fixed(new PixelPadding(75, 15, 50, 40));
            plot.Add.VerticalLine(face.Axes[0].At(point[axis == 1 ? 0 : 1]), 1, Colors.DodgerBlue);
            plot.Add.HorizontalLine(face.Axes[1].At(point[axis == 2 ? 0 : 2]), 1, Colors.DodgerBlue);
            return (plot, place);
        }

        return [Face(2, new(0, 0, split, top)), Face(0, new(0, top, split, height)), Face(1, new(split, top, width, height))];
    }

    /// <summary>The time slice has the traces of a line across, so that it sits squarely above that line.</summary>
    private static Grid Slice(Grid cube, int axis, int index)
    {
        (int across, int down) = axis switch { 0 => (1, 2), 1 => (0, 2), _ => (1, 0) };
        var face = new Grid([cube.Axes[across], cube.Axes[down]], new float[cube.Shape[across] * cube.Shape[down]]);
        int[] position = [index, index, index];
        for (int i = 0; i < face.Samples.Length; i++)
        {
            (position[across], position[down]) = Math.DivRem(i, cube.Shape[down]);
            face.Samples[i] = cube.Samples[cube.Shape.Index(position)];
        }

        return face;
    }

    internal static byte[] Compose(IEnumerable<(Plot Plot, SKRectI Place)> panels, int width, int height)
    {
        using var surface = SKSurface.Create(new SKImageInfo(width, height));
        surface.Canvas.Clear(SKColors.White);
        foreach ((Plot plot, SKRectI place) in panels)
        {
            using (plot)
            {
                using var part = SKSurface.Create(new SKImageInfo(place.Width, place.Height));
                plot.Render(part.Canvas, place.Width, place.Height);
                surface.Canvas.DrawSurface(part, place.Left, place.Top);
            }
        }

        using SKImage image = surface.Snapshot();
        using SKData png = image.Encode(SKEncodedImageFormat.Png, 100);
        return png.ToArray();
    }
}
