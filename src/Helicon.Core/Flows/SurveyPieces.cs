using Helicon.Data;
using Helicon.Flows.Jobs;
using Helicon.Flows.Reports;
using Helicon.Interpolation;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Flows;

/// <summary>Cuts the interpolation of a file into pieces. Each of many gathers is one. A lone panel is shared by tiles, and then written by runs of traces.</summary>
internal sealed class SurveyPieces(RefinedSurvey survey, InterpolationOptions options, PieceWriter writer, bool withConfidence, RestorationMap? map)
{
    // The peak memory of a gather's interpolation, in multiples of its result, as measured.
    private const int GatherCopies = 40;

    private int Samples => survey.OutputLayout.Values;

    public void Run(Crew crew, InterpolationReport report, IProgress<double>? progress)
    {
        long[] cells = Runs.Starts(survey.Runs.Select(run => (long)survey.Fine(run).Count));
        if (options.Training?.Shape.Traces is { } given && given != cells[^1])
        {
            throw new SeismicDataException(given < cells[^1] ? $"The training data have {given} traces, and need one for each of the output's."
                : $"The training data have {given} traces, but the output has {cells[^1]}.");
        }

        if (survey.Runs.Length > 1)
        {
            ByGathers(cells, crew, report, progress);
            return;
        }

        PanelPlaces places = survey.Panels.Places(survey.Runs[0]);
        using var panel = new RestoredPanel(places, survey, OptionsFor(0, places, 0), crew, progress);
        var runs = new Runs(panel.Order.Cells, panel.IsRandomAccess ? Math.Max(1, (1 << 19) / Samples) : Math.Max(1, panel.Order.Cells));
        var pieces = new Pieces("traces", Math.Max(1, runs.Count), 16L * Samples * Math.Min(runs.Size, 1 << 19));
        long Start(int run) => run == 0 ? 0 : panel.Order.Before((int)runs.Start(run));
        byte[][] notes = writer.Run(pieces, (_, run) => Start(run),
            (run, _, write) => Notes.Write(note => Write(panel, 0, (int)runs.Start(run), runs.Length(run), Numbered(Start(run), write), note)), null);
        if (crew.Leads)
        {
            Array.ForEach(notes, note => Read(Notes.Open(note), report));
            report.Add(panel.Findings(report.Restored > 0));
        }
    }

    private void ByGathers(long[] cells, Crew crew, InterpolationReport report, IProgress<double>? progress)
    {
        long[] starts = survey.OutputStarts();
        long largest = survey.Runs.Max(run => (long)survey.Fine(run).Count * Samples);
        byte[] Restore(int gather, Workers workers, Action<int, Trace> write) => Notes.Write(note =>
        {
            PanelPlaces places = survey.Panels.Places(survey.Runs[gather]);
            using var panel = new RestoredPanel(places, survey, OptionsFor(gather, places, cells[gather]), new(workers, crew.Budget), null);
            OutputTally tally = Write(panel, gather, 0, panel.Order.Cells, Numbered(starts[gather], write), note);
            panel.Findings(tally.HasRestored).Write(note);
        });
        foreach (byte[] note in writer.Run(new("gathers", survey.Runs.Length, GatherCopies * sizeof(float) * largest), (_, gather) => starts[gather], Restore, progress))
        {
            using BinaryReader reader = Notes.Open(note);
            Read(reader, report);
            report.Add(PanelFindings.Read(reader));
        }
    }

    private OutputTally Write(RestoredPanel panel, int number, int first, int count, Action<Trace> write, BinaryWriter note)
    {
        RestorationMap.Part? part = map?.PartOf(number);
        OutputTally tally = panel.Write(first, count, write, part);
        tally.Write(note, withConfidence);
        part?.Write(note);
        return tally;
    }

    private void Read(BinaryReader note, InterpolationReport report)
    {
        report.Add(OutputTally.Read(note));
        map?.Add(note);
    }

    private Action<Trace> Numbered(long before, Action<int, Trace> write) => trace =>
    {
        survey.Number(trace.Header, ++before);
        write(0, trace);
    };

    /// <summary>Gives each panel its own share of the training data, and its own random numbers.</summary>
    private InterpolationOptions OptionsFor(int panel, PanelPlaces places, long taken)
    {
        Shape fine = survey.Fine(survey.Runs[panel]);
        return options with
        {
            Training = options.Training?.Picked([.. Enumerable.Range(0, fine.Count).Select(cell => (int)taken + (places.Transposed ? (cell % fine[1] * fine[0]) + (cell / fine[1]) : cell))], fine),
            Realization = options.Realization is { } seed && panel > 0 ? SeededRandom.Mixed(seed, panel) : options.Realization,
        };
    }
}
