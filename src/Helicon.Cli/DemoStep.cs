using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Flows;
using Helicon.Flows.Steps;
using Helicon.Flows.Steps.Restoring;
using Helicon.Formats;
using Helicon.Formats.Storage;
using Helicon.Modeling;
using Helicon.Numerics;
using Helicon.Plotting;

namespace Helicon.Cli;

internal static class DemoStep
{
    private const int Traces = 161, Samples = 450, Factor = 2;

    public static Step Step { get; } = new(
        "demo",
        "Make an aliased shot with gaps, restore it, and score the result against the truth.",
        "Writes truth.sgy, recorded.sgy and restored.sgy, and the pictures before.png, after.png, difference.png and comparison.png.",
        "my-demo",
        [new("folder", "Where to write. Default: helicon-demo.", Least: 0)],
        [],
        Run);

    private static void Run(Invocation run)
    {
        string folder = run.Paths is [string given] ? given : "helicon-demo";
        string In(string name) => Path.Combine(folder, name);
        Directory.CreateDirectory(folder);
        Grid truth = Synthetics.Shot(Traces, Samples, seed: 1), before = truth.Copy();
        int[] removed = [.. Enumerable.Range(0, Traces).Where(trace => trace % Factor != 0 || trace is (> 36 and < 44) or (> 88 and < 94) or (> 124 and < 132))];
        Array.ForEach(removed, trace => before.Trace(trace).Clear());
        WriteShot(In("truth.sgy"), truth, 1, run.Cancellation);
        WriteShot(In("recorded.sgy"), before, Factor, run.Cancellation);
        InterpolationReport report = SurveyInterpolation.Run(
            run.Open(In("recorded.sgy")), In("restored.sgy"), new() { Factors = [Factor], Threads = run.Threads }, cancellation: run.Cancellation);

        Grid after = new(truth.Axes, run.Open(In("restored.sgy")).ReadGrid().Samples), difference = truth.Zeros();
        TensorPrimitives.Subtract(truth.Samples, after.Samples, difference.Samples);
        double score = 10 * Math.Log10(removed.Sum(trace => Sums.Energy(truth.Trace(trace))) / Sums.Energy(difference.Samples)), clip = Pictures.Clip(truth);
        (string Title, Grid Data)[] views = [("Before", before), ("After", after), ("Difference", difference)];
        foreach ((string title, Grid data) in views)
        {
            Pictures.Save(In($"{title.ToLowerInvariant()}.png"), data, new() { Title = title, Clip = clip, Width = 700 });
        }

        OutputFile.WriteAll(In("comparison.png"), Pictures.SideBySide(views, clip, 420, 520));
        run.Lines.Add($"Made a shot of {Traces} traces, then dropped every other one and cut three gaps.");
        run.Lines.Add($"Ran: helicon interpolate {In("recorded.sgy")} {In("restored.sgy")} --factor {Factor}");
        InterpolateStep.Describe(report, blended: true, run);
        run.Lines.Add($"Against the truth, the restored traces score {score:F1} dB; left empty they would score 0.");
        run.Lines.Add($"Pictures: before.png, after.png, difference.png and comparison.png in {folder}.");
        run.Result["snr"] = score;
    }

    private static void WriteShot(string path, Grid shot, int every, CancellationToken cancellation)
    {
        Trace Channel(int index)
        {
            Span<float> samples = shot.Trace(index * every);
            double offset = shot.Axes[0].At(index * every);
            return new(
                new()
                {
                    [HeaderKeys.Tracl] = index + 1,
                    [HeaderKeys.Fldr] = 1,
                    [HeaderKeys.Tracf] = index + 1,
                    [HeaderKeys.Trid] = samples.ContainsAnyExcept(0) ? 1 : 2,
                    [HeaderKeys.Offset] = offset,
                    [HeaderKeys.Scalco] = -10,
                    [HeaderKeys.Gx] = offset,
                },
                [.. samples]);
        }

        TraceCopying.Write(Enumerable.Range(0, ((Traces - 1) / every) + 1).Select(Channel), path, new TraceLayout(shot.Axes[1]), null, cancellation);
    }
}
