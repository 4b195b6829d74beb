using System.Globalization;

namespace Formwork.Server.Tests;

public sealed class DecisionTests : ServerTest
{
    private const string Path = "/v1/decisions";

    [Fact]
    public async Task ThreeKindsOfQuestion_AreAnsweredFromOneReadingOfTheInput()
    {
        ScriptedModel model = ScriptedModel.Believing(_ =>
            [("card_team", 0.3), ("loans", 0.1), ("Yes", 0.04), ("No", 0.16), ("Later", 0.1), ("Today", 0.3)]
        );
        Caller caller = await StartAsync(model.Open());

        Reply reply = (
            await caller.PostAsync(
                Path,
                $$$"""
                {"model": "gemini-2.5-flash", "input": [{"type": "text", "text": "{{{new string(
                    '7',
                    300
                )}}}"}], "formwork": {"correctBias": false}, "questions": {
                  "my_team": {"type": "choice", "instructions": "Who?", "criteria": {"card_team": "Cards", "loans": ""}},
                  "angry": {"type": "noul", "instructions": "Upset?"},
                  "urgency": {"type": "score", "instructions": "When?", "criteria": ["Later", "Today"]} }}
                """
            )
        ).Ok();

        double Number(string path) => Math.Round(double.Parse(reply[path]!, CultureInfo.InvariantCulture), 3);
        Assert.Equal(
            ("card_team", 0.75, 0.25),
            (
                reply["answers.my_team.choice"],
                Number("answers.my_team.confidence"),
                Number("answers.my_team.probabilities.loans")
            )
        );
        Assert.Equal((0.2, 0.8), (Number("answers.angry.noul"), Number("answers.angry.confidence")));
        Assert.Equal(0.75, Number("answers.urgency.score"));
        Assert.Contains("""legend":{"0":"Later","1":"Today"}""", reply.Body, StringComparison.Ordinal);
        Assert.Single(model.Batches.SelectMany(batch => batch), token => token.Position == 200);
        Assert.InRange(Number("usage.total_cached_tokens"), 600, 620);
    }

    [Theory]
    [InlineData("""{}""", "questions")]
    [InlineData("""{"q": {"type": "choice", "criteria": {"only": ""}}}""", "questions.q.criteria")]
    [InlineData("""{"q": {"type": "score", "criteria": ["one"]}}""", "questions.q.criteria")]
    [InlineData("""{"q": {"type": "noul", "criteria": {"true": "x"}}}""", "questions.q.criteria.true")]
    [InlineData("""{"q": {"type": "rank"}}""", "questions.q.type")]
    [InlineData("""{"q": {"instructions": "Why?"}}""", "questions.q.type")]
    public async Task BadQuestion_IsRefusedByItsPath(string questions, string path)
    {
        Reply reply = await (await StartAsync()).PostAsync(
            Path,
            $$"""{"model": "gemini-2.5-flash", "input": "Hello.", "questions": {{questions}} }"""
        );

        Assert.StartsWith(path + ":", reply["error.message"], StringComparison.Ordinal);
    }

    [Fact]
    public async Task Explain_AddsConfidenceAndQuotesInBytes()
    {
        Caller caller = await StartWritingAsync("""{"city":"Köln"}""");

        Reply reply = (
            await caller.PostAsync(
                Caller.Generate,
                """
                {"contents": {"parts": [{"text": "Where?"}, {"text": "Ärger in Köln."}]}, "formwork": {"explain": true},
                 "generationConfig": {"responseMimeType": "application/json", "responseJsonSchema": {"properties": {"city": {"type": "string", "x-quote": true}}}}}
                """
            )
        ).Ok();

        string? At(string path) => reply[$"candidates.0.formwork.fields.0.{path}"];
        Assert.Equal("""{"city":"Köln"}""", reply.Answer);
        Assert.Equal(1, double.Parse(At("confidence")!, CultureInfo.InvariantCulture), 3);
        Assert.Equal(
            ["/city", "1", "10", "15"],
            [At("pointer"), At("quote.partIndex"), At("quote.startIndex"), At("quote.endIndex")]
        );
    }

    [Fact]
    public async Task CachedTokens_AreReportedAndNeverAnotherKeys()
    {
        Options = Options with { ApiKeys = ["first-key", "second-key"] };
        Caller caller = await StartAsync(ScriptedModel.Believing(_ => [("Hi.", 1)]).Open());
        await caller.PostAsync(Caller.Generate, Caller.Hello);

        Assert.Null(
            (await caller.As("second-key").PostAsync(Caller.Generate, Caller.Hello)).Ok()[
                "usageMetadata.cachedContentTokenCount"
            ]
        );
        Assert.NotNull(
            (await caller.PostAsync(Caller.Generate, Caller.Hello)).Ok()["usageMetadata.cachedContentTokenCount"]
        );
    }
}
