using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Storage;
using Helicon.Work;

namespace Helicon.Flows.Jobs;

/// <summary>
/// Writes the traces of pieces of work. Where traces have a fixed size, each piece goes straight to its own place in the file, from whichever rank
/// made it, and stays there for a resumed run. Otherwise, as in a pipe, the first rank makes them all and writes them in order.
/// </summary>
internal sealed class PieceWriter : IDisposable
{
    private readonly Job _job;
    private readonly IReadOnlyList<(string Path, TraceLayout Layout)> _outputs;
    private readonly WriteOptions? _writing;
    private readonly List<TraceWriter> _writers = [];
    private readonly bool _places;

    /// <summary>Opens the outputs, so that a bad one is found before any work is done.</summary>
    public PieceWriter(Job job, IReadOnlyList<(string Path, TraceLayout Layout)> outputs, WriteOptions? writing)
    {
        (_job, _outputs, _writing) = (job, outputs, writing);
        _places = job.Folder is not null && outputs.All(output => !FileKinds.IsStream(output.Path) && TraceWriter.SinkFor(output.Path, output.Layout, writing).RecordBytes is not null);
        job.Warnings.AddRange(!_places && job.Crew.Ranks > 1 ? [$"{outputs[0].Path}: a pipe, or traces of varying length, can be written by the first rank only."] : []);
        try
        {
            _writers.AddRange(outputs.Where(_ => job.Crew.Leads).Select(output => TraceWriter.Create(output.Path, output.Layout, writing, _places ? job.Folder!.PartialOf : null)));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Makes a piece's traces, gives each with the number of its output to <paramref name="write"/>, and returns the piece's note.</summary>
    public delegate byte[] Make(int piece, Workers workers, Action<int, Trace> write);

    /// <summary>Returns the notes, on the first rank.</summary>
    /// <param name="pieces">The work.</param>
    /// <param name="start">For an output and a piece, the number of traces that come before; for the piece after the last, the total.</param>
    /// <param name="make">Does a piece.</param>
    /// <param name="progress">Receives the fraction done.</param>
    public byte[][] Run(Pieces pieces, Func<int, int, long> start, Make make, IProgress<double>? progress) =>
        _places ? Placed(pieces, start, make, progress) : _job.Crew.Leads ? InOrder(pieces, make, progress) : [];

    /// <summary>Gives the files their names, and returns any warnings.</summary>
    public string[] Complete()
    {
        _job.Crew.Workers.Cancellation.ThrowIfCancellationRequested();
        _writers.ForEach(writer => writer.Complete());
        return [.. _writers.SelectMany(writer => writer.Warnings)];
    }

    public void Dispose() => _writers.ForEach(writer => writer.Dispose());

    private byte[][] InOrder(Pieces pieces, Make make, IProgress<double>? progress)
    {
        void Write(int output, Trace trace)
        {
            _job.Crew.Workers.Cancellation.ThrowIfCancellationRequested();
            _writers[output].Write(trace);
        }

        (byte[] Note, List<(int Output, Trace Trace)> Traces) Held(int piece, Workers workers)
        {
            List<(int, Trace)> traces = [];
            return (make(piece, workers, pieces.Count == 1 ? Write : (output, trace) => traces.Add((output, trace))), traces);
        }

        return
        [
            .. _job.Crew.InOrder(pieces, Held).Select((made, piece) =>
            {
                made.Traces.ForEach(entry => Write(entry.Output, entry.Trace));
                progress?.Report((piece + 1.0) / pieces.Count);
                return made.Note;
            }),
        ];
    }

    private byte[][] Placed(Pieces pieces, Func<int, int, long> start, Make make, IProgress<double>? progress)
    {
        TraceSink Sink(int output) => TraceWriter.SinkFor(_outputs[output].Path, _outputs[output].Layout, _writing);
        int[] all = [.. Enumerable.Range(0, _outputs.Count)];
        (long Head, long Record)[] sizes = Array.ConvertAll(all, output => (_job.Crew.Agree(_job.Crew.Leads ? _writers[output].Sink.HeadBytes() : 0), Sink(output).RecordBytes!.Value));
        long Offset(int output, int piece) => sizes[output].Head + (start(output, piece) * sizes[output].Record);
        ShelfFile[] files = Array.ConvertAll(all, output =>
            _job.Open(_outputs[output].Path, _job.Folder!.PartialOf(OutputFile.TargetOf(Sink(output).SamplesPath)), Offset(output, pieces.Count)));
        byte[] Place(int piece, Workers workers)
        {
            ExtentWriter[] parts = Array.ConvertAll(all, output => new ExtentWriter(files[output], Offset(output, piece)));
            TraceSink[] sinks = Array.ConvertAll(all, output => Sink(output).Diverted(parts[output], start(output, piece)));
            byte[] note = make(piece, workers, (output, trace) =>
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                _ = sinks[output].Count < start(output, piece + 1) ? 0 : throw Miscounted();
                sinks[output].Write(trace);
            });
            _ = all.All(output => sinks[output].Count == start(output, piece + 1)) ? 0 : throw Miscounted();
            return Notes.Write(writer =>
            {
                writer.Put<Extent>(Array.ConvertAll(parts, part => part.Finish()));
                Array.ForEach(sinks, sink => sink.WriteTroubles(writer));
                writer.Put<byte>(note);
            });
        }

        try
        {
            byte[][] notes = _job.Crew.Share(pieces with { IsIntact = note => Notes.Open(note).Take<Extent>().Zip(files).All(part => part.First.IsOn(part.Second)) }, Place, progress);
            foreach ((int output, TraceWriter writer) in _writers.Index())
            {
                writer.Sink.Skip(start(output, pieces.Count));
            }

            return Array.ConvertAll(notes, note =>
            {
                using BinaryReader reader = Notes.Open(note);
                reader.Take<Extent>();
                _writers.ForEach(writer => writer.Sink.AddTroubles(reader));
                return reader.Take<byte>();
            });
        }
        finally
        {
            Array.ForEach(files, file => file.Dispose());
        }
    }

    private static IOException Miscounted() => new("a piece of work did not make the traces that were planned for it. The input must not change during a run.");
}
