using System.Globalization;
using System.Text;
using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Extraction.Answers;

/// <summary>
/// Finds where a part of a text has a value as whole words, whatever their case and the breaks between them.
/// </summary>
internal sealed class ValueFinder
{
    private readonly string _text;

    /// <summary>The place in the document of each character of <see cref="_text"/>.</summary>
    private readonly List<int> _places = [];

    public ValueFinder(string document, Range part)
    {
        var text = new StringBuilder();
        for (int place = part.Start.Value; place < part.End.Value; place++)
        {
            bool isSpace = char.IsWhiteSpace(document[place]);
            if (!isSpace || (text.Length > 0 && text[^1] != ' '))
            {
                text.Append(isSpace ? ' ' : document[place]);
                _places.Add(place);
            }
        }

        _text = text.ToString();
    }

    public Range? Find(JsonElement value) =>
        Spellings(value)
            .Where(words => words.Length > 0)
            .Select(words => Find(words, value.ValueKind == JsonValueKind.Number))
            .FirstOrDefault(span => span is not null);

    private static IEnumerable<string> Spellings(JsonElement value)
    {
        if (value.ValueKind != JsonValueKind.Number)
        {
            return [string.Join(' ', value.Text()?.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) ?? [])];
        }

        // An amount is printed with its cents and its thousands, in either convention.
        string[] printed =
            value.TryGetDecimal(out decimal number) && decimal.Round(number, 2) == number
                ?
                [
                    number.ToString("0.00", CultureInfo.InvariantCulture),
                    number.ToString("#,0.00", CultureInfo.InvariantCulture),
                    number.ToString("#,0.##", CultureInfo.InvariantCulture),
                ]
                : [];
        return
        [
            value.GetRawText(),
            .. printed,
            .. printed.Select(text =>
                string.Concat(
                    text.Select(character =>
                        character switch
                        {
                            '.' => ',',
                            ',' => '.',
                            _ => character,
                        }
                    )
                )
            ),
        ];
    }

    // Chinese, Japanese and Thai have no spaces between words.
    private static bool IsInWord(char character) => char.IsLetterOrDigit(character) && character < '\u0E00';

    private Range? Find(string words, bool isNumber)
    {
        char At(int index) => index >= 0 && index < _text.Length ? _text[index] : ' ';
        bool Continues(int inner, int step) =>
            isNumber
                ? char.IsDigit(At(inner + step))
                    || (At(inner + step) is '.' or ',' && char.IsDigit(At(inner + step + step)))
                : IsInWord(At(inner)) && IsInWord(At(inner + step));
        for (int start = 0; (start = _text.IndexOf(words, start, StringComparison.OrdinalIgnoreCase)) >= 0; start++)
        {
            int last = start + words.Length - 1;
            if (!Continues(start, -1) && !Continues(last, 1))
            {
                return _places[start]..(_places[last] + 1);
            }
        }

        return null;
    }
}
