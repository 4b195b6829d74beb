using System.Buffers;
using System.Text;

namespace Formwork.Constraints.Tests.Harness;

/// <summary>A vocabulary, with the groups of tokens that a random walk draws from.</summary>
internal sealed class TestVocabulary
{
    /// <summary>Room for a few small masks, so that nearly every entry evicts another.</summary>
    public const long TinyCache = 1024;

    private static readonly SearchValues<byte> Punctuation = SearchValues.Create("\"{}[],:\\"u8);

    private static readonly string[] AwkwardTokens =
    [
        "\"\"",
        "\",",
        "\":",
        "\":\"",
        "\",\"",
        "\"}",
        "\"]",
        "\"},{\"",
        "\"],[\"",
        "{\"",
        "[\"",
        "{}",
        "[]",
        "[[",
        "]]",
        "}}",
        "}]",
        "]}",
        "},",
        "],",
        ",,",
        ",]",
        ",}",
        "\"a\":1,\"a\"",
        "\"a\":1,\"b\":2}",
        "a\":1,\"a",
        "\":0,\"a\":",
        "\":0,\"\":",
        "{\"a\":{\"a\":",
        "1,1",
        "1,1.0]",
        "[1,2,3]",
        "\"a\",\"a\"",
        "a\",\"a",
        "\",\"\"]",
        "{},{}",
        "[],[]",
        "true",
        "false",
        "null",
        "tr",
        "ue",
        "ull,",
        "e,true",
        "-0",
        "00",
        "01",
        "0.",
        ".0",
        ".5",
        "1e",
        "e+",
        "e-1",
        "E1",
        "10",
        "25",
        "100",
        "5,",
        "0}",
        "0]",
        "1 ",
        "1 2",
        " ",
        "  ",
        "    ",
        "\n",
        "\n\n",
        "\r\n",
        "\t",
        " \"",
        "\" ",
        "\" :",
        ",\n  \"",
        " }",
        "}\n",
        "\"\n",
        new(' ', 39),
        new(' ', 41),
        "," + new string(' ', 40),
        @"\u",
        @"\u0",
        @"\u00",
        @"\u006",
        @"\u0061",
        @"u0061",
        "061\"",
        "00e9",
        @"\u0022",
        @"\ud",
        @"\ud8",
        @"\ud83d",
        @"\ud83d\",
        @"\ud83d\ude",
        @"\ude00",
        "de00\"",
        @"\ud83d\ude00",
        @"\ud83da",
        "\\ud83d\"",
        "\\\"",
        "\\\"\"",
        @"\\",
        "\\\\\"",
        @"a\",
        @"\n",
        @"n\n",
        @"\/",
        @"\x",
        "a",
        "aa",
        "aaa",
        "aaaaaaaaaaaa",
        "ab",
        "abc",
        "é",
        "éé\"",
        "日本",
        "😀",
        "😀😀",
        "\u007f",
        "a\0",
    ];

    private static readonly byte[][] BrokenCharacters =
    [
        [0xA9, 0x22],
        [0xA9, 0xC3],
        [0x61, 0xC3],
        [0x22, 0xC3],
        [0xC3, 0x22],
        [0xF0, 0x9F],
        [0xF0, 0x9F, 0x98],
        [0x98, 0x80],
        [0x9F, 0x98, 0x80, 0x22, 0x3A],
        [0xE6, 0x97],
        [0xA5, 0xE6, 0x9C],
        [0xC0, 0x80],
        [0xE0, 0x80],
        [0xE0, 0xA0],
        [0xED, 0x9F],
        [0xED, 0xA0],
        [0xED, 0xA0, 0x80],
        [0xF4, 0x8F],
        [0xF4, 0x90],
        [0x80, 0x80, 0x80, 0x80],
    ];

    private readonly int[][] _groups;

    public TestVocabulary(string name, byte[][] tokens, int endToken, long? cacheBytes = null)
    {
        Name = cacheBytes is null ? name : $"{name}, cache of {cacheBytes} bytes";
        EndToken = endToken;
        Vocabulary = cacheBytes is { } bytes
            ? new Vocabulary(tokens, [endToken], bytes)
            : new Vocabulary(tokens, [endToken]);
        int[] Where(Func<byte[], bool> wanted) =>
            [
                .. Enumerable
                    .Range(0, tokens.Length)
                    .Where(token => token != endToken && tokens[token].Length > 0 && wanted(tokens[token])),
            ];
        int[] punctuation = Where(token => token.Length < 3 && token.AsSpan().ContainsAny(Punctuation));
        _groups =
        [
            punctuation,
            punctuation,
            Where(token => token.AsSpan().ContainsAny(Punctuation)),
            Where(token => token is [> 0x20 and < 0x7F]),
            Where(_ => true),
        ];
    }

    /// <summary>Token t is the byte t, and 256 ends an answer.</summary>
    public static TestVocabulary Bytes { get; } = new("single bytes", [.. SingleBytes(), []], 256);

    public string Name { get; }

    public Vocabulary Vocabulary { get; }

    public int EndToken { get; }

    /// <summary>
    /// Every byte, and tokens that no real tokenizer would be so unkind as to have: they span keys and values, split
    /// characters and escapes, and repeat each other. Some are cut from <paramref name="texts"/>, or else from random
    /// values.
    /// </summary>
    public static TestVocabulary Awkward(int seed, long? cacheBytes = null, IReadOnlyList<byte[]>? texts = null)
    {
        var random = new Random(seed);
        var values = new ValueGenerator(random);
        texts ??= random.Several(60, 60, () => new JsonSpeller(random, random.Pick(0, 0, 0.2)).Spell(values.Value(3)));
        byte[] Cut()
        {
            byte[] text = random.Pick(texts);
            int start = random.Next(text.Length);
            return text[start..Math.Min(text.Length, start + random.Next(2, random.Pick(5, 9, 30)))];
        }

        byte[][] tokens =
        [
            .. SingleBytes(),
            .. AwkwardTokens.Select(Encoding.UTF8.GetBytes),
            .. BrokenCharacters,
            .. random.Several(300, 340, Cut),
            [],
            [],
        ];
        random.Shuffle(tokens);
        return new TestVocabulary(
            $"Awkward({seed})",
            tokens,
            Array.FindIndex(tokens, token => token.Length == 0),
            cacheBytes
        );
    }

    public static bool Has(ReadOnlySpan<uint> mask, int token) => (mask[token >> 5] >> token & 1) != 0;

    /// <summary>
    /// An allowed token other than the end, or null. It favours punctuation and shuns whitespace, so that a walk gets
    /// somewhere.
    /// </summary>
    public int? PickAllowed(uint[] mask, Random random)
    {
        int? token = null;
        for (
            int attempt = 0;
            attempt < 4 && (token is null || Vocabulary[token.Value].Trim(" \t\r\n"u8).IsEmpty);
            attempt++
        )
        {
            token = PickAllowed(mask, random.Pick(_groups), random) ?? token;
        }

        return token ?? PickAllowed(mask, _groups[^1], random);
    }

    private static int? PickAllowed(uint[] mask, int[] group, Random random)
    {
        for (int draw = 0; draw < 16; draw++)
        {
            int token = random.Pick(group);
            if (Has(mask, token))
            {
                return token;
            }
        }

        int[] allowed = Array.FindAll(group, token => Has(mask, token));
        return allowed.Length == 0 ? null : random.Pick(allowed);
    }

    private static IEnumerable<byte[]> SingleBytes() => Enumerable.Range(0, 256).Select(value => new[] { (byte)value });
}
