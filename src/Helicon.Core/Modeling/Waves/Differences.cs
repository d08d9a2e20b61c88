using System.Numerics;
using System.Runtime.CompilerServices;

namespace Helicon.Modeling.Waves;

/// <summary>The stencil loops. Each is compiled once for every length of stencil, with its taps unrolled.</summary>
internal abstract unsafe class Differences
{
    private interface ILength
    {
        static abstract int Half { get; }
    }

    public static Differences For(int half) => half switch
    {
        1 => new Unrolled<One>(),
        2 => new Unrolled<Twice<One>>(),
        3 => new Unrolled<Next<Twice<One>>>(),
        4 => new Unrolled<Twice<Twice<One>>>(),
        5 => new Unrolled<Next<Twice<Twice<One>>>>(),
        6 => new Unrolled<Twice<Next<Twice<One>>>>(),
        7 => new Unrolled<Next<Twice<Next<Twice<One>>>>>(),
        _ => new Unrolled<Twice<Twice<Twice<One>>>>(),
    };

    /// <summary>Writes Σ taps[m] (ahead[m · stride] - behind[-m · stride]) at each depth.</summary>
    public abstract void First(float* ahead, float* behind, nint stride, float* taps, Column part, float* result);

    /// <summary>Writes Σ taps[m] (f[(m + 1) · stride] + f[-(m + 1) · stride] - 2 f) at each depth.</summary>
    public abstract void Second(float* field, nint stride, float* taps, Column part, float* result);

    /// <summary>Replaces the past field by the next: 2 now - past + courant · ∇² now. Each axis has eight taps, slowest axis first, and the centre's comes last.</summary>
    public abstract void Advance(float* now, float* past, float* courant, ReadOnlySpan<int> strides, float* taps, Column part);

    private sealed class Unrolled<TLength> : Differences
        where TLength : struct, ILength
    {
        public override void First(float* ahead, float* behind, nint stride, float* taps, Column part, float* result)
        {
            for (nint z = part.Top; z < part.Bottom; z += Lanes.Count)
            {
                Sum<Odd>(ahead + z, behind + z, stride, taps, default).Store(result + z);
            }
        }

        public override void Second(float* field, nint stride, float* taps, Column part, float* result)
        {
            float centre = 0;
            for (int m = 0; m < TLength.Half; m++)
            {
                centre -= 2 * taps[m];
            }

            for (nint z = part.Top; z < part.Bottom; z += Lanes.Count)
            {
                Sum<Even>(field + z + stride, field + z - stride, stride, taps, Vector.Load(field + z) * centre).Store(result + z);
            }
        }

        public override void Advance(float* now, float* past, float* courant, ReadOnlySpan<int> strides, float* taps, Column part)
        {
            (nint x, nint y) = (strides[^2], strides.Length == 3 ? strides[0] : 0);
            float* alongX = taps + (8 * (strides.Length - 2));
            var centre = new Lanes(alongX[16]);
            for (nint z = part.Top; z < part.Bottom; z += Lanes.Count)
            {
                float* at = now + z;
                Lanes here = Vector.Load(at), sum = Sum<Even>(at + 1, at - 1, 1, alongX + 8, here * centre) + Sum<Even>(at + x, at - x, x, alongX, default);
                sum = y == 0 ? sum : sum + Sum<Even>(at + y, at - y, y, taps, default);
                Vector.MultiplyAddEstimate(Vector.Load(courant + z), sum, here + here - Vector.Load(past + z)).Store(past + z);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Lanes Sum<TParity>(float* ahead, float* behind, nint stride, float* taps, Lanes sum)
            where TParity : struct
        {
            sum = Term<TParity>(ahead, behind, taps[0], sum);
            sum = TLength.Half > 1 ? Term<TParity>(ahead += stride, behind -= stride, taps[1], sum) : sum;
            sum = TLength.Half > 2 ? Term<TParity>(ahead += stride, behind -= stride, taps[2], sum) : sum;
            sum = TLength.Half > 3 ? Term<TParity>(ahead += stride, behind -= stride, taps[3], sum) : sum;
            sum = TLength.Half > 4 ? Term<TParity>(ahead += stride, behind -= stride, taps[4], sum) : sum;
            sum = TLength.Half > 5 ? Term<TParity>(ahead += stride, behind -= stride, taps[5], sum) : sum;
            sum = TLength.Half > 6 ? Term<TParity>(ahead += stride, behind -= stride, taps[6], sum) : sum;
            return TLength.Half > 7 ? Term<TParity>(ahead + stride, behind - stride, taps[7], sum) : sum;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Lanes Term<TParity>(float* ahead, float* behind, float tap, Lanes sum) =>
            Vector.MultiplyAddEstimate(typeof(TParity) == typeof(Odd) ? Vector.Load(ahead) - Vector.Load(behind) : Vector.Load(ahead) + Vector.Load(behind), new Lanes(tap), sum);
    }

    private readonly struct Odd;

    private readonly struct Even;

    private readonly struct One : ILength
    {
        public static int Half => 1;
    }

    private readonly struct Twice<T> : ILength
        where T : struct, ILength
    {
        public static int Half => 2 * T.Half;
    }

    private readonly struct Next<T> : ILength
        where T : struct, ILength
    {
        public static int Half => T.Half + 1;
    }
}
