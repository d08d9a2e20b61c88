namespace Helicon.Data;

/// <summary>A regularly sampled axis.</summary>
/// <param name="Length">The number of samples.</param>
/// <param name="Step">The distance between samples, in seconds on a time axis; null where it is not known.</param>
/// <param name="Origin">The position of the first sample.</param>
/// <param name="Label">What the axis measures, for pictures and file headers.</param>
/// <param name="Unit">The unit of the step and the origin.</param>
public sealed record Axis(int Length, double? Step = null, double Origin = 0, string Label = "", string Unit = "")
{
    /// <summary>The value at an index, which may be a fraction. The step must be known.</summary>
    internal double At(double index) => Origin + (index * Step!.Value);
}
