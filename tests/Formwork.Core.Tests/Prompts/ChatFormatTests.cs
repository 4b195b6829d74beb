using Formwork.Prompts;

namespace Formwork.Tests.Prompts;

/// <summary>The formats that can be named, and that no test model has.</summary>
public class ChatFormatTests
{
    [Theory]
    [InlineData(
        "llama3",
        "<|start_header_id|>system<|end_header_id|>\n\nS<|eot_id|><|start_header_id|>user<|end_header_id|>\n\nA<|eot_id|>"
            + "<|start_header_id|>assistant<|end_header_id|>\n\nB<|eot_id|><|start_header_id|>user<|end_header_id|>\n\nC<|eot_id|><|start_header_id|>assistant<|end_header_id|>\n\n"
    )]
    [InlineData(
        "gemma3",
        "<start_of_turn>user\nS\n\nA<end_of_turn>\n<start_of_turn>model\nB<end_of_turn>\n<start_of_turn>user\nC<end_of_turn>\n<start_of_turn>model\n"
    )]
    [InlineData("mistral-v1", " [INST] S\n\nA [/INST] B</s> [INST] C  [/INST]")]
    [InlineData("mistral", "[INST] A[/INST] B</s>[INST] S\n\nC [/INST]")]
    [InlineData("mistral-nemo", "[INST]A[/INST]B</s>[INST]S\n\nC [/INST]")]
    [InlineData("mistral-small", "[SYSTEM_PROMPT]S[/SYSTEM_PROMPT][INST]A[/INST]B</s>[INST]C [/INST]")]
    [InlineData("phi4-mini", "<|system|>S<|end|><|user|>A<|end|><|assistant|>B<|end|><|user|>C <|end|><|assistant|>")]
    [InlineData(
        "phi4",
        "<|im_start|>system<|im_sep|>S<|im_end|><|im_start|>user<|im_sep|>A<|im_end|>"
            + "<|im_start|>assistant<|im_sep|>B<|im_end|><|im_start|>user<|im_sep|>C <|im_end|><|im_start|>assistant<|im_sep|>"
    )]
    public void Conversation_IsLaidOutAsItsTemplateWould(string format, string expected) =>
        Assert.Equal(
            expected,
            Render(format, new Conversation("S", [new(Role.User, "A"), new(Role.Model, "B"), new(Role.User, "C ")]))
        );

    [Fact]
    public void ModelSpeaksFirstInAFormatWithoutASystemTurn_TheInstructionIsKept() =>
        Assert.StartsWith(
            "<start_of_turn>user\nS<end_of_turn>",
            Render("gemma3", new Conversation("S", [new(Role.Model, "B")])),
            StringComparison.Ordinal
        );

    private static string Render(string format, Conversation conversation) =>
        PromptWriter.TextOf(ChatFormats.Named(format).Render(conversation));
}
