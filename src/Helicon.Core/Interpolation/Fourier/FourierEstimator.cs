using System.Collections.Concurrent;
using System.Numerics;
using Helicon.Data;
using Helicon.Interpolation.Tiles;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation.Fourier;

/// <summary>Fills tiles with any pattern of missing traces, from a wavenumber spectrum that is learned as frequency rises.</summary>
internal sealed class FourierEstimator(FourierMethod method, Bandwidth band, int samples) : ITileEstimator
{
    // Frequencies with less than this share of the peak power are mostly leakage, and teach little.
    private const float WeakPower = 0.002f;

    // In dominant periods.
    private const float ShortWindow = 6, LongWindow = 14;
    private readonly TimeWindows _windows = new(samples, method.Window ?? (ShortWindow * band.Period), band.Highest);
    private readonly ConcurrentDictionary<string, ConcurrentBag<Room>> _idle = [];

    /// <summary>
    /// Short windows hold few events, but steep ones leave them before they have crossed a tile. Unless the method names a length,
    /// both are tried on traces withheld from the tile around the middle recorded trace.
    /// </summary>
    public static FourierEstimator For(FourierMethod method, Bandwidth band, LazyGrid data, bool[] known, Refinement refinement, Crew crew)
    {
        (int samples, Shape space, int[] recorded) = (data.Samples, data.Space, [.. Enumerable.Range(0, known.Length).Where(trace => known[trace])]);
        FourierEstimator[] choices = [new(method, band, samples), new(method with { Window = method.Window ?? (int)(LongWindow * band.Period) }, band, samples)];
        var box = new Shape([.. choices[0].Tiles(refinement, recorded.Length / (double)space.Count).Size.Zip(space.Lengths, Math.Min)]);
        int[] corner = [.. space.Position(recorded[recorded.Length / 2]).Select((index, axis) => Math.Clamp(index - (box[axis] / 2), 0, space[axis] - box[axis]))];
        int[] members = [.. Enumerable.Range(0, box.Count).Select(trace => space.Index([.. box.Position(trace).Zip(corner, (index, first) => first + index)]))];
        Tile Sample() => new(data.Picked(members, box), Array.ConvertAll(members, trace => known[trace]), Array.ConvertAll(corner, _ => 1));
        double[] errors = method.Window is not null ? [0, 0] : Array.ConvertAll(
            crew.Share(new("window", 2, 32L * box.Count * samples) { IsForAll = true }, (choice, workers) => Notes.Of(TileRestorer.Rehearse(choices[choice], Sample(), workers).Error)),
            note => Notes.Values<double>(note)[0]);
        Array.ForEach(choices, choice => choice._idle.Clear());
        return choices[errors[1] < 0.9 * errors[0] ? 1 : 0];
    }

    /// <summary>Tiles are as long as keeps their spectra to some hundreds of thousands of wavenumbers. Sparse data get longer ones.</summary>
    public (int[] Size, int[] Overlap) Tiles(Refinement refinement, double recordedShare)
    {
        int axes = refinement.Coarse.Lengths.Count(length => length > 1);
        double usual = (axes switch { 1 => 20, 2 or 3 => 14, _ => 9 }) * Math.Min(2, Math.Pow(recordedShare, -0.6 / axes));
        int[] size = [.. refinement.Factors.Select((factor, axis) => method.Tile?[axis] ?? Math.Max(5, (int)Math.Round(usual * Math.Sqrt(2.0 / Math.Max(2, factor)))))];
        return (size, Array.ConvertAll(size, length => Math.Max(2, length / (axes > 2 ? 4 : 2))));
    }

    public Grid Fill(Tile tile, Workers workers)
    {
        (Refinement refinement, int frequencies, int traces) = (tile.Refinement, _windows.Frequencies, tile.Known.Length);
        ConcurrentBag<Room> idle = _idle.GetOrAdd($"{refinement.Coarse}/{refinement.Fine}", _ => []);
        var spectra = new Pair[traces][];
        workers.For(traces, _windows.CreateScratch, (trace, scratch) => spectra[trace] = tile.Known[trace] ? _windows.Analyze(tile.Data.Trace(trace), scratch) : []);
        (int[] recorded, Grid filled, bool[] known) = ([.. Enumerable.Range(0, traces).Where(trace => tile.Known[trace])], tile.Result(), tile.FineKnown());
        Room Sweep(int group)
        {
            Room room = idle.TryTake(out Room? free) ? free
                : new(new(refinement), new Pair[traces], [.. Enumerable.Range(0, frequencies).Select(_ => new Pair[known.Length])], new Lanes[frequencies]);
            Lanes[] power = [.. Enumerable.Range(group * frequencies, frequencies).Select(row =>
                recorded.Aggregate(new Lanes(1e-24f), (sum, trace) => sum + (spectra[trace][row].Power() / recorded.Length)))];
            Lanes weak = power.Aggregate(Vector.MaxNative) * WeakPower;
            room.Kriging.Reset(tile.Known);
            Array.Clear(room.Data);
            for (int frequency = 0; frequency < frequencies; frequency++)
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                Lanes scale = Lanes.One / (room.Amplitudes[frequency] = Vector.SquareRoot(power[frequency]));
                Array.ForEach(recorded, trace => room.Data[trace] = spectra[trace][(group * frequencies) + frequency] * scale);
                room.Kriging.Estimate(frequency, 0.1f * band.Period * frequency / _windows.Length, room.Data, power[frequency] / (power[frequency] + weak), room.Slices[frequency]);
            }

            return room;
        }

        foreach ((int group, Room room) in workers.InOrder(Enumerable.Range(0, _windows.Groups), Sweep).Index())
        {
            (RealScratch scratch, var spectrum) = (_windows.CreateScratch(), new Pair[frequencies]);
            for (int trace = 0; trace < known.Length; trace++)
            {
                if (!known[trace])
                {
                    for (int frequency = 0; frequency < frequencies; frequency++)
                    {
                        spectrum[frequency] = room.Slices[frequency][trace] * room.Amplitudes[frequency];
                    }

                    _windows.SynthesizeGroup(spectrum, group, 1, filled.Trace(trace), scratch);
                }
            }

            idle.Add(room);
        }

        return filled;
    }

    private sealed record Room(SliceKriging Kriging, Pair[] Data, Pair[][] Slices, Lanes[] Amplitudes);
}
