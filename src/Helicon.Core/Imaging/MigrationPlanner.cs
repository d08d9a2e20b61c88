using Helicon.Data;
using Helicon.Imaging.Fourier;
using Helicon.Imaging.Kirchhoff;
using Helicon.Imaging.OneWay;
using Helicon.Inversion;
using Helicon.Modeling;
using Helicon.Numerics;

namespace Helicon.Imaging;

/// <summary>The parts of a migration: the data are Kernel · Before · image.</summary>
internal sealed record MigrationPlan(
    Axis[] Image, Axis[] Data, LinearOperator<float> Kernel, LinearOperator<float>? Before, MigrationOptions Options, Sharing Sharing, IReadOnlyList<string> Warnings);

/// <summary>Checks that the velocities, the data and the options go together, and builds the operator for them.</summary>
internal sealed class MigrationPlanner
{
    private readonly ImageVelocity _velocity;
    private readonly Axis _time;
    private readonly MigrationOptions _options;
    private readonly Sharing _sharing;
    private readonly List<string> _warnings = [];

    public MigrationPlanner(Grid velocity, Axis time, MigrationOptions options)
    {
        (_velocity, _time, _sharing) = (new(velocity), time.Timed(), new(new(new(options.Threads, default))));
        _options = options with { HighestFrequency = Math.Min(options.HighestFrequency ?? double.MaxValue, _time.Nyquist) };
        Refuse(!(options.MaxDip is >= 10 and <= 90), "The steepest dip must be from 10 to 90 degrees.");
        Refuse(options.Aperture <= 0 || options.References < 2, "The aperture must be above zero, and the references two or more.");
        Refuse(!(_options.HighestFrequency * _time.Length * _time.Interval >= 2), "The highest frequency must fit twice in the traces. It is in Hz.");
        Refuse(options.AllPass && Method is not (MigrationMethod.Ffd or MigrationMethod.FfdInterpolated), "The all-pass correction belongs to the Fourier finite-difference methods.");
        Refuse(Method >= MigrationMethod.SplitStep && _velocity.InTime, "This method works in depth, so the velocities must be on a depth axis.");
    }

    private MigrationMethod Method => _options.Method;

    public MigrationPlan PostStack()
    {
        if (Method is MigrationMethod.Stolt or MigrationMethod.PhaseShift && !_options.TwoPass)
        {
            return Layered(_velocity.Space);
        }

        RequireStack();
        return new([.. _velocity.Grid.Axes], [.. _velocity.Space, _time], _options.TwoPass ? TwoPasses() : ZeroOffset(_velocity, _time, _sharing), null, _options, _sharing, _warnings);
    }

    /// <summary>Stolt's method and phase shift work in the data's own time. With one velocity at each depth, a vertical stretch from there is exact.</summary>
    public MigrationPlan Layered(Axis[] space)
    {
        RequireStack();
        WarnOfLateralChange();
        (double[] times, double[] speeds) = _velocity.MeanInTime(_time);
        LinearOperator<float> kernel = new WavenumberMigration(space, _time, speeds, _options, _sharing);
        LinearOperator<float>? stretch = _velocity.InTime && _velocity.Vertical.Length == _time.Length && _velocity.Vertical.Step == _time.Step ? null
            : Resampling.At(kernel.ModelShape, Array.ConvertAll(times, _time.IndexOf)).ToAdjoint();
        return new([.. space, _velocity.Vertical], [.. space, _time], kernel, stretch, _options, _sharing, _warnings);
    }

    public MigrationPlan Prestack(IReadOnlyList<Shot> shots)
    {
        bool sums = Method == MigrationMethod.Kirchhoff, sinks = _options.SurveySinking || _velocity.Space.Length == 2;
        (Point Source, Point Receiver)[] traces = [.. shots.SelectMany(shot => shot.Receivers.Select(receiver => (_velocity.Flat(shot.Source), _velocity.Flat(receiver))))];
        Refuse(traces.Length == 0 || !traces.All(trace => double.IsFinite((trace.Source + trace.Receiver).Length)), "The shots need receivers, and finite positions.");
        Refuse(Method == MigrationMethod.Stolt || _options.TwoPass, "Stolt's method and two passes are for stacks.");
        Refuse(sums ? _options.Angles is not null || _options.SurveySinking : _options.Offsets is not null || _options.Passive is not null,
            "Offset gathers and passive imaging belong to Kirchhoff migration; angle gathers and survey sinking, to the wave equation.");
        Refuse(!sums && (_velocity.InTime || _time.Origin != 0), "Prestack wave-equation migration needs velocities in depth, and data that start at time zero.");
        Refuse(!sums && sinks && Method is not (MigrationMethod.PhaseShift or MigrationMethod.SplitStep or MigrationMethod.References),
            "Survey sinking, and so 3-D prestack migration, takes the methods phase-shift, split-step and references.");
        Refuse(_options.Angles is { } given && !(given.Step > 0 && given.Origin >= 0 && given.Last <= 70), "Angles must rise, and lie from 0 to 70 degrees.");
        Refuse(_options.Offsets is { } classes && !(classes.Step > 0 && classes.Origin >= 0), "The offset classes must rise, from zero or more.");
        int outside = traces.Count(trace => _velocity.ColumnAt((trace.Source + trace.Receiver) * 0.5) < 0);
        _ = outside < traces.Length || _options.Passive is not null ? 0
            : throw new SeismicDataException("No trace has its midpoint within the image. Check the coordinates and their units.");

        Axis? gather = _options.Offsets is { } offsets ? offsets with { Label = "Offset" } : _options.Angles is { } angles ? angles with { Label = "Angle" } : null;
        Axis[] image = [.. _velocity.Space, .. gather is null ? [] : new[] { gather }, _velocity.Vertical], data = [new(traces.Length), _time];
        if (sums)
        {
            return new(image, data, new KirchhoffMigration(_velocity, _time, traces, _options, _sharing), null, _options, _sharing, _warnings);
        }

        if (Method == MigrationMethod.PhaseShift)
        {
            WarnOfLateralChange();
        }

        // Subsurface offsets must span a couple of wavelengths for angles to be told apart.
        double reach = gather is null ? 0 : 5 * _velocity.Grid.Samples.Average() / _options.HighestFrequency!.Value;
        (StreamedMigration kernel, Axis shifts) = sinks ? SurveySinking.For(_velocity, _time, traces, reach, _options, _sharing, _warnings)
            : ShotProfile.For(_velocity, _time, shots, reach, _options, _sharing);
        return new(image, data, kernel, gather is null ? null : new AngleGathers(_velocity.Columns, gather, shifts, _velocity.Vertical), _options, _sharing, _warnings);
    }

    private static void Refuse(bool isWrong, string problem) => _ = isWrong ? throw new ArgumentException(problem) : 0;

    private void RequireStack()
    {
        Refuse(_options is not { Offsets: null, Angles: null, Passive: null, SurveySinking: false, LineSource: false },
            "Gathers, passive imaging, survey sinking and line sources need prestack data.");
        Refuse(_time.Origin != 0, "The data must start at time zero.");
        Refuse(_options.TwoPass && !(_velocity.InTime && _velocity.Space.Length == 2), "Two passes are for a cube, migrated in time.");
    }

    private LinearOperator<float> ZeroOffset(ImageVelocity velocity, Axis time, Sharing sharing) => Method switch
    {
        MigrationMethod.Kirchhoff => new KirchhoffMigration(velocity, time,
            [.. Enumerable.Range(0, velocity.Columns).Select(column => (velocity.Place(column), velocity.Place(column)))], _options, sharing),
        MigrationMethod.Stolt or MigrationMethod.PhaseShift => new WavenumberMigration(velocity.Space, time, velocity.MeanInTime(time).Speeds, _options, sharing),
        _ => DownwardContinuation.PostStack(velocity, time, _options, sharing),
    };

    private LinearOperator<float> TwoPasses()
    {
        Refuse(_velocity.Vertical.Length != _time.Length || _velocity.Vertical.Step != _time.Step, "Two passes need the velocities at the data's own times.");
        LinearOperator<float> Along(int axis) => new LineByLine(_velocity, axis, (line, sharing) => ZeroOffset(line, _time, sharing), _sharing);
        return Along(1) * Along(0);
    }

    private void WarnOfLateralChange() => _warnings.AddRange(_velocity.LateralChange() is > 0.02 and double change
        ? [$"the velocities change sideways by up to {change:0%}, but this method takes their mean at each depth."] : []);
}
