using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Imaging;

/// <summary>
/// From gathers in reflection angle to gathers in subsurface half-offset h. The adjoint is a slant stack along z = z₀ ± h tan γ (Sava and Fomel,
/// 2003). The two signs are the same reflection with source and receiver exchanged, so they are summed, which makes the kernel a cosine.
/// </summary>
internal sealed class AngleGathers(int columns, Axis angles, Axis shifts, Axis depths)
    : LinearOperator<float>(new(columns, angles.Length, depths.Length), new(columns, shifts.Length, depths.Length))
{
    private readonly Fft _fft = new(Fft.GoodLength(depths.Length + (int)(shifts.Last * Math.Tan(double.DegreesToRadians(angles.Last)) / depths.Interval) + 8));

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => Add(model, data, adjoint: false);

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => Add(data, model, adjoint: true);

    /// <summary>The weight at each vertical wavenumber, twice over for real and imaginary parts. It fades at the far offsets, and where they would alias.</summary>
    private float[] Kernel(int angle, int shift)
    {
        (double slope, double taper) = (Math.Tan(double.DegreesToRadians(angles.At(angle))), 1 - Curves.Ramp(Math.Abs(shifts.At(shift)), 0.5 * shifts.Last, shifts.Last + shifts.Interval));
        return [.. Enumerable.Range(0, 2 * _fft.Frequencies).Select(i => slope * (i / 2) / (_fft.Length * depths.Interval))
            .Select(cycles => (float)(taper * double.CosPi(2 * cycles * shifts.At(shift)) * (1 - Curves.Ramp(cycles * shifts.Interval, 0.4, 0.5))))];
    }

    private void Add(ReadOnlySpan<float> input, Span<float> output, bool adjoint)
    {
        (int from, int to, int samples, int length) = (adjoint ? shifts.Length : angles.Length, adjoint ? angles.Length : shifts.Length, depths.Length, 2 * _fft.Frequencies);
        float[][] kernels = [.. Enumerable.Range(0, to * from).Select(i => adjoint ? Kernel(i / from, i % from) : Kernel(i % from, i / from))];
        (var given, var made) = (new Complex32[from * _fft.Frequencies], new Complex32[to * _fft.Frequencies]);
        for (int column = 0; column < columns; column++)
        {
            _fft.ForwardPadded(input.Slice(column * from * samples, from * samples), samples, given);
            Array.Clear(made);
            for (int i = 0; i < kernels.Length; i++)
            {
                Span<float> sum = LinearOperator<Complex32>.Reals(made.AsSpan()).Slice(i / from * length, length);
                TensorPrimitives.MultiplyAddEstimate(LinearOperator<Complex32>.Reals(given.AsSpan()).Slice(i % from * length, length), kernels[i], sum, sum);
            }

            _fft.AddInverse(made, samples, output.Slice(column * to * samples, to * samples));
        }
    }
}
