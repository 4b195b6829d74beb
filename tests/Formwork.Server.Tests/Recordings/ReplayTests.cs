namespace Formwork.Server.Tests;

/// <summary>Each recording gets a valid answer.</summary>
public sealed class ReplayTests : ServerTest
{
    public ReplayTests() => IndexNotes("Orla Venn keeps the lighthouse.", "Marrow hosted the latest chess olympiad.");

    [Fact]
    public async Task GuideRequests_Replay()
    {
        Caller caller = await StartAsync();
        await Recording.CheckAllAsync(Recording.Read("guide-requests.jsonl"), async record =>
            Judge(
                record,
                await caller.PostAsync((string)record["path"]!, (string)record["body"]!),
                isBare: (bool?)record["bare"] == true
            )
        );
    }

    [Fact]
    public async Task PythonClients_Replay()
    {
        Options = Options with { ApiKeys = ["test-key"] };
        Caller caller = (await StartAsync()).As(null);
        await Recording.CheckAllAsync(Recording.Read("python-clients.jsonl"), async record =>
        {
            (string uploadUrl, string fileUri) = ("", "");
            JsonArray requests = record["requests"]!.AsArray();
            foreach (JsonNode request in requests.OfType<JsonNode>())
            {
                string path = (string)request["path"]!;
                string body = ((string?)request["body"] ?? "").Replace(
                    "{base}/v1/files/abc",
                    fileUri,
                    StringComparison.Ordinal
                );
                string[] headers =
                [
                    .. request["headers"]!.AsObject().Select(header => $"{header.Key}: {header.Value}"),
                ];
                Reply reply = await caller.SendAsync(
                    (string)request["method"]!,
                    path == "/upload/session" ? uploadUrl : path,
                    System.Text.Encoding.UTF8.GetBytes(body),
                    headers
                );
                if (request == requests[^1] && record["answer_schema"] is not null)
                {
                    Judge(record, reply, isBare: body.Contains("text/x.enum", StringComparison.Ordinal));
                    continue;
                }

                (uploadUrl, fileUri) = (reply.Ok().Header("X-Goog-Upload-URL") ?? "", reply["file.uri"] ?? "");
            }
        });
    }

    private static void Judge(JsonNode record, Reply reply, bool isBare) =>
        Recording.AssertAnswerFits(record, reply.Arguments is [string only] ? only : reply.Answer, isBare);
}
