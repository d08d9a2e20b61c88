using Helicon.Data;
using Helicon.Formats;
using Helicon.Moveout;
using Helicon.Numerics;

namespace Helicon.Flows.Streams;

/// <summary>Makes one trace of each gather.</summary>
internal static class StackStage
{
    public static TraceStream Run(TraceStream input, HeaderKey[]? keys, double power, Action<string> report)
    {
        input.Layout.RequireReal(input.Name);
        IEnumerable<Trace> Stacked()
        {
            (var stack, float[] samples, var notFinite) = (new RunningStack(input.Layout.Values), new float[input.Layout.Values], new TraceList());
            (long count, int fold, HeaderKey[] used) = (0, 0, []);
            foreach (MidpointGather gather in MidpointGathers.Of(input, keys))
            {
                List<Trace> live = [];
                foreach ((int index, Trace trace) in gather.Traces.Index().Where(entry => TraceConditions.Of(entry.Item.Header) == TraceCondition.Live))
                {
                    trace.CopyTo(samples);
                    TraceCondition condition = TraceConditions.Of(samples);
                    if (condition == TraceCondition.Live)
                    {
                        stack.Add(samples);
                        live.Add(trace);
                    }
                    else if (condition == TraceCondition.NotFinite)
                    {
                        notFinite.Add(gather.First + index + 1);
                    }
                }

                _ = live.Count > 0 && input.Layout.HasTraceStarts && input.Layout.Time.Step is not null ? MidpointGathers.CommonTime(live, input) : null;
                float[] sum = new float[samples.Length];
                stack.Finish(power, sum);
                (fold, used) = (Math.Max(fold, live.Count), gather.Keys);
                yield return new(HeaderOf(gather, live, ++count), sum);
            }

            input.Context.Warnings.AddRange(notFinite.Count > 0 ? [$"{input.Name}: NaN or infinity in {notFinite}; left out of the stack."] : []);
            report($"Stacked {Spelling.Count(count, "gather")}{(used.Length > 0 ? $" by {string.Join(',', used.AsEnumerable())}" : "")}, with a fold of up to {fold}.");
        }

        return input.With(Stacked()) with { Layout = LayoutOf(input, keys), Count = null };
    }

    /// <summary>The layout of one trace for each gather.</summary>
    public static TraceLayout LayoutOf(TraceStream input, HeaderKey[]? keys) => input.Layout.ForNewSamples() with
    {
        Space = input.HasHeaders || keys is not null ? [] : [.. input.Layout.Space.SkipLast(1)],
        Spacing = null,
        Segy = input.Layout.Segy?.WithEnsembleTraces(1),
    };

    /// <summary>The first live header, without what belongs to one shot. In a midpoint gather, source and receiver both move to the mean midpoint.</summary>
    public static TraceHeader HeaderOf(MidpointGather gather, List<Trace> live, long number)
    {
        List<Trace> members = live.Count > 0 ? live : gather.Traces;
        TraceHeader header = members[0].Header.Copy();
        (header[HeaderKeys.Tracl], header[HeaderKeys.Tracr], header[HeaderKeys.Nhs]) = (number, number, Math.Min(short.MaxValue, live.Count));
        if (gather.Keys.Length == 0)
        {
            header[HeaderKeys.Cdp] = gather.Place.Position;
        }

        if (gather.Keys.All(key => key == HeaderKeys.Cdp || key == HeaderKeys.Iline || key == HeaderKeys.Xline))
        {
            Point[] midpoints = [.. members.Select(trace => trace.Header.Midpoint())];
            double unit = Math.Min(0.1, header.Resolution(HeaderKeys.Sx));
            header[HeaderKeys.Sx] = header[HeaderKeys.Gx] = Math.Round(midpoints.Average(point => point.X) / unit) * unit;
            header[HeaderKeys.Sy] = header[HeaderKeys.Gy] = Math.Round(midpoints.Average(point => point.Y) / unit) * unit;
            header[HeaderKeys.Offset] = header[HeaderKeys.Fldr] = header[HeaderKeys.Tracf] = header[HeaderKeys.Ep] = header[HeaderKeys.Cdpt] = 0;
        }

        return header;
    }
}
