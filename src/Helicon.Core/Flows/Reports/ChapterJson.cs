using System.Buffers;
using System.Buffers.Binary;
using System.Text.Json;
using Helicon.Data;
using Helicon.Signal;

namespace Helicon.Flows.Reports;

/// <summary>Writes a chapter for the page's script. The default encoder escapes angle brackets, so no text can end the element that holds it.</summary>
internal static class ChapterJson
{
    // The most cells of a spectrum along each axis, and the byte that stands for no confidence.
    private const int SpectrumCells = 200, Unscored = 255;

    public static byte[] Of(Chapter chapter, CancellationToken cancellation)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            json.WriteString("title", chapter.Title);
            json.WriteString("difference", chapter.Difference);
            json.WriteBoolean("adds", chapter.Adds);
            json.WriteBoolean("mayRescale", chapter.MayRescale);
            json.Texts("lines", chapter.Lines);
            json.Texts("warnings", chapter.Warnings);
            json.Texts("steps", chapter.Steps);
            if (chapter.Score is var (decibels, isCoarser) && double.IsFinite(decibels))
            {
                json.WriteString("score", $"{Math.Round(decibels, 1) + 0.0:F1}");
                json.WriteBoolean("coarser", isCoarser);
            }

            json.Objects("files", chapter.Files, file =>
            {
                json.WriteString("role", file.Role);
                json.WriteString("name", file.Name);
                json.WriteString("summary", file.Summary);
                json.Texts("text", file.Text);
            });
            json.Objects("samples", chapter.Samples, sample =>
            {
                cancellation.ThrowIfCancellationRequested();
                Write(json, sample, isPaired: chapter.Difference is not null);
            });
            if (chapter.Map is { } map)
            {
                Write(json, map);
            }

            json.WriteEndObject();
        }

        return [.. bytes.WrittenSpan];
    }

    private static void Write(Utf8JsonWriter json, Sample sample, bool isPaired)
    {
        json.WriteString("title", sample.Title);
        if (sample.Place is var (line, first))
        {
            json.WriteNumber("line", line);
            json.WriteNumber("first", first);
        }

        // Recorded traces must round alike before and after, or their difference would not be zero.
        Grid[] views = [sample.Before, sample.After];
        json.Objects("views", views, view => WriteTraces(json, view, (isPaired ? views : [view]).Max(Peak)));

        // Traces are numbered, so wavenumbers are in cycles per trace.
        Grid[] plain = Array.ConvertAll(views, view => new Grid([new(view.Shape[0]), view.Axes[1]], Array.ConvertAll(view.Samples, value => float.IsFinite(value) ? value : 0)));
        json.Objects("spectra", isPaired ? FkSpectrum.Together([.. plain, plain[0].Minus(plain[1])]) : Array.ConvertAll(plain, FkSpectrum.Of), spectrum => WriteSpectrum(json, spectrum));
    }

    private static float Peak(Grid data) => data.Samples.Where(float.IsFinite).Select(Math.Abs).Append(float.Epsilon).Max();

    /// <summary>Half-precision floats keep three digits over nine decades, which leaves the clip and the gain to the reader.</summary>
    private static void WriteTraces(Utf8JsonWriter json, Grid data, float peak)
    {
        double scale = peak / 32768.0;
        byte[] halves = new byte[2 * data.Samples.Length];
        foreach ((int index, float value) in data.Samples.Index())
        {
            BinaryPrimitives.WriteHalfLittleEndian(halves.AsSpan(2 * index), (Half)(value / scale));
        }

        Axis time = data.Axes[1];
        json.WriteAxis("across", data.Axes[0]);
        json.WriteAxis("down", time.Step is null or 0 ? new(time.Length, 1, 1, "Sample") : time.Label.Length > 0 ? time : time with { Label = "Time" });
        json.WriteNumber("scale", scale);
        json.WriteBase64String("halves", halves);
    }

    /// <summary>Each cell keeps the strongest of the values that it covers, as a byte from the floor to the peak.</summary>
    private static void WriteSpectrum(Utf8JsonWriter json, Grid decibels)
    {
        int[] merged = [.. decibels.Axes.Select(axis => ((axis.Length - 1) / SpectrumCells) + 1)];
        Axis[] axes = [.. decibels.Axes.Zip(merged, (axis, by) => axis with { Length = ((axis.Length - 1) / by) + 1, Step = axis.Step * by, Origin = axis.At((by - 1) / 2.0) })];
        byte[] levels = new byte[axes[0].Length * axes[1].Length];
        foreach ((int index, float value) in decibels.Samples.Index())
        {
            (int wavenumber, int frequency) = Math.DivRem(index, decibels.Shape[1]);
            ref byte level = ref levels[(wavenumber / merged[0] * axes[1].Length) + (frequency / merged[1])];
            level = Math.Max(level, (byte)Math.Round(255 * (1 - (value / FkSpectrum.Floor))));
        }

        json.WriteAxis("across", axes[0]);
        json.WriteAxis("down", axes[1]);
        json.WriteNumber("floor", FkSpectrum.Floor);
        json.WriteBase64String("levels", levels);
    }

    /// <summary>A cell is three bytes: its kind, the percentage of its traces that are restored, and their confidence in percent.</summary>
    private static void Write(Utf8JsonWriter json, RestorationMap map)
    {
        json.WriteStartObject("map");
        json.WriteString("line", map.Lines.AreGathers ? "Gather" : "Line");
        json.WriteNumber("lines", map.Lines.Count);
        json.WriteNumber("longest", map.Lines.Longest);
        json.WriteNumber("rows", map.Rows);
        json.WriteNumber("columns", map.Columns);
        json.WriteBase64String("cells", [.. map.Cells.SelectMany(cell => (byte[])[
            (byte)(cell.Traces == 0 ? 0 : cell.Unsound > 0 ? 3 : cell.Restored > 0 ? 2 : 1),
            (byte)Math.Ceiling(100.0 * cell.Restored / Math.Max(1, cell.Traces)),
            (byte)(cell.Scored > 0 ? Math.Round(100 * Math.Clamp(cell.MeanConfidence, 0, 1)) : Unscored)])]);
        json.WriteEndObject();
    }

    private static void WriteAxis(this Utf8JsonWriter json, string name, Axis axis)
    {
        json.WriteStartObject(name);
        json.WriteString("label", axis.Unit.Length > 0 ? $"{axis.Label} ({axis.Unit})" : axis.Label);
        json.WriteNumber("length", axis.Length);
        json.WriteNumber("origin", double.IsFinite(axis.Origin) ? axis.Origin : 0);
        json.WriteNumber("step", double.IsFinite(axis.Interval) ? axis.Interval : 1);
        json.WriteEndObject();
    }

    private static void Texts(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        texts.ToList().ForEach(json.WriteStringValue);
        json.WriteEndArray();
    }

    private static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            write(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
