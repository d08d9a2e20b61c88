using Helicon.Data;
using Helicon.Formats.Storage;

namespace Helicon.Formats.Segy;

/// <summary>Settles the time axis of a SEG-Y or SU file from headers that may disagree.</summary>
internal static class Sampling
{
    /// <param name="samples">The length of a trace.</param>
    /// <param name="fileInterval">The binary header's interval in microseconds, or 0.</param>
    /// <param name="headers">Some trace headers, starting with the first.</param>
    /// <param name="options">The user's overrides.</param>
    /// <param name="findings">Receives the reasons and warnings.</param>
    public static Axis Resolve(int samples, double fileInterval, IReadOnlyList<TraceHeader> headers, ReadOptions options, Findings findings)
    {
        double[] inTraces = [.. headers.Select(header => header[HeaderKeys.Dt]).Where(interval => interval > 0 && double.IsFinite(interval)).Distinct()];

        // The 2-byte word can only round an interval that the binary header has exactly.
        double[] intervals = fileInterval > 0 ? [fileInterval, .. inTraces.Where(interval => Math.Abs(interval - fileInterval) >= 1)] : inTraces;
        if (options.Interval is not null)
        {
            findings.Explain($"interval {options.Interval} s: as --dt says");
        }
        else if (intervals is [double only])
        {
            findings.Explain($"interval {only / 1e6} s: from the {(fileInterval > 0 ? "binary header" : "trace headers")}");
        }
        else if (intervals.Length == 0)
        {
            findings.Warn("the headers give no sample interval; a step that needs it will ask for --dt.");
        }
        else
        {
            string binary = fileInterval > 0 ? $"{fileInterval} in the binary header, " : "";
            findings.Warn($"the headers give different sample intervals, in microseconds: {binary}{string.Join(" and ", inTraces.Take(3))} in the traces. A step that needs it will ask for --dt.");
        }

        foreach (HeaderKey scalar in new[] { HeaderKeys.Scalco, HeaderKeys.Find("scalel")! })
        {
            if (headers.FirstOrDefault(header => !TraceHeader.IsLegalScalar(header[scalar])) is { } odd)
            {
                findings.Warn($"{scalar} is {odd[scalar]}, which is not 1, 10, 100, 1000 or 10000 in size; it is applied as it stands, so check the scaled words.");
            }
        }

        return new(samples, intervals is [double interval] ? interval / 1e6 : null, headers.Count > 0 ? headers[0].Start : 0, "Time", "s");
    }
}
