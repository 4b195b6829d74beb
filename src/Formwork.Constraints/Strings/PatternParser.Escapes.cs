using System.Globalization;

namespace Formwork.Constraints.Strings;

// Escapes.
internal sealed partial class PatternParser
{
    private static (CharSet Set, int? Single) One(int character) => (CharSet.Of(character), character);

    private UnenforceableException UnfinishedEscape() =>
        Fault("a '\\' ends the pattern", "Write '\\\\' for the sign itself.");

    private UnenforceableException BackReference() =>
        Fault("a back-reference cannot be enforced", "Spell out the alternatives that it stands for.");

    private (CharSet Set, int? Single) ReadEscape(bool inClass)
    {
        int letter = AtEnd ? throw UnfinishedEscape() : ReadCodePoint();
        return letter switch
        {
            'd' => (CharClasses.Digit, null),
            'D' => (CharClasses.Digit.Complement(), null),
            'w' => (CharClasses.Word, null),
            'W' => (CharClasses.Word.Complement(), null),
            's' => (CharClasses.Space, null),
            'S' => (CharClasses.Space.Complement(), null),
            'p' => (ReadProperty(), null),
            'P' => (ReadProperty().Complement(), null),
            't' => One('\t'),
            'n' => One('\n'),
            'v' => One('\v'),
            'f' => One('\f'),
            'r' => One('\r'),
            'b' => One('\b'),
            'x' => One(_text.AsSpan(_position) is ['{', ..] ? ReadUnicodeEscape() : ReadHex(2)),
            'u' => One(ReadUnicodeEscape()),
            'c' when !AtEnd && char.IsAsciiLetter(_text[_position]) => One(_text[_position++] % 32),
            '0' when AtEnd || !char.IsAsciiDigit(_text[_position]) => One(0),
            (>= '1' and <= '9') or 'k' when !inClass => throw BackReference(),
            >= '0' and <= '9' => throw Fault(
                "an octal escape is not ECMA-262",
                "Write '\\x' and two hexadecimal digits."
            ),

            (>= 'a' and <= 'z') or (>= 'A' and <= 'Z') => throw Fault(
                $"'\\{(char)letter}' is not ECMA-262",
                "Drop the '\\', or write a class in brackets."
            ),
            _ => One(letter),
        };
    }

    private CharSet ReadProperty()
    {
        string name =
            Take("{") ? ReadUntil('}', "this property's name is not closed")
            : !AtEnd && char.IsAsciiLetterUpper(_text[_position]) ? $"{_text[_position++]}"
            : throw Fault("'\\p' needs a name in braces", "Write it like '\\p{L}'.");
        return Weigh(
            UnicodeProperties.Find(name)
                ?? throw Fault(
                    $"the Unicode property '{name}' is unknown",
                    "Name a category such as 'L', or a script such as 'Script=Greek'."
                )
        );
    }

    // A few letters can name hundreds of ranges, so the pattern's length alone does not bound the cost of its sets.
    private CharSet Weigh(CharSet set, int work = 0) =>
        (_setBounds += set.Bounds.Length + work) <= Limits.PatternSetBounds
            ? set
            : throw Fault("its character classes are too many and too large", "Use fewer Unicode properties.");

    private int ReadUnicodeEscape()
    {
        if (Take("{"))
        {
            string digits = ReadUntil('}', "this escape is not closed");
            return uint.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out uint value) && value < CharSet.End
                ? (int)value
                : throw Fault("this is no code point", "Write hexadecimal digits, up to 10FFFF.");
        }

        int unit = ReadHex(4);
        int after = _position;
        if (
            char.IsHighSurrogate((char)unit)
            && !Take("\\u{")
            && Take("\\u")
            && ReadHex(4) is var low
            && char.IsLowSurrogate((char)low)
        )
        {
            return char.ConvertToUtf32((char)unit, (char)low);
        }

        _position = after;
        return unit;
    }

    private int ReadHex(int count)
    {
        if (
            _position + count > _text.Length
            || !int.TryParse(_text.AsSpan(_position, count), NumberStyles.AllowHexSpecifier, null, out int value)
        )
        {
            throw Fault("this escape is cut short", $"Write {count} hexadecimal digits.");
        }

        _position += count;
        return value;
    }
}
