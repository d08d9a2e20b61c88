using Helicon.Data;
using Helicon.Modeling;

namespace Helicon.Flows.Steps.Models;

internal static class ResolutionStep
{
    private static readonly Setting<double?> Velocity = Setting.Positive("velocity", "SPEED", "The velocity at the surface.");
    private static readonly Setting<double?> Gradient = Setting.NotNegative("gradient", "X", "Its growth with depth, in 1/s. Default: 0.");
    private static readonly Setting<double?> Frequency = Setting.Positive("frequency", "HZ", "The highest frequency of the signal.");
    private static readonly Setting<double?> Depth = Setting.Positive("depth", "DISTANCE", "The depth of the target.");
    private static readonly Setting<double?> Dip = Setting.Positive("dip", "DEGREES", "Give what a survey needs to record this dip or scattering angle.");
    private static readonly Setting<double?> Aperture = Setting.Positive("aperture", "DISTANCE", "The distance from the target to the end of the line.");
    private static readonly Setting<double?> Duration = Setting.Positive("duration", "SECONDS", "The record length.");
    private static readonly Setting<double?> Spacing = Setting.Positive("dx", "DISTANCE", "The distance between midpoints.");
    private static readonly Setting<double[]> Elements = Setting.Numbers("array", "ELEMENTS,SPACING", "Give the response of a line of geophones or sources.", 2);
    private static readonly Setting<double?> Apparent =
        Setting.Positive("apparent-velocity", "SPEED", "The speed along the ground of an event, such as ground roll, to try against --dx and --array.");

    public static Step Step { get; } = new(
        "resolution",
        "Work out what a survey can resolve, and what it needs to record a dip.",
        "Gives the Fresnel zone, the widest scattering angles that aperture, record length and spacing let through, aliasing frequencies and array responses. "
            + "Rays are those of zero offset, in a velocity that is constant or grows steadily with depth.",
        "--velocity 4000 --frequency 60 --depth 3000 --aperture 5000 --duration 3 --dx 20 --picture limits.png",
        [],
        [Velocity, Gradient, Frequency, Depth, Dip, Aperture, Duration, Spacing, Elements, Apparent, CommonSettings.Picture],
        Run)
    { Required = [Velocity, Frequency, Depth] };

    private static void Run(Invocation run)
    {
        (double velocity, double frequency, double depth) = (run.Need(Velocity, "3000"), run.Need(Frequency, "60"), run.Need(Depth, "2000"));
        run.Refuse("needs --dx or --array", run.Has(Spacing) || run.Has(Elements) ? [] : [Apparent]);
        var survey = new Resolution(velocity, frequency, run.Get(Gradient) ?? 0);
        (double aperture, double duration, double spacing) = (run.Get(Aperture) ?? double.PositiveInfinity, run.Get(Duration) ?? double.PositiveInfinity, run.Get(Spacing) ?? 0);
        void Show(bool wanted, string key, string title, Func<double> value, string unit = "")
        {
            if (wanted)
            {
                run.Result[key] = JsonLists.Number(value());
                run.Lines.Add($"{title,-42}{(double.IsFinite(value()) ? $"{value():G5} {unit}".TrimEnd() : "out of reach")}");
            }
        }

        AngleLimits limits = survey.Limits(depth, aperture, duration, spacing);
        Show(true, "wavelength", "Wavelength at the target", () => survey.Wavelength(depth));
        Show(true, "vertical", "Thinnest bed resolved", () => survey.Wavelength(depth) / 4);
        Show(true, "fresnelZone", "Fresnel zone, across", () => survey.FresnelZone(depth));
        Show(true, "migratedFresnelZone", "The same after migration", () => survey.Wavelength(depth) / 2);
        Show(run.Has(Aperture), "apertureAngle", "Widest angle within the aperture", () => limits.Aperture, "degrees");
        Show(run.Has(Duration), "recordAngle", "Widest angle within the record", () => limits.RecordLength, "degrees");
        Show(run.Has(Spacing), "aliasingAngle", "Widest angle that is not aliased", () => limits.Spacing, "degrees");
        Show(true, "lateral", "Narrowest feature resolved", () => survey.Lateral(depth, limits.Least));
        SurveyNeeds needs = survey.Needs(depth, run.Get(Dip) ?? 90);
        Show(run.Has(Dip), "apertureNeeded", "Aperture needed for the dip", () => needs.Aperture);
        Show(run.Has(Dip), "recordNeeded", "Record length needed", () => needs.RecordLength, "s");
        Show(run.Has(Dip), "spacingNeeded", "Widest midpoint spacing", () => needs.Spacing);
        Show(run.Has(Spacing), "aliasingFrequency", $"{(run.Has(Dip) ? "The dip" : "A vertical dip")} is aliased above", () => frequency * needs.Spacing / spacing, "Hz");
        Show(run.Has(Spacing) && run.Has(Apparent), "eventAliasingFrequency", "The event is aliased above", () => Resolution.AliasingFrequency(run.Get(Apparent)!.Value, spacing), "Hz");
        (double[] weights, double apart) = run.Get(Elements) is [double count, double step]
            ? count is >= 1 and <= 10_000 && double.IsInteger(count) && step > 0 ? (Enumerable.Repeat(1.0, (int)count).ToArray(), step)
                : throw new ArgumentException("--array takes a count, and a spacing above zero.")
            : ([1], 0);
        double Passed(double wavenumber) => 20 * Math.Log10(Math.Max(1e-6, Resolution.ArrayResponse(weights, apart, wavenumber)));
        Show(run.Has(Elements), "arrayNotch", "The array's first notch, as a wavelength", () => weights.Length * apart);
        Show(run.Has(Elements) && run.Has(Dip), "arrayDip", "It passes the dip's reflection at", () => Passed(1 / (4 * needs.Spacing)), "dB");
        Show(run.Has(Elements) && run.Has(Apparent), "arrayEvent", "It passes the event at", () => Passed(frequency / run.Get(Apparent)!.Value), "dB");
        run.Draw(() =>
        {
            Chart chart = survey.Draw(2 * depth, aperture, duration, spacing);
            double[] wavenumbers = [.. Enumerable.Range(0, 601).Select(k => k / (500 * apart))];
            return !run.Has(Elements) ? chart
                : chart with { Panels = [.. chart.Panels, new("Wavenumber (cycles per unit)", "Array response (dB)") { Curves = [new("", wavenumbers, Array.ConvertAll(wavenumbers, Passed))], Range = (-50, 2) }] };
        });
    }
}
