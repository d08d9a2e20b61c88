using System.Numerics;
using Helicon.Data;
using Helicon.Modeling.Rays;

namespace Helicon.Modeling;

/// <summary>What a survey must have to record one scattering angle at one depth, at zero offset.</summary>
/// <param name="Aperture">The distance from the target at which the ray comes up.</param>
/// <param name="RecordLength">Its two-way time.</param>
/// <param name="Spacing">The widest distance between midpoints that does not alias it.</param>
public sealed record SurveyNeeds(double Aperture, double RecordLength, double Spacing);

/// <summary>The widest scattering angles, in degrees, that each limit of a survey lets through. Beyond 90, rays have turned.</summary>
/// <param name="Aperture">Set by the distance to the end of the line.</param>
/// <param name="RecordLength">Set by the last time.</param>
/// <param name="Spacing">Set by aliasing.</param>
public sealed record AngleLimits(double Aperture, double RecordLength, double Spacing)
{
    /// <summary>The least of the three.</summary>
    public double Least => Math.Min(Aperture, Math.Min(RecordLength, Spacing));
}

/// <summary>The limits of what a survey can resolve, where velocity is constant or grows steadily with depth (Margrave, chapters 3, 9 and 10).</summary>
public sealed class Resolution
{
    private readonly double _velocity, _gradient, _frequency;

    /// <summary>Takes the velocity at the surface, the highest frequency in Hz, and the growth of velocity with depth in 1/s.</summary>
    public Resolution(double velocity, double frequency, double gradient = 0) => (_velocity, _frequency, _gradient) = velocity > 0 && frequency > 0 && gradient >= 0
        ? (velocity, frequency, gradient)
        : throw new ArgumentException("The velocity and the frequency must be above zero, and the gradient not below.");

    /// <summary>The amplitude that a line of evenly spaced elements passes at a wavenumber, in cycles per unit of length; 1 at zero.</summary>
    public static double ArrayResponse(IReadOnlyList<double> weights, double spacing, double wavenumber) =>
        weights.Select((weight, k) => Complex.FromPolarCoordinates(weight, Math.Tau * wavenumber * spacing * k)).Aggregate(Complex.Add).Magnitude / Math.Abs(weights.Sum());

    /// <summary>The frequency above which an event of some apparent velocity is aliased.</summary>
    public static double AliasingFrequency(double apparentVelocity, double spacing) => Math.Abs(apparentVelocity) / (2 * spacing);

    /// <summary>The wavelength at a depth. A quarter of it is the thinnest bed that is resolved, and a half the Fresnel zone after migration.</summary>
    public double Wavelength(double depth) => Speed(depth) / _frequency;

    /// <summary>The diameter of the disc from which echoes come back within half a period of the first.</summary>
    public double FresnelZone(double depth)
    {
        // Wavefronts are spheres, so the straight distance to a point follows from its time.
        double time = LayeredEarth.Cross(0, depth, _velocity, Speed(depth)).Time + (0.25 / _frequency);
        double distance = _gradient * time < 1e-6 ? _velocity * time : 2 * Math.Sqrt(_velocity * Speed(depth)) * Math.Sinh(_gradient * time / 2) / _gradient;
        return 2 * Math.Sqrt((distance * distance) - (depth * depth));
    }

    /// <summary>What it takes to record a dip, or a scattering angle, in degrees. More than a survey can give is infinity.</summary>
    public SurveyNeeds Needs(double depth, double degrees)
    {
        (double speed, (double sin, double cos)) =
            (Speed(depth), degrees is >= 0 and < 180 ? double.SinCosPi(degrees / 180) : throw new ArgumentException("The angle must be from 0 to under 180 degrees."));
        (double offset, double time) = cos > 0 || _gradient > 0 ? LayeredEarth.Cross(sin / speed, depth, _velocity, speed) : (double.PositiveInfinity, double.PositiveInfinity);
        (double further, double longer) = cos < 0 && _gradient > 0 ? LayeredEarth.Cross(sin / speed, ((speed / sin) - speed) / _gradient, speed, speed / sin) : default;
        return new(offset + (2 * further), 2 * (time + (2 * longer)), speed / (4 * _frequency * (cos < 0 ? 1 : sin)));
    }

    /// <summary>The angles that a survey records at a depth. Any of its limits may be infinity, and the spacing zero.</summary>
    public AngleLimits Limits(double depth, double aperture, double recordLength, double spacing)
    {
        double Widest(Func<SurveyNeeds, bool> isMet)
        {
            (double low, double high) = (0, _gradient > 0 ? 180 : 90);
            while (high - low > 1e-9)
            {
                (low, high) = isMet(Needs(depth, (low + high) / 2)) ? ((low + high) / 2, high) : (low, (low + high) / 2);
            }

            return Math.Round(low, 6);
        }

        return new(Widest(needs => needs.Aperture <= aperture), Widest(needs => needs.RecordLength <= recordLength), Widest(needs => needs.Spacing >= spacing));
    }

    /// <summary>The smallest width that migration resolves from angles up to some degrees: half the shortest horizontal wavelength, v / (4 f sin θ).</summary>
    public double Lateral(double depth, double degrees) => Needs(depth, Math.Min(90, degrees)).Spacing;

    /// <summary>Draws the limits and the widths, down to a depth.</summary>
    public Chart Draw(double deepest, double aperture, double recordLength, double spacing)
    {
        double[] depths = [.. Enumerable.Range(1, 200).Select(k => deepest * k / 200)];
        AngleLimits[] limits = Array.ConvertAll(depths, depth => Limits(depth, aperture, recordLength, spacing));
        Curve Line(string name, Func<double, AngleLimits, double> value) => new(name, [.. depths.Zip(limits, value)], depths);
        (bool IsGiven, Curve Curve)[] angles =
        [
            (double.IsFinite(aperture), Line("Aperture", (_, at) => at.Aperture)),
            (double.IsFinite(recordLength), Line("Record length", (_, at) => at.RecordLength)),
            (spacing > 0, Line("Aliasing", (_, at) => at.Spacing)),
        ];
        Curve[] widths =
        [
            Line("Fresnel zone", (depth, _) => FresnelZone(depth)),
            Line("Width after migration", (depth, at) => Lateral(depth, at.Least) is var width && width < FresnelZone(deepest) ? width : double.NaN),
            Line("Thinnest bed", (depth, _) => Wavelength(depth) / 4),
        ];
        ChartPanel[] panels =
        [
            new("Widest scattering angle (degrees)", "Depth") { Range = (deepest, 0), Curves = [.. angles.Where(limit => limit.IsGiven).Select(limit => limit.Curve)] },
            new("Size", "Depth") { Range = (deepest, 0), Curves = widths },
        ];
        return new($"v = {_velocity:G6}{(_gradient > 0 ? $" + {_gradient:G4} z" : "")}, at {_frequency:G4} Hz", [.. panels.Where(panel => panel.Curves.Count > 0)]);
    }

    private double Speed(double depth) => depth > 0 ? _velocity + (_gradient * depth) : throw new ArgumentException("The depth must be above zero.", nameof(depth));
}
