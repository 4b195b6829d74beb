using System.Text.Json;
using Formwork.Formats;
using Formwork.Prompts;
using Formwork.Prompts.Templated;
using Formwork.Templates;
using LLama.Native;

namespace Formwork.Llama;

/// <summary>
/// Chooses how a model is prompted: in a format that was named, by a template that was given, or by its own.
/// </summary>
internal static class ModelLayout
{
    /// <summary>What <c>transformers</c> calls the template that some models keep for functions.</summary>
    private const string ToolTemplate = "tool_use";

    private static string Remedy => $"Give a template with {Setting.ChatTemplate}. Or: {ChatFormats.Remedy}";

    /// <exception cref="ModelException">No template works, or the format does not suit the model.</exception>
    public static IChatLayout Choose(SafeLlamaModelHandle weights, MarkerSet markers, ModelOptions options)
    {
        if (options.ChatFormat is { } name)
        {
            return ChatFormats.Named(name).Suiting(markers);
        }

        (string? source, string? toolSource) = options.ChatTemplate is { } given
            ? Unwrap(given)
            : (weights.GetTemplate(name: null, strict: false), weights.GetTemplate(ToolTemplate, strict: false));
        if (source is null)
        {
            throw new ModelException($"The model has no chat template, so it may not be a chat model. {Remedy}");
        }

        (string subject, string remedy) = options.ChatTemplate is null
            ? ("The model's chat template", Remedy)
            : ($"The template in {Setting.ChatTemplate}", "Correct it, or leave it out to use the model's own.");
        try
        {
            Dictionary<string, string> tokens = SpecialTokens(weights.Vocab);
            var template = new ChatTemplate(source, toolSource, tokens)
            {
                ImpliedBeginning = weights.Vocab.ShouldAddBOS ? tokens["bos_token"] : "",
            };
            var layout = new TemplateLayout(template, markers);
            return layout.Warning is null || options.ChatTemplate is not null
                ? layout
                : throw new ModelException($"{layout.Warning} {remedy}");
        }
        catch (TemplateException fault)
        {
            throw new ModelException($"{subject} cannot be run. {fault.Message.TrimEnd('.')}. {remedy}", fault);
        }
    }

    /// <summary>
    /// Models publish their templates within <c>tokenizer_config.json</c> too, one or several by name.
    /// </summary>
    private static (string Source, string? ToolSource) Unwrap(string given)
    {
        JsonElement inner = JsonText.TryParse(given)?.Member("chat_template") ?? default;
        string? Named(string name) =>
            inner.Items().FirstOrDefault(entry => entry.Member("name").Text() == name).Member("template").Text();

        return (inner.Text() ?? Named("default") ?? given, Named(ToolTemplate));
    }

    private static Dictionary<string, string> SpecialTokens(SafeLlamaModelHandle.Vocabulary vocabulary)
    {
        string TextOf(LLamaToken? token) => vocabulary.LLamaTokenToString(token, isSpecialToken: true) ?? "";

        return new()
        {
            ["bos_token"] = TextOf(vocabulary.BOS),
            ["eos_token"] = TextOf(vocabulary.EOS),
            ["pad_token"] = TextOf(vocabulary.Pad),
        };
    }
}
