using System.Text;
using Formwork.Constraints;
using Formwork.Llama.Media;
using Formwork.Prompts;
using LLama.Native;

namespace Formwork.Llama;

/// <summary>
/// Gives the tokens that llama.cpp makes of a model's chat template, except that users' text never becomes a marker.
/// </summary>
internal sealed class LlamaTokenizer : ITokenizer
{
    /// <summary>
    /// The most characters that llama.cpp is given at once. Its time is quadratic in the markers of a text, and its
    /// regular expressions recurse for each character of a run, which can overflow the stack.
    /// </summary>
    private const int MaxChunk = 2048;

    private const string AsciiWhitespace = " \t\n\v\f\r";

    private readonly SafeLlamaModelHandle _weights;
    private readonly MarkerSet _markers;
    private readonly Dictionary<int, Marker> _markersByToken;
    private readonly Dictionary<string, Marker> _markersByText;
    private readonly int? _beginning;
    private readonly MediaShelf? _media;
    private readonly int _contextSize;

    /// <exception cref="ModelException">There is no way to prompt the model with these options.</exception>
    public LlamaTokenizer(SafeLlamaModelHandle weights, ModelOptions options, MediaShelf? media = null)
    {
        (_weights, _media, _contextSize) = (weights, media, LlamaTokenModel.ContextSizeOf(weights, options));
        var tokens = new LlamaVocabulary(weights);
        (_markers, _markersByToken, _markersByText) = (
            tokens.ToMarkerSet(),
            tokens.MarkersByToken,
            tokens.MarkersByText
        );
        Layout = ModelLayout.Choose(weights, _markers, options);
        Vocabulary = tokens.ToVocabulary(Layout.Endings);
        _beginning =
            (weights.Vocab.ShouldAddBOS || Layout.NeedsBeginning) && weights.Vocab.BOS is LLamaToken beginning
                ? (int)beginning
                : null;
        PrefixesSpace = Tokenize("a") is [LLamaToken first, ..] && Vocabulary[(int)first].StartsWith((byte)' ');
    }

    public Vocabulary Vocabulary { get; }

    public bool PrefixesSpace { get; }

    public IChatLayout Layout { get; }

    public int? FindMarker(string text) => _markers.Contains(text) ? _markersByText[text].Token : null;

    public string? FindMarker(int token) => _markersByToken.GetValueOrDefault(token)?.Text;

    public Senses? Senses => _media?.Projector.Senses;

    public MediaTokens CountMedia(int[] prompt) => _media?.Count(prompt) ?? default;

    public int[] Encode(Conversation conversation)
    {
        var media = new MediaPrompt(conversation, _media, _contextSize);
        List<int> tokens = _beginning is int beginning ? [beginning] : [];

        // All the text between two markers is tokenized together, since a token can span a role's name and the text
        // after it.
        var between = new StringBuilder();
        Marker? previous = null;
        foreach (
            (string text, bool isMarker) in Layout
                .Render(media.Conversation)
                .SelectMany(part => part.MayHoldMarkers ? _markers.Split(part.Text) : [(part.Text, false)])
        )
        {
            if (isMarker)
            {
                Marker marker = _markersByText[text];
                AddText(tokens, Strip(between.ToString(), previous, marker), media);
                tokens.Add(marker.Token);
                between.Clear();
                previous = marker;
            }
            else
            {
                between.Append(text);
            }
        }

        AddText(tokens, Strip(between.ToString(), previous, after: null), media);
        return media.Finish([.. tokens]);
    }

    public int[]? EncodePiece(ReadOnlySpan<byte> text)
    {
        if (text.Length > MaxChunk || !System.Text.Unicode.Utf8.IsValid(text))
        {
            return Vocabulary.Spell(text);
        }

        var tokens = new List<int>();
        bool standsIn = PrefixesSpace && text is [(byte)' ', _, ..];
        AddChunk(tokens, Encoding.UTF8.GetString(standsIn ? text[1..] : text), dropsSpace: PrefixesSpace && !standsIn);

        // A tokenizer that normalises text, or has no token for a character, gives other bytes than it was given.
        byte[] spelled = [.. tokens.SelectMany(token => Vocabulary[token].ToArray())];
        return text.SequenceEqual(spelled) ? [.. tokens] : Vocabulary.Spell(text);
    }

    /// <summary>Some markers, such as Phi-3's, swallow the whitespace beside them.</summary>
    private static ReadOnlySpan<char> Strip(ReadOnlySpan<char> text, Marker? before, Marker? after)
    {
        text = before?.Attributes.HasFlag(LLamaTokenAttr.RStrip) == true ? text.TrimStart(AsciiWhitespace) : text;
        return after?.Attributes.HasFlag(LLamaTokenAttr.LStrip) == true ? text.TrimEnd(AsciiWhitespace) : text;
    }

    /// <summary>
    /// Cuts where no token spans if it can: before a lone space between words, or else at the start of a line.
    /// </summary>
    public static int ChunkLength(ReadOnlySpan<char> text)
    {
        if (text.Length <= MaxChunk)
        {
            return text.Length;
        }

        int lineStart = 0;
        for (int cut = MaxChunk - 1; cut > MaxChunk / 2; cut--)
        {
            if (text[cut] == ' ' && char.IsLetterOrDigit(text[cut - 1]) && char.IsLetter(text[cut + 1]))
            {
                return cut;
            }

            lineStart = lineStart == 0 && text[cut - 1] == '\n' && char.IsLetterOrDigit(text[cut]) ? cut : lineStart;
        }

        return lineStart > 0 ? lineStart
            : char.IsLowSurrogate(text[MaxChunk]) ? MaxChunk - 1
            : MaxChunk;
    }

    private void AddText(List<int> tokens, ReadOnlySpan<char> text, MediaPrompt media)
    {
        foreach (Range stretch in text.Split(MediaPrompt.Slot))
        {
            tokens.AddRange(stretch.Start.Value > 0 ? media.Next() : []);
            AddText(tokens, text[stretch]);
        }
    }

    private void AddText(List<int> tokens, ReadOnlySpan<char> text)
    {
        for (bool isFirst = true; !text.IsEmpty; isFirst = false)
        {
            ReadOnlySpan<char> chunk = text[..ChunkLength(text)];
            text = text[chunk.Length..];

            // In the middle of a text, the space that the tokenizer adds must stand for a real one or be taken out
            // again.
            bool addsSpace = PrefixesSpace && !isFirst;
            bool standsIn = addsSpace && chunk is [' ', _, ..];
            AddChunk(tokens, standsIn ? chunk[1..] : chunk, dropsSpace: addsSpace && !standsIn);
        }
    }

    /// <summary>
    /// Even with special tokens off, llama.cpp matches user-defined markers. Those are spelled out again as text.
    /// </summary>
    private void AddChunk(List<int> tokens, ReadOnlySpan<char> chunk, bool dropsSpace)
    {
        foreach (LLamaToken found in Tokenize(chunk.ToString()))
        {
            int token = (int)found;
            Marker? marker = _markersByToken.GetValueOrDefault(token);
            bool isMatchedMarker = marker?.Attributes.HasFlag(LLamaTokenAttr.Unknown) == false;
            if (isMatchedMarker)
            {
                tokens.AddRange(Spell(Encoding.UTF8.GetBytes(marker!.Text)));
            }
            else if (dropsSpace && Vocabulary[token].StartsWith((byte)' '))
            {
                tokens.AddRange(Spell(Vocabulary[token][1..]));
            }
            else
            {
                tokens.Add(token);
            }

            // The tokenizer takes what follows a marker for the start of a text.
            dropsSpace = isMatchedMarker && PrefixesSpace;
        }
    }

    private int[] Spell(ReadOnlySpan<byte> text) =>
        Vocabulary.Spell(text)
        ?? throw new RequestException(
            RequestField.Messages,
            $"The model cannot read '{Encoding.UTF8.GetString(text)}' as plain text. Take it out of the prompt."
        );

    private LLamaToken[] Tokenize(string text)
    {
        // LLamaSharp holds only a bare pointer during the call, and the scheduler frees the weights when it stops.
        bool isHeld = false;
        try
        {
            _weights.DangerousAddRef(ref isHeld);
            return _weights.Tokenize(text, addBos: false, special: false, Encoding.UTF8);
        }
        finally
        {
            if (isHeld)
            {
                _weights.DangerousRelease();
            }
        }
    }
}
