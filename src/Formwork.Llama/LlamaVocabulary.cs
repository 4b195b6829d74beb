using System.Text;
using Formwork.Constraints;
using LLama.Native;

namespace Formwork.Llama;

/// <summary>A GGUF's tokens, split into text and markers. Any number of threads may share one.</summary>
internal sealed class LlamaVocabulary
{
    private readonly Dictionary<string, Marker> _markersByText = [];
    private readonly Dictionary<int, Marker> _markersByToken = [];

    /// <param name="weights">The model.</param>
    /// <param name="endings">Markers that end an answer, besides those that the file names.</param>
    public LlamaVocabulary(SafeLlamaModelHandle weights, params string?[] endings)
    {
        SafeLlamaModelHandle.Vocabulary native = weights.Vocab;
        byte[][] tokens = new byte[native.Count][];
        var endTokens = new List<int>();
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
            _markersByText[text] = _markersByToken[id] = new Marker(id, text, attributes);
            if (endings.Contains(text) || token.IsEndOfGeneration(native))
            {
                endTokens.Add(id);
            }
        }

        Vocabulary = new Vocabulary(tokens, endTokens);
    }

    public Vocabulary Vocabulary { get; }

    public Marker? FindMarker(string text) => _markersByText.GetValueOrDefault(text);

    public Marker? FindMarker(int token) => _markersByToken.GetValueOrDefault(token);

    private static bool IsPlain(char character) => char.IsWhiteSpace(character) || char.IsLetterOrDigit(character);
}

/// <summary>
/// A token that means something to the model beyond its text, such as <c>&lt;|im_end|&gt;</c> or <c>&lt;think&gt;</c>.
/// </summary>
internal sealed record Marker(int Token, string Text, LLamaTokenAttr Attributes);
