using System.Text.Json;
using System.Text.RegularExpressions;
using Json.Schema;

namespace Formwork.Extraction.Tests;

public sealed partial class LongTextTests : JobTest
{
    private static readonly string[] Codes = [.. Enumerable.Range(100, 300).Select(number => $"code {number}")];

    [Theory]
    [InlineData(". ")]
    [InlineData("\n\n")]
    [InlineData("🙂🙂🙂")]
    public async Task FactsAnywhere_AreFoundOnceAndInPlace(string between)
    {
        Job = Job with
        {
            Format = new JsonFormat("""{"type": "array", "items": {"type": "string"}}"""),
            Explains = true,
        };
        Write("a.txt", string.Join(between, Codes));
        var model = new FakeModel(
            text => JsonSerializer.Serialize(Code().Matches(text).Select(match => match.Value)),
            contextSize: 100
        );
        await RunAsync("out.db", model);

        Assert.Equal(Codes, Query("out.db", "SELECT value FROM items ORDER BY position"));
        Assert.Equal(
            Codes,
            Query(
                "out.db",
                """SELECT substr(text, start + 1, "end" - start) FROM fields JOIN texts USING (parent_id) ORDER BY fields.rowid"""
            )
        );
        Assert.Contains(
            $"was read in {model.Requests.Count} parts",
            Query("out.db", "SELECT warnings FROM records")[0]
        );
        Assert.All(model.Texts, text => Assert.DoesNotContain(System.Text.Rune.ReplacementChar, text.EnumerateRunes()));
    }

    [Theory]
    [InlineData(
        "{}",
        """{"a": null, "b": {"c": 1}}""",
        """{"a": "x", "b": {"d": 2}}""",
        """{"a":"x","b":{"c":1,"d":2}}""",
        null
    )]
    [InlineData("{}", """{"a": "Made up"}""", """{"a": "END"}""", """{"a":"END"}""", "\"Made up\"")]
    [InlineData("{}", """{"a": "start"}""", """{"a": "end"}""", """{"a":"start"}""", "\"end\"")]
    [InlineData("""{"maxItems": 3}""", "[1, 1]", "[1, 2, 3]", "[1,1,2]", "left out: 3.")]
    [InlineData(
        """{"oneOf": [{"required": ["cat"]}, {"required": ["dog"]}]}""",
        """{"cat": 1}""",
        """{"dog": 2, "age": 3}""",
        """{"cat":1,"age":3}""",
        "dog values that are left out: 2"
    )]
    [InlineData(
        """{"type": ["object", "null"], "required": ["a", "b"]}""",
        "null",
        """{"a": 1, "b": 2}""",
        """{"a":1,"b":2}""",
        null
    )]
    public async Task Parts_MergeIntoAValidAnswerAndSayWhatIsLeftOut(
        string schema,
        string first,
        string last,
        string expected,
        string? loss
    )
    {
        Job = Job with { Format = new JsonFormat(schema) };
        Write("a.txt", $"start {string.Join(' ', Enumerable.Repeat("word", 80))} end");
        await RunAsync(
            "out.jsonl",
            new FakeModel(text => text.StartsWith("start", StringComparison.Ordinal) ? first : last, contextSize: 100)
        );

        JsonElement row = Assert.Single(Lines("out.jsonl"));
        Assert.Equal(expected, row.GetProperty("data").GetRawText());
        Assert.True(JsonSchema.FromText(schema).Evaluate(row.GetProperty("data")).IsValid);
        string[] warnings =
        [
            .. row.GetProperty("warnings")
                .EnumerateArray()
                .Select(warning => warning.GetString()!)
                .Where(warning => !warning.StartsWith("Not found in the text", StringComparison.Ordinal)),
        ];
        Assert.Equal(loss is null ? 1 : 2, warnings.Length);
        Assert.Contains(loss ?? "", warnings[^1]);
    }

    [Fact]
    public async Task InstructionThatFillsTheContext_IsRefused()
    {
        Job = Job with { Instruction = new string('a', 380) };
        Write("a.txt", "text");

        Assert.Contains(
            "leaves no room for a record",
            await RefusalAsync("out.jsonl", new FakeModel(_ => "{}", contextSize: 100))
        );
    }

    [GeneratedRegex(@"code \d{3}")]
    private static partial Regex Code();
}
