using Formwork.Templates;

namespace Formwork.Prompts.Templated;

/// <summary>
/// A model's Jinja template, with the variables that <c>transformers</c> gives it. Any number of threads may share one.
/// </summary>
/// <param name="source">The template's text.</param>
/// <param name="toolSource">The one that some models keep apart for conversations with functions.</param>
/// <param name="tokens">The texts of <c>bos_token</c>, <c>eos_token</c> and their like.</param>
/// <exception cref="TemplateException">A template is malformed.</exception>
internal sealed class ChatTemplate(string source, string? toolSource, IReadOnlyDictionary<string, string> tokens)
{
    private readonly Template _chat = Template.Parse(source);
    private readonly Template? _tools = toolSource is null ? null : Template.Parse(toolSource);

    /// <summary>The beginning-of-text token, where the tokenizer adds it. A template's own would double it.</summary>
    public string ImpliedBeginning { get; init; } = "";

    public bool Mentions(string variable) => _chat.Mentions(variable) || _tools?.Mentions(variable) == true;

    public bool HasText(string text) => source.Contains(text, StringComparison.Ordinal);

    /// <param name="messages">The messages, as OpenAI has them.</param>
    /// <param name="tools">Null for none.</param>
    /// <param name="variables">Further variables, such as <c>enable_thinking</c>.</param>
    /// <exception cref="TemplateException">The template refuses or fails.</exception>
    public List<PromptPart> Render(
        TemplateValue messages,
        TemplateValue? tools,
        IEnumerable<KeyValuePair<string, TemplateValue>> variables
    )
    {
        IReadOnlyList<TemplatePiece> Run(params KeyValuePair<string, TemplateValue>[] lists) =>
            (tools is null ? _chat : _tools ?? _chat).Render([
                .. tokens.Select(token => KeyValuePair.Create(token.Key, TemplateValue.Trusted(token.Value))),
                new("add_generation_prompt", TemplateValue.Flag(true)),
                .. lists,
                .. variables,
                new("messages", messages),
            ]);

        IReadOnlyList<TemplatePiece> pieces;
        try
        {
            pieces = Run(new("tools", tools ?? TemplateValue.None), new("documents", TemplateValue.None));
        }
        catch (TemplateException fault)
            when (tools is null && fault is { IsRaised: false, IsPastLimit: false } && Mentions("tools"))
        {
            // Templates that were written for llama.cpp take absent tools to be undefined, and so empty.
            pieces = Run();
        }

        return
        [
            .. pieces.Select(
                (piece, index) =>
                    new PromptPart(
                        index == 0
                        && piece.IsTrusted
                        && piece.Text.StartsWith(ImpliedBeginning, StringComparison.Ordinal)
                            ? piece.Text[ImpliedBeginning.Length..]
                            : piece.Text,
                        piece.IsTrusted
                    )
            ),
        ];
    }

    /// <exception cref="TemplateException">The template refuses or fails.</exception>
    public List<PromptPart> Render(Conversation conversation, TemplateHabits habits, bool opensAnswer = true) =>
        Render(
            TemplateMessages.Of(conversation, habits),
            conversation.Functions.Count == 0 ? null : TemplateTools.Of(conversation.Functions, habits.IsStrict),
            [
                new("add_generation_prompt", TemplateValue.Flag(opensAnswer)),
                // DeepSeek, Granite and Kimi know the switch by the second name.
                new("enable_thinking", TemplateValue.Flag(conversation.Thinking)),
                new("thinking", TemplateValue.Flag(conversation.Thinking)),
            ]
        );

    public static RequestException Refusal(TemplateException fault) =>
        new(
            RequestField.Messages,
            $"The model's chat template {(fault.IsRaised ? "refuses" : "fails on")} this conversation: "
                + $"{fault.Message.TrimEnd('.')}. "
                + $"Change the conversation, or give another template with {Setting.ChatTemplate}."
        );
}
