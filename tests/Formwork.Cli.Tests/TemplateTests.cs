namespace Formwork.Cli.Tests;

public sealed class TemplateTests : Sandbox
{
    private static string[] Show(string model) =>
        [
            "generate",
            "Name a river.",
            "--show-prompt",
            "--threads",
            "1",
            "--model",
            Prerequisites.Shared($"hollow-models/{model}"),
        ];

    [Fact]
    public async Task ShowPrompt_PrintsWhatTheModelWouldReadFirst() =>
        Assert.Equal(
            "<|im_start|>user\nName a river.<|im_end|>\n<|im_start|>assistant\n",
            (await RunAsync([.. Show("hollow-qwen3.gguf"), "--think"])).Stdout
        );

    [Theory]
    [InlineData("\uFEFF{% for m in messages %}\r\n{{ m.role }}: {{ m.content }}{% endfor %}\r\n")]
    [InlineData("""{"chat_template": [{"name": "default", "template": "user: {{ messages[0].content }}"}]}""")]
    public async Task AGivenTemplate_OverrulesTheModels(string file) =>
        Assert.Equal(
            "user: Name a river.",
            (await RunAsync([.. Show("hollow-phi3.gguf"), "--chat-template", Write("t.jinja", file)])).Stdout
        );

    [Fact]
    public async Task ABrokenTemplate_IsRefusedWithItsLine()
    {
        Outcome outcome = await RunAsync([
            .. Show("hollow-phi3.gguf"),
            "--chat-template",
            Write("t.jinja", "\n{{ 1 + }}"),
        ]);

        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Stdout));
        Assert.Contains("--chat-template cannot be run. Line 2:", outcome.Stderr);
    }
}
