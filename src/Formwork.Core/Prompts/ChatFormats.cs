namespace Formwork.Prompts;

/// <summary>The chat formats that a user can name, each written from the templates that its models ship with.</summary>
internal static class ChatFormats
{
    public static ChatFormat ChatML { get; } =
        WithRoles("chatml", "assistant", role => ["<|im_start|>", role + "\n"], ["<|im_end|>", "\n"]);

    public static ChatFormat Qwen3 { get; } =
        ChatML with
        {
            Name = "qwen3",
            EmptyThought = ["<think>", "\n\n", "</think>", "\n\n"],
            Thought = new("<think>\n", "\n</think>\n\n", "</think>"),
        };

    public static ChatFormat Llama3 { get; } =
        WithRoles(
            "llama3",
            "assistant",
            role => ["<|start_header_id|>", role, "<|end_header_id|>", "\n\n"],
            ["<|eot_id|>"]
        ) with
        {
            NeedsBeginning = true,
            Trims = true,
        };

    public static ChatFormat Gemma3 { get; } =
        WithRoles("gemma3", "model", role => ["<start_of_turn>", role + "\n"], ["<end_of_turn>", "\n"]) with
        {
            NeedsBeginning = true,
            Trims = true,
            System = null,
        };

    public static ChatFormat Gemma4 { get; } =
        WithRoles("gemma4", "model", role => ["<|turn>", role + "\n"], ["<turn|>", "\n"]) with
        {
            NeedsBeginning = true,
            Trims = true,
            EmptyThought = ["<|channel>", "thought\n", "<channel|>"],
            ThinkingSwitch = ["<|think|>", "\n"],
            Thought = new("<|channel>thought\n", "\n<channel|>", "<channel|>"),
            Cues = GemmaCalls.Cues,
        };

    /// <summary>Mistral 7B 0.3 and Mixtral 8x22B.</summary>
    public static ChatFormat Mistral { get; } =
        new()
        {
            Name = "mistral",
            EndOfTurn = "</s>",
            User = new(["[INST]", " "], ["[/INST]"]),
            Model = new([" "], ["</s>"]),
            AnswerOpening = [],
            SystemGoesLast = true,
            NeedsBeginning = true,
        };

    /// <summary>Mistral 7B 0.1 and 0.2, and Mixtral 8x7B.</summary>
    public static ChatFormat MistralV1 { get; } =
        Mistral with
        {
            Name = "mistral-v1",
            User = new([" ", "[INST]", " "], [" ", "[/INST]"]),
            SystemGoesLast = false,
        };

    public static ChatFormat MistralNemo { get; } =
        Mistral with
        {
            Name = "mistral-nemo",
            User = new(["[INST]"], ["[/INST]"]),
            Model = new([], ["</s>"]),
        };

    /// <summary>Mistral Small 3 and later, Ministral 3, Magistral and Devstral.</summary>
    public static ChatFormat MistralSmall { get; } =
        MistralNemo with
        {
            Name = "mistral-small",
            System = new(["[SYSTEM_PROMPT]"], ["[/SYSTEM_PROMPT]"]),
        };

    public static ChatFormat Phi3 { get; } =
        WithRoles("phi3", "assistant", role => [$"<|{role}|>", "\n"], ["<|end|>", "\n"]);

    public static ChatFormat Phi4 { get; } =
        WithRoles("phi4", "assistant", role => ["<|im_start|>", role, "<|im_sep|>"], ["<|im_end|>"]);

    public static ChatFormat Phi4Mini { get; } =
        WithRoles("phi4-mini", "assistant", role => [$"<|{role}|>"], ["<|end|>"]);

    public static IReadOnlyList<ChatFormat> All { get; } =
    [ChatML, Qwen3, Llama3, Gemma3, Gemma4, Mistral, MistralV1, MistralNemo, MistralSmall, Phi3, Phi4, Phi4Mini];

    /// <summary>The way out of every fault with a chat format.</summary>
    public static string Remedy =>
        $"Name its format with {Setting.ChatFormat}: {string.Join(", ", All.Select(format => format.Name))}.";

    /// <exception cref="ModelException">No format has that name.</exception>
    public static ChatFormat Named(string name) =>
        All.FirstOrDefault(format => format.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new ModelException($"There is no chat format '{name}' for the model to use. {Remedy}");

    private static ChatFormat WithRoles(
        string name,
        string modelRole,
        Func<string, string[]> opening,
        string[] closing
    ) =>
        new()
        {
            Name = name,
            EndOfTurn = closing[0],
            System = new(opening("system"), closing),
            User = new(opening("user"), closing),
            Model = new(opening(modelRole), closing),
        };
}
