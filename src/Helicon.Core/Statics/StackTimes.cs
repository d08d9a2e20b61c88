using Helicon.Work;

namespace Helicon.Statics;

/// <summary>
/// Puts the stacks of all midpoints on one scale of time, by correlating pairs. Lags between neighbours alone would add up to a random
/// walk, so pairs twice as far apart are added again and again, each searched only near the lag that the nearer ones predict.
/// </summary>
internal static class StackTimes
{
    /// <summary>Returns the delay of each stack, in samples, apart from a constant.</summary>
    /// <param name="stacks">Of unit energy, or zero.</param>
    /// <param name="neighbour">The midpoint some lines and some steps from another, or -1.</param>
    /// <param name="reach">The largest lag between near neighbours.</param>
    /// <param name="workers">The threads.</param>
    public static float[] Of(float[][] stacks, Func<int, int, int, int> neighbour, int reach, Workers workers)
    {
        (float[] times, List<(int From, int To, float Lag, float Weight)> links) = (new float[stacks.Length], []);
        for (int[] distances = [1, 2, 3, 4]; ; distances = [2 * distances[^1]])
        {
            (int From, int To, float Lag, float Weight)[] pairs =
            [
                .. from gather in Enumerable.Range(0, stacks.Length)
                   from distance in distances
                   from other in new[] { neighbour(gather, 0, distance), neighbour(gather, distance, 0) }
                   where other >= 0
                   select (gather, other, 0f, 0f),
            ];
            int range = distances[0] == 1 ? reach : Math.Max(2, reach / 4);
            workers.For(pairs.Length, i =>
            {
                int centre = (int)Math.Round(times[pairs[i].To] - times[pairs[i].From]);
                (float lag, float likeness) = PilotCorrelation.Measure(stacks[pairs[i].To], stacks[pairs[i].From], centre - range, centre + range);
                (pairs[i].Lag, pairs[i].Weight) = (lag, likeness * likeness);
            });
            links.AddRange(pairs.Where(pair => pair.Weight > 0));
            if (links.Count == 0 || (distances[0] > 1 && !pairs.Any(pair => pair.Weight > 0)))
            {
                return times;
            }

            var difference = new FitTerm(times.Length, 2, [.. links.SelectMany(link => (int[])[link.To, link.From])], [.. links.SelectMany(_ => (float[])[1, -1])]) { IsCertain = true };
            float[] rest = [.. links.Select(link => link.Lag - times[link.To] + times[link.From])];
            times = [.. times.Zip(SurfaceFit.Solve([difference], rest, [.. links.Select(link => link.Weight)], rounds: 4, iterations: 100, workers.Cancellation).Terms[0],
                (time, change) => time + change)];
        }
    }
}
