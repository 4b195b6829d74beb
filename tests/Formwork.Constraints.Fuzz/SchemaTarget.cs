using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Formwork.Constraints.Fuzz;

/// <summary>Schemas with keywords of the wrong shape or damaged text, in every dialect.</summary>
internal sealed partial class SchemaTarget : ITarget
{
    private static readonly string[] Keywords = """
        $schema $id id $ref ref $defs defs definitions $anchor $dynamicAnchor $dynamicRef $recursiveAnchor $recursiveRef $vocabulary
        type nullable enum const format pattern minLength maxLength minimum maximum exclusiveMinimum exclusiveMaximum multipleOf
        items prefixItems additionalItems unevaluatedItems contains minContains maxContains minItems maxItems uniqueItems
        properties patternProperties additionalProperties unevaluatedProperties propertyNames required propertyOrdering
        minProperties maxProperties dependencies dependentRequired dependentSchemas allOf anyOf oneOf not if then else
        """.Split([' ', '\n']);

    private static readonly string[] OddValues = """
        null true false 0 -0 -1 1.5 2.0 1e3 1e-400 1e400 1e99999999999 2147483648 9223372036854775808 "" "3" "-1" "a" "(" "OBJECT" "BOOL" "int32" "date-time"
        "#" "#/" "#a" "#/%" "#/~" "#/allOf/0" "#/allOf/-1" "#/properties" "#/properties/a" "#/enum/0" "#/defs/d0" "#/$defs/d1" "//" "http://[" "urn:a" "../a" "root"
        "http://json-schema.org/draft-04/schema#" "https://json-schema.org/draft/2019-09/schema"
        [] [[]] [null] [true] ["a","a"] ["b","a"] ["1","2.5"] [{}] [{"$ref":"#"}] {} {"a":null} {"a":["a"]} {"a":{"$ref":"#"}} {"$ref":"#"} {"not":{"$ref":"#"}}
        """.Split([' ', '\n']);

    private static readonly string[] Splinters =
    [
        "{",
        "}",
        "[",
        "]",
        "\"",
        ",",
        ":",
        "\\",
        @"\ud800",
        "\0",
        "\ufeff",
        "-",
        "e9",
        "0",
        "/*",
        "//",
        "\"type\":\"null\",",
        .. OddValues,
    ];

    private readonly TestVocabulary _tokens = TestVocabulary.Awkward(4);

    public Trial Generate(int seed)
    {
        var random = new Random(~seed);
        JsonNode root = JsonNode.Parse(SchemaGenerator.Generate(seed))!;
        for (int count = random.Next(1, 4); count > 0; count--)
        {
            JsonObject place = random.Pick<JsonObject>([.. ObjectsIn(root)]);
            string key =
                place.Count > 0 && random.Chance(0.3)
                    ? place.GetAt(random.Next(place.Count)).Key
                    : random.Pick(Keywords);
            place[key] = random.Chance(0.8)
                ? JsonNode.Parse(random.Pick(OddValues))
                : random.Pick<JsonObject>([.. ObjectsIn(root)]).DeepClone();
        }

        string text = Show.Json(root);
        return new Trial(
            seed,
            random.Chance(0.25) ? TextDamage.Apply(text, random, Splinters) : text,
            random.Pick<string>([.. Trial.Modes.Keys])
        );
    }

    public void Check(Trial trial)
    {
        var random = new Random(trial.Seed);
        foreach (SchemaDialect dialect in Enum.GetValues<SchemaDialect>())
        {
            GrammarOptions options = Trial.Modes[trial.Mode] with { Dialect = dialect, Lenient = random.Chance(0.3) };
            try
            {
                Walk(Grammar.FromJsonSchema(trial.Schema, options), random, HugeNumber().IsMatch(trial.Schema));
            }
            catch (SchemaException)
            {
                // A refusal is a right answer to any text.
            }
            catch (Exception exception)
            {
                var finding = FindingException.From(exception, "");
                throw new FindingException(
                    finding.Kind,
                    $"{dialect}{(options.Lenient ? ", lenient" : "")}{finding.Message[finding.Kind.Length..]}"
                );
            }
        }
    }

    private static IEnumerable<JsonObject> ObjectsIn(JsonNode? node) =>
        node switch
        {
            JsonObject members => members.SelectMany(member => ObjectsIn(member.Value)).Prepend(members),
            JsonArray items => items.SelectMany(ObjectsIn),
            _ => [],
        };

    private void Walk(Grammar grammar, Random random, bool mayBeHuge)
    {
        try
        {
            byte[] answer = new CheckedAnswer(grammar, _tokens, StepChecks.None).Walk(random, 12);
            if (!grammar.Accepts(answer))
            {
                throw new FindingException("A grammar rejects its own answer", Show.Bytes(answer));
            }
        }
        catch (FindingException finding) when (finding.Kind == CheckedAnswer.NoEnding && mayBeHuge)
        {
            // Such as minItems of two billion: there is an ending, but past any limit.
        }
    }

    [GeneratedRegex(@"\d{6}|\de\d")]
    private static partial Regex HugeNumber();
}
