using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Work;

namespace Helicon.Interpolation.Tiles;

/// <summary>What has been made of one tile.</summary>
/// <param name="Filled">Its traces.</param>
/// <param name="Errors">The error energy to expect in each.</param>
/// <param name="Forecast">The outcome of its trial.</param>
internal sealed record TileEstimate(Grid Filled, float[] Errors, Forecast? Forecast = null);

/// <summary>
/// Estimates overlapping tiles, and blends them with tapers that sum to one. Given a shelf, the crew puts all tiles there, and any rank can then
/// blend any traces. Without one, tiles are made as they are needed and dropped when used, so each trace must be asked for once, by one thread.
/// </summary>
internal sealed class Mosaic : IDisposable
{
    private readonly Patching _tiles;
    private readonly int _samples, _rows;
    private readonly Forecast?[] _forecasts;
    private readonly bool[] _isFilled;
    private readonly IShelf? _shelf;
    private readonly IEnumerator<(int Tile, TileEstimate? Estimate)>? _coming;
    private readonly Dictionary<int, (TileEstimate Estimate, int Unused)> _held = [];
    private int _made;

    /// <param name="tiles">The tiles, on the result's spatial axes and a last one of length 1.</param>
    /// <param name="samples">The length of a trace.</param>
    /// <param name="copies">About how many times its own size a tile takes while it is estimated.</param>
    /// <param name="estimate">Estimates a tile. Null leaves it to its neighbours.</param>
    /// <param name="crew">Shares the tiles.</param>
    /// <param name="progress">Receives the fraction done.</param>
    public Mosaic(Patching tiles, int samples, int copies, Func<int, Workers, TileEstimate?> estimate, Crew crew, IProgress<double>? progress)
    {
        (_tiles, _samples, _rows, _forecasts, _isFilled) = (tiles, samples, tiles.Box.Count, new Forecast?[tiles.Count], new bool[tiles.Count]);
        var pieces = new Pieces("tiles", tiles.Count, copies * TileBytes) { IsForAll = true, IsThreaded = true };
        if ((_shelf = crew.Shelf(pieces.Name, tiles.Count * TileBytes)) is not { } shelf)
        {
            _coming = crew.InOrder(pieces, estimate).Select((made, tile) =>
            {
                progress?.Report((tile + 1.0) / tiles.Count);
                return (tile, made);
            }).GetEnumerator();
            return;
        }

        try
        {
            pieces = pieces with { IsIntact = note => Array.TrueForAll(Notes.Open(note).Take<Extent>(), extent => extent.IsOn(shelf)) };
            foreach ((int tile, byte[] note) in crew.Share(pieces, (tile, workers) => Shelve(tile, estimate(tile, workers)), progress).Index())
            {
                using BinaryReader reader = Notes.Open(note);
                (_isFilled[tile], _forecasts[tile]) = (reader.Take<Extent>().Length > 0, Forecast.Read(reader));
            }
        }
        catch
        {
            shelf.Dispose();
            throw;
        }
    }

    public bool IsShelved => _shelf is not null;

    /// <summary>Without a shelf, complete once all the traces have been blended.</summary>
    public Forecast? Forecast => _forecasts.Aggregate(Forecast.Join);

    // On the shelf, each trace is followed by its error.
    private long TileBytes => sizeof(float) * (_samples + 1L) * _rows;

    /// <summary>Returns some traces of the result, and the error energy to expect in each. Those that no tile reached are zero.</summary>
    public (float[] Samples, float[] Errors) Blend(int[] traces)
    {
        (float[] sums, float[] errors, float[] weights) = (new float[traces.Length * _samples], new float[traces.Length], new float[traces.Length]);
        List<Share> shares = [];
        for (int target = 0; target < traces.Length; target++)
        {
            _tiles.Cover(traces[target], (tile, row, weight) => shares.Add(new(((long)tile * _rows) + row, target, weight)));
        }

        // In order of tiles, each sum is the same however the traces are grouped, and neighbouring rows are read together.
        shares.Sort();
        float[] run = new float[Math.Min(shares.Count, 64) * (_samples + 1)];
        for (int first = 0, count; first < shares.Count; first += count)
        {
            (long tile, long row) = Math.DivRem(shares[first].Row, _rows);
            for (count = 1; count < 64 && row + count < _rows && first + count < shares.Count && shares[first + count].Row == shares[first].Row + count;)
            {
                count++;
            }

            for (int i = Fetch((int)tile, (int)row, run.AsSpan(0, count * (_samples + 1))) ? 0 : count; i < count; i++)
            {
                (_, int target, float weight) = shares[first + i];
                Span<float> sum = sums.AsSpan(target * _samples, _samples), values = run.AsSpan(i * (_samples + 1), _samples + 1);
                TensorPrimitives.MultiplyAddEstimate(values[..^1], weight, sum, sum);
                (errors[target], weights[target]) = (errors[target] + (weight * values[^1]), weights[target] + weight);
            }
        }

        foreach (int target in Enumerable.Range(0, traces.Length).Where(target => weights[target] is > 0 and < 0.999f))
        {
            TensorPrimitives.Divide(sums.AsSpan(target * _samples, _samples), weights[target], sums.AsSpan(target * _samples, _samples));
            errors[target] /= weights[target];
        }

        return (sums, errors);
    }

    public void Dispose()
    {
        _shelf?.Dispose();
        _coming?.Dispose();
    }

    private byte[] Shelve(int tile, TileEstimate? estimate) => Notes.Write(note =>
    {
        var part = new ExtentWriter(_shelf!, tile * TileBytes);
        for (int row = 0; row < _rows && estimate is not null; row++)
        {
            part.Write(MemoryMarshal.AsBytes(estimate.Filled.Trace(row)));
            part.Write(MemoryMarshal.AsBytes(estimate.Errors.AsSpan(row, 1)));
        }

        Extent extent = part.Finish();
        note.Put<Extent>(estimate is null ? [] : [extent]);
        Forecast.Write(estimate?.Forecast, note);
    });

    /// <summary>Copies rows as they lie on the shelf. Returns false for a tile that was left to its neighbours.</summary>
    private bool Fetch(int tile, int row, Span<float> rows)
    {
        if (_shelf is not null)
        {
            _shelf.Read((tile * TileBytes) + (sizeof(float) * (_samples + 1L) * row), MemoryMarshal.AsBytes(_isFilled[tile] ? rows : []));
            return _isFilled[tile];
        }

        for (; _made <= tile && _coming!.MoveNext(); _made++)
        {
            if (_coming.Current.Estimate is { } made)
            {
                (_held[_made], _forecasts[_made]) = ((made, _rows), made.Forecast);
            }
        }

        if (!_held.Remove(tile, out (TileEstimate Estimate, int Unused) held))
        {
            return false;
        }

        for (; !rows.IsEmpty; rows = rows[(_samples + 1)..], held.Unused--)
        {
            held.Estimate.Filled.Trace(row).CopyTo(rows);
            rows[_samples] = held.Estimate.Errors[row++];
        }

        _ = held.Unused > 0 && _held.TryAdd(tile, held);
        return true;
    }

    /// <summary>What one row of one tile gives to a trace. Rows are counted through all tiles.</summary>
    private readonly record struct Share(long Row, int Target, float Weight) : IComparable<Share>
    {
        public int CompareTo(Share other) => Row.CompareTo(other.Row);
    }
}
