using System.Text.RegularExpressions;
using Formwork.Constraints;
using Formwork.Formats;

namespace Formwork.Cli.Schemas;

/// <summary>A place in a schema that can be enforced but tends to get worse answers, and what to change.</summary>
internal sealed record Advice(string Pointer, string Message);

/// <summary>
/// Finds what makes answers worse. It reads the schema as written, in either dialect, and stays quiet where it is
/// unsure.
/// </summary>
/// <param name="root">The schema.</param>
/// <param name="order">The order of an answer's keys.</param>
/// <param name="ignored">The JSON Pointers of the parts that have no effect.</param>
internal sealed partial class SchemaAdvisor(SourceNode root, PropertyOrder order, IEnumerable<string> ignored)
{
    private const int MaxNames = 8;
    private const int MaxReferences = 64;

    private static readonly string[] Annotations =
    [
        "description",
        "title",
        "default",
        "example",
        "examples",
        "$comment",
        "$schema",
        "nullable",
    ];
    private static readonly string[] Combiners = ["$ref", "ref", "allOf", "anyOf", "oneOf", "if", "enum", "const"];

    private readonly Dictionary<SourceNode, bool> demandsFact = [];
    private readonly HashSet<SourceNode?> idle = [.. ignored.Select(pointer => root.Follow(pointer).Node)];

    public IEnumerable<Advice> Advise()
    {
        var pending = new Stack<Place>([new Place(null, "", root)]);
        while (pending.TryPop(out Place? place))
        {
            foreach (Advice advice in Judge(place))
            {
                yield return advice;
            }

            foreach (Place child in Subschemas(place).Reverse())
            {
                pending.Push(child);
            }
        }
    }

    // Not allOf, not or if: their parts are fragments, which look careless when read alone.
    private static IEnumerable<Place> Subschemas(Place place) =>
        place
            .Children()
            .SelectMany(keyword =>
                keyword.Step switch
                {
                    "properties" or "$defs" or "definitions" or "defs" or "prefixItems" => keyword.Children(),
                    "anyOf" or "oneOf" when place.Node["properties"] is null && place.Node["type"] is null =>
                        keyword.Children(),
                    "items" => keyword.Node.IsArray ? keyword.Children() : [keyword],
                    "additionalProperties" when keyword.Node.Members.Count > 0 => [keyword],
                    _ => [],
                }
            )
            .Where(child => child.Node.IsObject);

    private static string[] Types(SourceNode schema) =>
        [.. Texts(schema["type"]).Select(type => type.ToUpperInvariant())];

    private static IEnumerable<string> Texts(SourceNode? node) =>
        node?.Text is { } text ? [text] : node?.Items.Select(item => item.Text).OfType<string>() ?? [];

    private static bool HasAny(SourceNode schema, params string[] keywords) =>
        keywords.Any(keyword => schema[keyword] is not null);

    private static string List(string[] names) =>
        string.Join(", ", names.Take(MaxNames).Select(name => $"\"{name}\""))
        + (names.Length > MaxNames ? $" and {names.Length - MaxNames} more" : "");

    private IEnumerable<Advice> Judge(Place place)
    {
        SourceNode schema = place.Node;
        string[] types = Types(schema);
        if (
            schema.Literal != "false"
            && schema.Members.All(member => Annotations.Contains(member.Key) || idle.Contains(member.Value))
        )
        {
            yield return place.Advise(
                "this allows any JSON value, so its shape will vary from answer to answer. Give it a type."
            );
        }
        else if (schema["properties"]?.Members is [_, ..] properties)
        {
            foreach (Advice advice in JudgeProperties(place, properties))
            {
                yield return advice;
            }
        }
        else if (types.Contains("ARRAY") && !HasAny(schema, ["items", "prefixItems", "contains", .. Combiners]))
        {
            yield return place.Advise("this list's items may be anything. Describe them with \"items\".");
        }
        else if (
            types.Contains("OBJECT")
            && !HasAny(schema, ["additionalProperties", "patternProperties", "propertyNames", .. Combiners])
        )
        {
            yield return place.Advise(
                "this object names no keys, so the model makes them up. "
                    + "List them in \"properties\", or describe a dictionary with \"additionalProperties\"."
            );
        }
    }

    private IEnumerable<Advice> JudgeProperties(Place place, IReadOnlyList<SourceMember> properties)
    {
        SourceNode schema = place.Node;
        HashSet<string> required = [.. Texts(schema["required"])];
        HashSet<string> nullable = [.. Texts(schema["nullable"])];
        string[] Keys(Func<SourceMember, bool> test) => [.. properties.Where(test).Select(property => property.Key)];

        if (
            Keys(property =>
                required.Contains(property.Key) && !nullable.Contains(property.Key) && DemandsFact(property.Value, 0)
            )
            is [_, ..] forced
        )
        {
            yield return place.Advise(
                $"{List(forced)} {(forced.Length == 1 ? "is" : "are")} required and cannot be null, so the "
                    + "model must invent a value where the input has none. "
                    + "If a fact may be missing, allow null, as in \"type\": "
                    + "[\"string\", \"null\"] or \"nullable\": true.",
                "required"
            );
        }

        if (!HasAny(schema, Combiners))
        {
            if (required.Count == 0 && !HasAny(schema, "minProperties"))
            {
                yield return place.Advise(
                    "no property is required, so the model may skip any of them, or answer {}. "
                        + "Require those that you want, and allow null where a fact may be missing."
                );
            }

            if (required.Except(properties.Select(property => property.Key)).ToArray() is [_, ..] undeclared)
            {
                yield return place.Advise(
                    $"\"properties\" does not describe {List(undeclared)}, so any value will do. "
                        + "Describe it, or correct the spelling.",
                    "required"
                );
            }
        }

        if (
            Keys(property => CrypticName().IsMatch(property.Key) && !HasAny(property.Value, "description", "title"))
            is [_, ..] cryptic
        )
        {
            yield return place.Advise(
                $"the model has only the name to go by for {List(cryptic)}. Use whole words, or add a description.",
                "properties"
            );
        }

        SourceMember[] written = InAnswerOrder(schema, properties, required);
        int reason = Array.FindIndex(written, property => ReasonName().IsMatch(property.Key));
        if (reason > 0 && written[..reason].FirstOrDefault(property => IsVerdict(property.Value)) is { } verdict)
        {
            yield return place.Advise(
                $"\"{written[reason].Key}\" is written after \"{verdict.Key}\", so it can only excuse a "
                    + "choice that is already made. Put it first.",
                "properties",
                written[reason].Key
            );
        }
    }

    private SourceMember[] InAnswerOrder(
        SourceNode schema,
        IReadOnlyList<SourceMember> properties,
        HashSet<string> required
    )
    {
        Dictionary<string, int> listed = Texts(schema["propertyOrdering"])
            .Distinct()
            .Index()
            .ToDictionary(entry => entry.Item, entry => entry.Index);
        return
        [
            .. properties
                .OrderBy(property => listed.GetValueOrDefault(property.Key, int.MaxValue))
                .ThenBy(property => order == PropertyOrder.RequiredFirst && !required.Contains(property.Key))
                .ThenBy(
                    property => order is PropertyOrder.Alphabetical or PropertyOrder.RequiredFirst ? property.Key : "",
                    StringComparer.Ordinal
                ),
        ];
    }

    private bool IsVerdict(SourceNode schema)
    {
        schema = Referenced(schema) ?? schema;
        return schema["enum"]?.Items.Count > 1 || Types(schema).Any(type => type is "BOOLEAN" or "BOOL");
    }

    /// <summary>
    /// Whether a schema leaves no way to say "not stated": no null, no empty list, no object with fields of its own.
    /// </summary>
    private bool DemandsFact(SourceNode schema, int depth)
    {
        // Entered as false first, which ends a cycle of references.
        if (depth > MaxReferences || !demandsFact.TryAdd(schema, false))
        {
            return demandsFact.GetValueOrDefault(schema);
        }

        bool Demands(SourceNode part) => DemandsFact(part, depth + 1);
        return demandsFact[schema] =
            schema["nullable"]?.Literal != "true"
            && schema["const"] is null
            && (
                schema["enum"] is { } choices
                    ? choices.Items.Count > 1
                        && choices.Items.All(choice =>
                            choice.Literal != "null" && !EscapeChoice().IsMatch(choice.Text ?? "?")
                        )
                : Types(schema) is [_, ..] types
                    ? types.All(type =>
                        type is not ("NULL" or "OBJECT")
                        && (type != "ARRAY" || schema["minItems"]?.Literal is not (null or "0" or "\"0\""))
                    )
                : (schema["anyOf"] ?? schema["oneOf"]) is { } branches ? branches.Items.All(Demands)
                : schema["allOf"] is { } parts ? parts.Items.Any(Demands)
                : Referenced(schema) is { } target && Demands(target)
            );
    }

    private SourceNode? Referenced(SourceNode schema) =>
        (schema["$ref"] ?? schema["ref"])?.Text is ['#', '/', ..] reference
            ? root.Follow(Uri.UnescapeDataString(reference[1..])).Node
            : null;

    [GeneratedRegex(
        @"^(?!(id|ip|no|to|cc|ok|[xyz])\z)([a-z]{1,2}[0-9]*|(field|value|col|column|item|attr)_?[0-9]+)\z",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex CrypticName();

    [GeneratedRegex(
        @"^(reasons?|reasoning|rationale|explanation|justification|thoughts?|analysis)\z",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex ReasonName();

    [GeneratedRegex(
        @"^(|unknown|other|none|unspecified|n/a|not.(stated|specified|applicable))\z",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex EscapeChoice();

    /// <summary>A node and the way to it. Its pointer is spelt out only when there is something to say.</summary>
    private sealed class Place(Place? parent, string step, SourceNode node)
    {
        public string Step => step;

        public SourceNode Node => node;

        private string Pointer => parent is null ? "" : JsonPointer.Append(parent.Pointer, step);

        public IEnumerable<Place> Children() =>
            node
                .Members.Select(member => new Place(this, member.Key, member.Value))
                .Concat(node.Items.Select((item, index) => new Place(this, $"{index}", item)));

        public Advice Advise(string message, params string[] steps) =>
            new(steps.Aggregate(Pointer, JsonPointer.Append), message);
    }
}
