namespace Helicon.Numerics;

/// <summary>The factor of a symmetric positive-definite matrix that is zero beyond a band, in double precision.</summary>
internal sealed class BandedCholesky
{
    private readonly int _size, _band;
    private readonly double[] _factor;

    /// <param name="size">The number of rows.</param>
    /// <param name="band">The diagonals below the main one; size - 1 for a dense matrix.</param>
    /// <param name="element">The element at a row and a column that is not beyond it.</param>
    public BandedCholesky(int size, int band, Func<int, int, double> element)
    {
        (_size, _band, _factor) = (size, band, new double[checked(size * (band + 1))]);
        for (int i = 0; i < size; i++)
        {
            int first = Math.Max(0, i - band);
            for (int j = first; j <= i; j++)
            {
                double rest = element(i, j);
                for (int k = first; k < j; k++)
                {
                    rest -= At(i, k) * At(j, k);
                }

                // The diagonal holds reciprocals.
                At(i, j) = j < i ? rest * At(j, j) : 1 / Math.Sqrt(rest);
            }
        }
    }

    /// <summary>The logarithm of the matrix's determinant.</summary>
    public double LogDeterminant => -2 * Enumerable.Range(0, _size).Sum(i => Math.Log(At(i, i)));

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(Span<double> values)
    {
        for (int i = 0; i < _size; i++)
        {
            for (int k = Math.Max(0, i - _band); k < i; k++)
            {
                values[i] -= At(i, k) * values[k];
            }

            values[i] *= At(i, i);
        }

        SolveUpper(values);
    }

    /// <summary>The second half of <see cref="Solve"/>: divides by the transpose of the factor.</summary>
    public void SolveUpper(Span<double> values)
    {
        for (int i = _size - 1; i >= 0; i--)
        {
            values[i] *= At(i, i);
            for (int k = Math.Max(0, i - _band); k < i; k++)
            {
                values[k] -= At(i, k) * values[i];
            }
        }
    }

    private ref double At(int row, int column) => ref _factor[(row * (_band + 1)) + column - row + _band];
}
