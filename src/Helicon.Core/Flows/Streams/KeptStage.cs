using Helicon.Data;
using Helicon.Flows.Jobs;
using Helicon.Formats;
using Helicon.Work;

namespace Helicon.Flows.Streams;

/// <summary>
/// Trace-by-trace work in the middle of a stream, done from one file to another so that all ranks can share it. A resumed run goes on from
/// the last such file that is whole, and never asks for the traces before it.
/// </summary>
internal sealed class KeptStage
{
    private readonly TraceStream _input;
    private readonly BlockWork _work;
    private readonly TraceLayout _layout;
    private readonly string _before, _after;
    private readonly Func<SpoolForm, byte[][]>? _share;

    /// <param name="name">Tells this stage from all others.</param>
    /// <param name="input">The traces before any of the work.</param>
    /// <param name="work">The work.</param>
    /// <param name="layout">The layout after it.</param>
    public KeptStage(string name, TraceStream input, BlockWork work, TraceLayout layout)
    {
        (_input, _work, _layout, _before, _after) = (input, work, layout, $"before {name}", $"after {name}");
        _share = Job.Crew.Declare<SpoolForm, byte[][]>(Share);
    }

    public bool IsShared => _share is not null;

    private Job Job => _input.Context.Job;

    public IEnumerable<Trace> Traces()
    {
        if (Recall(_after) is not { } form)
        {
            SpoolForm given = _input.File is { Count: > 0 } file ? SpoolForm.Of(file.ReadHeader(0), file.Count.Value, file.Layout.Values) : Recall(_before) ?? Hold();
            _input.Context.Warnings.AddRange(_work.Warnings(_share!(given)));
            Job.Keep(_after, Notes.Of(form = given with { Values = _layout.Values }), Job.ShelfPath(_after));
        }

        using TraceReader made = Open(_after, form, _layout);
        foreach (Trace trace in TraceCopying.Watched(made, null, _input.Context.Workers.Cancellation))
        {
            yield return trace;
        }
    }

    private SpoolForm? Recall(string name) => Job.Recall(name, 0) is { } note && Notes.Values<SpoolForm>(note)[0] is var form
        && new FileInfo(Job.ShelfPath(name)) is { Exists: true } file && file.Length == form.Count * form.RecordBytes ? form : null;

    private TraceReader Open(string name, SpoolForm form, TraceLayout layout) => form.Open(new(ShelfFile.Open(Job.ShelfPath(name), create: false), _input.Name), layout);

    private SpoolForm Hold()
    {
        IShelf? shelf = null;
        try
        {
            // The shelf is made only once traces come, since an earlier stage clears all shelves as it ends.
            ExtentWriter? writer = null;
            SpoolForm form = Spool.Copy(_input, record => (writer ??= new(shelf = Job.Shelf(_before, 0)!, 0)).Write(record));
            (writer ?? new(shelf = Job.Shelf(_before, 0)!, 0)).Finish();
            Job.Keep(_before, Notes.Of(form), Job.ShelfPath(_before));
            return form;
        }
        finally
        {
            shelf?.Dispose();
        }
    }

    private byte[][] Share(SpoolForm given)
    {
        (SpoolForm form, Runs runs) = (given with { Values = _layout.Values }, _work.RunsOf(given.Count));
        using TraceReader? held = _input.File is { Count: > 0 } ? null : Open(_before, given, _input.Layout);
        using IShelf shelf = Job.Shelf(_after, form.Count * form.RecordBytes)!;
        byte[][] notes = Job.Crew.Share(_work.PiecesOf(_after, runs) with { IsIntact = note => Notes.Open(note).Take<Extent>()[0].IsOn(shelf) }, (run, _) =>
        {
            var part = new ExtentWriter(shelf, runs.Start(run) * form.RecordBytes);
            byte[] note = _work.Run(held ?? _input.File!, runs, run, trace => part.Write(form.Encode(trace)));
            return Notes.Write(writer =>
            {
                writer.Put(part.Finish());
                writer.Put<byte>(note);
            });
        }, held is null ? _input.Reading : null);
        return Array.ConvertAll(notes, note =>
        {
            using BinaryReader reader = Notes.Open(note);
            reader.Take<Extent>();
            return reader.Take<byte>();
        });
    }
}
