using System.Text;
using System.Text.Json;
using Formwork.Fields;
using Formwork.Formats;
using Formwork.Remote.Schemas;

namespace Formwork.Remote.Answers;

/// <summary>Why an answer was turned down.</summary>
/// <param name="Fault">A sentence for an error. It quotes no value of the answer, since errors are logged.</param>
/// <param name="Detail">More, for the model alone.</param>
internal sealed record Miss(string Fault, string Detail = "")
{
    private const int MaxRuleLength = 300;
    private const int MaxShownLength = 60;

    public static Miss Empty { get; } = new("The answer was empty.");

    /// <param name="format">What the answer must fit.</param>
    /// <param name="valid">The answer, as far as it did.</param>
    /// <param name="refused">The piece in which it stopped doing so, or null if it ended too soon.</param>
    public static Miss At(RemoteFormat format, string valid, string? refused)
    {
        if (format.Parts is not { } parts)
        {
            return new("The answer is not one of the listed values.");
        }

        if (valid.Length == 0)
        {
            return new($"The answer does not start as the JSON that the schema asks for{Rule(parts, "")}.");
        }

        var places = new JsonLeaves(Encoding.UTF8.GetBytes(valid), isWhole: false);
        string place = places.Pointer.Length == 0 ? "its top level" : Shorten(places.Pointer, MaxRuleLength);
        if (refused is null)
        {
            return new($"The answer ends at {place}, before its JSON is complete.");
        }

        if (refused.Contains('"', StringComparison.Ordinal) && EndsInRepeatedKey(valid))
        {
            return new($"The answer has the same key twice in the object at {place}.", "Write each key once.");
        }

        // Before an array's next item, the fault may as well be the number of items.
        string outer = places.Pointer[..Math.Max(places.Pointer.LastIndexOf('/'), 0)];
        string list =
            places.Pointer.Length > 0 && parts.At(outer).Exists(part => part.Member("type").Text() == "array")
                ? $" Its list has a rule too{Rule(parts, outer)}."
                : "";
        return new(
            $"The answer breaks the schema at {place}{Rule(parts, places.Pointer)}.{list}",
            "It was valid up to "
                + $"{JsonText.Quote(string.Concat(valid.EnumerateRunes().TakeLast(MaxShownLength)))}, and went "
                + $"wrong in {JsonText.Quote(Shorten(refused, MaxShownLength))}."
        );
    }

    /// <summary>What the model is told.</summary>
    public string Advice(string request) =>
        string.Join(' ', new[] { Fault, Detail, request }.Where(sentence => sentence.Length > 0));

    /// <summary>No engine's grammar forbids that, and no keyword of the schema explains it.</summary>
    private static bool EndsInRepeatedKey(string valid)
    {
        try
        {
            return new JsonLeaves(Encoding.UTF8.GetBytes($"{valid}\": "), isWhole: false).RepeatsKey;
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return false;
        }
    }

    /// <summary>The keywords of the value at a pointer, without those of the values within it.</summary>
    private static string Rule(SchemaParts parts, string pointer)
    {
        IEnumerable<string> rules = parts
            .At(pointer)
            .Select(part =>
                part.Members()
                    .Where(keyword =>
                        keyword.Name
                            is not (
                                "properties"
                                or "items"
                                or "prefixItems"
                                or "description"
                                or "title"
                                or "$ref"
                                or "$defs"
                                or "definitions"
                                or "allOf"
                                or "anyOf"
                                or "oneOf"
                            )
                    )
                    .ToArray()
            )
            .Where(keywords => keywords.Length > 0)
            .Select(Write);
        return string.Join(", ", rules) is { Length: > 0 } all
            ? $", where the rule is {Shorten(all, MaxRuleLength)}"
            : "";
    }

    private static string Write(JsonProperty[] keywords)
    {
        var output = new StringBuilder();
        return output.AppendObject(keywords, keyword => output.AppendJson(keyword.Value)).ToString();
    }

    private static string Shorten(string text, int length) =>
        text.Length <= length ? text : $"{string.Concat(text.EnumerateRunes().Take(length))}...";
}
