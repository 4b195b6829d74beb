using System.Text.Json;
using Json.Schema;

namespace Formwork.Tests;

/// <summary>Schemas of many kinds, and the checks that every model's answers to them must pass.</summary>
internal static class SchemaSpread
{
    public static IReadOnlyDictionary<string, string> Schemas { get; } =
        new Dictionary<string, string>
        {
            ["anything"] = "{}",
            ["number"] = """{"type":"number","minimum":-3,"maximum":3}""",
            ["multiple"] = """{"type":"integer","minimum":1000,"multipleOf":7}""",
            ["bounded string"] = """{"type":"string","minLength":12,"maxLength":30}""",
            ["record"] = """
                {"type":"object","required":["name","age","tags"],"additionalProperties":false,"properties":{
                  "name":{"type":"string"},"nickname":{"type":["string","null"]},"age":{"type":"integer","minimum":18,"maximum":99},
                  "tags":{"type":"array","items":{"type":"string","maxLength":8},"minItems":2},"active":{"type":"boolean"}}}
                """,
            ["formats"] = """
                {"type":"object","required":["on","by","id","code"],"properties":{
                  "on":{"type":"string","format":"date"},"by":{"type":"string","format":"date-time"},
                  "id":{"type":"string","format":"uuid"},"code":{"type":"string","pattern":"^[A-Z]{2}-[0-9]{3,5}$"}}}
                """,
            ["beyond ASCII"] =
                """{"type":"object","required":["説明","mood"],"properties":{"説明":{"type":"string","minLength":2},"mood":{"enum":["🦔","très bien","say \"hi\""]}}}""",
            ["dictionary"] =
                """{"type":"object","additionalProperties":{"type":"integer","minimum":0},"minProperties":3}""",
            ["tree"] = """
                {"$ref":"#/$defs/part","$defs":{"part":{"type":"object","required":["label","pieces"],"properties":{
                  "label":{"type":"string","maxLength":5},"pieces":{"type":"array","items":{"$ref":"#/$defs/part"}}}}}}
                """,
            ["union"] = """
                {"type":"array","minItems":1,"items":{"anyOf":[
                  {"type":"object","required":["kind","radius"],"properties":{"kind":{"const":"circle"},"radius":{"type":"number","exclusiveMinimum":0}}},
                  {"type":"object","required":["kind","corners"],"properties":{"kind":{"const":"polygon"},"corners":{"type":"array","minItems":6,"items":{"enum":[1,12,123]}}}}]}}
                """,
            ["contains"] = """{"type":"array","items":{"type":["integer","null"]},"contains":{"const":7000}}""",
            ["tuple"] =
                """{"type":"array","prefixItems":[{"type":"boolean"},{"type":"null"},{"type":"string","pattern":"[0-9]{2}"}],"items":false,"minItems":3}""",
        };

    public static void AssertValid(string schema, string answer)
    {
        Assert.Equal(answer.Trim(), answer);
        EvaluationResults results = JsonSchema
            .FromText(schema, new BuildOptions { SchemaRegistry = new() })
            .Evaluate(
                JsonElement.Parse(
                    answer,
                    new JsonDocumentOptions { MaxDepth = 1024, AllowDuplicateProperties = false }
                ),
                new EvaluationOptions { RequireFormatValidation = true }
            );
        Assert.True(results.IsValid, $"{answer} does not satisfy {schema}");
    }

    /// <summary>Finds the smallest token limit that is not refused, and checks answers from there upward.</summary>
    public static async Task AssertClosedAtEveryLimitAsync(
        IGenerator generator,
        string schema,
        IEnumerable<int> extraTokens
    )
    {
        GenerationRequest request = Asking.Request(format: new JsonFormat(schema));
        int smallest = 1;
        while (
            await Record.ExceptionAsync(() => generator.AnswerAsync(request with { MaxOutputTokens = smallest }))
                is { } refusal
        )
        {
            Assert.Equal(RequestField.MaxOutputTokens, Assert.IsType<RequestException>(refusal).Field);
            smallest++;
        }

        foreach (int limit in extraTokens.Select(extra => smallest + extra))
        {
            Candidate answer = await generator.AnswerAsync(request.Seeded(limit) with { MaxOutputTokens = limit });
            AssertValid(schema, answer.Text);
            Assert.InRange(answer.Tokens, 1, limit);
            Assert.True(answer.Reason == FinishReason.Stop || answer.Message is not null);
        }
    }
}
