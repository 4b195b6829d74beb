using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Formwork.Text;

namespace Formwork.Documents.Tables;

/// <summary>
/// Recognises the code pages in which Excel saves a CSV file in Western countries. Read in the wrong one, a text has
/// words that no language spells, such as Polish with ³ for ł, or Russian as a row of accented vowels.
/// </summary>
internal static partial class WesternCodePages
{
    /// <summary>Enough words to judge by.</summary>
    private const int MaxWords = 5_000;

    private const int MaxWordLength = 200;

    /// <summary>Windows, and then Excel's "Macintosh" and "MS-DOS".</summary>
    private static readonly int[] Candidates = [1252, 10000, 850];

    /// <summary>
    /// The letters that one word may have beyond ASCII, by language. Icelandic's ð, þ and ý are missing on purpose,
    /// since those bytes are as likely Turkish or Czech.
    /// </summary>
    private static readonly string[] Alphabets =
    [
        "àâæçéèêëîïôœùûüÿ",
        "äöüßé",
        "áéíóúüñïçàèò",
        "àèéìòù",
        "áâãàçéêíóôõúü",
        "åäöæøéü",
        "äöõüšž",
    ];

    public static string Warning(Encoding guessed, ReadOptions options) =>
        $"It is not UTF-8, and is read as {guessed.WebName}. "
        + $"If its accents look wrong, name its encoding, as in {options.EncodingExample}.";

    /// <summary>The code page of a seekable stream, or null if it is Unicode or its bytes leave that open.</summary>
    public static Encoding? Guess(Stream stream)
    {
        byte[][] words = TextDecoder.ShownEncoding(FileKinds.Head(stream, 4096)) is null
            ? [.. AccentedWords(stream).Take(MaxWords)]
            : [];
        stream.Position = 0;

        // Some UTF-8 among it means that files were joined, and no one encoding reads all of it.
        if (words.Length == 0 || words.Any(word => Utf8.IsValid(word)))
        {
            return null;
        }

        (Encoding Encoding, string[] Words)[] plausible =
        [
            .. Candidates
                .Select(page => TextDecoder.FindEncoding($"cp{page}")!)
                .Select(encoding => (Encoding: encoding, Words: Array.ConvertAll(words, encoding.GetString)))
                .Where(reading => reading.Words.Count(word => !IsWestern(word)) <= words.Length / 50),
        ];
        return plausible is [var first, ..] && (first.Encoding.CodePage == Candidates[0] || plausible.Length == 1)
            ? first.Encoding
            : null;
    }

    private static IEnumerable<byte[]> AccentedWords(Stream stream)
    {
        var word = new List<byte>();
        bool isAccented = false;
        byte[] buffer = new byte[64 * 1024];
        for (int count = 1; count > 0;)
        {
            count = stream.Read(buffer);
            buffer[0] = count == 0 ? (byte)' ' : buffer[0];
            for (int index = 0; index < Math.Max(count, 1); index++)
            {
                byte value = buffer[index];
                if (value >= 0x80 || char.IsAsciiLetterOrDigit((char)value))
                {
                    word.AddRange(word.Count < MaxWordLength ? [value] : []);
                    isAccented |= value >= 0x80;
                    continue;
                }

                if (isAccented)
                {
                    yield return [.. word];
                }

                word.Clear();
                isAccented = false;
            }
        }
    }

    private static bool IsWestern(string word) =>
        !Misplaced().IsMatch(word)
        && Letters()
            .Matches(word)
            .All(part =>
                Alphabets.Any(alphabet =>
                    part.Value.All(letter =>
                        letter < 0x80 || alphabet.Contains(char.ToLowerInvariant(letter), StringComparison.Ordinal)
                    )
                )
            );

    [GeneratedRegex(@"[\p{L}-[ªºµ]]+")]
    private static partial Regex Letters();

    // A sign that text does not have, or has only beside a word; a capital within a word; a row of accents; and the
    // places where Czech and Polish letters land, but the Western ones of the same bytes never stand.
    [GeneratedRegex(
        """
            [^\p{L}\p{Nd}\u00A0\u00AD€£¥¢§©®™°±×÷·•…–—‘’‚“”„«»‹›´¡¿¼½¾²³‰]
            | \p{L}[€£¥¢§±×÷‘‚“„«‹¡¿¼½¾²³‰•©”]\p{L} | \p{L}[‚„‘“¡¿£¥¼¾‰] | \p{Ll}…\p{Ll}{1,2}$ | ^‚\p{Ll}
            | [³¼¾£¥]\p{Ll}{2} | \p{Ll}{3}³ | \p{Ll}[\p{Lu}-[A-Z]]
            | [\p{Lu}-[A-Z]]\p{Lu}\p{Ll}{2} | [\p{L}-[A-Za-z]]{4} | ^[\p{L}-[A-Za-z]]{3}$ | \p{L}{2}[ªºµ]\p{L}
            | ì\p{L} | ù\p{L} | ^[èÈ]\p{L}{3} | [aeo]è | è[aeiouy] | ø[áí] | [ŠŽšž]$ | ^[Ÿ]
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Misplaced();
}
