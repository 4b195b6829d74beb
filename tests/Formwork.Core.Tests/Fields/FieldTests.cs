using System.Text.Json;
using System.Text.RegularExpressions;
using Formwork.Sample;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Fields;

public class FieldTests
{
    private const string Input = "Café \"Ölmühle\" opens at 9.\nRoom 4711 is in Crowne Plaza 東京.";

    [Fact]
    public async Task EachValue_HasThePointerAndTheProbabilityOfItsOwnChoices()
    {
        (string, double)[] answers =
        [
            ("""{"a/b": 12, "c": [{"d": "7"}], "e": []}""", 0.8 * 0.75),
            ("""{"a/b": 12, "c": [{"d": "8"}], "e": []}""", 0.8 * 0.25),
            ("""{"a/b": 123, "c": [], "e": []}""", 0.2),
        ];
        await using IGenerator generator = ScriptedModel.Believing(_ => answers, Methods.None).Open();

        Candidate answer = await generator.AnswerAsync(Request("Go.", AnswerFormat.AnyJson) with { Explains = true });

        Assert.Equal(
            [("/a~1b", 0.8), ("/c/0/d", 0.75), ("/e", 1)],
            answer.Fields.Select(field => (field.Pointer, Math.Round(field.Confidence, 3)))
        );
    }

    [Fact]
    public async Task Placeholder_HasNoConfidence()
    {
        await using IGenerator generator = ScriptedModel.Writing("""{"a":"1234567890123456789012345","b":5}""").Open();
        var format = new JsonFormat(
            """{"required": ["a", "b"], "properties": {"a": {"type": "string"}, "b": {"type": "integer"}}}"""
        );

        Candidate answer = await generator.AnswerAsync(Request("Go.", format, limit: 15) with { Explains = true });

        Assert.Equal([0, 0], answer.Fields.Select(field => field.Confidence));
    }

    [Theory]
    [InlineData("Crowne Plaza 東京", "Crowne Plaza 東京")]
    [InlineData("\\\"Ölmühle\\\" opens at 9.\\nRoom", "\"Ölmühle\" opens at 9.\nRoom")]
    public async Task QuoteThatTheInputHas_ComesBackWithItsOffsets(string written, string value)
    {
        await using IGenerator generator = ScriptedModel
            .Writing($$"""{"q":["{{written}}"],"free":"anything"}""")
            .Open();
        var format = new JsonFormat(
            """
            {"properties": {"q": {"type": "array", "items": {"$ref": "#/$defs/span"}}, "free": {"type": "string"}}, "$defs": {"span": {"type": "string", "x-quote": true}}}
            """
        );

        Candidate answer = await generator.AnswerAsync(Request(Input, format) with { Explains = true });

        Quote quote = answer.Fields[0].Quote!;
        Assert.Equal(value, Input[quote.Start..quote.End]);
        Assert.Equal(
            ("anything", null),
            (JsonElement.Parse(answer.Text).GetProperty("free").GetString(), answer.Fields[1].Quote)
        );
    }

    [Theory]
    [InlineData("""{"type": "string", "x-quote": true, "minLength": 6}""")]
    [InlineData("""{"type": "string", "x-quote": true, "pattern": "^[0-9]{4}$"}""")]
    [InlineData("""{"type": "string", "x-quote": true, "enum": ["Paris", "Plaza", "Room", "Hall"]}""")]
    [InlineData(
        """{"$ref": "#place", "$defs": {"place": {"$anchor": "place", "type": "string", "x-quote": true, "minLength": 6}}}"""
    )]
    [InlineData(
        """{"$ref": "urn:example:place", "$defs": {"place": {"$id": "urn:example:place", "type": "string", "x-quote": true, "minLength": 6}}}"""
    )]
    public async Task BabblingModel_StillQuotesTheInput(string schema)
    {
        foreach (Methods methods in new[] { Methods.None, Methods.All })
        {
            await using IGenerator generator = ScriptedModel.Believing(_ => [], methods).Open();
            GenerationRequest request = Request(
                format: new JsonFormat($$"""{"type": "array", "minItems": 2, "maxItems": 2, "items": {{schema}} }""")
            ) with
            {
                Messages =
                [
                    new Message(Role.User, "Paris 1234 in an example") { IsOutsideInput = true },
                    new Message(Role.User, Input),
                ],
            };

            for (int seed = 0; seed < 15; seed++)
            {
                Candidate answer = await generator.AnswerAsync(request.Seeded(seed));
                Assert.All(JsonElement.Parse(answer.Text).EnumerateArray(), item =>
                    Assert.Contains(item.GetString()!, Input, StringComparison.Ordinal)
                );
            }
        }
    }

    [Theory]
    [InlineData("@", 3, 4)]
    [InlineData("a.*@", 5, 6)]
    [InlineData("^(..)*@$", 4, 9)]
    [InlineData("^a[^b]*@", 1, 3)]
    [InlineData("@é@", 0, 99)]
    public async Task RandomInputs_AreRefusedOnlyWhereNoSpanFits(string pattern, int least, int most)
    {
        await using IGenerator generator = SampleModel.Open();
        var format = new JsonFormat(
            $$"""{"type": "string", "x-quote": true, "pattern": "{{pattern}}", "minLength": {{least}}, "maxLength": {{most}} }"""
        );
        var random = new Random(1);
        for (int seed = 0; seed < 40; seed++)
        {
            string input = new(random.GetItems<char>("abé\"@", random.Next(1, 14)));
            string[] fitting =
            [
                .. from start in Enumerable.Range(0, input.Length)
                from length in Enumerable.Range(1, input.Length - start)
                where length >= least && length <= most && Regex.IsMatch(input.AsSpan(start, length), pattern)
                select input.Substring(start, length),
            ];

            Task<Candidate> answer = generator.AnswerAsync(Request(input, format).Seeded(seed));

            if (fitting.Length == 0)
            {
                await Assert.ThrowsAsync<RequestException>(() => answer);
            }
            else
            {
                Assert.Contains(JsonElement.Parse((await answer).Text).GetString(), fitting);
            }
        }
    }

    // Read again from each of its bytes, this input would hold the model for a minute.
    [Theory]
    [InlineData("\"pattern\": \"@\"", "")]
    [InlineData("\"pattern\": \"@\"", "a@b ")]
    [InlineData("\"pattern\": \"@\", \"minLength\": 3, \"maxLength\": 3", "a@b ")]
    [InlineData("\"pattern\": \"^@.*é$\", \"minLength\": 5", "@é \"é ")]
    public async Task LongInput_GivesASpanThatFitsOrAnError(string rules, string start)
    {
        await using IGenerator generator = SampleModel.Open();
        string input = start + string.Concat(Enumerable.Repeat("The ferry leaves at noon. ", 10_000));
        GenerationRequest request = Request(
                input,
                new JsonFormat($$"""{"type": "string", "x-quote": true, {{rules}} }""")
            )
            .Seeded(1);

        if (start.Length == 0)
        {
            Assert.Contains(
                "no span of the input fits",
                (await Assert.ThrowsAsync<RequestException>(() => generator.AnswerAsync(request))).Message,
                StringComparison.Ordinal
            );
            return;
        }

        string quote = JsonElement.Parse((await generator.AnswerAsync(request)).Text).GetString()!;
        Assert.Contains('@', quote);
        Assert.Contains(quote, input, StringComparison.Ordinal);
    }

    [Fact]
    public async Task NoSpanFits_IsNullWhereAllowedAndAnErrorElsewhere()
    {
        await using IGenerator generator = SampleModel.Open();
        const string Rest = """ "x-quote": true, "pattern": "^[0-9]{9}$"} """;

        Candidate nullable = await generator.AnswerAsync(
            Request(Input, new JsonFormat("""{"type": ["string", "null"],""" + Rest))
        );
        RequestException error = await Assert.ThrowsAsync<RequestException>(() =>
            generator.AnswerAsync(Request(Input, new JsonFormat("""{"type": "string",""" + Rest)))
        );

        Assert.Equal("null", nullable.Text);
        Assert.Contains("no span of the input fits", error.Message, StringComparison.Ordinal);
    }
}
