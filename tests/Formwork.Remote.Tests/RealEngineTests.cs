using System.Text.Json;
using Json.Schema;

namespace Formwork.Remote.Tests;

/// <summary>
/// The engines themselves. A model with random weights gives a valid answer at the first attempt only if the engine
/// enforces the schema.
/// </summary>
public sealed class RealEngineTests : RemoteTest
{
    private const string Verdict = """
        {"type": "object", "properties": {"age": {"enum": [35, 36]}}, "required": ["age"], "additionalProperties": false}
        """;

    public RealEngineTests() => (Options.Attempts, Limits) = (1, new() { ContextSize = 512 });

    private static string Hollow => Prerequisites.Shared("hollow-models/hollow-qwen3.gguf");

    private static GenerationRequest Asked =>
        Request(Verdict) with
        {
            Thinking = ThinkingOptions.Off,
            MaxOutputTokens = 60,
            Sampling = new() { Temperature = 0 },
        };

    [Fact]
    public async Task LlamaServer_KeepsRequestsApart_AndClaimsNoCertainty()
    {
        using var engine = new RealEngine("llama-server");
        await engine.ServeAsync("/health", "--model", Hollow, "--threads", "1", "--ctx-size", "512");
        IGenerator model = await OpenAsync(engine.Url);

        // It refuses a schema beside a last turn of the model's, and blames its samplers.
        foreach (string start in new[] { "{", "" })
        {
            await Record.ExceptionAsync(() =>
                AskAsync(model, Asked with { Messages = [.. Asked.Messages, new Message(Role.Model, start)] })
            );
        }

        AssertEnforced(await AskAsync(model, Asked));
        Assert.NotEqual(0, (await AskAsync(model, Asked)).Usage.CachedTokens);
        Assert.Equal(0, (await AskAsync(model, Asked with { CacheScope = "another key" })).Usage.CachedTokens);

        GenerationResponse choice = await AskAsync(
            model,
            Asked with
            {
                Format = new EnumFormat(["zebra", "quark"]),
                Explains = true,
            }
        );
        Assert.InRange(choice.Candidates[0].Fields[0].Confidence, 0.5, 0.99);
    }

    [Fact]
    public async Task Ollama_EnforcesASchemaWithoutAThought_AndPenalizesNoRepeat()
    {
        using var engine = new RealEngine("ollama");
        await engine.ServeAsync("/api/version", "serve");
        await engine.CreateAsync("thinker", $"FROM {Hollow}\nRENDERER qwen3.5\nPARSER qwen3.5");
        IGenerator thinker = await OpenAsync($"{engine.Url}#thinker");

        AssertEnforced(await AskAsync(thinker, Asked));
        AssertEnforced(
            await AskAsync(
                thinker,
                Asked with
                {
                    Messages = [.. Asked.Messages, new(Role.Model, "So?"), new(Role.User, "Her age?")],
                }
            )
        );

        // A penalty this high would not let the model copy at all.
        await engine.CreateAsync(
            "copier",
            $"FROM {Prerequisites.Shared("models/smollm2-135m-instruct.gguf")}\nPARAMETER repeat_penalty 9"
        );
        GenerationResponse copy = await AskAsync(
            await OpenAsync($"{engine.Url}#copier"),
            Asked with
            {
                Messages = [new(Role.User, "Ada lives in Lisbon. Which city does Ada live in?")],
                Format = new JsonFormat(
                    """{"type": "object", "properties": {"city": {"type": "string"}}, "required": ["city"]}"""
                ),
            }
        );
        Assert.Equal("Lisbon", (string?)JsonNode.Parse(copy.Candidates[0].Text)!["city"]);
    }

    private static void AssertEnforced(GenerationResponse response)
    {
        Assert.Empty(response.Warnings);
        Assert.True(JsonSchema.FromText(Verdict).Evaluate(JsonElement.Parse(response.Candidates[0].Text)).IsValid);
    }
}
