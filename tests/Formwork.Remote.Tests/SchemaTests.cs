using System.IO.Compression;
using System.Text.Json;
using System.Text.RegularExpressions;
using Formwork.Constraints;
using Formwork.Formats;
using Formwork.Remote.Answers;
using Formwork.Remote.Schemas;

namespace Formwork.Remote.Tests;

public sealed class SchemaTests : RemoteTest
{
    [Theory]
    [InlineData(
        "vllm",
        """{"type":"ARRAY","items":{"type":"INTEGER","enum":["1","2"],"nullable":true},"min_items":"1"}""",
        "[1]",
        """{"type":"array","minItems":1,"items":{"anyOf":[{"type":"integer","enum":[1,2]},{"type":"null"}]}}"""
    )]
    [InlineData(
        "llama-server",
        """{"type":"array","items":{"type":"integer","multipleOf":2},"uniqueItems":true,"maxItems":5000}""",
        "[2]",
        """{"type":"array","items":{"type":"integer"}}"""
    )]
    [InlineData(
        "vllm",
        """{"type":"integer","multipleOf":2,"not":{"const":4}}""",
        "2",
        """{"type":"integer","multipleOf":2}"""
    )]
    [InlineData("gemini", """{"type":"integer","exclusiveMinimum":0}""", "2", """{"type":"integer","minimum":1}""")]
    [InlineData("gemini", """{"type":"string","pattern":"^a$","maxLength":3}""", "\"a\"", """{"type":"string"}""")]
    [InlineData(
        "ollama",
        """{"type":"string","pattern":"^\\d{2}-\\w$"}""",
        "\"12-a\"",
        """{"type":"string","pattern":"^[0-9]{2}-[A-Za-z0-9_]$"}"""
    )]
    [InlineData(
        "sglang",
        """{"allOf":[{"$ref":"#/definitions/a"},{"maximum":5}],"definitions":{"a":{"type":"integer","maximum":9}}}""",
        "2",
        """{"type":"integer","maximum":5}"""
    )]
    [InlineData(
        "llama-server",
        """{"type":"array","items":{"$ref":"#"}}""",
        "[]",
        """{"type":"array","items":{"$ref":"#/$defs/d0"},"$defs":{"d0":{"type":"array","items":{"$ref":"#/$defs/d0"}}}}"""
    )]
    [InlineData(
        "llama-server",
        """{"properties":{"a":{"const":1}},"oneOf":[{"required":["a"]}]}""",
        """{"a":1}""",
        """{"type":"object","properties":{"a":{"type":"integer","enum":[1]}},"required":["a"],"additionalProperties":false}"""
    )]
    [InlineData("openai", """{"type":"integer","not":{"const":4}}""", "2", """{"type":"integer","not":{"const":4}}""")]
    public async Task Engine_IsSentWhatItEnforces(string engine, string schema, string answer, string expected)
    {
        MockEngine mock = await StartAsync(engine, new Script(answer));

        await AskAsync(mock, Request(schema));

        Assert.Equal(expected, mock.Wire.SchemaOf(mock[0])!.ToJsonString());
    }

    [Fact]
    public async Task KeywordThatTheEngineIsNotSent_IsShownToTheModel_AndChecked()
    {
        MockEngine mock = await StartAsync("llama-server", new("[1, 1]"), new("[1, 2]"));

        Assert.Equal(
            "[1, 2]",
            (await AskAsync(mock, Request("""{"type":"array","items":{"enum":[1,2]},"uniqueItems":true}"""))).Text
        );
        Assert.Contains("uniqueItems", (string?)mock[0]["messages"]![0]!["content"]);
        Assert.Contains("uniqueItems", (string?)mock[1]["messages"]![3]!["content"]);
    }

    [Theory]
    [InlineData("gemini", 400, "The specified schema produces a constraint that has too many states for serving.")]
    [InlineData("llama-server", 500, "JSON schema error at #/properties/age: unrecognized type")]
    public async Task RefusedSchema_IsSentWeaker_ForThatRequestAlone(string engine, int status, string message)
    {
        MockEngine mock = await StartAsync(engine, Script.Fails(status, message), Good);
        IGenerator model = await OpenAsync(mock);
        GenerationRequest request = Request(Person.Replace("120", $"{status}", StringComparison.Ordinal));

        GenerationResponse response = await AskAsync(model, request);

        Assert.Empty((await AskAsync(model, request)).Warnings);
        Assert.Equal(
            [true, false, true],
            mock.Requests.Select(sent => mock.Wire.SchemaOf(sent)!["properties"]!["age"]!["maximum"] is not null)
        );
        Assert.Equal(RequestField.Format, Assert.Single(response.Warnings).Field);
    }

    [Fact]
    public async Task KeysInTheEnginesOwnOrder_ArePutInTheOneAskedFor()
    {
        const string Ordered =
            """{"type":"object","properties":{"a":{"type":"integer"},"b":{"type":"integer"},"c":{"type":"integer"}},"propertyOrdering":["c","a","b"]}""";
        MockEngine mock = await StartAsync("ollama", new Script("[{\"a\": 1, ", "\"b\": 2, \"c\": 3}]"));

        Assert.Equal(
            """[{"c":3,"a":1,"b":2}]""",
            (
                await AskAsync(mock, Request($$"""{"type":"array","items":{{Ordered}}}""") with { IsStreamed = true })
            ).Text
        );
    }

    [Theory]
    [InlineData(@"Gate \d+", "Gate 14 is closed", "Gate x")]
    [InlineData(@"^a|b$", "axe", "ba")]
    [InlineData(@"^[^\s@]+@[\w.\-]+?\.(?:com|org)$", "a@b-c.org", "a b@c.org")]
    [InlineData(@"^\(\S{1,2}\)\/.$", "(ab)/c", "(a b)/c")]
    public void RewrittenPattern_MatchesWholeTextsAsTheOriginalDoes(string pattern, string matching, string other)
    {
        var plain = new Regex(PlainPattern.From(pattern)!, RegexOptions.ECMAScript);

        Assert.Equal((true, false), (Regex.IsMatch(matching, pattern), Regex.IsMatch(other, pattern)));
        Assert.Equal((true, false), (plain.IsMatch(matching), plain.IsMatch(other)));
    }

    [Fact]
    public void RealSchemas_AreRewrittenToOnesThatKeepTheirValidInstances()
    {
        using var cases = new StreamReader(
            new GZipStream(
                File.OpenRead(Prerequisites.Shared("data/maskbench/cases.jsonl.gz")),
                CompressionMode.Decompress
            )
        );
        (int valid, List<string> lost) = (0, []);
        for (int index = 0; cases.ReadLine() is { } line; index++)
        {
            if (index % 16 != 0)
            {
                continue;
            }

            JsonElement item = JsonText.Parse(line);
            var format = new JsonFormat(item.Member("schema").Text() ?? item.Member("schema").GetRawText());
            RemoteFormat remote;
            try
            {
                remote = new RemoteFormat(
                    format,
                    CompiledFormat.From(format, prefixesSpace: false),
                    SchemaSupport.Vllm
                );
            }
            catch (SchemaException)
            {
                continue;
            }

            var sent = Grammar.FromJsonSchema(remote.SchemaAt(0)!.Value.GetRawText());
            foreach (
                byte[] text in item.Member("tests")
                    .Items()
                    .Select(test => System.Text.Encoding.UTF8.GetBytes(test.Member("text").Text()!))
            )
            {
                if (remote.CreateMatcher() is var matcher && matcher.TryAcceptBytes(text) && matcher.IsComplete)
                {
                    valid++;
                    lost.AddRange(sent.Accepts(text) ? [] : [item.Member("id").Text()!]);
                }
            }
        }

        // A few are lost on purpose: a type is assumed from its keywords, and a pattern's wildcard takes no quote.
        Assert.True(valid > 300 && lost.Count < valid / 50, $"Of {valid}, these are lost: {string.Join(' ', lost)}");
    }
}
