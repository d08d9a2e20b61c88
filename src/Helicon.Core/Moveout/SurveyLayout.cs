using Helicon.Data;

namespace Helicon.Moveout;

/// <summary>Evenly spaced stations along x.</summary>
/// <param name="First">The position of the first.</param>
/// <param name="Step">The distance to the next, which may be negative.</param>
public sealed record StationRow(double First, double Step);

/// <summary>A regular pattern of shots and receivers, for records whose headers lack coordinates. Parts left null keep what the headers have.</summary>
public sealed record SurveyLayout
{
    /// <summary>The shots.</summary>
    public StationRow? Shots { get; init; }

    /// <summary>For 3-D, the number of shots in a line, and the step in y to the next line.</summary>
    public (int Count, double Step)? ShotLines { get; init; }

    /// <summary>The channels of a shot: their offsets from it along x, or with <see cref="IsFixed"/> their positions.</summary>
    public StationRow? Channels { get; init; }

    /// <summary>For 3-D, the number of channels in a cable or a receiver line, the y of the first cable and the step to the next.</summary>
    public (int Count, double First, double Step)? Cables { get; init; }

    /// <summary>Whether the receivers stay where they are for all shots.</summary>
    public bool IsFixed { get; init; }

    /// <summary>Sets sx, sy, gx and gy for a shot and a channel, counted from 0; and offset, which is negative where the receiver lies behind along x.</summary>
    public void Assign(TraceHeader header, long shot, long channel)
    {
        void Set(HeaderKey key, double value) => header[key] = Math.Round(value, 3);
        if (Shots is not null)
        {
            (long line, long place) = Math.DivRem(shot, ShotLines?.Count ?? long.MaxValue);
            Set(HeaderKeys.Sx, Shots.First + (place * Shots.Step));
            Set(HeaderKeys.Sy, line * ShotLines?.Step ?? 0);
        }

        if (Channels is not null)
        {
            (long cable, long place) = Math.DivRem(channel, Cables?.Count ?? long.MaxValue);
            Set(HeaderKeys.Gx, (IsFixed ? 0 : header[HeaderKeys.Sx]) + Channels.First + (place * Channels.Step));
            Set(HeaderKeys.Gy, (IsFixed ? 0 : header[HeaderKeys.Sy]) + (Cables?.First + (cable * Cables?.Step) ?? 0));
        }

        Numerics.Point reach = header.Receiver() - header.Source();
        header[HeaderKeys.Offset] = (reach.X != 0 ? reach.X : reach.Y) < 0 ? -reach.Length : reach.Length;
    }
}
