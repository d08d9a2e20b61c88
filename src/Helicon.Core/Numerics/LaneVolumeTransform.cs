using System.Numerics;

namespace Helicon.Numerics;

/// <summary>
/// A Fourier sum over several short axes, with one volume in each vector lane. Along each axis, output j is Σ input[i] exp(2πi · turns ·
/// j' · i'), where a primed index counts from the middle of its axis. The lengths in and out are free, so padding and cropping cost
/// nothing, and the two symmetries leave one multiplication for each pair of points. For lengths of a dozen or two, that beats an FFT.
/// An instance holds scratch space for one thread.
/// </summary>
internal sealed class LaneVolumeTransform
{
    private readonly int[] _from, _to, _order;
    private readonly float[][] _tables;
    private readonly Aligned<Pair>[] _between;

    public LaneVolumeTransform(int[] from, int[] to, double[] turns)
    {
        // Axes that shrink go first and those that grow last, which keeps the volumes between them small.
        (_from, _to, _order) = (from, to, [.. Enumerable.Range(0, from.Length).OrderBy(axis => (double)to[axis] / from[axis])]);
        _tables = [.. turns.Select((step, axis) => Table(from[axis], to[axis], step))];
        int size = from.Aggregate(1, (a, b) => a * b);
        int[] sizes = Array.ConvertAll(_order[..^1], axis => size = size / from[axis] * to[axis]);
        _between = [.. Enumerable.Range(0, 2).Select(parity => new Aligned<Pair>(sizes.Where((_, pass) => pass % 2 == parity).DefaultIfEmpty().Max()))];
    }

    public void Apply(ReadOnlySpan<Pair> input, Span<Pair> output)
    {
        Span<int> lengths = [.. _from];
        for (int pass = 0; pass < _order.Length; pass++)
        {
            (int axis, int inner, int outer) = (_order[pass], 1, 1);
            for (int other = 0; other < lengths.Length; other++)
            {
                (outer, inner) = (other < axis ? outer * lengths[other] : outer, other > axis ? inner * lengths[other] : inner);
            }

            Span<Pair> result = pass == _order.Length - 1 ? output : _between[pass % 2].Span;
            Pass(input[..(outer * _from[axis] * inner)], result[..(outer * _to[axis] * inner)], _from[axis], _to[axis], inner, _tables[axis]);
            input = result;
            lengths[axis] = _to[axis];
        }
    }

    /// <summary>For each two outputs of the upper half and each input of the upper half: the cosine and sine of the first, then of the second.</summary>
    private static float[] Table(int from, int to, double turns) =>
    [
        .. from pair in Enumerable.Range(0, (to + 3) / 4)
           from i in Enumerable.Range(0, (@from + 1) / 2)
           from j in new[] { 2 * pair, (2 * pair) + 1 }
           let x = i + (@from % 2 == 0 ? 0.5 : 0)
           let angle = 2 * turns * x * (j + (to % 2 == 0 ? 0.5 : 0))
           from value in new[] { double.CosPi(angle) * (x == 0 ? 0.5 : 1), double.SinPi(angle) }
           select (float)value,
    ];

    private static unsafe void Pass(ReadOnlySpan<Pair> input, Span<Pair> output, int from, int to, int inner, float[] table)
    {
        (int inHalf, int outHalf) = ((from + 1) / 2, (to + 1) / 2);
        byte* room = stackalloc byte[(2 * inHalf * sizeof(Pair)) + 64];
        Pair* folded = (Pair*)(((nint)room + 63) & ~63);
        fixed (Pair* source = input, target = output)
        fixed (float* angles = table)
        {
            for (nint block = 0, blocks = input.Length / (from * inner); block < blocks; block++)
            {
                for (nint line = 0; line < inner; line++)
                {
                    Pair* up = source + (((block * from) + (from / 2)) * inner) + line, down = source + (((block * from) + ((from - 1) / 2)) * inner) + line;
                    for (int i = 0; i < inHalf; i++, up += inner, down -= inner)
                    {
                        folded[2 * i] = *up + *down;
                        folded[(2 * i) + 1] = *up - *down;
                    }

                    up = target + (((block * to) + (to / 2)) * inner) + line;
                    down = target + (((block * to) + ((to - 1) / 2)) * inner) + line;
                    float* angle = angles;
                    for (int j = 0; j < outHalf; j += 2, up += 2 * inner, down -= 2 * inner)
                    {
                        Lanes ar = default, ai = default, br = default, bi = default, cr = default, ci = default, dr = default, di = default;
                        for (Pair* even = folded, end = folded + (2 * inHalf); even < end; even += 2, angle += 4)
                        {
                            Lanes real = even->Real, imaginary = even->Imaginary, first = new(angle[0]), second = new(angle[2]);
                            (ar, ai) = (Vector.MultiplyAddEstimate(real, first, ar), Vector.MultiplyAddEstimate(imaginary, first, ai));
                            (cr, ci) = (Vector.MultiplyAddEstimate(real, second, cr), Vector.MultiplyAddEstimate(imaginary, second, ci));
                            (real, imaginary, first, second) = (even[1].Real, even[1].Imaginary, new(angle[1]), new(angle[3]));
                            (br, bi) = (Vector.MultiplyAddEstimate(real, first, br), Vector.MultiplyAddEstimate(imaginary, first, bi));
                            (dr, di) = (Vector.MultiplyAddEstimate(real, second, dr), Vector.MultiplyAddEstimate(imaginary, second, di));
                        }

                        *up = new(ar - bi, ai + br);
                        *down = new(ar + bi, ai - br);
                        if (j + 1 < outHalf)
                        {
                            up[inner] = new(cr - di, ci + dr);
                            down[-inner] = new(cr + di, ci - dr);
                        }
                    }
                }
            }
        }
    }
}
