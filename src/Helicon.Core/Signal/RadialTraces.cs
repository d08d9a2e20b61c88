using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>
/// The radial-trace transform: each new trace follows the line x = v t through a gather. Waves that spread from the
/// source at a constant velocity, such as ground roll, change slowly along those lines.
/// </summary>
public static class RadialTraces
{
    /// <summary>Returns the operator from a gather to radial traces. Lines that leave the spread read zeros.</summary>
    /// <param name="offsets">The signed offset of each trace, rising or falling steadily.</param>
    /// <param name="time">The time axis, with its step.</param>
    /// <param name="velocities">The velocities of the radial traces.</param>
    /// <param name="kernel">How values are found between traces.</param>
    public static LinearOperator<float> Transform(IReadOnlyList<double> offsets, Axis time, Axis velocities, ResamplingKernel kernel = ResamplingKernel.Spline3)
    {
        RequireSteps(time, velocities);
        double[] signed = Checked(offsets, out int direction);
        double Index(double offset)
        {
            int after = Math.Clamp(Array.BinarySearch(signed, direction * offset) is var found && found < 0 ? ~found : found, 1, signed.Length - 1);
            return after - ((signed[after] - (direction * offset)) / (signed[after] - signed[after - 1]));
        }

        return new AcrossTraces(offsets.Count, velocities.Length, time.Length, kernel, (row, t) => Index(velocities.At(row) * time.At(t)));
    }

    /// <summary>Returns the operator from radial traces back to a gather, by interpolation again. Samples outside the fan are zero.</summary>
    /// <inheritdoc cref="Transform" path="/param"/>
    public static LinearOperator<float> Inverse(IReadOnlyList<double> offsets, Axis time, Axis velocities, ResamplingKernel kernel = ResamplingKernel.Spline3)
    {
        RequireSteps(time, velocities);
        return new AcrossTraces(velocities.Length, offsets.Count, time.Length, kernel, (row, t) =>
            time.At(t) > 0 ? ((offsets[row] / time.At(t)) - velocities.Origin) / velocities.Step!.Value : -1);
    }

    /// <summary>Velocities from -<paramref name="fastest"/> to +<paramref name="fastest"/>, close enough to miss no trace at the last sample.</summary>
    internal static Axis Covering(IReadOnlyList<double> offsets, Axis time, double fastest)
    {
        double spacing = Math.Abs(offsets[^1] - offsets[0]) / (offsets.Count - 1);
        int half = (int)Math.Clamp(Math.Ceiling(1.5 * fastest * time.At(time.Length - 1) / spacing), 2, 4000);
        return new((2 * half) + 1, fastest / half, -fastest, "Velocity");
    }

    private static void RequireSteps(Axis time, Axis velocities)
    {
        if (time.Step is not > 0 || velocities.Step is not > 0)
        {
            throw new ArgumentException("The radial-trace transform needs steps above zero for time and for velocity.");
        }
    }

    private static double[] Checked(IReadOnlyList<double> offsets, out int direction)
    {
        int sign = direction = offsets.Count > 1 && offsets[^1] < offsets[0] ? -1 : 1;
        double[] signed = [.. offsets.Select(offset => sign * offset)];
        return signed.Length > 1 && signed.Skip(1).Zip(signed).All(pair => pair.First > pair.Second)
            ? signed
            : throw new SeismicDataException("The offsets must rise or fall steadily, with opposite signs on the two sides of the source. Sort the gather, or set its offsets.");
    }

    /// <summary>Resamples every time slice at its own positions.</summary>
    private sealed class AcrossTraces(int inputs, int outputs, int samples, ResamplingKernel kernel, Func<int, int, double> position)
        : LinearOperator<float>(new(inputs, samples), new(outputs, samples))
    {
        protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => Add(model, data, adjoint: false);

        protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => Add(data, model, adjoint: true);

        private void Add(ReadOnlySpan<float> input, Span<float> output, bool adjoint)
        {
            float[] slice = new float[input.Length / samples];
            BandedCholesky? spline = Resampler.SplineSystem(inputs, kernel);
            for (int t = 0; t < samples; t++)
            {
                for (int row = 0; row < slice.Length; row++)
                {
                    slice[row] = input[(row * samples) + t];
                }

                LinearOperator<float> resample = new Resampler(new(inputs), [.. Enumerable.Range(0, outputs).Select(row => position(row, t))], kernel, spline);
                foreach ((int row, float value) in (adjoint ? resample.ToAdjoint() : resample).Apply(slice).Index())
                {
                    output[(row * samples) + t] += value;
                }
            }
        }
    }
}
