using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Helicon.Work;

/// <summary>Adds up arrays that pieces of work make, in the order of the pieces, and gives the sum to every rank.</summary>
internal static class Summation
{
    private const int Run = 1 << 16;

    /// <summary>Fills a piece's array, which starts as zeros.</summary>
    public delegate void Part(int piece, Workers workers, float[] values);

    /// <param name="crew">Shares the pieces.</param>
    /// <param name="pieces">The work.</param>
    /// <param name="place">The part of the total that a piece adds to.</param>
    /// <param name="part">Does a piece.</param>
    /// <param name="total">Is added to.</param>
    /// <param name="progress">Receives the fraction done.</param>
    public static void Sum(this Crew crew, Pieces pieces, Func<int, (int Start, int Length)> place, Part part, Span<float> total, IProgress<double>? progress)
    {
        float[] Make(int piece, Workers workers)
        {
            float[] values = new float[place(piece).Length];
            part(piece, workers, values);
            return values;
        }

        long[] starts = Runs.Starts(Enumerable.Range(0, pieces.Count).Select(piece => (long)sizeof(float) * place(piece).Length));
        pieces = pieces with { Bytes = pieces.Bytes + starts.Zip(starts.Skip(1), (start, end) => end - start).Max() };
        if (!crew.IsLasting)
        {
            foreach ((int piece, float[] values) in crew.InOrder(pieces, Make).Index())
            {
                Add(values, total[place(piece).Start..]);
                progress?.Report((piece + 1.0) / pieces.Count);
            }

            return;
        }

        // The sum is kept and the parts are dropped, so an iteration that is resumed finds one array for each pass.
        string name = pieces.Name + " sum";
        using IShelf sum = crew.Shelf(name, (long)sizeof(float) * total.Length)!;
        if (!crew.Agree(crew.Recall(name) is { } note && Notes.Values<Extent>(note)[0].IsOn(sum)))
        {
            float[] all = new float[crew.Leads ? total.Length : 0];
            using (IShelf parts = crew.Shelf(pieces.Name, starts[^1])!)
            {
                crew.Share(pieces with { IsIntact = done => Notes.Values<Extent>(done)[0].IsOn(parts) }, (piece, workers) => Put(parts, starts[piece], Make(piece, workers)), progress);
                for (int piece = 0; piece < pieces.Count && crew.Leads; piece++)
                {
                    AddFrom(parts, starts[piece], all.AsSpan(place(piece).Start, place(piece).Length));
                }
            }

            crew.Lead(() => crew.Supersede(pieces.Name, name, Put(sum, 0, all)));
        }

        AddFrom(sum, 0, total);

        // The first rank may remove the shelf as soon as it goes on.
        crew.Agree(0);
        progress?.Report(1);
    }

    private static void Add(ReadOnlySpan<float> values, Span<float> sum) => TensorPrimitives.Add(values, sum[..values.Length], sum);

    private static byte[] Put(IShelf shelf, long offset, float[] values)
    {
        var writer = new ExtentWriter(shelf, offset);
        for (int start = 0; start < values.Length; start += Run)
        {
            writer.Write(MemoryMarshal.AsBytes(values.AsSpan(start, Math.Min(Run, values.Length - start))));
        }

        return Notes.Of(writer.Finish());
    }

    private static void AddFrom(IShelf shelf, long offset, Span<float> sum)
    {
        float[] buffer = new float[Math.Min(Run, sum.Length)];
        for (int start = 0; start < sum.Length; start += Run)
        {
            Span<float> values = buffer.AsSpan(0, Math.Min(Run, sum.Length - start));
            shelf.Read(offset + ((long)sizeof(float) * start), MemoryMarshal.AsBytes(values));
            Add(values, sum[start..]);
        }
    }
}
