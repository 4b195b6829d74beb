namespace Formwork.Constraints.Strings;

/// <summary>The classes that ECMA-262 names with one letter or sign.</summary>
internal static class CharClasses
{
    public static CharSet Digit { get; } = CharSet.Range('0', '9');

    public static CharSet Word { get; } = CharSet.FromRanges(('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z'));

    public static CharSet Space { get; } =
        CharSet.FromRanges(
            (0x09, 0x0D),
            (0x20, 0x20),
            (0xA0, 0xA0),
            (0x1680, 0x1680),
            (0x2000, 0x200A),
            (0x2028, 0x2029),
            (0x202F, 0x202F),
            (0x205F, 0x205F),
            (0x3000, 0x3000),
            (0xFEFF, 0xFEFF)
        );

    public static CharSet Dot { get; } = CharSet.FromRanges(('\n', '\n'), ('\r', '\r'), (0x2028, 0x2029)).Complement();
}
