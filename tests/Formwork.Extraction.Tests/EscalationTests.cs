using System.Text.Json;
using Formwork.Schemas;

namespace Formwork.Extraction.Tests;

/// <summary>A scripted pair: a first model that errs now and then, and a second that is always right.</summary>
public sealed class EscalationTests : JobTest
{
    private const string Schema = """
        {"type":"object","required":["a","b","c","d"],
         "properties":{"a":{"type":"string"},"b":{"type":"string"},"c":{"type":"string"},"d":{"type":"string"}}}
        """;

    [Fact]
    public async Task SecondModel_IsAskedOnlyAboutWhatIsUnsureOrStandsNowhere()
    {
        Job = Job with { Format = new JsonFormat(Schema), Explains = true };
        Write(
            "in.jsonl",
            string.Join('\n', Enumerable.Range(0, 100).Select(number => $$"""{"text":"{{number}} ant bee cow dog"}"""))
        );
        SecondModel = SureModel.Knowing("""{"a":"ant","b":"bee","c":"cow","d":"dog"}""");

        // One record in ten has a wrong value that the model doubts, and another has one that it made up.
        static int Kind(string text) => text[text.IndexOf(' ', StringComparison.Ordinal) - 1] - '0';
        var first = new FakeModel(text =>
            JsonSerializer.Serialize(
                new
                {
                    a = "ant",
                    b = Kind(text) == 1 ? "cow" : "bee",
                    c = "cow",
                    d = Kind(text) == 2 ? "eel" : "dog",
                }
            )
        )
        {
            Notes = text => [new("/a", 0.9), new("/b", Kind(text) == 1 ? 0.3 : 0.9), new("/c", 0.9), new("/d", 0.9)],
        };

        await RunAsync("out.jsonl", first, "in.jsonl");

        JsonElement[] rows = Lines("out.jsonl");
        Assert.All(rows, row =>
            Assert.Equal("""{"a":"ant","b":"bee","c":"cow","d":"dog"}""", row.GetProperty("data").GetRawText())
        );
        Assert.All(rows, row => Assert.False(row.TryGetProperty("warnings", out _)));
        Assert.Equal(
            [KeyValuePair.Create("b", 10), KeyValuePair.Create("d", 10)],
            SecondModel
                .Requests.CountBy(request =>
                    Assert.Single(ResolvedSchema.Read((JsonFormat)request.Format).Answer.PropertyNames)
                )
                .OrderBy(count => count.Key, StringComparer.Ordinal)
        );
        Assert.Equal(
            "/b",
            Assert
                .Single(rows[1].GetProperty("fields").EnumerateObject(), field =>
                    field.Value.TryGetProperty("escalated", out _)
                )
                .Name
        );
    }

    [Fact]
    public async Task SchemaThatCannotBeDivided_GoesToTheSecondModelWhole()
    {
        Job = Job with { Format = new JsonFormat("""{"properties":{"a":{"type":"string"},"b":{"$ref":"#"}}}""") };
        Write("a.txt", "ant");
        SecondModel = new FakeModel(_ => """{"a":"ant"}""");

        await RunAsync("out.jsonl", new FakeModel(_ => """{"a":"eel"}"""));

        Assert.Equal("""{"a":"ant"}""", Lines("out.jsonl")[0].GetProperty("data").GetRawText());
    }

    [Fact]
    public async Task SecondModelThatFails_LeavesAnErrorThatTheNextRunRetries()
    {
        Write("a.txt", "ant");
        SecondModel = new FakeModel(_ => throw new ModelException("It is gone."));

        await RunAsync("out.jsonl", new FakeModel(_ => """{"said":"eel"}"""));

        Assert.Equal("It is gone.", Lines("out.jsonl")[0].GetProperty("error").GetString());
    }
}
