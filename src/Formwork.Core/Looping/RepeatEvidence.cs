using System.Globalization;
using System.Text.RegularExpressions;

namespace Formwork.Looping;

/// <summary>
/// How much repetition a request calls for: by what its input has, and by the numbers that it names. The input is read
/// only once something repeats. One thread may use it at a time.
/// </summary>
internal sealed partial class RepeatEvidence(GenerationRequest request)
{
    /// <summary>The most items that are likely to be wanted, where nothing says how many.</summary>
    public const int LikelyCount = 100;

    private const int MaxCountInInput = 1000;

    /// <summary>What is asked stands at the start or the end of a text, and a long one has data between.</summary>
    private const int AskingLength = 200;

    private const int MaxCount = 100_000;

    private static readonly Dictionary<string, int> NumberWords = new(StringComparer.OrdinalIgnoreCase)
    {
        ["four"] = 4,
        ["five"] = 5,
        ["six"] = 6,
        ["seven"] = 7,
        ["eight"] = 8,
        ["nine"] = 9,
        ["ten"] = 10,
        ["eleven"] = 11,
        ["twelve"] = 12,
        ["dozen"] = 12,
        ["fifteen"] = 15,
        ["twenty"] = 20,
        ["thirty"] = 30,
        ["forty"] = 40,
        ["fifty"] = 50,
        ["sixty"] = 60,
        ["seventy"] = 70,
        ["eighty"] = 80,
        ["ninety"] = 90,
        ["hundred"] = 100,
        ["thousand"] = 1000,
    };

    private int? _times;
    private int? _mostNamed;
    private int? _lines;
    private int? _units;
    private int? _wordCount;

    /// <summary>Whether it has pictures or sound, which may show repeats that no text does.</summary>
    public bool HasMedia => request.Messages.Any(message => message.Media.Count > 0);

    /// <summary>The greatest count that the question or the schema states as one, as in "50 times".</summary>
    public int Times =>
        _times ??= Asking.Append((request.Format as JsonFormat)?.Schema ?? "").SelectMany(MultiplesIn).Append(0).Max();

    /// <summary>
    /// The greatest number that the question names, or that the input states as a count, as in "12 x". A document's
    /// counts are mostly about other things, so they are no reason for a model that hesitates.
    /// </summary>
    public int MostNamed =>
        _mostNamed ??= Numbers.Concat(MultiplesIn(Text).Where(count => count <= MaxCountInInput)).Append(0).Max();

    /// <summary>The greatest small number that the question names. A greater one is seldom a count.</summary>
    public int LikelyNamed => Numbers.Where(count => count <= LikelyCount).Append(0).Max();

    /// <summary>Its lines or its sentences, each of which may get an item.</summary>
    public int Lines => _lines ??= 1 + Math.Max(Text.AsSpan().Count('\n'), Text.AsSpan().Count(". "));

    /// <summary>The most things that it could be listing: the count of its commonest word or separator.</summary>
    public int Units => _units ??= 1 + Counts.Values.Concat("\n,;|[{".Select(mark => Text.AsSpan().Count(mark))).Max();

    public int WordCount => _wordCount ??= Counts.Values.Sum();

    private string Text =>
        field ??= string.Join(
            '\n',
            request
                .Messages.SelectMany(message => message.Results.Select(result => result.Content).Prepend(message.Text))
                .Prepend(request.SystemInstruction)
        );

    private Dictionary<string, int> Counts =>
        field ??= WordsOf(Text)
            .CountBy(word => word, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(StringComparer.OrdinalIgnoreCase);

    private string[] Asking =>
        field ??= [
            .. (request.Messages.LastOrDefault(message => message.IsQuestion && !message.IsOutsideInput)?.Parts ?? [])
                .OfType<TextPart>()
                .Where(part => part is not DocumentPart)
                .Select(part => part.Text)
                .Append(request.SystemInstruction ?? "")
                .Select(text =>
                    text.Length <= 2 * AskingLength ? text : $"{text[..AskingLength]}\n{text[^AskingLength..]}"
                ),
        ];

    /// <summary>Those of the question that may be a count. A year is none.</summary>
    private int[] Numbers =>
        field ??= [
            .. Asking
                .SelectMany(text => Number().Matches(text))
                .Select(match => CountOf(match.Value))
                .Where(count => count is < 1900 or > 2100 or 2000),
        ];

    /// <summary>
    /// Runs of letters, runs of digits, and each sign of the scripts that put no spaces between words.
    /// </summary>
    public static IEnumerable<string> WordsOf(string text) => Word().Matches(text).Select(match => match.Value);

    /// <summary>The most times that the input can have a text: as often as the rarest of its words.</summary>
    public int MostCopiesOf(string text) =>
        WordsOf(text).Select(word => Counts.GetValueOrDefault(word)).DefaultIfEmpty(0).Min();

    /// <summary>
    /// The same without the words that the input lacks, and by its numbers only if it has no other words.
    /// </summary>
    public int LikelyCopiesOf(IEnumerable<string> texts)
    {
        ILookup<bool, int> byDigits = texts
            .SelectMany(WordsOf)
            .ToLookup(word => char.IsDigit(word[0]), word => Counts.GetValueOrDefault(word));
        return byDigits[!byDigits.Contains(false)].Where(count => count > 0).DefaultIfEmpty(0).Min();
    }

    public bool Has(string text) => Text.Contains(text, StringComparison.Ordinal);

    private static IEnumerable<int> MultiplesIn(string text) =>
        Multiple().Matches(text).Select(match => CountOf(match.Groups[1].Value));

    private static int CountOf(string text)
    {
        long count = 0;
        foreach (string word in text.Split([' ', '-']))
        {
            int value = int.TryParse(word, NumberStyles.AllowThousands, CultureInfo.InvariantCulture, out int digits)
                ? digits
                : NumberWords.GetValueOrDefault(word);
            count = value >= 100 && count > 0 ? count * value : count + value;
        }

        return count <= MaxCount ? (int)count : 0;
    }

    [GeneratedRegex(@"[\u2E80-\uD7AF]|[\p{L}\p{M}-[\u2E80-\uD7AF]]+|[0-9]+")]
    private static partial Regex Word();

    // Not the parts of a date, a time or a decimal, nor a price or a measure such as 80% or 900°C.
    [GeneratedRegex(
        @"(?<![0-9][-.,:/]?|[\p{Sc}#])[0-9]{1,6}(?:,[0-9]{3})?(?![-.,:/]?[0-9]| ?[%°\p{Sc}]|[a-wyz])"
            + @"|\b[a-z]{3,8}(?:-[a-z]{3,5}| hundred)?\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Number();

    [GeneratedRegex(
        @"(?<![\w.,])([0-9]{1,6}(?:,[0-9]{3})?|[a-z]{3,8}(?:-[a-z]{3,5}| hundred)?)"
            + @"(?: times\b| ?×|(?<=[0-9]) ?x(?![a-z]))",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Multiple();
}
