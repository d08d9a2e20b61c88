using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>
/// Makes primaries from surface multiples (Curry, 2008, chapter 4). A multiple at one receiver, correlated with its primary at another,
/// leaves the time of a reflection from the second to the first; summed over shots, the other products cancel. The result has any
/// offset, even zero. Its wavelet is squared and it has false events, but its slopes are right.
/// </summary>
public static class PseudoPrimaries
{
    /// <summary>Returns a shot at each source of a line, with receivers at the data's interval from zero offset outwards.</summary>
    /// <param name="line">Shots by offsets by time. Offsets grow evenly from the first, and sources move evenly towards positive offsets, or with a negative step away from them.</param>
    /// <param name="channels">The number of offsets to make.</param>
    /// <param name="threads">The most threads to use; 0 is one for each processor.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Grid Of(Grid line, int channels, int threads = 0, CancellationToken cancellation = default)
    {
        (int gap, Axis offsets) = (NearOffsets.Gap(line), line.Axes[1]);
        (Grid scaled, int shots, int recorded, var workers) = (line.Copy(), line.Shape[0], offsets.Length, new Workers(threads, cancellation));
        (float scale, double advance) = (scaled.Normalize(), (line.Axes[0].Step ?? 0) / offsets.Interval);
        var spectra = new TraceSpectra(scaled, workers);
        var result = new Grid([line.Axes[0], offsets with { Length = channels, Origin = 0 }, line.Axes[2]], new float[new Shape(shots, channels, line.Shape.Samples).Count]);
        Complex32[] sign = [.. Enumerable.Repeat(new Complex32(-scale, 0), spectra.Frequencies)];
        workers.For(shots, () => new Pair[channels * spectra.Groups], (shot, sums) =>
        {
            // The trace at a signed offset of a source that lies some intervals from this shot. Behind a source, it is the reciprocal; at the
            // end of the line, the nearest shot stands in.
            Pair[]? Recorded(int source, int offset) => Math.Abs(offset) - gap is >= 0 and int channel && channel < recorded
                ? spectra[((advance == 0 ? shot : (int)Math.Clamp(Math.Round(shot + ((source + Math.Min(0, offset)) / advance)), 0, shots - 1)) * recorded) + channel]
                : null;
            Array.Clear(sums);
            for (int reach = gap + recorded, near = -reach / 2; near < reach; near++)
            {
                for (int channel = 0; channel < channels; channel++)
                {
                    if (Recorded(-near, near) is { } primary && Recorded(-near, near + channel) is { } multiple)
                    {
                        float fade = (float)(1 - Curves.Ramp(Math.Max(near + channel, -2 * near), 0.4 * reach, reach));
                        TraceSpectra.AddCorrelation(multiple, primary, fade, sums.AsSpan(channel * spectra.Groups, spectra.Groups));
                    }
                }
            }

            spectra.ToTime(sums, sign, result.Samples.AsSpan(shot * channels * line.Shape.Samples, channels * line.Shape.Samples));
        });
        return result;
    }
}
