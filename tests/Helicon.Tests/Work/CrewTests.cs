using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Helicon.Interpolation.Tiles;
using Helicon.Numerics;
using Helicon.Work;
using Helicon.Work.Ranks;

namespace Helicon.Tests.Work;

public class CrewTests
{
    [Fact]
    public async Task A_slow_rank_gets_less_work_and_every_rank_gets_the_notes_in_order()
    {
        // Each of the three ranks must take a piece before any goes on. The last then holds its piece until all the others are done.
        using var started = new CountdownEvent(3);
        using var rest = new CountdownEvent(39);
        int[] counts = new int[3];
        ConcurrentQueue<(int, byte[])>[] boxes = [new(), new(), new()];
        byte[][][] results = await Task.WhenAll(Enumerable.Range(0, 3).Select(rank => Task.Factory.StartNew(() =>
        {
            using var cluster = new Cluster(new Mailboxes(rank, boxes), TimeSpan.FromMinutes(2), default);
            return new Crew(new(1, default), cluster: cluster).Share(new("squares", 40, 0) { IsForAll = true }, (piece, workers) =>
            {
                _ = counts[rank]++ == 0 && started.Signal();
                Assert.True(started.Wait(TimeSpan.FromMinutes(2)));
                _ = rank == 2 ? rest.Wait(TimeSpan.FromMinutes(2)) : rest.Signal();
                return Notes.Of(piece * piece);
            });
        }, TaskCreationOptions.LongRunning)));
        Assert.Equal((1, 40), (counts[2], counts.Sum()));
        Assert.All(results, notes => Assert.Equal(Enumerable.Range(0, 40).Select(piece => piece * piece), notes.Select(note => BitConverter.ToInt32(note))));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(300, 4)]
    [InlineData(2000, 8)]
    public void Where_memory_is_short_pieces_share_the_threads_instead_of_running_side_by_side(int megabytes, int threadsEach) => Assert.All(
        new Crew(new(8, default), new(1L << 30)).Share(new("work", 50, (long)megabytes << 20), (_, workers) => Notes.Of(workers.Threads)),
        note => Assert.Equal(threadsEach, BitConverter.ToInt32(note)));

    [Fact]
    public void The_checksum_is_CRC_32C() => Assert.Equal(0xE3069283, ~Extent.Sum(uint.MaxValue, "123456789"u8));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Blending_trace_by_trace_in_any_order_equals_adding_tile_by_tile(int seed)
    {
        var random = new SeededRandom(seed);
        int[] lengths = [.. Enumerable.Range(0, seed).Select(_ => 5 + random.Below(20))], size = Array.ConvertAll(lengths, _ => 4 + random.Below(6));
        (Patching tiles, Patching boxes) = (new(new([.. lengths, 1]), [.. size, 1], [.. size.Select(n => n / 2), 0]), new(new([.. lengths, 7]), [.. size, 7], [.. size.Select(n => n / 2), 0]));
        Grid Tile(int tile) => new(boxes.Box, new SeededRandom(tile).Normals(boxes.Box.Count));
        var expected = new Grid(new Shape([.. lengths, 7]));
        Enumerable.Range(0, boxes.Count).ToList().ForEach(tile => boxes.AddTapered(Tile(tile).Samples, tile, expected.Samples));
        int[] order = [.. Enumerable.Range(0, expected.Shape.Traces)];
        random.Shuffle<int>(order);
        using var mosaic = new Mosaic(tiles, 7, 1, (tile, _) => new(Tile(tile), new float[tiles.Box.Count]), new(new(2, default)), null);
        float[] blended = [.. order.Chunk(13).SelectMany(traces => mosaic.Blend(traces).Samples)];
        Assert.Equal(expected.Picked(order, new(order.Length)).Samples, blended, (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Fact]
    public void Many_vectors_times_a_matrix_equal_a_plain_loop()
    {
        var random = new SeededRandom(1);
        for (int size = 0; size < 14 * 7; size++)
        {
            (int rows, int count, int columns) = (1 + (size % 14), 1 + (size / 14), 1 + random.Below(9));
            (float[] elements, float[] input, float[] output) = (random.Normals(15 * 9), random.Normals(count * columns * Lanes.Count), new float[rows * count * Lanes.Count]);
            new LaneMatrix(15, 9, elements).MultiplyRows(MemoryMarshal.Cast<float, Lanes>(input), count, columns, MemoryMarshal.Cast<float, Lanes>(output.AsSpan()), rows);
            float Plain(int row, int vector, int lane) => Enumerable.Range(0, columns).Sum(c => elements[(row * 9) + c] * input[(((vector * columns) + c) * Lanes.Count) + lane]);
            Assert.All(output, (value, i) => Assert.Equal(Plain(i / Lanes.Count / count, i / Lanes.Count % count, i % Lanes.Count), value, 1e-4f));
        }
    }

    [Fact]
    public void Division_equals_a_plain_loop_at_every_length()
    {
        for (int length = 0; length < 40; length++)
        {
            float[] values = [.. new SeededRandom(length).Normals(length).Select((value, i) => i % 3 == 0 ? 1e-14f * value : value)], divided = [.. values];
            Grid.Divide(divided, 3);
            Assert.Equal(values.Select((value, i) => i % 3 == 0 ? 0 : value / 3), divided);
        }
    }

    private sealed record Mailboxes(int Rank, ConcurrentQueue<(int, byte[])>[] Boxes) : ITransport
    {
        public int Size => Boxes.Length;

        public int LocalSize => Size;

        public void Send(int rank, ReadOnlySpan<byte> bytes) => Boxes[rank].Enqueue((Rank, bytes.ToArray()));

        public (int Rank, byte[] Bytes)? TryReceive() => Boxes[Rank].TryDequeue(out (int, byte[]) message) ? message : null;

        public void Close()
        {
        }
    }
}
