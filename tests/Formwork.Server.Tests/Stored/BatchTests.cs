using System.Globalization;
using Formwork.Cli.Tests;

namespace Formwork.Server.Tests;

public sealed class BatchTests : ServerTest
{
    public const string Create = "/v1beta/models/gemini-2.5-flash:batchGenerateContent";

    internal static async Task<string> CreateAsync(Caller caller, IEnumerable<string> lines)
    {
        string file = await caller.UploadAsync(string.Join("\r\n", lines));
        return $"/v1beta/{(await caller.PostAsync(Create, $"{{batch: {{inputConfig: {{fileName: '{file}'}}}}}}")).Ok()["name"]}";
    }

    public static string Line(int number) =>
        $"{{key: {number}, request: {{contents: {{parts: {{text: 'Line {number}'}}}}}}}}";

    internal static async Task<JsonNode[]> AnswersAsync(Caller caller, string batch)
    {
        await UntilAsync(async () => (await caller.GetAsync(batch)).Ok()["done"] == "true");
        Reply file = await caller.GetAsync(
            $"/v1beta/{(await caller.GetAsync(batch))["metadata.output.responsesFile"]}:download"
        );
        return
        [
            .. file.Ok().Body.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!),
        ];
    }

    [Fact]
    public async Task BadLines_EachGetTheirOwnError()
    {
        Options = Options with { ApiKeys = ["one", "two"] };
        Caller caller = await StartAsync(Replying(prompt => prompt.Trim()).Open());

        string batch = await CreateAsync(
            caller,
            ["\uFEFF" + Line(1), "", "{not json", "{key: 4, request: {contnets: []}}", "[]", Line(6)]
        );
        JsonNode[] answers = await AnswersAsync(caller, batch);

        Assert.Equal(
            ["Line 1", null, null, null, "Line 6"],
            answers.Select(answer => Reply.At(answer, "response.candidates.0.content.parts.0.text"))
        );
        Assert.Contains("at line 3", Reply.At(answers[1], "error.message"));
        Assert.Contains("contnets", Reply.At(answers[2], "error.message"));
        Assert.Equal("3", (await caller.GetAsync(batch))["metadata.batchStats.failedRequestCount"]);
        (await caller.As("two").GetAsync(batch)).Error(404, "NOT_FOUND");
    }

    [Fact]
    public async Task BatchThatFillsTheModel_YieldsToALiveRequestAndCanBeCancelled()
    {
        var model = new ScriptedModel(
            (prompt, written) =>
            {
                Thread.Sleep(5);
                return prompt.Contains("Line", StringComparison.Ordinal)
                    ? [(byte)'a']
                    : ScriptedModel.Rest("Live.", written);
            }
        );
        Caller caller = await StartAsync(model.Open(new ModelOptions { Parallel = 2 }));
        string batch = await CreateAsync(caller, Enumerable.Range(1, 20).Select(Line));
        await UntilAsync(() =>
            Task.FromResult(model.Batches.Any(tokens => tokens.DistinctBy(token => token.Sequence).Count() == 2))
        );

        Assert.Equal("Live.", (await caller.PostAsync(Generate, Hello)).Answer);
        Assert.Equal("20", (await caller.GetAsync(batch))["metadata.batchStats.pendingRequestCount"]);
        (await caller.PostAsync($"{batch}:cancel")).Ok();
        Assert.Empty(await AnswersAsync(caller, batch));
        Assert.Equal("BATCH_STATE_CANCELLED", (await caller.GetAsync(batch))["metadata.state"]);
    }
}

public sealed class KilledBatchTests : Sandbox
{
    private const int Lines = 3000;

    [Fact]
    public async Task BatchOfAKilledServer_GoesOnWithEachAnswerOnce()
    {
        (RunningProgram first, Caller caller) = await ServeAsync();
        string batch = await BatchTests.CreateAsync(caller, Enumerable.Range(1, Lines).Select(BatchTests.Line));
        await UntilAsync(async () =>
            (await caller.GetAsync(batch)).Number("metadata.batchStats.successfulRequestCount") > 0
        );
        await first.SignalAsync("KILL");
        await first.WaitAsync();

        (_, caller) = await ServeAsync();
        JsonNode[] answers = await BatchTests.AnswersAsync(caller, batch);

        Assert.Equal(
            Enumerable.Range(1, Lines),
            answers.Where(answer => answer["response"] is not null).Select(answer => (int)answer["key"]!)
        );
        Assert.Equal(
            Lines.ToString(CultureInfo.InvariantCulture),
            (await caller.GetAsync(batch))["metadata.batchStats.successfulRequestCount"]
        );
    }

    private async Task<(RunningProgram Program, Caller Caller)> ServeAsync()
    {
        RunningProgram program = Start(
            "serve",
            "--model",
            "sample",
            "--port",
            "0",
            "--data-dir",
            Path.Combine(Folder, "data")
        );
        return (program, new Caller((await program.ReadLineAsync()).Split(' ')[^1]));
    }
}
