using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Imaging;
using Helicon.Imaging.OneWay;
using Helicon.Inversion;
using Helicon.Modeling;
using Helicon.Work;

namespace Helicon.Tomography;

/// <summary>The shot-profile image of a line under one model, and its derivative by the slowness.</summary>
internal sealed class ShotImaging
{
    private readonly Grid _velocity;
    private readonly LazyGrid _data;
    private readonly IReadOnlyList<Shot> _shots;
    private readonly MigrationPlan _plan;

    public ShotImaging(Grid velocity, LazyGrid data, IReadOnlyList<Shot> shots, MigrationOptions options, Workers workers, Passes passes)
    {
        _ = velocity.Shape.Rank == 2 ? 0 : throw new SeismicDataException($"Wave-equation velocity analysis takes a line, and this model is {velocity.Shape}.");
        _ = options.Method >= MigrationMethod.FiniteDifference && !options.SurveySinking ? 0
            : throw new ArgumentException("Wave-equation velocity analysis goes shot by shot, by a one-way method that lets velocities change sideways.");
        (_velocity, _data, _shots, _plan) = (velocity, data, shots, new MigrationPlanner(velocity, data.Axes[^1], options).Prestack(shots));
        (_plan.Sharing.Crew, _plan.Sharing.Progress) = (new(workers), passes);
        var scattering = new ShotScattering(Profile, data, shots, velocity.Axes[1], _plan.Sharing, options.Method == MigrationMethod.SplitStep);
        Derivative = _plan.Before is null ? scattering : _plan.Before.ToAdjoint() * scattering;
    }

    public Axis[] Axes => _plan.Image;

    public LinearOperator<float> Derivative { get; }

    private ShotProfile Profile => (ShotProfile)_plan.Kernel;

    public Grid Image() => Migrate(_data);

    /// <inheritdoc cref="AngleCoverage"/>
    public float[] Coverage(double wavelength) => AngleCoverage.Of(_velocity, Axes[1], new(_shots, isCube: false, null), wavelength);

    /// <summary>
    /// Models the survey from the stack of some gathers, a shot at a time, and migrates that. The model is right for those data, so what is left
    /// of curvature comes from the ends of the cable and of the line, from mutes and from gaps, and the real gathers have it too.
    /// </summary>
    public Grid Flattened(Grid gathers)
    {
        (Grid stack, var model, long[] starts) = (_velocity.Zeros(), new ImageVelocity(_velocity), Runs.Starts(_shots.Select(shot => (long)shot.Receivers.Count)));
        for (int trace = 0; trace < gathers.Shape.Traces; trace++)
        {
            Span<float> sum = stack.Trace(trace / gathers.Shape[1]);
            TensorPrimitives.Add(sum, gathers.Trace(trace), sum);
        }

        stack.Normalize();
        return Migrate(_data with
        {
            // Migration asks for whole shots.
            Fetch = traces =>
            {
                Sharing alone = new(new(new(1, _plan.Sharing.Crew.Workers.Cancellation)));
                Shot shot = _shots[Array.FindLastIndex(starts, start => start == traces[0])];
                float[] made = ShotProfile.For(model, _data.Axes[^1].Timed(), [shot], 0, _plan.Options, alone).Kernel.Apply(stack.Samples);
                AmplitudeMatch.Apply(made, _data.Fetch(traces), _data.Samples, 1 / (_plan.Options.HighestFrequency!.Value * _data.Axes[^1].Interval));
                return made;
            },
        });
    }

    private Grid Migrate(LazyGrid data)
    {
        float[] image = new float[Profile.ModelShape.Count];
        Profile.Migrate(data, image);
        return new(Axes, _plan.Before?.ToAdjoint().Apply(image) ?? image);
    }
}
