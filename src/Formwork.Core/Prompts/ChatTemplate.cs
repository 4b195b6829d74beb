namespace Formwork.Prompts;

/// <summary>
/// Tells a model's chat format from the text of its Jinja template. The template is never run: it would join markers
/// and users' text into one string, in which the two cannot be told apart.
/// </summary>
internal sealed class ChatTemplate(string template)
{
    /// <summary>The template's format with the model's own variations, or null if it is not a known one.</summary>
    public ChatFormat? Recognize()
    {
        if (Has("<|im_start|>"))
        {
            return Has("<|im_sep|>") ? ChatFormats.Phi4 : ChatML();
        }

        if (Has("<|start_header_id|>"))
        {
            return Has("Cutting Knowledge Date") ? DatedLlama3() : ChatFormats.Llama3;
        }

        if (Has("<|turn>"))
        {
            // The smallest Gemma 4 models take no empty thought.
            return AnswerOpeningHas("<|channel>") ? ChatFormats.Gemma4 : ChatFormats.Gemma4 with { EmptyThought = [] };
        }

        if (Has("<|assistant|>") && Has("<|end|>"))
        {
            return Has("<|assistant|>\n") || Has(@"<|assistant|>\n") ? ChatFormats.Phi3 : ChatFormats.Phi4Mini;
        }

        // Llama 2 has [INST] too, but frames its instruction in <<SYS>>.
        return Has("<start_of_turn>") ? ChatFormats.Gemma3
            : Has("[INST]") && !Has("<<SYS>>") ? Mistral()
            : null;
    }

    /// <summary>
    /// Llama 3.1 and later. The date is the templates' own default, so that a seed gives the same answer on every day.
    /// </summary>
    private static ChatFormat DatedLlama3()
    {
        TurnFrame system = ChatFormats.Llama3.System!;
        return ChatFormats.Llama3 with
        {
            System = system with
            {
                Opening = [.. system.Opening, "Cutting Knowledge Date: December 2023\nToday Date: 26 Jul 2024\n\n"],
            },
            DefaultSystem = "",
        };
    }

    private ChatFormat ChatML() =>
        (AnswerOpeningHas("<think>") ? ChatFormats.Qwen3 : ChatFormats.ChatML) with
        {
            DefaultSystem = FindLiteralSystemTurn(),
            Trims = Has("|trim") || Has("| trim"),
            Calls = QwenCalls.FromTemplate(template),
        };

    private ChatFormat Mistral() =>
        Has("[SYSTEM_PROMPT]") ? ChatFormats.MistralSmall
        : Has(" [/INST]") ? ChatFormats.MistralV1
        : Has("[INST] ") ? ChatFormats.Mistral
        : ChatFormats.MistralNemo;

    /// <summary>
    /// The text of a whole ChatML system turn that stands in the template with no expression inside it.
    /// </summary>
    private string? FindLiteralSystemTurn() =>
        template
            .Replace(@"\n", "\n", StringComparison.Ordinal)
            .Split("<|im_start|>system\n")
            .Skip(1)
            .Select(rest => rest[..Math.Max(0, rest.IndexOf("<|im_end|>", StringComparison.Ordinal))])
            .FirstOrDefault(text => text.Length > 0 && text.AsSpan().IndexOfAny("{}+~\\") < 0);

    private bool Has(string text) => template.Contains(text, StringComparison.Ordinal);

    private bool AnswerOpeningHas(string text) =>
        template.LastIndexOf("add_generation_prompt", StringComparison.Ordinal) is >= 0 and int start
        && template.AsSpan(start).Contains(text, StringComparison.Ordinal);
}
