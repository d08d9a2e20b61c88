using System.Text.Json.Nodes;

namespace Helicon.Flows.Steps;

internal static class JsonLists
{
    public static JsonArray Of(IEnumerable<string> items) => new([.. items.Select(item => (JsonNode)item)]);

    public static JsonArray Of(IEnumerable<double> items) => new([.. items.Select(Number)]);

    /// <summary>JSON has no NaN or infinity, so those become null.</summary>
    public static JsonNode? Number(double value) => double.IsFinite(value) ? value : null;
}
