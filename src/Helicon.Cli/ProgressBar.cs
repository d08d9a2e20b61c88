using System.Diagnostics;

namespace Helicon.Cli;

/// <summary>One line on a terminal, which appears only once a job has run for a while.</summary>
internal sealed class ProgressBar(TextWriter terminal) : IProgress<double>
{
    private const int Cells = 30;
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.3);
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private TimeSpan _drawn;
    private int _length;

    public void Report(double value)
    {
        if (_clock.Elapsed - _drawn > Pause && value > 0)
        {
            _drawn = _clock.Elapsed;
            string line = $"[{new string('#', (int)(value * Cells)),-Cells}] {100 * value,3:F0}%  {_drawn.TotalSeconds * (1 - value) / value:F0} s left";
            terminal.Write($"\r{line.PadRight(_length)}");
            _length = Math.Max(_length, line.Length);
        }
    }

    public void Erase() => terminal.Write(_length > 0 ? $"\r{new string(' ', _length)}\r" : "");
}
