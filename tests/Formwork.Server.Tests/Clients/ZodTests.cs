using System.Diagnostics;
using System.Text.Json;
using Formwork.Benchmarks.Faithfulness;
using Formwork.Cli.Tests;
using Formwork.Formats;
using Formwork.Sample;

namespace Formwork.Server.Tests;

/// <summary>Schemas that Zod exports, through the whole decoder.</summary>
public sealed class ZodTests
{
    private const string Folder = "tests/Formwork.Server.Tests/JavaScript";

    [Fact]
    public async Task ValueThatZodTakes_ComesBackFromAModelThatIsSureOfIt()
    {
        var model = new SureModel(SampleTokenizer.Instance.Vocabulary, SampleTokenizer.EndToken);
        await using IGenerator generator = model.Open();
        List<string> changed = [];
        foreach (JsonElement each in await ExportAsync())
        {
            foreach (JsonElement value in each.Member("values").Items())
            {
                string json = SureModel.Spell(value);
                RoundTrip trip = await RoundTrip.MakeAsync(model, generator, each.Member("schema").GetRawText(), json);
                changed.AddRange(trip.Fate == Fate.Unchanged ? [] : [$"{each.Member("name")}: {trip}"]);
            }
        }

        Assert.True(changed.Count == 0, string.Join('\n', changed));
    }

    [Fact]
    public async Task MadeUpAnswers_PassZodsOwnParser()
    {
        await using IGenerator generator = SampleModel.Open();
        List<string> lines = [];
        foreach (JsonElement each in await ExportAsync())
        {
            for (int seed = 0; seed < 5; seed++)
            {
                var request = new GenerationRequest
                {
                    Messages = [new Message(Role.User, "Go.")],
                    Format = new JsonFormat(each.Member("schema").GetRawText()),
                    Sampling = new SamplingOptions { Seed = seed },
                };
                GenerationResponse response = await GenerationResponse.CollectAsync(
                    generator.GenerateAsync(request, Cancellation)
                );
                lines.Add(
                    JsonSerializer.Serialize(new { name = each.Member("name"), answer = response.Candidates[0].Text })
                );
            }
        }

        string answers = Path.GetTempFileName();
        try
        {
            await File.WriteAllLinesAsync(answers, lines, Cancellation);
            string verdicts = await RunAsync(answers);
            Assert.True(verdicts == $"{lines.Count} judged", verdicts);
        }
        finally
        {
            File.Delete(answers);
        }
    }

    private static async Task<JsonElement[]> ExportAsync() =>
        [.. (await RunAsync()).Split('\n').Select(JsonText.Parse)];

    private static async Task<string> RunAsync(params string[] arguments)
    {
        string node = OutsideProgram.RequireProgram("node");
        string script = Path.Combine(Prerequisites.NodePackages(Folder), "zod-schemas.js");
        using var running = new RunningProgram(new ProcessStartInfo(node, [script, .. arguments]));
        return (await running.WaitAsync()).Result();
    }
}
