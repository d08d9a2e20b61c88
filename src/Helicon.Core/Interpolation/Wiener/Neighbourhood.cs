using Helicon.Data;

namespace Helicon.Interpolation.Wiener;

/// <summary>A block of traces to estimate, and the recorded traces nearest to it that they are estimated from.</summary>
/// <param name="Sources">The recorded traces, in order of x.</param>
/// <param name="Targets">The traces to estimate, with weights that fall to zero at the centres of the neighbouring blocks.</param>
internal sealed record Neighbourhood((int X, int Y)[] Sources, (int X, int Y, float Weight)[] Targets)
{
    public static IEnumerable<Neighbourhood> Cover(Panel panel, WienerPlan plan)
    {
        for (int y = 0; y < panel.Lines + plan.HopY - 1; y += plan.HopY)
        {
            for (int x = 0; x < panel.Width + plan.HopX - 1; x += plan.HopX)
            {
                if (Around(x, y, panel, plan) is { } block)
                {
                    yield return block;
                }
            }
        }
    }

    private static Neighbourhood? Around(int centreX, int centreY, Panel panel, WienerPlan plan)
    {
        List<(int X, int Y)> Within(int reachX, int reachY, bool known)
        {
            var found = new List<(int, int)>();
            for (int x = Math.Max(0, centreX - reachX); x <= Math.Min(panel.Width - 1, centreX + reachX); x++)
            {
                for (int y = Math.Max(0, centreY - reachY); y <= Math.Min(panel.Lines - 1, centreY + reachY); y++)
                {
                    if (panel.Known[(y * panel.Width) + x] == known)
                    {
                        found.Add((x, y));
                    }
                }
            }

            return found;
        }

        List<(int X, int Y)> targets = Within(plan.HopX - 1, plan.HopY - 1, known: false), sources = Within(plan.ReachX, plan.ReachY, known: true);
        if (targets.Count == 0 || sources.Count == 0)
        {
            return null;
        }

        // Traces at the same distance come in together, so that no direction is favoured.
        float Distance((int X, int Y) at) => float.Hypot((at.X - centreX) / plan.ScaleX, (at.Y - centreY) / plan.ScaleY);
        float farthest = sources.Select(Distance).Order().Take(plan.Neighbours).Last();
        float Weight(int x, int y) => (1 - (Math.Abs(x - centreX) / (float)plan.HopX)) * (1 - (Math.Abs(y - centreY) / (float)plan.HopY));
        return new([.. sources.Where(at => Distance(at) <= farthest)], [.. targets.Select(at => (at.X, at.Y, Weight(at.X, at.Y)))]);
    }
}
