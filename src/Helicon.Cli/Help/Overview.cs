using System.CommandLine;
using System.CommandLine.Invocation;
using Helicon.Flows.Steps;
using static Helicon.Cli.Help.Paragraph;

namespace Helicon.Cli.Help;

/// <summary>Prints the commands, grouped by task.</summary>
internal sealed class Overview : SynchronousCommandLineAction
{
    public const string Units = "Times are seconds, frequencies Hz, and distances and speeds are in the data's own unit of length.";

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        TextWriter output = parseResult.InvocationConfiguration.Output;
        int indent = Catalogue.Steps.Max(step => step.Name.Length) + 4;
        output.WriteLine("helicon COMMAND INPUT OUTPUT [options]\n\nHelicon restores the missing traces of seismic surveys, and takes field records to an image.");
        foreach (StepGroup group in Catalogue.Groups)
        {
            output.WriteLine($"\n{group.Title}:\n{string.Join('\n', group.Steps.Select(step => $"  {step.Name}".PadRight(indent) + Wrap(step.Summary, indent).TrimStart()))}");
        }

        output.WriteLine($"\n{Wrap($"{Units} Header keys have their Seismic Unix names. An input's format is detected, and an output's follows its extension.", 0)}");
        output.WriteLine("""

            Examples:
              helicon demo
              helicon interpolate helicon-demo/recorded.sgy dense.sgy --factor 2 --report dense.html
              helicon interpolate --help
              helicon --version
            """);
        return 0;
    }
}
