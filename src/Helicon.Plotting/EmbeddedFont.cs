using ScottPlot;
using SkiaSharp;

namespace Helicon.Plotting;

/// <summary>Supplies DejaVu Sans from this assembly. On a machine with no fonts, ScottPlot would silently draw no text.</summary>
internal sealed class EmbeddedFont : IFontResolver
{
    private const string FontName = "Helicon Sans";

    static EmbeddedFont() => Fonts.FontResolvers.Insert(0, new EmbeddedFont());

    /// <summary>Reading this registers the font.</summary>
    public static string Name => FontName;

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing width) => Load(fontName);

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => Load(fontName);

    private static SKTypeface? Load(string fontName) =>
        fontName == FontName ? SKTypeface.FromStream(typeof(EmbeddedFont).Assembly.GetManifestResourceStream("DejaVuSans.ttf")) : null;
}
