namespace Helicon.Data;

/// <summary>A regularly sampled axis.</summary>
/// <param name="Length">The number of samples.</param>
/// <param name="Step">The distance between samples, in seconds on a time axis; null where it is not known.</param>
/// <param name="Origin">The position of the first sample.</param>
/// <param name="Label">What the axis measures, for pictures and file headers.</param>
/// <param name="Unit">The unit of the step and the origin.</param>
public sealed record Axis(int Length, double? Step = null, double Origin = 0, string Label = "", string Unit = "")
{
    /// <summary>The step, which must be known.</summary>
    internal double Interval => Step!.Value;

    /// <summary>The value at the last sample.</summary>
    internal double Last => At(Length - 1);

    /// <summary>The value at each sample.</summary>
    internal IEnumerable<double> Values => Enumerable.Range(0, Length).Select(index => At(index));

    internal double Nyquist => 0.5 / Interval;

    /// <summary>The axis as one whose step is known, taken for time unless it says otherwise.</summary>
    internal Axis Timed() => Step is not > 0 ? throw new SeismicDataException("The sample interval is not known, and this step needs it. Give it in seconds with --dt.")
        : Unit.Length == 0 ? this with { Label = Label.Length == 0 ? "Time" : Label, Unit = "s" } : this;

    /// <summary>The index of a value, which may be a fraction or lie outside the axis.</summary>
    internal double IndexOf(double value) => (value - Origin) / Interval;

    /// <summary>The value at an index, which may be a fraction. The step must be known.</summary>
    internal double At(double index) => Origin + (index * Step!.Value);
}
