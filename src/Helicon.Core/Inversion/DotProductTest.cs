using Helicon.Numerics;

namespace Helicon.Inversion;

/// <summary>Checks that an operator's adjoint is right: for any m and d, (A m)ᴴ d equals mᴴ (Aᴴ d).</summary>
public static class DotProductTest
{
    /// <summary>
    /// Returns the difference of the two products for random m and d, relative to the size that such a product has.
    /// A right adjoint gives about 1e-6, and a wrong one 1e-2 or more. Overwriting the destination, instead
    /// of adding to it, counts as wrong.
    /// </summary>
    public static double Mismatch<T>(LinearOperator<T> operation, int seed = 1)
        where T : unmanaged
    {
        var random = new SeededRandom(seed);
        T[] model = Draw<T>(random, operation.ModelShape.Count), data = Draw<T>(random, operation.DataShape.Count);
        T[] forward = operation.Apply(model), adjoint = operation.ToAdjoint().Apply(data);
        double once = Dot(forward, data), mirrored = Dot(adjoint, model);

        // Against unit normal numbers, a product has the standard deviation |A m|, whatever its own value happens to be.
        double scale = Math.Sqrt(Math.Max(Dot(forward, forward), Dot(adjoint, adjoint)));
        operation.Forward(model, forward);
        operation.Adjoint(data, adjoint);
        double worst = Math.Max(Math.Abs(once - mirrored), Math.Max(Math.Abs((Dot(forward, data) / 2) - once), Math.Abs((Dot(adjoint, model) / 2) - mirrored)));
        return scale == 0 ? 0 : worst / scale;
    }

    private static double Dot<T>(T[] left, T[] right)
        where T : unmanaged => Sums.Dot(LinearOperator<T>.Reals(left.AsSpan()), LinearOperator<T>.Reals(right.AsSpan()));

    private static T[] Draw<T>(SeededRandom random, int count)
        where T : unmanaged
    {
        var values = new T[count];
        Span<float> reals = LinearOperator<T>.Reals(values.AsSpan());
        random.Normals(reals.Length).CopyTo(reals);
        return values;
    }
}
