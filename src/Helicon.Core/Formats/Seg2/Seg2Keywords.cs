using System.Globalization;
using Helicon.Data;
using Helicon.Formats.Storage;

namespace Helicon.Formats.Seg2;

/// <summary>The meaning of SEG-2's keywords. One that a trace lacks may stand in the file's own block.</summary>
internal sealed class Seg2Keywords(Dictionary<string, string> common, Dictionary<string, string>[] traces, ByteSource source)
{
    public Axis Time(int samples, Findings findings)
    {
        double[] Distinct(string keyword) => [.. Enumerable.Range(0, traces.Length).SelectMany(trace => Numbers(trace, keyword).Take(1)).Distinct()];
        double[] intervals = Distinct("SAMPLE_INTERVAL"), factors = Distinct("DESCALING_FACTOR");
        if (intervals is not [> 0])
        {
            findings.Warn("the traces do not give one SAMPLE_INTERVAL; a step that needs it will ask for --dt.");
        }

        if (factors.Length > 1)
        {
            findings.Warn($"DESCALING_FACTOR runs from {factors.Min()} to {factors.Max()}; samples are read as stored, and each factor is kept in the header words tdcm and tdce.");
        }

        return new(samples, intervals is [> 0] ? intervals[0] : null, Numbers(0, "DELAY").FirstOrDefault(), "Time", "s");
    }

    public TraceHeader Header(int trace, int samples)
    {
        var header = new TraceHeader();
        void Set(string key, double value, double limit = int.MaxValue) => header[HeaderKeys.Find(key)!] = Math.Abs(value) <= limit ? value : 0;
        double First(string keyword, double otherwise = 0) => Numbers(trace, keyword).FirstOrDefault(otherwise);
        double[] shot = [.. Numbers(trace, "SOURCE_LOCATION"), 0, 0, 0], receiver = [.. Numbers(trace, "RECEIVER_LOCATION"), 0, 0, 0];
        Set("tracl", trace + 1);
        Set("tracr", trace + 1);
        Set("fldr", First("SHOT_SEQUENCE_NUMBER", 1));
        Set("tracf", First("CHANNEL_NUMBER", trace + 1));
        Set("cdp", First("CDP_NUMBER"));
        Set("trid", Text(trace, "TRACE_TYPE")?.ToUpperInvariant() switch { "DEAD" => 2, "UPHOLE" => 5, _ => 1 });
        Set("nvs", First("STACK"), short.MaxValue);
        Set("scalco", 1);
        Set("scalel", 1);
        foreach ((string key, double value) in "sx sy selev gx gy gelev".Split(' ').Zip([.. shot[..3], .. receiver[..3]]))
        {
            Set(key, value);
        }

        Set("offset", Math.CopySign(double.Hypot(receiver[0] - shot[0], receiver[1] - shot[1]), receiver[0] - shot[0]));
        Set("delrt", 1000 * First("DELAY"), short.MaxValue);
        Set("ns", samples, ushort.MaxValue);
        Set("dt", Math.Abs(1e6 * First("SAMPLE_INTERVAL")), ushort.MaxValue);
        if (First("DESCALING_FACTOR") is > 1e-300 and double factor)
        {
            double exponent = Math.Floor(Math.Log10(factor)) - 7;
            Set("tdcm", factor / Math.Pow(10, exponent));
            Set("tdce", exponent);
        }

        // Dates come in every spelling, and none is worth refusing a file for.
        if (DateTime.TryParseExact($"{Text(trace, "ACQUISITION_DATE")} {Text(trace, "ACQUISITION_TIME")}",
            ["d/MMM/yyyy H:m:s", "d/M/yyyy H:m:s"], CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime when))
        {
            foreach ((string key, int value) in "year day hour minute sec".Split(' ').Zip([when.Year, when.DayOfYear, when.Hour, when.Minute, when.Second]))
            {
                Set(key, value);
            }
        }

        return header;
    }

    private string? Text(int trace, string keyword) => traces[trace].GetValueOrDefault(keyword) ?? common.GetValueOrDefault(keyword);

    private IEnumerable<double> Numbers(int trace, string keyword)
    {
        string[] words = Text(trace, keyword)?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        foreach (string word in words)
        {
            // Instruments set to a European locale write decimal commas.
            if (Spelling.Number(word.TrimEnd(',').Replace(',', '.')) is { } value)
            {
                yield return value;
            }
            else if (keyword is "SAMPLE_INTERVAL" or "DELAY" && word == words[0])
            {
                throw source.Error($"{keyword} of trace {trace + 1} is {Spelling.Quote(word)}, which is not a number.");
            }
            else
            {
                yield break;
            }
        }
    }
}
