using Helicon.Data;
using Helicon.Flows.Migrating;
using Helicon.Formats;
using Helicon.Imaging;
using Helicon.Moveout;

namespace Helicon.Flows.Steps.Images;

internal static class MigrateStep
{
    public static readonly Setting<MigrationMethod?> Method = Setting.Choice<MigrationMethod>("method",
        "Those from split-step on work in depth only. Default: for shots, or a stack under picks that vary along it, kirchhoff; under one function, phase-shift; under a grid, ffd.");

    private static readonly Setting<bool?> Data = Setting.Choice("data", "What the input holds. Default: from its headers.", ("stack", false), ("prestack", true));
    public static readonly Setting<Axis> To = Setting.Range("to",
        "The depths of the image, from 0; with --inverse, the times of the data from an image in depth. Default: those of a grid of velocities; or else time, if the method allows it.");

    public static readonly Setting<Axis> X = Setting.Range("x", "Prestack: the image's places along x, or along a line. Default: those of a grid of velocities, or else the midpoints'.");
    public static readonly Setting<Axis> Y = Setting.Range("y", "Prestack, 3-D: the image's places along y. Default: likewise.");
    public static readonly Setting<double?> Highest = Setting.Positive("max-frequency", "HZ", "The highest frequency to migrate. Default: the data's, or what the depth step can hold.");
    private static readonly Setting<double?> MaxDip = Setting.Positive("max-dip", "DEGREES", "kirchhoff: the angle from the vertical by which the operator has faded out. Default: 80.");
    public static readonly Setting<double?> Aperture = Setting.Positive("aperture", "DISTANCE",
        "How far to either side a trace or a shot is migrated. Default: no limit for kirchhoff, and half the depth for a shot.");

    private static readonly Setting<int?> References =
        Setting.Integer("references", "references, ffd-interpolated: the reference velocities at each depth. Default: 2 to 8, by their range.", least: 2);
    private static readonly Setting AllPass = new("all-pass", null, "ffd, ffd-interpolated: make the correction by Biondi's all-pass factorization.");
    private static readonly Setting TwoPass = new("two-pass", null, "Migrate a stacked cube in time along its lines, and then across them.");
    public static readonly Setting<Axis> Offsets = Setting.Range("offsets", "Prestack kirchhoff: keep gathers of these offsets, each with the traces nearest to it. Default: stack them.");
    public static readonly Setting<Axis> Angles =
        Setting.Range("angles", "Prestack wave equation: keep gathers of these reflection angles in degrees, which go in offset. Default: stack them.");
    private static readonly Setting Sinking = new("survey-sinking", null, "Continue sources and receivers together, as 3-D always does. Default: shot by shot.");
    public static readonly Setting LineSource = new("line-source", null, "The shots come from a 2-D model, whose waves lag by 45 degrees.");
    private static readonly Setting<PassiveTarget?> Passive = Setting.Choice<PassiveTarget>("passive", "The input is correlograms, from which to image this.");
    private static readonly Setting<int?> Iterations = Setting.Integer("iterations", "Conjugate-gradient iterations of least-squares migration, each the cost of two. Default: none.");
    private static readonly Setting<double?> Smoothing =
        Setting.NotNegative("angle-smoothing", "DEGREES", "With --iterations and --angles, how far steering filters carry events along angle. Default: 20.");
    private static readonly Setting Inverse = TraceSettings.Inverse with { Help = "Model a stack from an image: the adjoint of migration." };

    public static Step Step { get; } = new(
        "migrate",
        "Migrate a stack or shots, in 2-D or 3-D, in time or depth.",
        "A stack keeps its headers. A prestack image gets new ones, with its places in cdpx and cdpy. Sources and receivers are taken to lie at depth zero. "
        + "Velocities and distances share one unit of length. SU and RSF keep a depth axis as such.",
        "stack.sgy image.sgy --velocity picks.csv",
        [Operand.Input, Operand.Output],
        [
            Method, .. MigrationVelocity.All, To, Data, X, Y, Highest, MaxDip, Aperture, References, AllPass, TwoPass, Offsets, Angles, Sinking, LineSource, Passive, Iterations, Smoothing,
            Inverse, .. CommonSettings.ForInput, .. CommonSettings.ForOutput,
        ],
        Run)
    { Role = FlowRole.Rewrites, Shares = true, Required = [MigrationVelocity.Velocity], Check = Check };

    private static void Check(Invocation run)
    {
        run.Need(MigrationVelocity.Velocity, "2000");
        run.Refuse("needs --iterations and --angles", run.Has(Iterations) && run.Has(Angles) ? [] : [Smoothing]);
        run.Refuse("does not go with --inverse", run.Has(Inverse) ? [Iterations, Data] : []);
        CheckTo(run);
    }

    public static void CheckTo(Invocation run) =>
        _ = run.Get(To) is null or { Origin: 0, Length: > 1 } ? 0 : throw new ArgumentException("--to must start at 0, and have two values or more.");

    private static void Run(Invocation run)
    {
        (TraceReader file, var velocities, double[]? spacing) = (PanelSteps.OpenInput(run), MigrationVelocity.Read(run), CommonSettings.Reading(run).Spacing?.ToArray());
        _ = file.Layout.Time.Unit is "s" || run.Has(Inverse) || file.Layout.Time.Label != "Depth" ? 0
            : throw new SeismicDataException($"{file.Name} is in depth already, and migration takes times.");
        bool isPrestack = !run.Has(Inverse) && (run.Get(Data) ?? (run.Has(Passive) || ShotInput.Resembles(file)));
        run.Refuse("is for prestack data, and this is taken as a stack; --data overrides that", isPrestack ? [] : [X, Y, Offsets, Angles, Sinking, LineSource, Passive]);
        MigrationInput input = isPrestack ? Shots(run, file, velocities.Model, spacing) : new StackInput(file, spacing);
        VelocityField? field = velocities.Functions is null ? null
            : SeismicDataException.In(run.Get(MigrationVelocity.Velocity)!, () => velocities.Functions(file.Layout.Time.Timed()).To(VelocityKind.Interval));
        MigrationMethod method = run.Get(Method) ?? Usual(run, input, field);
        RefuseUnused(run, method, isPrestack);

        double[] speeds = velocities.Model is { } model ? [.. model.Samples.Where((_, index) => index % 7 == 0).Select(speed => (double)speed)]
            : [.. field!.Functions.SelectMany(entry => entry.Function.Velocities)];
        (double usual, (double mean, double highest)) = (Numerics.Curves.Median(speeds), input.Frequencies());
        bool needsDepth = velocities.Model is not null || method >= MigrationMethod.SplitStep || (isPrestack && method != MigrationMethod.Kirchhoff);
        (Axis time, Axis vertical) = run.Has(Inverse) ? Modelled(run, input.Time, needsDepth)
            : (input.Time, run.Get(To) is { } depths ? InDepth(depths) : velocities.Model?.Axes[^1] is { } own ? FromZero(own)
                : needsDepth ? Depths(field!, input.Time, run.Get(Highest) ?? highest) : FromZero(input.Time));
        MigrationVelocity.RequirePlausible(usual, run.Has(Inverse) && vertical.Unit != "s" ? mean * usual / 2 : mean, input.Space[^1].Interval);

        // The band fades over its last tenth, so it reaches a little past the data's.
        double most = run.Get(Highest) ?? Math.Min(run.Has(Inverse) ? time.Nyquist : Math.Min(highest / 0.9, time.Nyquist),
            vertical.Unit == "s" ? double.MaxValue : usual / (4 * vertical.Interval));
        bool isLayered = !isPrestack && !run.Has(TwoPass) && field?.Functions.Count == 1 && method is MigrationMethod.Stolt or MigrationMethod.PhaseShift;
        Grid grid = velocities.Model is null ? ImageVelocities.From(field!, input, vertical, isLayered) : ImageVelocities.From(velocities.Model, input, vertical);
        var options = new MigrationOptions
        {
            Method = method,
            HighestFrequency = most,
            MaxDip = run.Get(MaxDip) ?? new MigrationOptions().MaxDip,
            Aperture = run.Get(Aperture),
            References = run.Get(References),
            AllPass = run.Has(AllPass),
            TwoPass = run.Has(TwoPass),
            Offsets = run.Get(Offsets),
            Angles = run.Get(Angles),
            SurveySinking = run.Has(Sinking),
            LineSource = run.Has(LineSource),
            Passive = run.Get(Passive),
            Threads = run.Threads,
        };
        Migration migration = input is ShotInput shots ? Migration.Prestack(grid, time, shots.Shots, options)
            : isLayered ? Migration.Layered(grid, input.Space, time, options) : Migration.PostStack(grid, time, options);
        run.Warn([.. input.Warnings, .. migration.Warnings]);
        run.Warn(field is not null && !field.Covers(input.Midpoint(0)) && !Enumerable.Range(0, input.Columns).Any(column => field.Covers(input.Midpoint(column)))
            ? [$"{file.Name}: no trace has a {string.Join(" or ", field.Keys)} among those of the velocities, so the nearest function serves for all."] : []);
        (string name, string domain) = (Setting.Hyphenated($"{method}"), vertical.Unit == "s" ? "time" : "depth");
        run.Lines.Add($"Taken as {input.Description}.");
        run.Lines.Add($"{(run.Has(Inverse) ? "Modelled from" : "Migrated in")} {domain} by {name}, up to {most:G3} Hz, with interval velocities of {speeds.Min():G5} to {speeds.Max():G5}. The image is {migration.ModelShape}.");
        (run.Result["method"], run.Result["domain"], run.Result["prestack"], run.Result["maxFrequency"]) = (name, domain, isPrestack, most);
        Grid result = Apply(run, migration, input);
        if (run.Job.Crew.Leads)
        {
            (TraceLayout layout, IEnumerable<Trace> traces) = input.Output(result);
            run.Wrote(TraceCopying.Write(traces, run.Target(run.Paths[1]), layout, CommonSettings.Writing(run), run.Cancellation, run.Job.Partials));
        }
    }

    private static Grid Apply(Invocation run, Migration migration, MigrationInput input)
    {
        Grid Whole() => input.Data.Picked([.. Enumerable.Range(0, input.Data.Space.Count)], input.Data.Space);
        if (run.Get(Iterations) is not { } iterations)
        {
            return run.Has(Inverse) ? migration.Model(Whole(), run.Job.Crew, run.Progress) : migration.Migrate(input.Data, run.Job.Crew, run.Progress);
        }

        (Grid image, double misfit) = migration.Invert(Whole(), iterations, run.Get(Smoothing) ?? Migration.UsualSmoothing, run.Job.Crew, run.Progress);
        run.Lines.Add($"After {Spelling.Count(iterations, "iteration")}, {misfit:0.0%} of the data's energy is unexplained.");
        run.Result["misfit"] = misfit;
        return image;
    }

    public static ShotInput Shots(Invocation run, TraceReader file, Grid? model, double[]? spacing)
    {
        var input = new ShotInput(file, spacing, run.Has(Y) ? 2 : model?.Shape.Rank - 1) { KeepsStart = run.Has(Passive) };
        Axis x = run.Get(X) ?? model?.Axes[^2] ?? input.Covering(isY: false, spacing?[^1]);
        return input.Onto(input.IsLine ? [x with { Label = "x" }] : [(run.Get(Y) ?? model?.Axes[0] ?? input.Covering(isY: true, spacing?[0])) with { Label = "y" }, x with { Label = "x" }]);
    }

    private static MigrationMethod Usual(Invocation run, MigrationInput input, VelocityField? field) =>
        run.Has(Sinking) || (run.Has(Angles) && input.Space.Length == 2) || run.Has(References) && !run.Has(AllPass) ? MigrationMethod.References
        : run.Has(Angles) || run.Has(AllPass) ? MigrationMethod.Ffd
        : input is ShotInput || run.Has(MaxDip) || run.Has(Aperture) || field?.Functions.Count > 1 ? MigrationMethod.Kirchhoff
        : field is null ? MigrationMethod.Ffd : MigrationMethod.PhaseShift;

    private static void RefuseUnused(Invocation run, MigrationMethod method, bool isPrestack)
    {
        bool sums = method == MigrationMethod.Kirchhoff;
        run.Refuse($"does not apply to --method {Setting.Hyphenated($"{method}")} here",
        [
            .. sums ? Array.Empty<Setting>() : [MaxDip], .. sums || (isPrestack && !run.Has(Sinking)) ? Array.Empty<Setting>() : [Aperture],
            .. method is MigrationMethod.References or MigrationMethod.FfdInterpolated ? Array.Empty<Setting>() : [References],
        ]);
    }

    /// <summary>The data's times and the image's axis, where the input is the image.</summary>
    private static (Axis Time, Axis Vertical) Modelled(Invocation run, Axis image, bool needsDepth) => run.Get(To) is { } times ? (times.Timed(), InDepth(image))
        : needsDepth || image.Label == "Depth" ? throw new ArgumentException("The image is in depth, so give the data's times, as in --to 0:4:0.004.") : (image, image);

    /// <summary>The axis with the same step and end that starts at the surface.</summary>
    public static Axis FromZero(Axis axis) => axis with { Origin = 0, Length = (int)((axis.Last / axis.Interval) + 1e-3) + 1 };

    public static Axis InDepth(Axis axis) => axis with { Label = "Depth", Unit = "" };

    /// <summary>All that the record reaches, with four samples to the shortest wave.</summary>
    public static Axis Depths(VelocityField field, Axis time, double highest) => InDepth(DepthConversion.Reaching(
        field.Functions.Max(entry => entry.Function.Depths([time.Last])[0]),
        DepthConversion.RoundedDown(field.Functions.Min(entry => entry.Function.Velocities.Min()) / (4 * highest / 0.9))));
}
