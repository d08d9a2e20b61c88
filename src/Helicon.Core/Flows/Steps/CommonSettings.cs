using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Tables;

namespace Helicon.Flows.Steps;

/// <summary>The options that mean the same in every step that has them.</summary>
internal static class CommonSettings
{
    public static readonly Setting<int?> Threads = Setting.Integer("threads", "The most threads to use. Default: one for each processor. The output does not depend on it.");
    public static readonly Setting Json = new("json", null, "Print the result as JSON.");

    public static readonly Setting<string> Picture = Setting.Output("picture", "Also draw a PNG picture.") with
    {
        Parse = path => path.EndsWith(".png", StringComparison.OrdinalIgnoreCase) ? path : throw new ArgumentException("pictures are PNG, so the name must end in .png."),
    };

    private static readonly Setting<FileFormat?> Format = Setting.Choice<FileFormat>("format", "The input's format. Default: detected from its content.");
    private static readonly Setting<ByteOrder?> Endian = Setting.Choice<ByteOrder>("endian", "The input's byte order. Default: detected; little for raw files.");
    private static readonly Setting<NumberFormat?> SampleFormat = Numbers("sample-format",
        "How SEG-Y or raw input stores samples: ibm, float32, float64, int8 to int64, uint8 to uint64, or a SEG-Y code. Default: the header's; "
        + "float32 for raw files.");
    private static readonly Setting<int?> Samples = Setting.Integer("samples", "Samples in each trace of SEG-Y, SU or raw input. Default: the header's.");
    private static readonly Setting<int[]> Shape = Setting.Integers("shape", "The axes of raw input, slowest first and time last.");
    private static readonly Setting<double?> Dt = Setting.Positive("dt", "SECONDS", "The sample interval, where the input lacks it or has it wrong.");
    private static readonly Setting<double[]> Dx = Setting.Positives("dx", "The distance between traces, for all spatial axes or for each.");
    private static readonly Setting Salvage = new("salvage", null, "Keep the whole traces of a file that is cut off.");

    private static readonly Setting<FileFormat?> OutFormat =
        Setting.Choice("out-format", "The output's format. Default: by its extension.",
            [.. Enum.GetValues<FileFormat>().Where(format => format <= FileFormat.Raw && format != FileFormat.Seg2)
            .Select(format => (format.ToString().ToLowerInvariant(), format))]);
    private static readonly Setting<ByteOrder?> OutEndian = Setting.Choice<ByteOrder>("out-endian",
        "The output's byte order. Default: for SEG-Y and SU, that of an input of the same format, or else big; big for SEPlib; little for the rest.");
    private static readonly Setting<NumberFormat?> OutSampleFormat =
        Numbers("out-sample-format", "How the output stores samples. Default: for SEG-Y from SEG-Y, as the input; otherwise float32.");
    private static readonly Setting Packed = new("packed", null, "Put the samples of RSF or SEPlib output in the header's file.");

    private static readonly Setting<string> Encoding =
        new("encoding", "NAME", "The encoding of a table or a well log, such as windows-1251. Default: detected.", text => text);
    private static readonly Setting<char?> Separator = Setting.Choice("separator",
        "What divides the columns of a table. Default: detected.", ("comma", ','), ("semicolon", ';'), ("tab", '\t'), ("bar", '|'), ("space", ' '));
    private static readonly Setting<char?> Decimal = Setting.Choice("decimal", "The decimal mark of a table. Default: detected.", ("point", '.'), ("comma", ','));
    private static readonly Setting<double[]> Missing =
        new("missing", "X[,X...]|none",
            "Numbers that stand for a missing value. Default: in GSLIB, any beyond 1e21 in size; "
            + "in a well log, -999, -999.25, -9999 and -9999.25 besides its NULL.", text => text == "none" ? [] : [.. text.Split(',').Select(Setting.ParseNumber)]);

    public static IReadOnlyList<Setting> ForText => [Encoding, Separator, Decimal, Missing];

    public static IReadOnlyList<Setting> Everywhere => [Threads, Json];

    public static IReadOnlyList<Setting> ForInput => [Format, Endian, SampleFormat, Samples, Shape, Dt, Dx, Salvage];

    public static IReadOnlyList<Setting> ForOutput => [OutFormat, OutEndian, OutSampleFormat, Packed];

    /// <summary>A list of header keys, or "none".</summary>
    public static Setting<HeaderKey[]> Keys(string help) => new("keys", "KEY[,KEY...]", help, text => text == "none" ? [] : [.. text.Split(',').Select(HeaderKey.Parse)]);

    public static ReadOptions Reading(Invocation run) => new()
    {
        Format = run.Get(Format),
        ByteOrder = run.Get(Endian),
        SampleFormat = run.Get(SampleFormat),
        Samples = run.Get(Samples),
        Shape = run.Get(Shape),
        Interval = run.Get(Dt),
        Spacing = run.Get(Dx),
        Salvage = run.Has(Salvage),
    };

    public static TextOptions Text(Invocation run) =>
        new() { Encoding = run.Get(Encoding), Separator = run.Get(Separator), DecimalMark = run.Get(Decimal), Missing = run.Get(Missing) };

    public static Setting<HeaderExpression> Where(string help) => new("where", "FORMULA", help, HeaderExpression.Parse);

    /// <summary>Splits KEY=TEXT.</summary>
    public static (HeaderKey Key, string Text) Assignment(string text) =>
        text.Split('=', 2) is [string key, string value]
            ? (HeaderKey.Parse(key), value)
            : throw new ArgumentException($"{Spelling.Quote(text)} needs a key, an equals sign and a value.");

    public static WriteOptions Writing(Invocation run) => new()
    {
        Format = run.Get(OutFormat),
        ByteOrder = run.Get(OutEndian),
        SampleFormat = run.Get(OutSampleFormat),
        Packed = run.Has(Packed),
    };

    private static Setting<NumberFormat?> Numbers(string name, string help) => new(name, "TYPE", help, text =>
        text.Equals("ieee", StringComparison.OrdinalIgnoreCase) ? NumberFormat.Float32
        : Enum.GetValues<NumberFormat>().Cast<NumberFormat?>().FirstOrDefault(format =>
            format!.Value.Name().Equals(text, StringComparison.OrdinalIgnoreCase) || $"{(int)format}" == text)
            ?? throw new ArgumentException($"{Spelling.Quote(text)} is not one of {string.Join(", ", Enum.GetValues<NumberFormat>().Select(format => format.Name()))}."));
}
