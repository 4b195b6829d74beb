using System.Globalization;
using System.Text;
using Formwork.Templates.Values;

namespace Formwork.Templates.Syntax;

/// <summary>Reads a quoted string, with Python's escapes.</summary>
internal static class StringLiteral
{
    private const string Letters = "abfnrtv\\'\"";
    private const string Meanings = "\a\b\f\n\r\t\v\\'\"";

    /// <summary>Gives the string with which some source starts, and how much of the source it took.</summary>
    public static (string Text, int Length) Read(ReadOnlySpan<char> source, int line)
    {
        var text = new StringBuilder();
        for (int offset = 1; offset < source.Length; offset++)
        {
            if (source[offset] == source[0])
            {
                return (text.ToString(), offset + 1);
            }

            if (source[offset] == '\\' && offset + 1 < source.Length)
            {
                offset += ReadEscape(source[(offset + 1)..], text, line);
            }
            else
            {
                text.Append(source[offset]);
            }
        }

        throw new TemplateException(line, "A string is never closed.");
    }

    /// <summary>Gives how many characters after the backslash it took.</summary>
    private static int ReadEscape(ReadOnlySpan<char> escape, StringBuilder text, int line)
    {
        switch (escape[0])
        {
            case '\n':
                return 1;
            case 'x' or 'u' or 'U':
                int digits = escape[0] switch
                {
                    'x' => 2,
                    'u' => 4,
                    _ => 8,
                };
                if (
                    escape.Length <= digits
                    || !uint.TryParse(escape.Slice(1, digits), NumberStyles.AllowHexSpecifier, null, out uint point)
                    || point > 0x10FFFF
                )
                {
                    throw new TemplateException(
                        line,
                        $"\\{escape[0]} needs {digits} hexadecimal digits of a character."
                    );
                }

                text.Append(point < 0x10000 ? ((char)point).ToString() : char.ConvertFromUtf32((int)point));
                return 1 + digits;
            case >= '0' and <= '7':
                (int length, int code) = (0, 0);
                while (length < Math.Min(3, escape.Length) && escape[length] is >= '0' and <= '7')
                {
                    code = (code * 8) + escape[length++] - '0';
                }

                text.Append((char)code);
                return length;
            case > '\x7f':
                // Jinja spells such a character as an escape first, whose own backslash this one then takes.
                Rune.DecodeFromUtf16(escape, out Rune rune, out int units);
                text.Append(Printing.EscapePoint(rune.Value));
                return units;
            default:
                int known = Letters.IndexOf(escape[0], StringComparison.Ordinal);
                text.Append(known >= 0 ? Meanings[known] : '\\');
                return known >= 0 ? 1 : 0;
        }
    }
}
