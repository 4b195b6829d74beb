using System.Text.Json;
using Formwork.Constraints;
using Formwork.Sample;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Sample;

public class SampleModelTests
{
    public static TheoryData<string> SchemaNames => [.. SchemaSpread.Schemas.Keys];

    [Theory]
    [MemberData(nameof(SchemaNames))]
    public async Task AnySchema_GetsAShortValidAnswerThatStops(string name)
    {
        await using IGenerator generator = SampleModel.Open();
        string schema = SchemaSpread.Schemas[name];

        for (int seed = 0; seed < 30; seed++)
        {
            Candidate answer = await generator.AnswerAsync(Request(format: new JsonFormat(schema)).Seeded(seed));

            SchemaSpread.AssertValid(schema, answer.Text);
            Assert.Equal((FinishReason.Stop, null), (answer.Reason, answer.Message));
            Assert.InRange(answer.Text.Length, 1, 2500);
        }
    }

    [Theory]
    [MemberData(nameof(SchemaNames))]
    public async Task AnyLimitThatFits_GetsAValidAnswer(string name)
    {
        await using IGenerator generator = SampleModel.Open();

        await SchemaSpread.AssertClosedAtEveryLimitAsync(
            generator,
            SchemaSpread.Schemas[name],
            Enumerable.Range(0, 60)
        );
    }

    [Fact]
    public async Task Values_SuitTheirNamesAndFormats()
    {
        const string Schema = """
            {"type":"OBJECT","properties":{"workEmail":{"type":"STRING"},"born":{"type":"STRING","format":"date"},
              "start_year":{"type":"INTEGER"},"note":{"type":"STRING","nullable":true}}}
            """;
        await using IGenerator generator = SampleModel.Open();

        Candidate answer = await generator.AnswerAsync(
            Request(format: new JsonFormat(Schema) { PropertyOrder = PropertyOrder.Alphabetical })
        );

        var value = JsonElement.Parse(answer.Text);
        Assert.Equal(
            ["born", "note", "start_year", "workEmail"],
            value.EnumerateObject().Select(property => property.Name)
        );
        Assert.Matches(@"^20\d\d-", value.GetProperty("born").GetString());
        Assert.Matches(@"^The [a-z ]+\.$", value.GetProperty("note").GetString());
        Assert.InRange(value.GetProperty("start_year").GetInt32(), 1990, 2030);
        Assert.EndsWith("@example.com", value.GetProperty("workEmail").GetString(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task SameSeed_GivesTheSameCandidatesAndAnotherDoesNot()
    {
        await using IGenerator generator = SampleModel.Open();
        GenerationRequest request = Request(format: new JsonFormat(SchemaSpread.Schemas["formats"])) with
        {
            CandidateCount = 2,
        };

        async Task<string[]> TextsAsync(long seed) =>
            [.. (await generator.RespondAsync(request.Seeded(seed))).Candidates.Select(candidate => candidate.Text)];

        Assert.Equal(await TextsAsync(1), await TextsAsync(1));
        Assert.Distinct([.. await TextsAsync(1), .. await TextsAsync(2)]);
    }

    [Fact]
    public async Task BareEnum_ReachesEveryValue()
    {
        string[] values = ["pack", "packed", "très bien"];
        await using IGenerator generator = SampleModel.Open();

        Candidate[] answers = await Task.WhenAll(
            Enumerable
                .Range(0, 40)
                .Select(seed => generator.AnswerAsync(Request(format: new EnumFormat(values)).Seeded(seed)))
        );

        Assert.Equal(values, answers.Select(answer => answer.Text).Distinct().Order(StringComparer.Ordinal));
    }

    [Fact]
    public async Task PlainText_SaysThatItIsMadeUp()
    {
        await using IGenerator generator = SampleModel.Open();

        GenerationResponse response = await generator.RespondAsync(Request());

        Assert.Equal("sample", response.Model);
        Assert.Contains("made-up", response.Candidates[0].Text, StringComparison.Ordinal);
    }
}
