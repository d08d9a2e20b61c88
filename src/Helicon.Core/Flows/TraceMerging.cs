using Helicon.Data;
using Helicon.Formats;

namespace Helicon.Flows;

/// <summary>Joins files, of any formats, one after another.</summary>
public static class TraceMerging
{
    /// <summary>Writes all traces of each input in turn. The first input supplies the file header.</summary>
    /// <exception cref="SeismicDataException">The inputs differ in their sampling.</exception>
    public static WriteReport Run(
        IReadOnlyList<TraceReader> inputs, string output, WriteOptions? writing = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfZero(inputs.Count);
        TraceLayout layout = inputs[0].Layout;
        FileFormat format = TraceWriter.FormatOf(output, writing);
        static string Sampling(TraceReader input) =>
            $"{input.Layout.Time.Length} {(input.Layout.IsComplex ? "complex " : "")}samples {(input.Layout.Time.Step is { } step ? $"every {step:G7} s" : "at an unknown interval")}";
        foreach (TraceReader input in inputs)
        {
            if (Sampling(input) != Sampling(inputs[0]))
            {
                throw new SeismicDataException($"{input.Name} has {Sampling(input)}, but {inputs[0].Name} has {Sampling(inputs[0])}. Make them agree with select --time, or give --dt.");
            }

            if (!format.StoresHeaders() && Math.Abs(input.Layout.Time.Origin - layout.Time.Origin) > 1e-9)
            {
                throw new SeismicDataException($"{input.Name} starts at {input.Layout.Time.Origin} s, but {inputs[0].Name} at {layout.Time.Origin} s, and {format.Name()} holds one start time. Write SEG-Y or SU.");
            }
        }

        // Grids that agree in their other axes grow along the slowest one.
        bool stackable = inputs.All(input => input.Layout.Space.Count > 0 && input.Layout.Space.Skip(1).SequenceEqual(layout.Space.Skip(1)));
        layout = layout with { Space = stackable ? [layout.Space[0] with { Length = inputs.Sum(input => input.Layout.Space[0].Length) }, .. layout.Space.Skip(1)] : [] };
        if (inputs.Any(input => input.Stored.Samples != inputs[0].Stored.Samples))
        {
            layout = layout with { Source = inputs[0].Stored with { Samples = NumberFormat.Float32 } };
        }

        IEnumerable<Trace> All()
        {
            for (int i = 0; i < inputs.Count; i++)
            {
                foreach (Trace trace in inputs[i].ReadAll())
                {
                    yield return trace;
                }

                progress?.Report((i + 1.0) / inputs.Count);
            }
        }

        return TraceCopying.Write(All(), output, layout, writing, cancellation);
    }
}
