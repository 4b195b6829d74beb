using System.Buffers;
using Formwork.Constraints;
using Formwork.Constraints.Masks;
using Formwork.Prompts;

namespace Formwork.Decoding;

/// <summary>What decoding works out once about a vocabulary. A mask is made when it is first needed.</summary>
internal sealed class TokenTable(ITokenizer tokenizer)
{
    private uint[]? _bareEnds;
    private uint[]? _valueEnds;

    private delegate bool TokenTest(ReadOnlySpan<byte> bytes);

    public ITokenizer Tokenizer => tokenizer;

    public Vocabulary Vocabulary { get; } = tokenizer.Vocabulary;

    /// <summary>The tokens that plain text may have: all but the markers.</summary>
    public uint[] TextMask => field ??= MaskOf(_ => true);

    /// <summary>The bytes that are a token on their own.</summary>
    public SearchValues<byte> SingleBytes { get; } =
        SearchValues.Create([
            .. Enumerable
                .Range(0, 256)
                .Select(value => (byte)value)
                .Where(value => tokenizer.Vocabulary.Spell([value]) is not null),
        ]);

    public uint[] EveryToken => field ??= TextMaskWith([.. Enumerable.Range(0, Vocabulary.Count)]);

    public uint[] AfterOneSpace => field ??= MaskOf(bytes => bytes[0] == ' ' && !bytes.StartsWith("  "u8));

    public uint[] WithQuote => field ??= MaskOf(bytes => bytes.Contains((byte)'"'));

    public uint[] QuoteFirst => field ??= MaskOf(bytes => bytes[0] == '"');

    public uint[] AfterNumber => field ??= MaskOf(bytes => ",]} \t\r\n"u8.Contains(bytes[0]));

    public uint[] NotBlank => field ??= MaskOf(bytes => bytes.ContainsAnyExcept(AnswerText.Whitespace));

    /// <summary>The tokens with which a model shows that a value is over.</summary>
    public uint[] EndMask(bool isBare) =>
        isBare
            ? _bareEnds ??= MaskOf(bytes => ".\n"u8.Contains(bytes[0]))
            : _valueEnds ??= MaskOf(bytes => "\",]}"u8.Contains(bytes[0]));

    /// <summary>The tokens of plain text, and some markers.</summary>
    public uint[] TextMaskWith(int[] markers)
    {
        if (markers.Length == 0)
        {
            return TextMask;
        }

        uint[] mask = [.. TextMask];
        Bits.Set(mask, markers);
        return mask;
    }

    public byte[] BytesOf(int[] tokens) => [.. tokens.SelectMany(token => Vocabulary[token].ToArray())];

    /// <summary>The most bytes that some tokens can spell.</summary>
    public int MaxBytes(int tokens) => (int)Math.Min((long)tokens * Vocabulary.Index.LongestToken, int.MaxValue / 2);

    /// <summary>The end tokens, and the tokens of text that pass a test.</summary>
    private uint[] MaskOf(TokenTest test)
    {
        uint[] mask = new uint[Vocabulary.MaskLength];
        Bits.Set(mask, Vocabulary.EndTokens);
        for (int token = 0; token < Vocabulary.Count; token++)
        {
            if (Vocabulary[token] is [_, ..] bytes && test(bytes))
            {
                Bits.Set(mask, token);
            }
        }

        return mask;
    }
}
