using System.Numerics;
using System.Runtime.CompilerServices;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Interpolation.Fourier;

/// <summary>
/// How a tile's energy is shared among wavenumbers, beyond the Nyquist limit of the recorded traces as well. Those traces show only
/// the sum over each family of aliases. But an event's wavenumber grows in proportion to frequency, so the shares are stretched from
/// each frequency to the next, and keep the aliases apart. An instance holds scratch space for one thread.
/// </summary>
internal sealed class WavenumberSpectrum
{
    // At each frequency: the spreading, in bins, that keeps the shares from collapsing into spikes; and the share of the first belief that returns.
    private const float Blur = 0.25f, Renewal = 0.008f;
    private readonly int[] _bins, _cells;
    private readonly Aligned<Lanes> _shares, _stretched;

    /// <param name="space">The recorded grid.</param>
    /// <param name="bins">Along each axis, the wavenumbers up to the Nyquist limit; an odd number.</param>
    /// <param name="folds">Along each axis, how many times wider the range is made.</param>
    public WavenumberSpectrum(Shape space, int[] bins, int[] folds)
    {
        (_bins, Lengths, _cells) = (bins, [.. bins.Zip(folds, (count, fold) => (count * fold) | 1)], [0]);
        for (int axis = 0; axis < bins.Length; axis++)
        {
            // Where the middle of the grid lies between two traces, every other alias has the opposite sign there. Its index is complemented.
            (int count, int half, bool alternates) = (bins[axis], Lengths[axis] / 2, space[axis] % 2 == 0);
            (int Bin, bool Flips)[] aliases = [.. Enumerable.Range(-half, Lengths[axis]).Select(k =>
                (int)Math.Round(k / (double)count) is var turns ? (k - (turns * count) + (count / 2), alternates && turns % 2 != 0) : default)];
            _cells = [.. _cells.SelectMany(cell => aliases.Select(alias => ((cell < 0 ? ~cell : cell) * count) + alias.Bin is var index && (cell < 0) != alias.Flips ? ~index : index))];
        }

        (_shares, _stretched) = (new(_cells.Length), new(_cells.Length));
    }

    public int[] Lengths { get; }

    public void Reset() => _shares.Span.Clear();

    /// <summary>Moves the shares on to a frequency from the one before, and writes their sum over each family of aliases.</summary>
    /// <param name="frequency">Its index.</param>
    /// <param name="typical">The wavenumber of a usual slope at this frequency, in cycles per recorded trace.</param>
    /// <param name="folded">Receives the sums.</param>
    public void Advance(int frequency, float typical, Span<Lanes> folded)
    {
        (Aligned<Lanes> from, Aligned<Lanes> to) = (_shares, _stretched);
        for (int axis = 0, inner = _shares.Length; axis < Lengths.Length && frequency > 1; axis++)
        {
            Stretch(from.Span, to.Span, Lengths[axis], inner /= Lengths[axis], frequency / (frequency - 1f));
            (from, to) = (to, from);
        }

        // Of two slopes that alias each other, the gentler is the likelier. A little of that belief returns each time, so that new events can appear.
        float[] Belief(int axis) => [.. Enumerable.Range(-(Lengths[axis] / 2), Lengths[axis]).Select(k => 1 / (1 + MathF.Pow(k / (1 + (typical * _bins[axis])), 2)))];
        float[] last = Belief(Lengths.Length - 1), rest =
            Enumerable.Range(0, Lengths.Length - 1).Select(Belief).Aggregate((float[])[1], (all, next) => [.. all.SelectMany(a => next.Select(b => a * b))]);
        float renewal = (frequency == 0 ? 1 : Renewal) / (last.Sum() * rest.Sum());
        Span<Lanes> shares = _shares.Span, moved = from.Span;
        folded.Clear();
        for (int row = 0, k = 0; row < rest.Length; row++)
        {
            for (int i = 0; i < last.Length; i++, k++)
            {
                folded[_cells[k] ^ (_cells[k] >> 31)] += shares[k] = moved[k] + new Lanes(renewal * rest[row] * last[i]);
            }
        }
    }

    /// <summary>Writes the share of each wavenumber times the value of its family, and then multiplies each share by its family's growth.</summary>
    public void Unfold(ReadOnlySpan<Pair> values, ReadOnlySpan<Lanes> growth, Span<Pair> spectrum)
    {
        Span<Lanes> shares = _shares.Span;
        for (int k = 0; k < _cells.Length; k++)
        {
            (int cell, Lanes share) = (_cells[k] ^ (_cells[k] >> 31), shares[k]);
            spectrum[k] = values[cell] * (_cells[k] < 0 ? -share : share);
            shares[k] = share * growth[cell];
        }
    }

    /// <summary>Each share moves outwards along one axis and spreads a little. What passes the end comes in at the other, as an alias does.</summary>
    private static void Stretch(ReadOnlySpan<Lanes> from, Span<Lanes> to, int length, int inner, float ratio)
    {
        List<(int To, int From, float Weight)> moves = [];
        for (int i = 0; i < length; i++)
        {
            (float centre, float reach) = (((i - (length / 2)) * ratio) + (length / 2), ratio + Blur);
            (int Bin, float Weight)[] near =
                [.. Enumerable.Range((int)MathF.Floor(centre - reach), (int)(2 * reach) + 3).Select(bin => (bin, reach - Math.Abs(bin - centre))).Where(entry => entry.Item2 > 0)];
            float total = near.Sum(entry => entry.Weight);
            moves.AddRange(near.Select(entry => ((((entry.Bin % length) + length) % length) * inner, i * inner, entry.Weight / total)));
        }

        // Each sum stays in registers while it takes all its terms, four neighbouring ones at a time.
        ILookup<int, (int From, float Weight)> byTarget = moves.ToLookup(move => move.To, move => (move.From, move.Weight));
        (int From, float Weight)[][] terms = [.. Enumerable.Range(0, length).Select(bin => byTarget[bin * inner].ToArray())];
        for (int block = 0; block < from.Length; block += length * inner)
        {
            for (int start = block, end = block + inner; start < end; start += 32)
            {
                int count = Math.Min(32, end - start);
                for (int bin = 0; bin < length; bin++)
                {
                    Sum(from[start..], terms[bin], to.Slice(start + (bin * inner), count));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Sum(ReadOnlySpan<Lanes> from, (int From, float Weight)[] terms, Span<Lanes> sums)
    {
        int i = 0;
        for (; i + 4 <= sums.Length; i += 4)
        {
            Lanes s0 = default, s1 = default, s2 = default, s3 = default;
            foreach ((int source, float weight) in terms)
            {
                ReadOnlySpan<Lanes> values = from.Slice(source + i, 4);
                s0 = Vector.MultiplyAddEstimate(values[0], new(weight), s0);
                s1 = Vector.MultiplyAddEstimate(values[1], new(weight), s1);
                s2 = Vector.MultiplyAddEstimate(values[2], new(weight), s2);
                s3 = Vector.MultiplyAddEstimate(values[3], new(weight), s3);
            }

            (sums[i], sums[i + 1], sums[i + 2], sums[i + 3]) = (s0, s1, s2, s3);
        }

        for (; i < sums.Length; i++)
        {
            Lanes sum = default;
            foreach ((int source, float weight) in terms)
            {
                sum = Vector.MultiplyAddEstimate(from[source + i], new(weight), sum);
            }

            sums[i] = sum;
        }
    }
}
