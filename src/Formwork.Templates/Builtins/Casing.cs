using System.Globalization;
using System.Text;
using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

/// <summary>Letter case, a code point at a time.</summary>
internal static class Casing
{
    public static Text Upper(Text text) => text.Map(ToUpper);

    public static Text Lower(Text text) => text.Map(ToLower);

    public static Text Swap(Text text) => text.Map(point => IsUpper(point) ? ToLower(point) : ToUpper(point));

    /// <summary>Raises the first letter and each that follows a boundary, and lowers the rest.</summary>
    public static Text Capitalize(Text text, Func<int, bool> isBoundary)
    {
        bool isFirst = true;
        return text.Map(point =>
        {
            (bool raises, isFirst) = (isFirst, isBoundary(point));
            return !raises ? ToLower(point)
                : point == 'ß' ? "Ss"
                : ToUpper(point);
        });
    }

    public static bool IsCased(int point) => IsUpper(point) || IsLower(point);

    /// <summary>Whether a text has letters with a case, and all are of one.</summary>
    public static bool IsAll(Text text, bool upper)
    {
        Meter.Spend(text.Length);
        int[] letters = [.. text.Chars.EnumerateRunes().Select(rune => rune.Value).Where(IsCased)];
        return letters.Length > 0 && letters.All(letter => IsUpper(letter) == upper);
    }

    private static bool IsUpper(int point) =>
        CharUnicodeInfo.GetUnicodeCategory(point) == UnicodeCategory.UppercaseLetter;

    private static bool IsLower(int point) =>
        CharUnicodeInfo.GetUnicodeCategory(point) == UnicodeCategory.LowercaseLetter;

    private static string? ToUpper(int point) =>
        point switch
        {
            'ß' => "SS",
            'ı' => "I",
            _ => Change(point, Rune.ToUpperInvariant),
        };

    private static string? ToLower(int point) => point == 'İ' ? "i\u0307" : Change(point, Rune.ToLowerInvariant);

    private static string? Change(int point, Func<Rune, Rune> change) =>
        Rune.TryCreate(point, out Rune rune) && change(rune) is var changed && changed != rune
            ? changed.ToString()
            : null;
}
