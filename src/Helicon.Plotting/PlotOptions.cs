namespace Helicon.Plotting;

/// <summary>The kinds of picture.</summary>
public enum PlotStyle
{
    /// <summary>Amplitudes as shades of grey, positive dark. The lines of a cube stand side by side.</summary>
    Image,

    /// <summary>A curve for each trace, with its positive lobes filled.</summary>
    Wiggle,

    /// <summary>The amplitude spectrum over frequency and wavenumber, in dB. Events that are later on the next trace lie at positive wavenumbers.</summary>
    Fk,

    /// <summary>The three slices through one point of a cube.</summary>
    Cube,

    /// <summary>Random numbers smoothed along the measured slopes, to check those by eye. A cube shows its slices.</summary>
    Texture,

    /// <summary>Values as colours, with a scale. The last axis runs across and the first upwards.</summary>
    Map,
}

/// <summary>The settings of <see cref="Pictures"/>.</summary>
public sealed record PlotOptions
{
    /// <summary>The kind of picture. The default is <see cref="PlotStyle.Cube"/> for three axes, and otherwise <see cref="PlotStyle.Image"/>.</summary>
    public PlotStyle? Style { get; init; }

    /// <summary>The text above the picture.</summary>
    public string Title { get; init; } = "";

    /// <summary>The width in pixels.</summary>
    public int Width { get; init; } = 1000;

    /// <summary>The height in pixels.</summary>
    public int Height { get; init; } = 800;

    /// <summary>
    /// The amplitude drawn at full strength. The default is the 98th percentile of the magnitudes that are not zero, but an image of
    /// values that are all above zero is shaded from the least to the greatest.
    /// </summary>
    public double? Clip { get; init; }

    /// <summary>The indices, from 0, at which a cube is sliced. The default is its centre.</summary>
    public IReadOnlyList<int>? Slices { get; init; }
}
