using System.Collections.Frozen;
using System.Text;
using Formwork.Text;

namespace Formwork.Grounding;

/// <summary>
/// Gives each character one spelling, however it was typed or saved. The program has no ICU, so it cannot ask for
/// Unicode's normal forms.
/// </summary>
internal static class Letters
{
    /// <summary>From Unicode's canonical decompositions. Each group is a letter, then its accented forms.</summary>
    private static readonly FrozenDictionary<int, char> Unaccented = (
        "aàáâãäåāăąǎǟǡǻȁȃȧạảấầẩẫậắằẳẵặ cçćĉċč dď eèéêëēĕėęěȅȇȩẹẻẽếềểễệ gĝğġģǧǵ hĥȟ iìíîïĩīĭįǐȉȋỉị jĵǰ kķǩ lĺļľ nñńņňǹ "
        + "oòóôõöōŏőơǒǫǭȍȏȫȭȯȱọỏốồổỗộớờởỡợ rŕŗřȑȓ sśŝşšș tţťț uùúûüũūŭůűųưǔǖǘǚǜȕȗụủứừửữự wŵ yýÿŷȳỳỵỷỹ zźżž æǣǽ "
        + "øǿ ʒǯ αά εέ ηή ιΐίϊ οό υΰϋύ ωώ "
        + "гѓ еѐё ийѝ кќ уў ії"
    )
        .Split(' ')
        .SelectMany(group => group.Skip(1).Select(letter => KeyValuePair.Create((int)letter, group[0])))
        .ToFrozenDictionary();

    public static Rune[] Fold(string text)
    {
        var runes = new List<Rune>(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            if (runes.Count > 0 && Compose(runes[^1].Value, rune.Value) is int composed)
            {
                runes[^1] = new Rune(composed);
            }
            else if (!IsInvisible(rune))
            {
                runes.Add(rune.IsAscii ? rune : Fold(rune));
            }
        }

        return [.. runes];
    }

    // Accents that are written apart, soft hyphens, joiners and direction marks do not end a word.
    private static bool IsInvisible(Rune rune) =>
        rune.Value is (>= 0x300 and <= 0x36F) or 0xAD or (>= 0x200C and <= 0x200F) or (>= 0xFE00 and <= 0xFE0F);

    // macOS saves Hangul as its parts, and kana apart from their voicing marks.
    private static int? Compose(int first, int second) =>
        (first, second) switch
        {
            ('う' or 'ウ', 0x3099) => first + 'ゔ' - 'う',
            ((>= 'か' and <= 'ほ') or (>= 'カ' and <= 'ホ'), 0x3099 or 0x309A) => first + second - 0x3098,
            _ => Hangul.Compose(first, second),
        };

    private static Rune Fold(Rune rune) =>
        rune.Value switch
        {
            >= 0xFF01 and <= 0xFF5E and not 0xFF0C => new Rune(rune.Value - 0xFF01 + '!'),
            0x2212 => new Rune('-'),
            'İ' => new Rune('I'),
            _ when Rune.IsDigit(rune) => new Rune('0' + (int)Rune.GetNumericValue(rune)),
            _ when Unaccented.TryGetValue(Rune.ToLowerInvariant(rune).Value, out char letter) => new Rune(
                Rune.IsUpper(rune) ? char.ToUpperInvariant(letter) : letter
            ),
            _ => rune,
        };
}
