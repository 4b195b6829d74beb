using System.Text.Json;
using Formwork.Benchmarks.Faithfulness;
using Formwork.Sample;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Fields;

/// <summary>
/// Where the input has no span for a quote, or too few, the answer does without it if its schema can.
/// </summary>
public class ScarceQuoteTests
{
    private const string Number = """{"type": "string", "x-quote": true, "pattern": "^INV-[0-9]{2}$"}""";
    private const string Tagged = """
        {"oneOf": [
          {"properties": {"kind": {"const": "cited"}, "text": {"x-quote": true}}, "required": ["kind", "text"]},
          {"properties": {"kind": {"const": "own"}, "text": {"type": "string"}}, "required": ["kind", "text"]}]}
        """;
    private const string Invoice = """{"type": "object", "required": ["n"], "properties": {"n": NUMBER}}""";

    [Theory]
    [InlineData("""{"type": "array", "items": NUMBER}""", "[]")]
    [InlineData("""{"type": "array", "items": INVOICE}""", "[]")]
    [InlineData("""{"type": "object", "properties": {"n": NUMBER}}""", "{}")]
    [InlineData("""{"type": "object", "additionalProperties": NUMBER}""", "{}")]
    [InlineData("""{"anyOf": [INVOICE, {"type": "null"}]}""", "null")]
    [InlineData("""{"type": "ARRAY", "nullable": true, "minItems": "1", "items": NUMBER}""", "null")]
    [InlineData(
        """
            {"type": "array", "items": {"$ref": "#/$defs/q", "pattern": "^INV"},
              "$defs": {"q": {"type": "string", "x-quote": true}}}
            """,
        "[]"
    )]
    [InlineData(
        """
            {"$schema": "http://json-schema.org/draft-07/schema#", "type": "array",
              "items": {"$ref": "#/definitions/n", "x-quote": true}, "definitions": {"n": {"const": "INV-1"}}}
            """,
        "[]"
    )]
    public async Task NoSpanFits_GivesTheAnswerThatNeedsNone(string schema, string expected)
    {
        await using IGenerator generator = SampleModel.Open();

        Candidate answer = await generator.AnswerAsync(Request("Thanks for lunch.", Format(schema)));

        Assert.Equal(expected, string.Concat(answer.Text.Where(next => !char.IsWhiteSpace(next))));
    }

    [Theory]
    [InlineData("""{"type": "array", "uniqueItems": true, "minItems": 1, "items": NUMBER}""")]
    [InlineData("""{"type": "array", "uniqueItems": true, "minItems": 1, "items": INVOICE}""")]
    public async Task UniqueList_EndsWhenItsSpansRunOut(string schema)
    {
        string input =
            $"INV-12, INV-40 and INV-12 again. {string.Concat(Enumerable.Repeat("The ferry is late. ", 300))}";
        await using IGenerator generator = new ScriptedModel((_, _) => [(byte)',']) { Methods = Methods.All }.Open();

        Candidate answer = await generator.AnswerAsync(Request(input, Format(schema)));

        Assert.Equal(2, JsonElement.Parse(answer.Text).GetArrayLength());
        Assert.Contains("INV-12", answer.Text, StringComparison.Ordinal);
        Assert.Contains("INV-40", answer.Text, StringComparison.Ordinal);
    }

    // Searched again from each of its bytes for each token, this input would hold the model for minutes.
    [Fact]
    public async Task UniqueListWithVeryManySpans_IsWrittenFromALongInput()
    {
        string input = $"Write to ines@example.com. {string.Concat(Enumerable.Repeat("The ferry is late. ", 3000))}";
        await using IGenerator generator = SampleModel.Open();
        JsonFormat format = Format(
            """
{"type": "array", "uniqueItems": true, "minItems": 3,
  "items": {"type": "string", "x-quote": true, "pattern": "@"}}
"""
        );

        Candidate answer = await generator.AnswerAsync(Request(input, format));

        string[] quotes = JsonSerializer.Deserialize<string[]>(answer.Text)!;
        Assert.Equal(
            3,
            quotes.Distinct().Count(quote => quote.Contains('@') && input.Contains(quote, StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData("""{"anyOf": [NUMBER, {"const": "none"}]}""", "\"none\"", true)]
    [InlineData("""{"anyOf": [{"type": "string", "x-quote": true}, {"const": "none"}]}""", "\"none\"", true)]
    [InlineData("""{"anyOf": [{"type": "string", "x-quote": true}, {"const": "none"}]}""", "\"nonsense\"", false)]
    [InlineData("""{"x-quote": true, "enum": ["none", "lunch"]}""", "\"none\"", false)]
    [InlineData(Tagged, """{"kind": "own", "text": "a meal"}""", true)]
    [InlineData(Tagged, """{"kind": "cited", "text": "a meal"}""", false)]
    [InlineData("""{"patternProperties": {"^q": {"x-quote": true}, "^f": {}}}""", """{"free": "a meal"}""", true)]
    [InlineData("""{"patternProperties": {"^q": {"x-quote": true}, "^f": {}}}""", """{"q": "a meal"}""", false)]
    public async Task Mark_HoldsOnlyWhereItsBranchDoes(string schema, string wanted, bool stands)
    {
        var model = new SureModel(SampleTokenizer.Instance.Vocabulary, SampleTokenizer.EndToken);
        model.Mean(wanted);
        await using IGenerator generator = model.Open();

        Candidate answer = await generator.AnswerAsync(Request("Thanks for lunch.", Format(schema)));

        Assert.Equal(stands, answer.Text == wanted);
    }

    [Fact]
    public async Task TooFewSpans_AreRefusedBeforeAnythingIsGenerated()
    {
        await using IGenerator generator = SampleModel.Open();
        JsonFormat format = Format("""{"type": "array", "uniqueItems": true, "minItems": 2, "items": NUMBER}""");

        RequestException refusal = await generator.RefusalAsync<RequestException>(Request("INV-12", format));

        Assert.Contains("at /items of the schema", refusal.Message, StringComparison.Ordinal);
    }

    private static JsonFormat Format(string schema) =>
        new(
            schema
                .Replace("INVOICE", Invoice, StringComparison.Ordinal)
                .Replace("NUMBER", Number, StringComparison.Ordinal)
        );
}
