namespace Helicon.Numerics;

/// <summary>Ways to find values between samples. At equal cost, a B-spline is the most accurate (Fomel, 2000).</summary>
public enum ResamplingKernel
{
    /// <summary>The nearest sample.</summary>
    Nearest,

    /// <summary>A straight line through two samples.</summary>
    Linear,

    /// <summary>Keys' cubic convolution of four samples.</summary>
    Cubic,

    /// <summary>A sinc over eight samples, in a Kaiser window with α = 4.</summary>
    Sinc,

    /// <summary>The B-spline of order 3, over four coefficients.</summary>
    Spline3,

    /// <summary>The B-spline of order 4.</summary>
    Spline4,

    /// <summary>The B-spline of order 5.</summary>
    Spline5,

    /// <summary>The B-spline of order 6.</summary>
    Spline6,

    /// <summary>The B-spline of order 7, over eight coefficients.</summary>
    Spline7,
}

internal static class ResamplingKernels
{
    public static bool IsSpline(this ResamplingKernel kernel) => kernel >= ResamplingKernel.Spline3;

    public static int Width(this ResamplingKernel kernel) => kernel switch
    {
        ResamplingKernel.Nearest => 1,
        ResamplingKernel.Linear => 2,
        ResamplingKernel.Cubic => 4,
        ResamplingKernel.Sinc => 8,
        _ => kernel - ResamplingKernel.Spline3 + 4,
    };

    /// <summary>Writes the weights of the samples around a position, which sum to one, and returns the index of the first.</summary>
    public static int Weights(this ResamplingKernel kernel, double position, Span<double> weights)
    {
        int width = kernel.Width(), first = (int)Math.Floor(position + 1 - (width / 2.0));
        if (kernel is ResamplingKernel.Cubic or ResamplingKernel.Sinc)
        {
            double sum = 0;
            for (int k = 0; k < width; k++)
            {
                double distance = Math.Abs(position - first - k);
                sum += weights[k] = kernel == ResamplingKernel.Cubic ? Keys(distance) : KaiserSinc(distance);
            }

            for (int k = 0; k < width; k++)
            {
                weights[k] /= sum;
            }

            return first;
        }

        // Nearest and linear are the B-splines of order 0 and 1. De Boor's recursion raises the order one at a time.
        double fraction = position + 1 - (width / 2.0) - first;
        weights[0] = 1;
        for (int order = 1; order < width; order++)
        {
            for (int k = order; k >= 0; k--)
            {
                weights[k] = ((k > 0 ? (fraction + order - k) * weights[k - 1] : 0) + (k < order ? (1 - fraction + k) * weights[k] : 0)) / order;
            }
        }

        return first;
    }

    private static double Keys(double x) => x < 1 ? 1 + (x * x * ((1.5 * x) - 2.5)) : -0.5 * (x - 1) * (x - 2) * (x - 2);

    private static double KaiserSinc(double x)
    {
        // The series of the Bessel function I₀(α √(1 - (x/4)²)), with α = 4. Its constant divisor goes in the normalization.
        double quarterSquare = 4 * (1 - (x * x / 16)), term = 1, window = 1;
        for (int k = 1; k < 12; k++)
        {
            window += term *= quarterSquare / (k * k);
        }

        return x == 0 ? window : window * double.SinPi(x) / (Math.PI * x);
    }
}
