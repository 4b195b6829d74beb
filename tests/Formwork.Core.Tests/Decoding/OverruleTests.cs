using Formwork.Benchmarks.Faithfulness;
using Formwork.Sample;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Decoding;

/// <summary>A model that is sure of a value gets it back, or a report that names the field.</summary>
public class OverruleTests
{
    [Theory]
    [InlineData("""{"type": "string", "format": "uri"}""", "\"www.example.com\"")]
    [InlineData("""{"type": "string", "maxLength": 4}""", "\"harbour\"")]
    [InlineData("""{"type": "string", "minLength": 9}""", "\"tide\"")]
    [InlineData("""{"type": "string", "pattern": "^INV-[0-9]+$"}""", "\"BILL-7\"")]
    [InlineData("""{"type": "string", "format": "date"}""", "\"2031/05/06\"")]
    [InlineData("""{"type": "string"}""", "null")]
    [InlineData("""{"type": "integer"}""", "\"unknown\"")]
    [InlineData("""{"type": "integer", "maximum": 100}""", "150")]
    [InlineData("""{"type": "number", "maximum": 100}""", "150")]
    [InlineData("""{"type": "integer", "minimum": 10}""", "5")]
    [InlineData("""{"type": "integer", "minimum": 0}""", "-3")]
    [InlineData("""{"type": "integer"}""", "12.5")]
    [InlineData("""{"enum": ["red", "green"]}""", "\"purple\"")]
    [InlineData("""{"enum": ["A", "B"]}""", "\"A+\"")]
    [InlineData("""{"enum": [1, 2, 3]}""", "25")]
    [InlineData("""{"type": "array", "items": {"type": "integer"}, "maxItems": 2}""", "[1, 2, 3]")]
    [InlineData("""{"type": "array", "items": {"type": "integer"}, "minItems": 2}""", "[1]")]
    [InlineData("""{"type": "string", "x-quote": true}""", "\"Gone\"")]
    public async Task ValueThatTheSchemaRulesOut_IsReportedThoughNoExplanationWasAskedFor(string field, string wanted)
    {
        // In the middle of an answer, and where nothing but forced text follows it.
        foreach (string after in new[] { ", \"z\": true}", "}" })
        {
            string rest = after == "}" ? "" : ", \"z\": {\"type\": \"boolean\"}";
            string schema =
                $$"""{"properties": {"a": {"type": "string"}, "v": {{field}}{{rest}} }, "required": ["a", "v"]}""";

            Candidate answer = await AnswerAsync(new JsonFormat(schema), $"{{\"a\": \"kept\", \"v\": {wanted}{after}");

            SchemaSpread.AssertValid(schema.Replace("x-quote", "readOnly", StringComparison.Ordinal), answer.Text);
            Assert.Equal("/v", answer.End.Overruled[0].Pointer);
            Assert.StartsWith("Overruled at /v", answer.Message);
            Assert.Equal(FinishReason.Stop, answer.Reason);
        }
    }

    [Theory]
    [InlineData("""{"type": "integer"}""", "12.5", "12", "12.")]
    [InlineData("""{"type": "integer", "maximum": 100}""", "150", "15", "150")]
    [InlineData("""{"type": "integer", "minimum": 10}""", "5", "50", "5")]
    public async Task OverruledNumber_EndsAsSoonAsItCan(string schema, string wanted, string given, string shown)
    {
        Candidate answer = await AnswerAsync(
            new JsonFormat($$"""{"type": "array", "items": {{schema}} }"""),
            $"[{wanted}]"
        );

        Assert.Equal($"[{given}]", answer.Text);
        Assert.Equal(
            new OverruledField("/0", OverruleCause.Schema) { Wanted = shown },
            Assert.Single(answer.End.Overruled)
        );
    }

    [Theory]
    [InlineData(100, false)]
    [InlineData(300, true)]
    public async Task GuardAgainstEndlessDigits_SaysWhenItActs(int zeros, bool acts)
    {
        string wanted = $"[7{new string('0', zeros)}]";

        Candidate answer = await AnswerAsync(new JsonFormat("""{"items": {"type": "integer"}}"""), wanted, limit: 140);

        Assert.Equal(acts, answer.Text != wanted);
        Assert.Equal(acts ? [OverruleCause.DigitLimit] : [], answer.End.Overruled.Select(field => field.Cause));
    }

    [Theory]
    [InlineData("maybe", true)]
    [InlineData("Yes.", false)]
    [InlineData("no", false)]
    public async Task BareAnswer_IsReportedIfTheModelMeantNoneOfItsValues(string wanted, bool isReported)
    {
        await using IGenerator generator = ScriptedModel.Believing(_ => [(wanted, 1)]).Open();

        Candidate answer = await generator.AnswerAsync(Request("Go.", new EnumFormat(["yes", "no"])));

        Assert.Equal(isReported, answer.End.Overruled.Count > 0);
    }

    [Theory]
    [InlineData(0.3, false)]
    [InlineData(0.7, true)]
    public async Task Report_NeedsMostOfTheProbability(double refused, bool isReported)
    {
        await using IGenerator generator = ScriptedModel.Believing(_ => [("-7", refused), ("7", 1 - refused)]).Open();

        Candidate answer = await generator.AnswerAsync(
            Request("Go.", new JsonFormat("""{"type": "integer", "minimum": 0}"""))
        );

        Assert.Equal(("7", isReported), (answer.Text, answer.Message is not null));
    }

    [Theory]
    [InlineData("Here it is: {\"a\": 1}")]
    [InlineData("{\"a\": 1, \"b\": 2}")]
    public async Task ProseAndKeysThatAreRefused_ConcernNoValue(string wanted)
    {
        await using IGenerator generator = ScriptedModel
            .Believing(_ => [(wanted, 0.9), ("{\"a\": 1}", 0.1)], Methods.None)
            .Open();

        Candidate answer = await generator.AnswerAsync(
            Request("Go.", new JsonFormat("""{"type": "object", "properties": {"a": {"type": "integer"}}}"""))
        );

        Assert.Equal(("{\"a\": 1}", null), (answer.Text, answer.Message));
    }

    [Fact]
    public async Task TokenLimit_NamesWhatItCutAndWhatItFilledIn()
    {
        var format = new JsonFormat(
            """{"required": ["a", "b", "c"], "properties": {"a": {}, "b": {}, "c": {"type": "integer"}}}"""
        );

        Candidate answer = await AnswerAsync(
            format,
            $$"""{"a": 1, "b": ["{{new string('7', 90)}}"], "c": 5}""",
            limit: 40
        );

        Assert.Equal(
            [("/b/0", OverruleCause.CutShort), ("/b", OverruleCause.CutShort), ("/c", OverruleCause.Placeholder)],
            answer.End.Overruled.Select(field => (field.Pointer, field.Cause))
        );
    }

    [Fact]
    public async Task KeysAndValuesBeyondAscii_ComeBackThoughTokensSplitTheirCharacters()
    {
        const string Wanted = """{"срочно": true, "城市": "上海", "会員": false}""";
        var format = new JsonFormat(
            """
            {"properties": {"оплачено": {"type": "boolean"}, "срочно": {"type": "boolean"},
              "城市": {"enum": ["北京", "上海"]}, "会員": {"type": "boolean"}}}
            """
        );

        Candidate answer = await AnswerAsync(format, Wanted);

        Assert.Equal((Wanted, null), (answer.Text, answer.Message));
    }

    private static async Task<Candidate> AnswerAsync(AnswerFormat format, string wanted, int? limit = null)
    {
        var model = new SureModel(SampleTokenizer.Instance.Vocabulary, SampleTokenizer.EndToken);
        model.Mean(wanted);
        await using IGenerator generator = model.Open();
        return await generator.AnswerAsync(Request("Go.", format, limit));
    }
}
