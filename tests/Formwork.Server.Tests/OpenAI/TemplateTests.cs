using System.Text.Json;
using Formwork.Llama;

namespace Formwork.Server.Tests.OpenAI;

public sealed class TemplateTests : ServerTest
{
    private const string Route = "/apply-template";
    private const string Question = """ "messages": [{"role": "user", "content": "Name a river."}] """;

    [Fact]
    public async Task MessagesAndTools_GiveWhatJinja2Renders()
    {
        (_, string source, JsonElement[] cases) = SharedTemplates.Read().First(template => template.Name == "llama3_1");
        Caller caller = await OpenAsync("hollow-qwen3.gguf", new() { ChatTemplate = source });

        foreach (JsonElement recorded in cases)
        {
            Assert.Equal(
                recorded.GetProperty("prompt").GetString(),
                (await caller.PostAsync(Route, recorded.GetRawText())).Ok()["prompt"]
            );
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData("phi3")]
    public async Task TheModelsOwnPrompt_IsLlamaServers(string? format)
    {
        Caller caller = await OpenAsync("hollow-phi3.gguf", new() { ChatFormat = format });

        Assert.Equal(
            "<|user|>\nName a river.<|end|>\n<|assistant|>\n",
            (await caller.PostAsync(Route, $"{{{Question}}}")).Ok()["prompt"]
        );
    }

    [Fact]
    public async Task VariablesAndRefusals_PassBetweenTheClientAndTheTemplate()
    {
        const string Source =
            "{{ raise_exception('Too loud') if loud }}{{ messages[0].content }}{{ '>' if add_generation_prompt }}";
        Caller caller = await OpenAsync("hollow-phi3.gguf", new() { ChatTemplate = Source });

        Assert.Equal(
            "Name a river.",
            (await caller.PostAsync(Route, $$"""{ {{Question}}, "add_generation_prompt": false}""")).Ok()["prompt"]
        );
        Assert.Contains(
            "Too loud",
            (await caller.PostAsync(Route, $$"""{ {{Question}}, "chat_template_kwargs": {"loud": true} }""")).Error(400)
        );
        foreach (
            string body in new[]
            {
                "{}",
                """{"messages": [1]}""",
                """{"messages": [{"role": "user", "content": "\ud800"}]}""",
                $$"""{ {{Question}}, "tools": 1}""",
            }
        )
        {
            (await caller.PostAsync(Route, body)).Error(400);
        }
    }

    [Fact]
    public async Task AModelWithoutATemplate_IsRefused() =>
        Assert.Contains("no template", (await (await StartAsync()).PostAsync(Route, $"{{{Question}}}")).Error(400));

    private async Task<Caller> OpenAsync(string model, ModelOptions options) =>
        await StartAsync(
            Pipeline.Around(
                await LlamaModel.OpenAsync(
                    Prerequisites.Shared($"hollow-models/{model}"),
                    options with
                    {
                        Threads = 1,
                    },
                    Caller.Cancellation
                )
            )
        );
}
