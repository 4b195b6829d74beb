using System.Text.Json;
using Formwork.Llama;

namespace Formwork.Server.Tests;

/// <summary>Requests that must work, each on the model that its record names.</summary>
public sealed class RightValueRequestTests : ServerTest
{
    [Theory]
    [InlineData("Test model", "models/smollm2-135m-instruct.gguf")]
    [InlineData("A hollow model", "hollow-models/hollow-qwen3.gguf")]
    [InlineData("Sample model", null)]
    public async Task EachRequest_GetsWhatItsRecordExpects(string kind, string? file)
    {
        JsonNode[] records =
        [
            .. Recording
                .Read("right-values-requests.jsonl")
                .Where(record => ((string)record["expect"]!).StartsWith(kind, StringComparison.Ordinal)),
        ];
        Caller caller = await StartAsync(
            file is null
                ? null
                : await LlamaModel.OpenAsync(Prerequisites.Shared(file), new ModelOptions { Threads = 1 }, Cancellation)
        );

        await Recording.CheckAllAsync(records, async record =>
            Judge(record, await caller.PostAsync((string)record["path"]!, record["body"]!.ToJsonString()))
        );
    }

    private static void Judge(JsonNode record, Reply reply)
    {
        string name = Recording.NameOf(record);
        switch (name)
        {
            case "cut-call-streamed" or "cut-call-chat-streamed" or "cut-call-interaction":
                Assert.Matches("\"(MAX_TOKENS|length|incomplete)\"", reply.Ok().Body);
                Assert.DoesNotMatch("\"(functionCall|tool_calls|function_call)\"", reply.Body);
                break;
            case "optional-chinese-parameters":
                Reply.AssertFits(
                    record["body"]!["tools"]![0]!["function"]!["parameters"]!.ToJsonString(),
                    Assert.Single(reply.Ok().Arguments)
                );
                break;
            case "optional-russian-keys"
            or "optional-chinese-keys-after-required"
            or "unique-seats-slow"
            or "unique-ids-refused":
                Reply.AssertFits(SchemaOf(record["body"]!).ToJsonString(), reply.Answer);
                break;
            case "no-quote-list-of-objects":
                Assert.Equal("[]", Compact(reply.Answer));
                break;
            case "no-quote-optional-key":
                Assert.Matches("""^\{"called":(true|false)\}$""", Compact(reply.Answer));
                break;
            case "no-quote-null-parent":
                Assert.Equal("""{"flight":null}""", Compact(reply.Answer));
                break;
            case "prefill-sentence":
                Assert.StartsWith(" Paris", reply.Answer, StringComparison.Ordinal);
                break;
            case "prefill-json-list":
                Assert.StartsWith("""{"fish":["lumpsucker",""", Compact(reply.Answer), StringComparison.Ordinal);
                break;
            default:
                Assert.StartsWith("wrapped-", name, StringComparison.Ordinal);
                Assert.Contains("wrapper", reply.Error(400), StringComparison.Ordinal);
                break;
        }
    }

    private static JsonNode SchemaOf(JsonNode body) =>
        body["generationConfig"]?["responseJsonSchema"] ?? body["response_format"]!["json_schema"]!["schema"]!;

    private static string Compact(string json) => JsonSerializer.Serialize(JsonElement.Parse(json));
}
