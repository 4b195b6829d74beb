namespace Formwork.Constraints.Strings;

/// <summary>The classes that ECMA-262 names with one letter or sign, and POSIX with a word.</summary>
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

    /// <summary>A POSIX class, within ASCII as Rust, Go and PCRE have it.</summary>
    public static CharSet? Posix(string name)
    {
        string? ends = name switch
        {
            "alpha" => "AZaz",
            "digit" => "09",
            "alnum" => "09AZaz",
            "upper" => "AZ",
            "lower" => "az",
            "xdigit" => "09AFaf",
            "word" => "09AZ__az",
            "space" => "\t\r  ",
            "blank" => "\t\t  ",
            "punct" => "!/:@[`{~",
            "graph" => "!~",
            "print" => " ~",
            "cntrl" => "\0\u001F\u007F\u007F",
            "ascii" => "\0\u007F",
            _ => null,
        };
        return ends is null ? null : CharSet.FromRanges(ends.Chunk(2).Select(pair => ((int)pair[0], (int)pair[1])));
    }
}
