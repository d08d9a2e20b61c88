namespace Helicon.Data;

/// <summary>A line through points. A NaN breaks it.</summary>
/// <param name="Name">What the legend calls it; empty for none.</param>
/// <param name="X">Across.</param>
/// <param name="Y">Up or down.</param>
public sealed record Curve(string Name, IReadOnlyList<double> X, IReadOnlyList<double> Y)
{
    /// <summary>Whether the points are drawn as dots, with no line.</summary>
    public bool IsDots { get; init; }
}

/// <summary>One pair of axes.</summary>
/// <param name="Across">The label below.</param>
/// <param name="Up">The label at the side.</param>
public sealed record ChartPanel(string Across, string Up)
{
    /// <summary>The text above it.</summary>
    public string Title { get; init; } = "";

    /// <summary>The lines.</summary>
    public IReadOnlyList<Curve> Curves { get; init; } = [];

    /// <summary>Traces to shade behind them.</summary>
    public Grid? Image { get; init; }

    /// <summary>Values to colour behind them, with the axes [up, across]. Empty nodes are white.</summary>
    public Grid? Map { get; init; }

    /// <summary>What the colours of the map measure.</summary>
    public string MapLabel { get; init; } = "";

    /// <summary>The values at the two ends of the greys or the colours, so that panels can share them. The default follows the image or the map.</summary>
    public (double Least, double Most)? Shades { get; init; }

    /// <summary>The values at the bottom and the top. The default fits the curves, rising upwards.</summary>
    public (double Bottom, double Top)? Range { get; init; }
}

/// <summary>What a picture of curves shows. The plotting library draws it.</summary>
/// <param name="Title">The text above.</param>
/// <param name="Panels">From left to right.</param>
public sealed record Chart(string Title, IReadOnlyList<ChartPanel> Panels)
{
    /// <summary>The pixels of each panel, 200 to 4000 each way. The default depends on their number.</summary>
    public (int Width, int Height)? PanelSize { get; init; }
}
