using System.Globalization;
using System.Text;
using System.Text.Json;
using Formwork.Formats;
using Formwork.Mentions;

namespace Formwork.Extraction.Answers;

/// <summary>
/// Finds where a text has a value: a number or a date in any of its forms, and a string as whole words, whatever their
/// case and the marks between them. Any number of threads may call it at once.
/// </summary>
internal sealed class ValueFinder(string text)
{
    private readonly Lazy<(string Letters, List<int> Places)> _plain = new(() => KeepLetters(text));

    private readonly Lazy<ILookup<string, Mention>> _numbers = new(() =>
        Amounts.Find(text).OrderBy(amount => amount.Start).ToLookup(amount => Amounts.Shortest(amount.Value))
    );

    private readonly Lazy<ILookup<string, Mention>> _dates = new(() =>
        Dates.Find(text).OrderBy(date => date.Start).ToLookup(date => date.Value)
    );

    public Range? Find(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number
            ? First(_numbers.Value[Spell(value)]) ?? FindWords(value.GetRawText(), isNumber: true)
        : value.Text()?.Trim() is not [_, ..] words ? null
        : FindWords(words, isNumber: false)
            ?? (words is [_, _, _, _, '-', _, _, '-', _, _, ..] ? First(_dates.Value[words[..10]]) : null)
            ?? (words.Length == 3 ? First(Currencies.Find(text).Where(currency => currency.Value == words)) : null);

    /// <summary>Digits within a date or a code count only if the number stands nowhere by itself.</summary>
    private static Range? First(IEnumerable<Mention> mentions) =>
        mentions.Any() && mentions.MaxBy(mention => mention.Weight) is var best ? best.Start..best.End : null;

    private static string Spell(JsonElement number) =>
        number.TryGetDecimal(out decimal exact)
            ? Amounts.Shortest(exact.ToString(CultureInfo.InvariantCulture))
            : number.GetRawText();

    private static (string Letters, List<int> Places) KeepLetters(string text)
    {
        var letters = new StringBuilder(text.Length);
        List<int> places = [];
        for (int place = 0; place < text.Length; place++)
        {
            if (char.IsLetterOrDigit(text[place]))
            {
                letters.Append(char.ToUpperInvariant(text[place]));
                places.Add(place);
            }
        }

        return (letters.ToString(), places);
    }

    // Chinese, Japanese and Thai have no spaces between words.
    private static bool IsInWord(char character) => char.IsLetterOrDigit(character) && character < '\u0E00';

    private Range? FindWords(string words, bool isNumber)
    {
        for (int start = 0; (start = text.IndexOf(words, start, StringComparison.OrdinalIgnoreCase)) >= 0; start++)
        {
            if (StandsAlone(start, start + words.Length - 1, isNumber))
            {
                return start..(start + words.Length);
            }
        }

        // Without its marks, 1.5 would be 15, and C++ would be C.
        (string wanted, List<int> own) = KeepLetters(words);
        if (isNumber || !wanted.Any(char.IsLetter) && wanted.Length < 7 || wanted.Length < 4)
        {
            return null;
        }

        (string letters, List<int> places) = _plain.Value;
        for (int start = 0; (start = letters.IndexOf(wanted, start, StringComparison.Ordinal)) >= 0; start++)
        {
            (int first, int last) = (places[start], places[start + wanted.Length - 1]);
            if (StandsAlone(first, last, isNumber: false))
            {
                // The marks at its ends belong to it, as far as the text has them too.
                int after = text.AsSpan(last + 1).CommonPrefixLength(words.AsSpan(own[^1] + 1));
                int before = text.AsSpan(0, first).EndsWith(words.AsSpan(0, own[0])) ? own[0] : 0;
                return (first - before)..(last + 1 + after);
            }
        }

        return null;
    }

    private bool StandsAlone(int first, int last, bool isNumber)
    {
        char At(int index) => index >= 0 && index < text.Length ? text[index] : ' ';
        bool Continues(int inner, int step) =>
            isNumber
                ? char.IsDigit(At(inner + step))
                    || (At(inner + step) is '.' or ',' && char.IsDigit(At(inner + step + step)))
                : IsInWord(At(inner)) && IsInWord(At(inner + step));
        return !Continues(first, -1) && !Continues(last, 1);
    }
}
