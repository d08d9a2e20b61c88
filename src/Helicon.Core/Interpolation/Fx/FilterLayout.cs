using Helicon.Data;
using Helicon.Helix;

namespace Helicon.Interpolation.Fx;

/// <summary>
/// Where a filter is learned and where it is applied, which is the same at every frequency. A filter that predicts a sum of plane waves
/// forwards also predicts it backwards, once conjugated, so both directions share their coefficients.
/// </summary>
internal sealed class FilterLayout
{
    /// <param name="stencil">The lags.</param>
    /// <param name="training">The grid that it is learned on.</param>
    /// <param name="stretch">Along each axis, what the lags are multiplied by there.</param>
    /// <param name="result">The grid that it is applied to, which spans the same ground.</param>
    /// <param name="known">True for each trace of that grid that stays as it is.</param>
    /// <param name="patch">The micro-patch, in traces of that grid.</param>
    public FilterLayout(Stencil stencil, Shape training, int[] stretch, Shape result, bool[] known, int[] patch)
    {
        Patches = new([.. result.Lengths.Zip(patch, (length, size) => ((length - 1) / size) + 1)]);
        int[][] lags = [new int[result.Rank], .. stencil.Lags.Select(lag => lag.ToArray())];
        Pass Plan(Shape grid, int[] scale, int sign, bool[]? fixedTraces)
        {
            int[][] steps = Array.ConvertAll(lags, lag => lag.Zip(scale, (step, times) => -sign * step * times).ToArray());
            int[] offsets = Array.ConvertAll(steps, step => step.Index().Aggregate(0, (offset, entry) => (offset * grid[entry.Index]) + entry.Item));

            // Along each axis, the places where the filter fits, and the micro-patch that its middle lies in.
            IEnumerable<(int Cell, int Patch)> equations = Enumerable.Range(0, grid.Rank).Aggregate((IEnumerable<(int, int)>)[(0, 0)], (before, axis) =>
            {
                (int low, int high, double spacing) = (steps.Min(step => step[axis]), steps.Max(step => step[axis]), (result[axis] - 1.0) / Math.Max(1, grid[axis] - 1));
                return before.SelectMany(entry => Enumerable.Range(-low, Math.Max(0, grid[axis] - high + low))
                    .Select(at => ((entry.Item1 * grid[axis]) + at, (entry.Item2 * Patches[axis]) + (int)((at + ((low + high) / 2.0)) * spacing / patch[axis]))));
            });
            return new(offsets, [.. equations.Where(equation => fixedTraces is null || offsets.Any(offset => !fixedTraces[equation.Cell + offset]))], new(sign));
        }

        int[] ones = Array.ConvertAll(stretch, _ => 1);
        (Learning, Applying) = ([Plan(training, stretch, 1, null), Plan(training, stretch, -1, null)], [Plan(result, ones, 1, known), Plan(result, ones, -1, known)]);
    }

    public Shape Patches { get; }

    public Pass[] Learning { get; }

    public Pass[] Applying { get; }

    /// <summary>The coefficients, with the leading one.</summary>
    public int Taps => Learning[0].Offsets.Length;

    /// <summary>The equations of one direction. <paramref name="Sign"/> multiplies imaginary parts.</summary>
    public sealed record Pass(int[] Offsets, (int Cell, int Patch)[] Equations, Lanes Sign);
}
