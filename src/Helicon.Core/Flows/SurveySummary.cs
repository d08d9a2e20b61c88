using Helicon.Data;
using Helicon.Formats;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Flows;

/// <summary>What a pass through every header and sample of a file finds.</summary>
public sealed class SurveySummary
{
    private const int TracesPerJob = 4096;
    private readonly Tally _tally;

    private SurveySummary(Tally tally, SurveyGeometry geometry) => (_tally, Geometry) = (tally, geometry);

    /// <summary>The likely arrangement of the traces.</summary>
    public SurveyGeometry Geometry { get; }

    /// <summary>The traces that are flagged as dead or hold only zeros.</summary>
    public long Dead => Traces(TraceCondition.Flagged).Count + Traces(TraceCondition.Zero).Count;

    /// <summary>The traces that hold NaN or infinity.</summary>
    public long NotFinite => Traces(TraceCondition.NotFinite).Count;

    /// <summary>The largest magnitude in the live traces.</summary>
    public double Peak => _tally.Peak;

    /// <summary>The root mean square of the live traces.</summary>
    public double Rms => _tally.LiveValues == 0 ? 0 : Math.Sqrt(_tally.Energy / _tally.LiveValues);

    /// <summary>The least and greatest value of each standard key that is not zero throughout.</summary>
    public IReadOnlyList<(HeaderKey Key, double Least, double Most)> HeaderRanges => [.. _tally.Ranges.Ranges.Where(range => range is not (_, 0, 0))];

    /// <summary>Reads the whole of a file, or of a pipe opened with <see cref="ReadOptions.RandomAccess"/>.</summary>
    public static SurveySummary Of(TraceReader input, int threads = 0, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        long count = input.Count ?? throw new ArgumentException("A summary reads its input twice; open a pipe with ReadOptions.RandomAccess.", nameof(input));
        int jobs = (int)((count + TracesPerJob - 1) / TracesPerJob), done = 0;
        var total = new Tally();
        foreach (Tally part in new Workers(threads, cancellation).InOrder(Enumerable.Range(0, jobs), job =>
            Scan(input, (long)job * TracesPerJob, Math.Min(TracesPerJob, count - ((long)job * TracesPerJob)))))
        {
            total.Add(part);
            progress?.Report(++done / (double)jobs);
        }

        SurveyGeometry geometry = input.Format.StoresHeaders()
            ? SurveyGeometry.Detect(input.ReadHeaders())
            : new(input.Layout.Space.Count > 1 ? SurveyKind.Cube : SurveyKind.Section, [], "the file has its own axes");
        return new(total, geometry);
    }

    internal TraceList Traces(TraceCondition condition) => _tally.Conditions[(int)condition];

    private static Tally Scan(TraceReader input, long first, long count)
    {
        var tally = new Tally();
        float[] buffer = new float[input.Layout.Values];
        int size = input.Stored.Samples.Size();
        foreach ((long index, ArraySegment<byte> headerBytes, ArraySegment<byte> bytes) in input.Walk(first, count))
        {
            Span<float> samples = buffer.AsSpan(0, bytes.Count / size);
            SampleCodec.Decode(bytes, input.Stored.Samples, input.Stored.Order, samples);
            float peak = TraceConditions.Peak(samples);
            TraceCondition condition = TraceConditions.Of(peak);
            if (input.Format.StoresHeaders())
            {
                TraceHeader header = input.MakeHeader(index, headerBytes.ToArray());
                tally.Ranges.Add(header);
                condition = TraceConditions.Of(header) is not TraceCondition.Live and var flagged ? flagged : condition;
            }

            tally.Conditions[(int)condition].Add(index + 1);
            if (condition == TraceCondition.Live)
            {
                tally.Peak = Math.Max(tally.Peak, peak);
                tally.Energy += Sums.Energy(samples);
                tally.LiveValues += samples.Length;
            }
        }

        return tally;
    }

    private sealed class Tally
    {
        public TraceList[] Conditions { get; } = [.. Enum.GetValues<TraceCondition>().Select(_ => new TraceList())];

        public HeaderRanges Ranges { get; } = new();

        public float Peak { get; set; }

        public double Energy { get; set; }

        public long LiveValues { get; set; }

        public void Add(Tally later)
        {
            for (int condition = 0; condition < Conditions.Length; condition++)
            {
                Conditions[condition].Add(later.Conditions[condition]);
            }

            Ranges.Add(later.Ranges);
            (Peak, Energy, LiveValues) = (Math.Max(Peak, later.Peak), Energy + later.Energy, LiveValues + later.LiveValues);
        }
    }
}
