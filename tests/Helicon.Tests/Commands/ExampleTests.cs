using Helicon.Cli;
using Helicon.Flows.Steps;

namespace Helicon.Tests.Commands;

/// <summary>Runs the example in each command's help as it is written, on small files of the names that it uses.</summary>
public class ExampleTests : InFolder
{
    private const string Marine = "generate NAME --pattern marine --multiples 1 --noise-level 0.01 --shape";

    public static TheoryData<string> Commands => [.. Catalogue.Steps.Select(step => step.Name)];

    [Theory]
    [MemberData(nameof(Commands))]
    public void The_example_runs_and_writes_what_it_names(string command)
    {
        Step step = Catalogue.Steps.Single(step => step.Name == command);
        string[] words = command == "demo" ? [command, At(step.Example)] : Words($"{command} {step.Example}");
        bool IsRead(int place) => place <= step.Operands.Count || words[1..place].All(word => word[0] != '-')
            ? command == "merge" ? place < words.Length - 1 : step.Operands[place - 1].Name is "input" or "points" or "flow" or "reference" or "other"
            : step.Options.Single(setting => setting.Spellings.Contains(words[place - 1])).Path != PathUse.Written;
        int[] paths = [.. Enumerable.Range(0, words.Length).Where(place => words[place].StartsWith(Folder, StringComparison.Ordinal))];
        Array.ForEach([.. paths.Where(IsRead)], place => Provide(Path.GetFileName(words[place]), command));

        // What the usage line calls required must be so.
        foreach (Setting setting in step.Required)
        {
            Assert.Contains($"--{setting.Name}", words);
            Fails(2, [$"--{setting.Name}"], [.. words.Where((_, place) => words[place] != $"--{setting.Name}" && (place == 0 || words[place - 1] != $"--{setting.Name}"))]);
        }

        Outcome outcome = Run(words);
        Assert.All(paths, place => Assert.True(Path.Exists(words[place]), words[place]));
        Assert.True(paths.Length > 0 || outcome.Output.Length > 0);
    }

    private void Provide(string name, string command)
    {
        string Table(string heading, IEnumerable<string> rows) => string.Join('\n', rows.Prepend(heading));
        IEnumerable<int> Upto(int count) => Enumerable.Range(0, count);
        void Commands(params string[] lines) => Array.ForEach(lines, line => Do(line.Replace("NAME", name)));
        switch (name)
        {
            case "reflections.sgy":
                Commands($"{Marine} 16,12,90 --dt 0.016 --dx 100 --near 100 --ricker 6 --event 0.9,1,2000");
                break;
            case "model.rsf":
                Put(name, new Grid([new(36, 100, -1000), new(23, 50, 0, "Depth", "m")], Make(new(36, 23), _ => 1950).Samples));
                break;
            case "stacking.csv":
                Put(name, Table("cdp,time,velocity", Upto(15).Select(pick => $"{1180 + (pick / 3 * 6)},{(1 + (pick % 3)) / 5.0},{1800 + (pick % 3 * 100) + pick}")));
                break;
            case "line.sgy" or "whole.sgy" or "multiples.sgy":
                Commands($"{Marine} 10,12,100 --dt 0.008 --near {(name == "line.sgy" ? 75 : 0)}");
                break;
            case "shots.sgy" or "gathers.sgy" or "flat.sgy" or "located.sgy" or "shot1.sgy" or "shot2.sgy" or "spiked.sgy":
                Commands($"{Marine} {(command is "interpolate" or "notch" ? "2,8,80 --dt 0.002" : "4,12,340 --dt 0.008")} --dx 100 --near 100",
                    "headers NAME NAME --set \"selev = 260 + sx / 100\" --set \"gelev = 260 + gx / 100\" --set \"sdepth = 10\" --set \"sut = 8\"");
                break;
            case "raw.sgy":
                Commands("generate NAME --pattern hyperbolas --shape 3,2500");
                break;
            case "shot.su" or "gather.su":
                Commands("generate NAME --pattern hyperbolas --shape 16,120 --dx 130 --near 100 --dt 0.008");
                break;
            case "stack.sgy" or "truth.sgy" or "restored.sgy" or "reflectivity.sgy" or "noise.sgy":
                Commands("generate NAME --pattern faulted --shape 24,150", "headers NAME NAME --set \"cdp = 1180 + trace\" --set \"duse = 3\" --set \"gx = 25 * trace\"");
                Commands(name == "noise.sgy" ? ["resample NAME NAME --interval 0.008", "correlate NAME NAME --lags 0:2"] : []);
                break;
            case "synthetic.sgy" or "well.sgy":
                Commands($"generate NAME --pattern faulted --shape 24,150 --dt {(name == "well.sgy" ? 0.008 : 0.004)}", "select NAME NAME --traces 10");
                break;
            case "ricker.sgy":
                Commands("wavelet NAME --ricker 30 --dt 0.004");
                break;
            case "picks.csv":
                Put(name, command == "migrate-picks" ? "x,time\n0,1\n100,1.01\n200,1.02" : "time,velocity\n0.5,1500\n1.2,1800\n2,2150");
                break;
            case "statics.csv":
                Put(name, Table("term,x,y,static", Upto(20).SelectMany(station => (string[])[$"source,{100 * station},0,0.004", $"receiver,{100 * station},0,-0.008"])));
                break;
            case "breaks.csv":
                Recording(Line(6, 12), Seconds(150), 60, header => [(0.05 + (Math.Abs(header.Word("offset")) / 2000), 1)], noise: 0.01).Save(At("refracted.sgy"));
                Commands("first-breaks refracted.sgy NAME");
                break;
            case "points.csv" or "samples.csv":
                Put(name, Table("x,y,zinc", Upto(40).Select(point => $"{point * 37 % 101},{point * 53 % 89},{Math.Sin(point * 37 % 101 / 20.0) + (point * 53 % 89 / 50.0):F3}")));
                break;
            case "wells.npy" or "slopes.npy":
                Put(name, Make(new(20, 30), at => name == "slopes.npy" ? 0.3 : at[0] % 10 == 0 ? 1500 + at[1] : 0));
                break;
            case "autocorrelation.npy":
                Put(name, Make(new(3, 21), at => (Math.Abs(at[0] - 1) + Math.Abs(at[1] - 10)) switch { 0 => 5, 1 => -1, _ => 0 }));
                break;
            case "vp.rsf" or "velocity.rsf":
                Put(name, new Grid([new(125, 25), new(12, 25, 0, "Depth", "m")], Make(new(125, 12), at => at[1] < 6 ? 2500 : 3000).Samples));
                break;
            case "well.las":
                Put(name, Table("~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\n~C\nDEPT.M :\nDT.US/M :\nRHOB.G/C3 :\n~A",
                    Upto(200).Select(row => $"{2250 + row} {(row < 100 ? 330 : 300)} 2.2")));
                break;
            case "layers.csv":
                Put(name, "depth,velocity,shear\n0,2000,900\n500,2600,1300\n900,3200,1700");
                break;
            case "line.toml":
                Provide("shots.sgy", command);
                Put(name, "input = 'shots.sgy'\noutput = 'level.sgy'\n[[step]]\nname = 'agc'");
                break;
            default:
                Assert.Fail($"The example of {command} reads {name}. Add a way to make it here, or use a name that is here already.");
                break;
        }
    }
}
