using Helicon.Inversion;
using Helicon.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Helicon.Tests.Inversion;

public class SolverTests
{
    private const int Rows = 30, Columns = 12;
    private static readonly float[] Elements = WhiteNoise(Rows * Columns, 1), Other = WhiteNoise(Columns * Columns, 2), Data = WhiteNoise(Rows, 3);
    private static readonly LinearOperator<float> Operator = Operators.Matrix(Rows, Columns, Elements), Square = Operators.Matrix(Columns, Columns, Other);
    private static readonly Matrix<double> A = Dense(Rows, Elements), R = Dense(Columns, Other);
    private static readonly Vector<double> D = Vector<double>.Build.Dense([.. Data.Select(value => (double)value)]);

    [Theory]
    [InlineData(1f)]
    [InlineData(1e-12f)]
    [InlineData(1e12f)]
    public void Plain_least_squares_matches_QR_at_any_scale(float scale)
    {
        float[] model = new float[Columns];
        SolverResult result = ConjugateGradients.Solve<float>(Operator, [.. Data.Select(value => value * scale)], model);
        AssertClose(A.QR().Solve(D), model.Select(value => value / scale), 1e-5);
        Assert.True(result.Converged);
        Assert.Equal(((A * A.QR().Solve(D)) - D).L2Norm(), result.ResidualNorm / scale, 1e-4);
    }

    [Fact]
    public void Damping_regularization_and_preconditioning_solve_their_normal_equations()
    {
        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(Columns), preconditioned = A * R;
        AssertClose((A.TransposeThisAndMultiply(A) + (4 * identity)).Solve(D * A), Solve(new() { Epsilon = 2 }), 1e-5);
        AssertClose((A.TransposeThisAndMultiply(A) + (4 * R.TransposeThisAndMultiply(R))).Solve(D * A), Solve(new() { Epsilon = 2, Regularization = Square }), 1e-5);
        AssertClose(R * (preconditioned.TransposeThisAndMultiply(preconditioned) + (4 * identity)).Solve(D * preconditioned),
            Solve(new() { Epsilon = 2, Preconditioner = Square }), 1e-4);
    }

    [Fact]
    public void Fixed_values_keep_their_bits_and_the_rest_fit_around_them()
    {
        float[] model = [3, -0f, .. new float[Columns - 2]];
        ConjugateGradients.Solve<float>(Operator, Data, model, new() { Fixed = (bool[])[true, true, .. new bool[Columns - 2]] });
        Assert.Equal(Bits([3, -0f]), Bits(model.AsSpan(0, 2)));
        AssertClose(A.SubMatrix(0, Rows, 2, Columns - 2).QR().Solve(D - (3 * A.Column(0))), model[2..], 1e-5);
    }

    [Fact]
    public void A_complex_system_is_inverted()
    {
        Complex32[] Draw(int seed, float bias) => [.. WhiteNoise(48, seed).Chunk(2).Select(pair => new Complex32(pair[0], pair[1] + bias))];
        LinearOperator<Complex32> blur = Operators.Diagonal(Draw(1, 4)) * Operators.Fourier(new(2, 12));
        Complex32[] truth = Draw(2, 0), model = new Complex32[24];
        ConjugateGradients.Solve<Complex32>(blur, blur.Apply(truth), model);
        Assert.All(truth.Zip(model), pair => Assert.InRange((pair.First - pair.Second).Magnitude, 0, 1e-4));
    }

    [Fact]
    public void Iterating_far_past_convergence_does_no_harm() => AssertClose(A.QR().Solve(D), Solve(new() { Iterations = 2000, Tolerance = 0 }), 1e-5);

    [Fact]
    public void NaN_and_cancellation_stop_the_solver_and_leave_the_model()
    {
        float[] model = new float[Columns];
        Assert.Throws<ArithmeticException>(() => ConjugateGradients.Solve<float>(Operator, [float.NaN, .. Data[1..]], model));
        Assert.Throws<OperationCanceledException>(() => ConjugateGradients.Solve<float>(Operator, Data, model, cancellation: new(true)));
        Assert.Equal(new float[Columns], model);
    }

    private static Matrix<double> Dense(int rows, float[] elements) => Matrix<double>.Build.Dense(rows, Columns, (i, j) => elements[(i * Columns) + j]);

    private static float[] Solve(SolverOptions<float> options)
    {
        float[] model = new float[Columns];
        ConjugateGradients.Solve<float>(Operator, Data, model, options);
        return model;
    }
}
