using Helicon.Data;
using Helicon.Flows.Jobs;
using Helicon.Interpolation;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Flows;

/// <summary>Cuts the interpolation of a file into pieces. Each of many gathers is one. A lone panel is shared by tiles, and then written by runs of traces.</summary>
internal sealed class SurveyPieces(RefinedSurvey survey, InterpolationOptions options, PieceWriter writer, bool withConfidence)
{
    // The peak memory of a gather's interpolation, in multiples of its result, as measured.
    private const int GatherCopies = 40;

    private int Samples => survey.OutputLayout.Values;

    public void Run(Crew crew, InterpolationReport report, IProgress<double>? progress)
    {
        long[] cells = Runs.Starts(survey.Runs.Select(run => (long)Fine(run).Count));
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
        var runs = new Runs(panel.Cells, panel.IsRandomAccess ? Math.Max(1, (1 << 19) / Samples) : Math.Max(1, panel.Cells));
        var pieces = new Pieces("traces", Math.Max(1, runs.Count), 16L * Samples * Math.Min(runs.Size, 1 << 19));
        long Start(int run) => run == 0 ? 0 : panel.Before((int)runs.Start(run));
        byte[][] notes = writer.Run(pieces, (_, run) => Start(run),
            (run, _, write) => Notes.Write(note => panel.Write((int)runs.Start(run), runs.Length(run), Numbered(Start(run), write)).Write(note, withConfidence)), null);
        if (crew.Leads)
        {
            Array.ForEach(notes, note => report.Add(OutputTally.Read(Notes.Open(note))));
            report.Add(panel.Findings(report.Restored > 0));
        }
    }

    private void ByGathers(long[] cells, Crew crew, InterpolationReport report, IProgress<double>? progress)
    {
        long[] starts = Runs.Starts(survey.Runs.Select(run => (run.Cells == 0 ? 0 : Fine(run).Count) + run.Count - run.Cells));
        long largest = survey.Runs.Max(run => (long)Fine(run).Count * Samples);
        byte[] Restore(int gather, Workers workers, Action<int, Trace> write) => Notes.Write(note =>
        {
            PanelPlaces places = survey.Panels.Places(survey.Runs[gather]);
            using var panel = new RestoredPanel(places, survey, OptionsFor(gather, places, cells[gather]), new(workers, crew.Budget), null);
            OutputTally tally = panel.Write(0, panel.Cells, Numbered(starts[gather], write));
            tally.Write(note, withConfidence);
            panel.Findings(tally.HasRestored).Write(note);
        });
        foreach (byte[] note in writer.Run(new("gathers", survey.Runs.Length, GatherCopies * sizeof(float) * largest), (_, gather) => starts[gather], Restore, progress))
        {
            using BinaryReader reader = Notes.Open(note);
            report.Add(OutputTally.Read(reader));
            report.Add(PanelFindings.Read(reader));
        }
    }

    private Shape Fine(PanelRun run) => new Refinement(survey.Panels.Grid ?? new(Math.Max(1, run.Cells)), survey.Factors).Fine;

    private Action<Trace> Numbered(long before, Action<int, Trace> write) => trace =>
    {
        survey.Number(trace.Header, ++before);
        write(0, trace);
    };

    /// <summary>Gives each panel its own share of the training data, and its own random numbers.</summary>
    private InterpolationOptions OptionsFor(int panel, PanelPlaces places, long taken)
    {
        Shape fine = Fine(survey.Runs[panel]);
        return options with
        {
            Training = options.Training?.Picked([.. Enumerable.Range(0, fine.Count).Select(cell => (int)taken + (places.Transposed ? (cell % fine[1] * fine[0]) + (cell / fine[1]) : cell))], fine),
            Realization = options.Realization is { } seed && panel > 0 ? SeededRandom.Mixed(seed, panel) : options.Realization,
        };
    }
}
