namespace Helicon.Work;

/// <summary>Makes one measure of progress from several passes over the data, which count alike.</summary>
internal sealed class Passes(IProgress<double>? overall, int expected = 0)
{
    private readonly List<double> _done = [];
    private double _shown;

    public int Count => _done.Count;

    /// <summary>Announces a pass. Those announced before any starts make the measure steady.</summary>
    public IProgress<double> Add()
    {
        _done.Add(0);
        return new Pass(this, _done.Count - 1);
    }

    private void Report(int pass, double value)
    {
        _done[pass] = value;
        overall?.Report(_shown = Math.Max(_shown, _done.Sum() / Math.Max(expected, _done.Count)));
    }

    private sealed class Pass(Passes all, int index) : IProgress<double>
    {
        public void Report(double value) => all.Report(index, value);
    }
}
