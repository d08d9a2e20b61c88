using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Las;
using Helicon.Formats.Tables;

namespace Helicon.Flows.Steps.Files;

internal static class ConvertStep
{
    private static readonly Setting Si =
        new("si", null, "Put a well log's index in m or s, its sonic curves in s/m and its density curves in kg/m3. A unit that is not known is an error.");

    public static Step Step { get; } = new(
        "convert",
        "Write a file in another format.",
        "Traces keep their order. NumPy, RSF, SEPlib and raw files have no trace headers. SEG-Y to SEG-Y is byte for byte, unless ns or dt is wrong. "
        + "Tables and well logs go to .csv, .tsv, .txt, .xyz, .gslib, .las, or to .npy as rows by columns of float64.",
        "shots.sgy shots.npy",
        [Operand.Input, Operand.Output],
        [Si, .. CommonSettings.ForInput, .. CommonSettings.ForText, .. CommonSettings.ForOutput],
        Run);

    private static void Run(Invocation run)
    {
        (string input, string output, WriteOptions writing) = (run.Paths[0], run.Target(run.Paths[1]), CommonSettings.Writing(run));
        if (TextInput.Open(run, input) is not { Log: var log })
        {
            run.Refuse("applies only to well logs", Si);
            run.Wrote(TraceCopying.Convert(run.Open(input), output, writing, run.Progress, run.Cancellation));
            return;
        }

        log = run.Has(Si) ? SeismicDataException.In(input, log.InSiUnits) : log;
        run.Cancellation.ThrowIfCancellationRequested();
        run.Result["rows"] = log.Curves.Rows;
        switch (output == "-" ? FileFormat.Table : TraceWriter.FormatOf(output, writing))
        {
            case FileFormat.Las:
                run.Warn(log.Write(output));
                break;
            case FileFormat.Table:
                log.Curves.Write(output);
                break;
            case FileFormat.Npy:
                WriteArray(log, output, writing, run);
                break;
            default:
                throw new ArgumentException($"{output}: a table or a well log is written as .csv, .tsv, .txt, .xyz, .gslib, .las or .npy.");
        }
    }

    /// <summary>Map coordinates need more digits than single precision has, hence float64.</summary>
    private static void WriteArray(WellLog log, string output, WriteOptions writing, Invocation run)
    {
        Table table = log.Curves;
        run.Warn(table.Columns.Where(column => column.Text is not null).Select(column =>
            $"{output}: the column {Spelling.Quote(column.Name)} is text, and is written as NaN."));
        Trace Row(int row) => new(
            new(), new StoredSamples([.. MemoryMarshal.AsBytes<double>([.. table.Columns.Select(column => column.Values[row])])],
                NumberFormat.Float64, SampleCodec.Native), table.Columns.Count);
        WriteOptions wide = writing with { SampleFormat = writing.SampleFormat ?? NumberFormat.Float64 };
        run.Warn(TraceCopying.Write(Enumerable.Range(0, table.Rows).Select(Row), output, new(new Axis(table.Columns.Count)), wide, run.Cancellation).Warnings);
    }
}
