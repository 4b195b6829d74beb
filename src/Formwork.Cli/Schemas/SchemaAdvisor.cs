using System.Text.Json;
using System.Text.RegularExpressions;
using Formwork.Formats;
using Formwork.Schemas;

namespace Formwork.Cli.Schemas;

/// <summary>A place in a schema that can be enforced but tends to get worse answers, and what to change.</summary>
internal sealed record Advice(string Pointer, string Message);

/// <summary>Finds what makes answers worse. It stays quiet where it is unsure.</summary>
/// <param name="root">The schema.</param>
internal sealed partial class SchemaAdvisor(Subschema root)
{
    private const int MaxNames = 8;
    private const int MaxReferences = 64;

    private static readonly string[] Combiners = ["$ref", "allOf", "anyOf", "oneOf", "if", "enum", "const"];

    private readonly Dictionary<Subschema, bool> demandsFact = [];

    public IEnumerable<Advice> Advise()
    {
        var pending = new Stack<Subschema>([root]);
        while (pending.TryPop(out Subschema? schema))
        {
            foreach (Advice advice in Judge(schema))
            {
                yield return advice;
            }

            foreach (Subschema child in Subschemas(schema).Reverse())
            {
                pending.Push(child);
            }
        }
    }

    // Not allOf, not or if: their parts are fragments, which look careless when read alone.
    private static IEnumerable<Subschema> Subschemas(Subschema schema) =>
        schema
            .Keywords.Where(keyword =>
                keyword.Effect != KeywordEffect.None
                && keyword.Name switch
                {
                    "properties" or "$defs" or "definitions" or "defs" or "prefixItems" or "items" => true,
                    "anyOf" or "oneOf" => !HasAny(schema, "properties", "type"),
                    "additionalProperties" => keyword.Value.Members().Any(),
                    _ => false,
                }
            )
            .SelectMany(keyword => keyword.Subschemas)
            .Where(child => child.Json.ValueKind == JsonValueKind.Object);

    private static bool HasAny(Subschema schema, params string[] keywords) => keywords.Any(schema.Has);

    private static string List(string[] names) =>
        string.Join(", ", names.Take(MaxNames).Select(name => $"\"{name}\""))
        + (names.Length > MaxNames ? $" and {names.Length - MaxNames} more" : "");

    private static Advice Advise(Subschema schema, string message, params string[] steps) =>
        new(steps.Aggregate(schema.Pointer, JsonPointer.Append), message);

    private static bool IsVerdict(Subschema schema) =>
        Subschema.Expand([schema]).Exists(part => part.Values?.Count > 1 || part.Types.Contains("boolean"));

    private IEnumerable<Advice> Judge(Subschema schema)
    {
        if (!schema.IsFalse && !schema.Rules.Any() && !HasAny(schema, "$defs", "defs", "definitions"))
        {
            return
            [
                Advise(
                    schema,
                    "this allows any JSON value, so its shape will vary from answer to answer. Give it a type."
                ),
            ];
        }

        if (schema.Properties.Count > 0)
        {
            return JudgeProperties(schema);
        }

        if (schema.Types.Contains("array") && !HasAny(schema, ["items", "prefixItems", "contains", .. Combiners]))
        {
            return [Advise(schema, "this list's items may be anything. Describe them with \"items\".")];
        }

        return
            schema.Types.Contains("object")
            && !HasAny(schema, ["additionalProperties", "patternProperties", "propertyNames", .. Combiners])
            ?
            [
                Advise(
                    schema,
                    "this object names no keys, so the model makes them up. "
                        + "List them in \"properties\", or describe a dictionary with \"additionalProperties\"."
                ),
            ]
            : [];
    }

    private IEnumerable<Advice> JudgeProperties(Subschema schema)
    {
        HashSet<string> required = [.. schema.Required];
        string[] Keys(Func<Subschema, bool> test) =>
            [.. schema.Under("properties").Where(test).Select(property => property.Name)];

        if (Keys(property => required.Contains(property.Name) && DemandsFact(property, 0)) is [_, ..] forced)
        {
            yield return Advise(
                schema,
                $"{List(forced)} {(forced.Length == 1 ? "is" : "are")} required and cannot be null, so the "
                    + "model must invent a value where the input has none. "
                    + "If a fact may be missing, allow null, as in \"type\": "
                    + "[\"string\", \"null\"] or \"nullable\": true.",
                "required"
            );
        }

        if (!HasAny(schema, Combiners))
        {
            if (required.Count == 0 && !schema.Has("minProperties"))
            {
                yield return Advise(
                    schema,
                    "no property is required, so the model may skip any of them, or answer {}. "
                        + "Require those that you want, and allow null where a fact may be missing."
                );
            }

            if (required.Where(name => schema.Property(name) is null).ToArray() is [_, ..] undeclared)
            {
                yield return Advise(
                    schema,
                    $"\"properties\" does not describe {List(undeclared)}, so any value will do. "
                        + "Describe it, or correct the spelling.",
                    "required"
                );
            }
        }

        if (
            Keys(property => CrypticName().IsMatch(property.Name) && !HasAny(property, "description", "title"))
            is [_, ..] cryptic
        )
        {
            yield return Advise(
                schema,
                $"the model has only the name to go by for {List(cryptic)}. Use whole words, or add a description.",
                "properties"
            );
        }

        Subschema[] written = [.. schema.Properties];
        int reason = Array.FindIndex(written, property => ReasonName().IsMatch(property.Name));
        if (reason > 0 && written[..reason].FirstOrDefault(IsVerdict) is { } verdict)
        {
            yield return Advise(
                written[reason],
                $"\"{written[reason].Name}\" is written after \"{verdict.Name}\", so it can only excuse a "
                    + "choice that is already made. Put it first."
            );
        }
    }

    /// <summary>
    /// Whether a schema leaves no way to say "not stated": no null, no empty list, no object with fields of its own.
    /// </summary>
    private bool DemandsFact(Subschema schema, int depth)
    {
        // Entered as false first, which ends a cycle of references.
        if (depth > MaxReferences || !demandsFact.TryAdd(schema, false))
        {
            return demandsFact.GetValueOrDefault(schema);
        }

        bool Demands(Subschema part) => DemandsFact(part, depth + 1);
        bool mayBeEmpty = schema["minItems"].ToString() is "" or "0";
        return demandsFact[schema] =
            !schema.IsNullable
            && (
                schema.Values is { } choices
                    ? choices.Count > 1
                        && choices.All(choice =>
                            choice.ValueKind != JsonValueKind.Null && !EscapeChoice().IsMatch(choice.Text() ?? "?")
                        )
                : schema.Types.Count > 0
                    ? schema.Types.All(type => type is not ("null" or "object") && (type != "array" || !mayBeEmpty))
                : schema.Alternatives.Count > 0 ? schema.Alternatives.All(Demands)
                : schema.Under("allOf").Any(Demands) || (schema.Reference is { } target && Demands(target))
            );
    }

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
}
