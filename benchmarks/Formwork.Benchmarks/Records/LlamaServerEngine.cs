using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using Formwork.Extraction.Jobs;
using Formwork.Formats;

namespace Formwork.Benchmarks.Records;

/// <summary>
/// llama-server, told the instruction and the schema in its system prompt, with <c>response_format</c> set. It is given
/// the text that Formwork reads from a file, and that reading is not timed.
/// </summary>
/// <param name="program">The program to start, or the URL of one that runs.</param>
/// <param name="modelPath">The model to start it with.</param>
/// <param name="threads">The threads to start it with.</param>
internal sealed class LlamaServerEngine(string program, string modelPath, int threads) : IRecordEngine
{
    /// <summary>As many as <c>extract</c> writes at once.</summary>
    private const int AtOnce = 8;

    /// <summary>
    /// The most that Formwork takes by itself. The slots divide it, and none gets more than the model's own.
    /// </summary>
    private const int ContextSize = 16_384;

    /// <summary>Several times a short record's answer, so that one loop does not decide the peer's rate.</summary>
    private const int TokenLimit = 256;

    public string Name => "llama-server";

    public async Task<Pass> AnswerAsync(LabelledTask task, TimeSpan limit)
    {
        List<string> texts = [];
        foreach (LabelledRecord record in task.Records)
        {
            texts.Add((await record.ReadAsync()).Text);
        }

        int slots = task.IsOfDocuments ? 1 : AtOnce;
        await using LlamaServer server = LlamaServer.IsAddress(program)
            ? new LlamaServer(new Uri(program), process: null)
            : await LlamaServer.StartAsync(
                program,
                ["-m", modelPath, "-t", $"{threads}", "-np", $"{slots}", "-c", $"{ContextSize}", "--cache-ram", "0"]
            );
        var schema = JsonElement.Parse(task.Schema);
        var answers = new RecordAnswer[texts.Count];
        using var deadline = new CancellationTokenSource(limit);
        var clock = Stopwatch.StartNew();
        await Parallel.ForAsync(
            0,
            answers.Length,
            new ParallelOptions { MaxDegreeOfParallelism = slots },
            async (index, _) =>
            {
                try
                {
                    answers[index] = await AskAsync(server, Question(task, schema, texts[index]), deadline.Token);
                }
                catch (OperationCanceledException) when (deadline.IsCancellationRequested)
                {
                    answers[index] = RecordAnswer.Late(limit);
                }
            }
        );
        return new Pass(answers, clock.Elapsed.TotalSeconds);
    }

    private static object Question(LabelledTask task, JsonElement schema, string text) =>
        new
        {
            messages = new[]
            {
                new
                {
                    role = "system",
                    content = $"{task.Instruction ?? Job.DefaultInstruction}\n\nAnswer in JSON that fits this "
                        + $"schema:\n{JsonText.Write(schema)}",
                },
                new { role = "user", content = text },
            },
            temperature = 0,
            max_tokens = task.IsOfDocuments ? ContextSize : TokenLimit,
            response_format = new { type = "json_schema", json_schema = new { name = "answer", schema } },
        };

    private static async Task<RecordAnswer> AskAsync(LlamaServer server, object question, CancellationToken deadline)
    {
        using HttpResponseMessage reply = await server.Client.PostAsJsonAsync(
            "/v1/chat/completions",
            question,
            deadline
        );
        JsonElement body = await reply.Content.ReadFromJsonAsync<JsonElement>(deadline);
        if (!reply.IsSuccessStatusCode)
        {
            JsonElement error = body.Member("error");
            return RecordAnswer.Failed(
                error.Member("type").Text() == "exceed_context_size_error"
                    ? "does not fit its context"
                    : $"refused: {error.Member("message").Text()?.Split('\n')[0]}"
            );
        }

        JsonElement choice = body.GetProperty("choices")[0];
        return JsonText.TryParse(choice.Member("message").Member("content").Text() ?? "") is { } answer
            ? new RecordAnswer(answer)
            : RecordAnswer.Failed(choice.Member("finish_reason").Text() == "length" ? "cut at the limit" : "not JSON");
    }
}
