using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Formwork.Grounding;

/// <summary>
/// A word in lower case, a number in one spelling, or two neighbouring characters of a script without spaces.
/// </summary>
/// <param name="Text">What is compared.</param>
/// <param name="IsSpecific">Whether it is written as a name or a number is.</param>
internal readonly record struct Word(string Text, bool IsSpecific);

/// <summary>
/// Splits text in any language into words. Indexes store the result, so a change to it needs a new version of the
/// index.
/// </summary>
internal static partial class Words
{
    private const string HanNumerals = "〇一二三四五六七八九十百千万萬億亿";

    private enum Kind
    {
        Separator,
        Letter,
        Digit,
        Unspaced,
    }

    public static List<Word> Split(string text)
    {
        Rune[] runes = Letters.Fold(text);
        var words = new List<Word>();
        for (int start = 0, end; start < runes.Length; start = end)
        {
            Kind kind = KindOf(runes[start]);
            end = start + 1;
            while (
                end < runes.Length && (KindOf(runes[end]) == kind || (kind == Kind.Digit && IsInsideNumber(runes, end)))
            )
            {
                end++;
            }

            ReadOnlySpan<Rune> run = runes.AsSpan(start..end);
            switch (kind)
            {
                case Kind.Letter:
                    words.Add(new Word(Join(run).ToLowerInvariant(), Rune.IsUpper(run[0])));
                    break;
                case Kind.Digit:
                    words.Add(new Word((IsNegative(runes, start) ? "-" : "") + Respell(Join(run)), true));
                    break;
                case Kind.Unspaced:
                    AddPairs(run, words);
                    break;
            }
        }

        return words;
    }

    /// <summary>Whether a word is from a script without spaces.</summary>
    public static bool IsUnspaced(string word) => KindOf(Rune.GetRuneAt(word, 0)) == Kind.Unspaced;

    // Overlapping pairs find a word of any length without a dictionary.
    private static void AddPairs(ReadOnlySpan<Rune> run, List<Word> words)
    {
        for (int index = 0; index < Math.Max(1, run.Length - 1); index++)
        {
            string pair = Join(run.Slice(index, Math.Min(2, run.Length)));
            bool isKatakana = pair.All(character => character is >= '\u30A1' and <= '\u30FF');
            words.Add(new Word(pair, isKatakana || pair.All(HanNumerals.Contains)));
        }
    }

    private static Kind KindOf(Rune rune) =>
        Rune.GetUnicodeCategory(rune) switch
        {
            UnicodeCategory.DecimalDigitNumber => Kind.Digit,
            > UnicodeCategory.EnclosingMark and not UnicodeCategory.LetterNumber => Kind.Separator,

            // Thai and Lao, Myanmar, Khmer, kana and Han, and Hangul, whose words carry their particles.
            _ => rune.Value
                is (>= 0xE00 and <= 0xEFF)
                    or (>= 0x1000 and <= 0x109F)
                    or (>= 0x1780 and <= 0x17FF)
                    or (>= 0x3005 and <= 0x9FFF)
                    or (>= 0xAC00 and <= 0xD7AF)
                    or (>= 0xF900 and <= 0xFAFF)
                    or (>= 0xFF66 and <= 0xFF9F)
                    or (>= 0x20000 and <= 0x3FFFF)
                ? Kind.Unspaced
                : Kind.Letter,
        };

    private static bool IsInsideNumber(Rune[] runes, int index) =>
        runes[index].Value is '.' or ',' && index + 1 < runes.Length && Rune.IsDigit(runes[index + 1]);

    private static bool IsNegative(Rune[] runes, int start) =>
        start > 0
        && runes[start - 1].Value == '-'
        && (start == 1 || KindOf(runes[start - 2]) is Kind.Separator or Kind.Unspaced);

    // 1,200.50 and 1.200,5 both become 1200.5.
    private static string Respell(string number)
    {
        string plain = CommaGroups().IsMatch(number)
            ? number.Replace(",", "", StringComparison.Ordinal)
            : (PointGroups().IsMatch(number) ? number.Replace(".", "", StringComparison.Ordinal) : number).Replace(
                ',',
                '.'
            );
        return plain.AsSpan().Count('.') == 1 ? plain.TrimEnd('0').TrimEnd('.') : plain;
    }

    private static string Join(ReadOnlySpan<Rune> runes)
    {
        Span<char> characters = runes.Length <= 64 ? stackalloc char[128] : new char[2 * runes.Length];
        int length = 0;
        foreach (Rune rune in runes)
        {
            length += rune.EncodeToUtf16(characters[length..]);
        }

        return new string(characters[..length]);
    }

    [GeneratedRegex(@"^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$")]
    private static partial Regex CommaGroups();

    [GeneratedRegex(@"^[1-9]\d{0,2}((\.\d{3})+,\d+|(\.\d{3}){2,})$")]
    private static partial Regex PointGroups();
}
