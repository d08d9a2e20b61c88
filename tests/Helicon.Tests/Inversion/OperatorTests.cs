using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Tests.Inversion;

public class OperatorTests
{
    private static readonly LinearOperator<float> A = Operators.Matrix(2, 3, [1, 2, 3, 4, 5, 6]), D = Operators.Diagonal([2f, -1, 0.5f]);

    private static readonly Dictionary<string, (LinearOperator<float> Operator, float[] Model, float[] Data)> Real = new()
    {
        ["identity"] = (Operators.Identity<float>(new(2)), [3, 4], [3, 4]),
        ["matrix"] = (A, [1, 0, -1], [-2, -2]),
        ["diagonal"] = (D, [1, 2, 4], [2, -2, 2]),
        ["mask"] = (Operators.Mask<float>([true, false, true]), [1, 2, 3], [1, 0, 3]),
        ["adjoint"] = (A.ToAdjoint(), [1, 1], [5, 7, 9]),
        ["product"] = (A * D, [1, 2, 4], [4, 10]),
        ["scaled"] = (-2 * A, [1, 0, 0], [-2, -8]),
        ["sum"] = (A + (A * D), [1, 2, 4], [21, 48]),
        ["difference"] = (A - (A * D), [1, 2, 4], [13, 28]),
        ["stack"] = (Operators.Stack(A, D), [1, 2, 4], [17, 38, 2, -2, 2]),
        ["side by side"] = (Operators.SideBySide(A, Operators.Identity<float>(new(2))), [1, 0, 0, 10, 20], [11, 24]),
    };

    private static readonly Dictionary<string, (LinearOperator<Complex32> Operator, Complex32[] Model, Complex32[] Data)> Complex = new()
    {
        ["diagonal"] = (Operators.Diagonal([new Complex32(0, 1), new(2, 0)]), [new(1, 2), new(1, 1)], [new(-2, 1), new(2, 2)]),
        ["mask"] = (Operators.Mask<Complex32>([false, true]), [new(1, 2), new(3, 4)], [new(0, 0), new(3, 4)]),
        ["Fourier"] = (Operators.Fourier(new(4)), [default, new(2, 0), default, default], [new(1, 0), new(0, -1), new(-1, 0), new(0, 1)]),
    };

    public static TheoryData<string> RealNames => [.. Real.Keys];

    public static TheoryData<string> ComplexNames => [.. Complex.Keys];

    [Theory]
    [MemberData(nameof(RealNames))]
    public void Real_operators_give_known_answers_and_pass_the_dot_test(string name)
    {
        Assert.Equal(Real[name].Data, Real[name].Operator.Apply(Real[name].Model));
        Assert.InRange(DotProductTest.Mismatch(Real[name].Operator), 0, 1e-5);
    }

    [Theory]
    [MemberData(nameof(ComplexNames))]
    public void Complex_operators_give_known_answers_and_pass_the_dot_test(string name)
    {
        Assert.Equal(Complex[name].Data, Complex[name].Operator.Apply(Complex[name].Model));
        Assert.InRange(DotProductTest.Mismatch(Complex[name].Operator), 0, 1e-5);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_dot_test_catches_a_wrong_adjoint_and_an_overwritten_destination(bool overwrites) =>
        AssertAbove(1e-2, DotProductTest.Mismatch(new FaultyDelay(overwrites)));

    [Fact]
    public void Mismatched_sizes_and_shared_memory_are_refused()
    {
        float[] values = new float[3];
        Assert.Throws<ArgumentException>(() => A * A);
        Assert.Throws<ArgumentException>(() => A + D);
        Assert.Throws<ArgumentException>(() => A.Apply(new float[2]));
        Assert.Throws<ArgumentException>(() => D.Forward(values, values));
    }

    private sealed class FaultyDelay(bool overwrites) : LinearOperator<float>(new(50), new(50))
    {
        protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
        {
            for (int i = 1; i < 50; i++)
            {
                data[i] = (overwrites ? 0 : data[i]) + model[i - 1];
            }
        }

        protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
        {
            for (int i = 1; i < 50; i++)
            {
                model[overwrites ? i - 1 : i] += data[i];
            }
        }
    }
}
