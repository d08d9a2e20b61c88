using System.Globalization;
using Helicon.Flows.Steps;
using Helicon.Formats.Tables;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Helicon.Flows.Recipes;

/// <summary>A flow file whose names and values have all been checked against the declared steps.</summary>
internal sealed record FlowFile(FlowEntry Top, IReadOnlyList<FlowEntry> Steps, IReadOnlyList<string> Warnings)
{
    private const int Version = 1;

    public static FlowFile Read(string path, IReadOnlyList<Step> steps)
    {
        var text = TextFile.Read(path, new());
        (var top, string folder) = (new FlowEntry(text.Name, 1, null), Path.GetDirectoryName(path) ?? "");
        DocumentSyntax document = SyntaxParser.Parse(string.Join('\n', text.Lines) + "\n", path, validate: true);
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            throw new ArgumentException(
                $"{text.Name}, line {error.Span.Start.Line + 1}: this is not TOML ({error.Message.Split('\n')[0].TrimEnd('.')}). Text and ranges need quotes, as in gate = \"0.5:2\".");
        }

        Setting version = new Setting<int>("version", "N", "", value => value == $"{Version}" ? Version
            : throw new ArgumentException($"this Helicon reads version {Version}, not {value}."));
        Fill(top, document.KeyValues, [version, Setting.File("input", ""), Setting.Output("output", ""), .. CommonSettings.ForInput, .. CommonSettings.ForOutput], folder);
        FlowEntry[] entries = [.. document.Tables.Select(table => ReadStep(table, top, [.. steps.Where(step => step.Role != FlowRole.None)], folder))];
        return new(top, entries.Length > 0 ? entries : throw top.Mistake("", "there is no [[step]]."), text.Findings.Warnings);
    }

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static string NameOf(KeySyntax? key) => key is { DotKeys.ChildrenCount: 0, Key: BareKeySyntax bare } ? bare.Key!.Text!
        : key is { DotKeys.ChildrenCount: 0, Key: StringValueSyntax quoted } ? quoted.Value! : $"{key}".Trim();

    private static FlowEntry ReadStep(TableSyntaxBase table, FlowEntry top, Step[] steps, string folder)
    {
        ArgumentException Mistake(SyntaxNode node, string problem) => (top with { Line = LineOf(node) }).Mistake("", problem);
        if (table is not TableArraySyntax || NameOf(table.Name) != "step")
        {
            throw Mistake(table.Name!, $"{Spelling.Quote(NameOf(table.Name))} is not a known table here. Each step starts with [[step]], and then name = \"...\".");
        }

        KeyValueSyntax named = table.Items.FirstOrDefault(item => NameOf(item.Key) == "name") ?? throw Mistake(table.Name!, "the step has no name, as in name = \"nmo\".");
        string name = (named.Value as StringValueSyntax)?.Value ?? $"{named.Value}".Trim();
        Step step = Array.Find(steps, step => step.Name == name)
            ?? throw Mistake(named.Key!, $"{Spelling.Quote(name)} is not a step of a flow; the nearest is '{Spelling.Nearest(name, steps.Select(step => step.Name))}'.");

        // The flow supplies the input, and how it is read; and for a step that makes traces, the output is only a copy.
        var entry = new FlowEntry(top.Flow, LineOf(named.Key!), step);
        Operand[] operands = [.. step.Operands.Skip(step.Role == FlowRole.Aside ? 0 : 1)];
        string KeyOf(Operand operand) => operand == operands[0] && operand.Name != "input" ? "output" : operand.Name;
        IEnumerable<Setting> paths = operands.Select(operand => operand.Name == "input" ? Setting.File("input", "") : Setting.Output(KeyOf(operand), ""));
        IEnumerable<Setting> options = step.Role == FlowRole.Aside ? step.Settings : step.Settings.Except(CommonSettings.ForInput);
        Fill(entry, table.Items.Where(item => item != named), [.. paths, .. options], folder);
        return step.Role is FlowRole.Reports or FlowRole.Aside && operands.FirstOrDefault(operand => entry.Path(KeyOf(operand)) is null) is { } absent
            ? throw entry.Mistake("", $"{step.Name} needs {KeyOf(absent)} = \"FILE\".")
            : entry;
    }

    private static void Fill(FlowEntry entry, IEnumerable<KeyValueSyntax> items, Setting[] settings, string folder)
    {
        foreach (KeyValueSyntax item in items)
        {
            string key = NameOf(item.Key);
            entry.Lines[key] = LineOf(item.Key!);
            Setting setting = Array.Find(settings, setting => setting.Name == key || setting.Alias == key) ?? throw entry.Mistake(key, CommonSettings.ForInput.Any(shared => shared.Name == key)
                ? $"{key} says how the input is read, so it belongs above the first step."
                : $"{entry.Step?.Name ?? "the top of a flow"} has no key {Spelling.Quote(key)}; the nearest is '{Spelling.Nearest(key, settings.Select(other => other.Name))}'.");
            if (entry.Values.ContainsKey(setting.Name))
            {
                throw entry.Mistake(key, $"{setting.Alias} is another name for {setting.Name}, so give only one of them.");
            }

            entry.Lines[setting.Name] = entry.Lines[key];
            if ((setting.Value is null) != (item.Value is BooleanValueSyntax))
            {
                throw entry.Mistake(key, setting.Value is null ? $"{key} is true or false." : $"{key} takes {setting.Value}, not true or false.");
            }

            if (item.Value is not BooleanValueSyntax { Value: false })
            {
                Add(entry, setting, item.Value is BooleanValueSyntax ? [] : Texts(item.Value!, setting, entry), folder);
            }
        }
    }

    /// <summary>A list is a repeated option, a range if the option takes one, or else values with commas between. A list within it is a pair.</summary>
    private static string[] Texts(ValueSyntax value, Setting setting, FlowEntry entry)
    {
        string Text(ValueSyntax? part, char separator) => part switch
        {
            StringValueSyntax word => word.Value!,
            IntegerValueSyntax whole => whole.Value.ToString(CultureInfo.InvariantCulture),
            FloatValueSyntax number => number.Value.ToString(CultureInfo.InvariantCulture),
            ArraySyntax list => string.Join(separator, list.Items.Select(inner => Text(inner.Value, ':'))),
            _ => throw entry.Mistake(setting.Name, $"{setting.Name} takes {setting.Value}, as a number, a list, or text in quotes."),
        };
        return setting.Repeats && value is ArraySyntax repeated
            ? [.. repeated.Items.Select(inner => Text(inner.Value, ','))]
            : [Text(value, setting.Value!.StartsWith("FIRST:", StringComparison.Ordinal) ? ':' : ',')];
    }

    private static bool NamesFile(Setting setting, string text, string folder) => setting.Path switch
    {
        PathUse.ReadUnlessNumbers => !VelocitySettings.IsInline(text),
        PathUse.ReadIfPresent => !VelocitySettings.IsInline(text) && (Path.HasExtension(text) || File.Exists(Path.Combine(folder, text))),
        _ => setting.Path != PathUse.None,
    };

    private static void Add(FlowEntry entry, Setting setting, string[] texts, string folder)
    {
        try
        {
            Array.ForEach(texts, setting.Validate);
        }
        catch (ArgumentException problem)
        {
            throw entry.Mistake(setting.Name, $"{setting.Name}: {problem.Message}");
        }

        static string Quoted(string text) => text.All(letter => char.IsLetterOrDigit(letter) || "-+.,:/_=".Contains(letter, StringComparison.Ordinal)) ? text : $"\"{text}\"";
        entry.Words.AddRange(texts.Length == 0 ? [$"--{setting.Name}"] : texts.Select(text => $"--{setting.Name} {Quoted(text)}"));
        if (texts is [string path] && NamesFile(setting, path, folder))
        {
            texts = path.Length > 0 && (path != "-" || entry.Step is null) ? [path == "-" ? path : Path.Combine(folder, path)]
                : throw entry.Mistake(setting.Name, $"{setting.Name} must name a file.");
            entry.Files.Add((setting.Name, texts[0], setting.Path == PathUse.Written));
        }

        entry.Values[setting.Name] = texts;
    }
}
