using System.Text.Json;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Guiding;

/// <summary>
/// An extraction is offered what its input has. That may settle a doubt, and never changes a sure value.
/// </summary>
public class OfferTests
{
    private const string Day = """{"type":"string","format":"date"}""";
    private const string Number = """{"type":"number"}""";
    private const string Text = """{"type":"string"}""";
    private const Methods Large = Methods.All & ~Methods.ForSmallModels;

    public static TheoryData<string, string, string, string> OwnForms =>
        new()
        {
            { "Paid on 25/12/2018, due 30/01/2019.", Day, "\"25/12/2018\"", "\"2018-12-25\"" },
            { "Paid on 25/12/2018, due 30/01/2019.", Day, "\"30/01/2019\"", "\"2019-01-30\"" },
            { "From 05/10/17 to 31/10/17.", Day, "\"05/10/17\"", "\"2017-10-05\"" },
            { "From 05/10/17 to 10/31/17.", Day, "\"05/10/17\"", "\"2017-05-10\"" },
            { "Berlin, den 3. März 2021", Day, "\"3. März 2021\"", "\"2021-03-03\"" },
            { "Signed August 9, 2000.", Day, "\"August 9, 2000\"", "\"2000-08-09\"" },
            { "Netto 1.037,39 und Summe 1.234,50 EUR", Number, "1.234,50", "1234.5" },
            { "Saldo -1.234,50 nach 1.234,10", Number, "-1.234,50", "-1234.5" },
            { "Summe 12,50 und 3,20", Number, "12,50", "12.5" },
            { "Sum: $1,234,567.80", Number, "1,234,567.80", "1234567.8" },
        };

    public static TheoryData<string, string, string> SureValues =>
        new()
        {
            { "Paid on 25/12/2018, and due a week later.", Day, "\"2019-01-01\"" },
            { "Paid on 19/12/2018, at the age of 33.", Day, "\"1985-06-01\"" },
            { "Due 05/10/2017.", Day, "\"2017-05-10\"" },
            { "Two of 6,25 each make 12,50 or so.", Number, "12" },
            { "Netto 1.234,50", Number, "1.234" },
            { "Value: 20.00 and 5.50", Number, "25.5" },
            { "Value: Ada Lovelace, London", Text, "\"Ada\"" },
            { "Value: Ada Lovelace, London", Text, "\"Ada, \\\"a\\\" countess\"" },
            { "Value: Ada Lovelace", """{"type":["string","null"]}""", "null" },
        };

    [Theory]
    [MemberData(nameof(OwnForms))]
    public async Task ValueThatIsCopiedInTheTextsOwnForm_ArrivesInTheSchemas(
        string input,
        string schema,
        string copied,
        string expected
    )
    {
        foreach ((Methods methods, bool isLast) in Ways())
        {
            Candidate answer = await ExtractAsync(input, schema, methods, isLast, (copied, 1));

            Assert.True(JsonElement.DeepEquals(JsonElement.Parse(expected), ValueOf(answer)), answer.Text);
        }
    }

    [Theory]
    [MemberData(nameof(SureValues))]
    public async Task SureValue_StandsWhateverTheTextOffers(string input, string schema, string meant)
    {
        foreach ((Methods methods, bool isLast) in Ways())
        {
            Candidate answer = await ExtractAsync(input, schema, methods, isLast, (meant, 1));

            Assert.Equal(Whole(meant, isLast), answer.Text);
            Assert.Empty(answer.End.Overruled);
        }
    }

    [Theory]
    [InlineData(0.6, true, "GARDENIA")]
    [InlineData(0.6, false, "GARDENIA")]
    [InlineData(0.75, true, "GARDENIA")]
    [InlineData(0.85, true, "GARDIA")]
    [InlineData(0.85, false, "GARDIA")]
    public async Task Misspelling_IsMendedOnlyWhereTheModelIsInDoubt(double probability, bool isSmall, string expected)
    {
        Candidate answer = await ExtractAsync(
            "GARDENIA\nSum 4.50",
            Text,
            isSmall ? Methods.All : Large,
            isLast: true,
            ("\"GARDIA\"", probability),
            ("\"GARDENIA\"", 1 - probability)
        );

        Assert.Equal(expected, ValueOf(answer).GetString());
    }

    [Theory]
    [InlineData(true, "Shop")]
    [InlineData(false, "kind")]
    public async Task UnlikelyOffer_SwaysOnlyASmallModel(bool isSmall, string expected)
    {
        (string, double)[] beliefs = [("\"kind\"", 0.5), ("\"mild\"", 0.49), ("\"Shop\"", 0.01)];

        Candidate answer = await ExtractAsync("Shop", Text, isSmall ? Methods.All : Large, isLast: true, beliefs);

        Assert.Equal(expected, ValueOf(answer).GetString());
    }

    [Theory]
    [InlineData("", "GARDIA")]
    [InlineData("\"x-extract\":true,", "GARDENIA")]
    [InlineData("\"x-quote\":true,", "GARDENIA")]
    public async Task OtherRequests_AreOfferedTheTextOnlyIfTheirSchemaSaysSo(string keyword, string expected)
    {
        await using IGenerator generator = ScriptedModel
            .Believing(_ => [("\"GARDIA\"", 0.6), ("\"GARDENIA\"", 0.4)])
            .Open();

        GenerationResponse response = await generator.RespondAsync(
            Request("GARDENIA", new JsonFormat($$"""{{{keyword}}"type":"string"}"""))
        );

        Assert.Equal($"\"{expected}\"", response.Candidates[0].Text);
        Assert.Empty(response.Warnings);
    }

    [Fact]
    public async Task AddressOverSeveralLines_IsOfferedWhole()
    {
        const string Schema = """{"type":"object","properties":{"address":{"type":"string"}},"required":["address"]}""";
        await using IGenerator generator = ScriptedModel
            .Believing(_ =>
                [
                    ("""{"address": "Elm"}""", 0.5),
                    ("""{"address": "12 Elm"}""", 0.499),
                    ("""{"address": "12 Elm Yard, Leeds LS1 4AB"}""", 0.001),
                ]
            )
            .Open();

        Candidate answer = await generator.AnswerAsync(
            Request("Oak Books\n12 Elm Yard,\nLeeds LS1 4AB\nTel: 0113 496 0000", new JsonFormat(Schema)) with
            {
                Extracts = true,
            }
        );

        Assert.Equal("12 Elm Yard, Leeds LS1 4AB", JsonElement.Parse(answer.Text).GetProperty("address").GetString());
    }

    [Fact]
    public async Task CommaForAMemberThatTheSchemaLacks_IsNoDecimalComma()
    {
        Candidate answer = await ExtractAsync(
            "12 Hefte für 12,50",
            Number,
            Large,
            isLast: true,
            ("12, \"more\": 1", 0.9),
            ("12", 0.1)
        );

        Assert.Equal(12, ValueOf(answer).GetDouble());
    }

    [Fact]
    public async Task NumberWithinAnotherFieldsValue_IsStillOffered()
    {
        const string Schema = """
            {"type":"object","properties":{"title":{"type":"string"},"years":{"type":"integer"}},"required":["title","years"]}
            """;
        await using IGenerator generator = ScriptedModel
            .Believing(_ =>
                [
                    ("""{"title": "Cook for 6 years", "years": 3}""", 0.6),
                    ("""{"title": "Cook for 6 years", "years": 6}""", 0.4),
                ]
            )
            .Open();

        Candidate answer = await generator.AnswerAsync(
            Request("Cook for 6 years\nAt 3 inns", new JsonFormat(Schema)) with
            {
                Extracts = true,
            }
        );

        Assert.Equal(6, JsonElement.Parse(answer.Text).GetProperty("years").GetInt32());
    }

    [Fact]
    public async Task Confidence_OfAStringDoesNotFallForHowItIsClosed()
    {
        await using IGenerator generator = ScriptedModel
            .Believing(_ => [("[\"Ada\", \"b\"]", 0.5), ("[\"Ada\"]", 0.5)], Large)
            .Open();

        Candidate answer = await generator.AnswerAsync(Request("Go.", AnswerFormat.AnyJson) with { Explains = true });

        Assert.InRange(answer.Fields[0].Confidence, 0.99, 1);
    }

    private static IEnumerable<(Methods Methods, bool IsLast)> Ways() =>
        [(Methods.All, true), (Methods.All, false), (Large, true), (Large, false)];

    private static string Whole(string value, bool isLast) =>
        isLast ? $$"""{"value": {{value}}}""" : $$"""{"value": {{value}}, "next": true}""";

    private static JsonElement ValueOf(Candidate answer) => JsonElement.Parse(answer.Text).GetProperty("value");

    private static async Task<Candidate> ExtractAsync(
        string input,
        string schema,
        Methods methods,
        bool isLast,
        params (string Value, double Probability)[] beliefs
    )
    {
        string others = isLast ? "" : ""","next":{"const":true}""";
        var format = new JsonFormat(
            $$"""{"type":"object","properties":{"value":{{schema}}{{others}} },"required":["value"{{(isLast ? "" : ",\"next\"")}}]}"""
        );
        await using IGenerator generator = ScriptedModel
            .Believing(_ => [.. beliefs.Select(belief => (Whole(belief.Value, isLast), belief.Probability))], methods)
            .Open();
        return await generator.AnswerAsync(Request(input, format, limit: 100) with { Extracts = true });
    }
}
