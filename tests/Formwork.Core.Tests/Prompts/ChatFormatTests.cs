using Formwork.Prompts;

namespace Formwork.Tests.Prompts;

/// <summary>The formats that no test model has. Each template here is only the telling part of a real one.</summary>
public class ChatFormatTests
{
    [Theory]
    [InlineData(
        "<|start_header_id|>",
        "<|start_header_id|>system<|end_header_id|>\n\nS<|eot_id|><|start_header_id|>user<|end_header_id|>\n\nA<|eot_id|>"
            + "<|start_header_id|>assistant<|end_header_id|>\n\nB<|eot_id|><|start_header_id|>user<|end_header_id|>\n\nC<|eot_id|><|start_header_id|>assistant<|end_header_id|>\n\n"
    )]
    [InlineData(
        "<start_of_turn>",
        "<start_of_turn>user\nS\n\nA<end_of_turn>\n<start_of_turn>model\nB<end_of_turn>\n<start_of_turn>user\nC<end_of_turn>\n<start_of_turn>model\n"
    )]
    [InlineData("' [INST] ' + text + ' [/INST]'", " [INST] S\n\nA [/INST] B</s> [INST] C  [/INST]")]
    [InlineData("'[INST] ' + text + '[/INST]'", "[INST] A[/INST] B</s>[INST] S\n\nC [/INST]")]
    [InlineData("'[INST]' + text + '[/INST]'", "[INST]A[/INST]B</s>[INST]S\n\nC [/INST]")]
    [InlineData("'[SYSTEM_PROMPT]' '[INST]'", "[SYSTEM_PROMPT]S[/SYSTEM_PROMPT][INST]A[/INST]B</s>[INST]C [/INST]")]
    [InlineData(
        "'<|end|>' '<|assistant|>'",
        "<|system|>S<|end|><|user|>A<|end|><|assistant|>B<|end|><|user|>C <|end|><|assistant|>"
    )]
    [InlineData(
        "<|im_start|>user<|im_sep|>",
        "<|im_start|>system<|im_sep|>S<|im_end|><|im_start|>user<|im_sep|>A<|im_end|>"
            + "<|im_start|>assistant<|im_sep|>B<|im_end|><|im_start|>user<|im_sep|>C <|im_end|><|im_start|>assistant<|im_sep|>"
    )]
    public void Conversation_IsLaidOutAsItsTemplateWould(string template, string expected) =>
        Assert.Equal(
            expected,
            Render(template, new Conversation("S", [new(Role.User, "A"), new(Role.Model, "B"), new(Role.User, "C ")]))
        );

    [Theory]
    [InlineData(
        "<|start_header_id|> Cutting Knowledge Date",
        "<|start_header_id|>system<|end_header_id|>\n\nCutting Knowledge Date: December 2023\nToday Date: 26 Jul 2024\n\n<|eot_id|>"
            + "<|start_header_id|>user<|end_header_id|>\n\nA<|eot_id|><|start_header_id|>assistant<|end_header_id|>\n\n"
    )]
    [InlineData(
        @"{{ '<|im_start|>system\n' + text + '<|im_end|>\n' }}{{ '<|im_start|>system\nYou are Qwen.<|im_end|>\n' }}",
        "<|im_start|>system\nYou are Qwen.<|im_end|>\n<|im_start|>user\nA<|im_end|>\n<|im_start|>assistant\n"
    )]
    [InlineData("<think> add_generation_prompt <|im_start|>", "<|im_start|>user\nA<|im_end|>\n<|im_start|>assistant\n")]
    [InlineData("<|channel> add_generation_prompt <|turn>", "<|turn>user\nA<turn|>\n<|turn>model\n")]
    public void LoneQuestion_GetsOnlyWhatItsTemplateAdds(string template, string expected) =>
        Assert.Equal(expected, Render(template, new Conversation(null, [new(Role.User, "A")])));

    [Fact]
    public void ModelSpeaksFirstInAFormatWithoutASystemTurn_TheInstructionIsKept() =>
        Assert.StartsWith(
            "<start_of_turn>user\nS<end_of_turn>",
            Render("<start_of_turn>", new Conversation("S", [new(Role.Model, "B")])),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("[INST] <<SYS>>")]
    [InlineData("<|start|>assistant<|message|><|end|>")]
    [InlineData("[gMASK]<|user|><|assistant|>")]
    [InlineData("")]
    public void OtherTemplate_IsNotGuessedAt(string template) => Assert.Null(new ChatTemplate(template).Recognize());

    private static string Render(string template, Conversation conversation) =>
        string.Concat(new ChatTemplate(template).Recognize()!.Render(conversation).Select(part => part.Text));
}
