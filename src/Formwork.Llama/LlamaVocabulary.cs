using System.Text;
using Formwork.Constraints;
using Formwork.Prompts;
using LLama.Native;

namespace Formwork.Llama;

/// <summary>A GGUF's tokens, split into text and markers. Any number of threads may share one.</summary>
internal sealed class LlamaVocabulary
{
    private readonly byte[][] _tokens;
    private readonly List<int> _endTokens = [];

    public LlamaVocabulary(SafeLlamaModelHandle weights)
    {
        SafeLlamaModelHandle.Vocabulary native = weights.Vocab;
        byte[][] tokens = _tokens = new byte[native.Count][];
        byte[] buffer = new byte[256];
        for (int id = 0; id < tokens.Length; id++)
        {
            LLamaToken token = id;
            int length;
            while ((length = (int)weights.TokenToSpan(token, buffer, special: true)) > buffer.Length)
            {
                buffer = new byte[length];
            }

            tokens[id] = buffer[..length];
            LLamaTokenAttr attributes = token.GetAttributes(native);
            if (
                (
                    attributes
                    & (
                        LLamaTokenAttr.Control
                        | LLamaTokenAttr.Unknown
                        | LLamaTokenAttr.Unused
                        | LLamaTokenAttr.UserDefined
                    )
                ) == 0
            )
            {
                continue;
            }

            // Some models define runs of whitespace, or plain words, as tokens of their own.
            string text = Encoding.UTF8.GetString(tokens[id]);
            if (
                (attributes & (LLamaTokenAttr.Control | LLamaTokenAttr.UserDefined)) == LLamaTokenAttr.UserDefined
                && text.All(IsPlain)
            )
            {
                continue;
            }

            tokens[id] = [];
            MarkersByText[text] = MarkersByToken[id] = new Marker(id, text, attributes);
            if (token.IsEndOfGeneration(native))
            {
                _endTokens.Add(id);
            }
        }
    }

    public Dictionary<string, Marker> MarkersByText { get; } = [];

    public Dictionary<int, Marker> MarkersByToken { get; } = [];

    /// <summary>The markers that llama.cpp would find in a template's text.</summary>
    public MarkerSet ToMarkerSet() =>
        new(
            MarkersByText
                .Values.Where(marker => !marker.Attributes.HasFlag(LLamaTokenAttr.Unused))
                .Select(marker => marker.Text)
        );

    /// <param name="endings">Markers that end an answer, besides those that the file names.</param>
    public Vocabulary ToVocabulary(params IEnumerable<string> endings) =>
        new(
            _tokens,
            [
                .. _endTokens.Union(
                    endings.Select(MarkersByText.GetValueOrDefault).OfType<Marker>().Select(marker => marker.Token)
                ),
            ]
        );

    private static bool IsPlain(char character) => char.IsWhiteSpace(character) || char.IsLetterOrDigit(character);
}

/// <summary>
/// A token that means something to the model beyond its text, such as <c>&lt;|im_end|&gt;</c> or <c>&lt;think&gt;</c>.
/// </summary>
internal sealed record Marker(int Token, string Text, LLamaTokenAttr Attributes);
