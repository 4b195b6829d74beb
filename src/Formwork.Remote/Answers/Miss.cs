using Formwork.Fields;
using Formwork.Formats;
using Formwork.Schemas;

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
        if (format.Compiled.Schema is not { Answer: var whole })
        {
            return new("The answer is not one of the listed values.");
        }

        if (valid.Length == 0)
        {
            return new($"The answer does not start as the JSON that the schema asks for{Rule(whole)}.");
        }

        var json = new GrowingJson(whole);
        List<JsonSpan> values = json.Append(valid);

        // After a whole value the fault lies with the next item, or with the object.
        JsonStep? step = values is [.., var last] && last.Step == json.Place.Step ? last.Step?.Next() : json.Place.Step;
        step = step is { IsItem: false, Key: null } ? step.Parent : step;
        string place = step is null ? "its top level" : Shorten(step.Pointer, MaxRuleLength);
        if (refused is null)
        {
            return new($"The answer ends at {place}, before its JSON is complete.");
        }

        if (refused.Contains('"', StringComparison.Ordinal) && EndsInRepeatedKey(json, values))
        {
            return new($"The answer has the same key twice in the object at {place}.", "Write each key once.");
        }

        // Before an array's next item, the fault may as well be the number of items.
        ValueSchema outer = step?.Parent?.Schema ?? whole;
        string list =
            step is { IsItem: true } && outer.HasType("array") ? $" Its list has a rule too{Rule(outer)}." : "";
        return new(
            $"The answer breaks the schema at {place}{Rule(step?.Schema ?? whole)}.{list}",
            "It was valid up to "
                + $"{JsonText.Quote(string.Concat(valid.EnumerateRunes().TakeLast(MaxShownLength)))}, and went "
                + $"wrong in {JsonText.Quote(Shorten(refused, MaxShownLength))}."
        );
    }

    /// <summary>What the model is told.</summary>
    public string Advice(string request) =>
        string.Join(' ', new[] { Fault, Detail, request }.Where(sentence => sentence.Length > 0));

    /// <summary>No engine's grammar forbids that, and no keyword of the schema explains it.</summary>
    private static bool EndsInRepeatedKey(GrowingJson json, List<JsonSpan> values)
    {
        if (json.Place is not { StringStart: > 0, IsInValueString: false })
        {
            return false;
        }

        json.Append("\"");
        JsonStep open = json.Place.Step!;
        return open.Key is not null
            && values.Exists(value => value.Step?.ContainerStart == open.ContainerStart && value.Step.Key == open.Key);
    }

    /// <summary>The keywords of a value, without those of the values within it.</summary>
    private static string Rule(ValueSchema schema)
    {
        IEnumerable<string> rules = schema
            .Parts.Select(part => string.Join(',', part.Keywords.Where(IsOwnRule).Select(Write)))
            .Where(keywords => keywords.Length > 0)
            .Select(keywords => $"{{{keywords}}}");
        return string.Join(", ", rules) is { Length: > 0 } all
            ? $", where the rule is {Shorten(all, MaxRuleLength)}"
            : "";
    }

    private static bool IsOwnRule(SchemaKeyword keyword) =>
        keyword.Effect == KeywordEffect.Binds
        && keyword.Name
            is not (
                "properties"
                or "items"
                or "prefixItems"
                or "$ref"
                or "allOf"
                or "anyOf"
                or "oneOf"
                or "propertyOrdering"
            );

    private static string Write(SchemaKeyword keyword) =>
        $"{JsonText.Quote(keyword.Name)}:{JsonText.Write(keyword.Value)}";

    private static string Shorten(string text, int length) =>
        text.Length <= length ? text : $"{string.Concat(text.EnumerateRunes().Take(length))}...";
}
