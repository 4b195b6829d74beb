using System.Globalization;
using System.Text;

namespace Formwork.Documents.Office;

internal enum RtfKind
{
    Open,
    Close,

    /// <summary>A control word with its number, or a control sign.</summary>
    Word,

    /// <summary>A byte of text, in its font's code page.</summary>
    Byte,
}

internal readonly record struct RtfToken(RtfKind Kind, string Word = "", int? Number = null);

/// <summary>Splits RTF into its groups, control words and bytes.</summary>
internal static class RtfTokens
{
    public static IEnumerable<RtfToken> Of(byte[] bytes)
    {
        for (int index = Array.IndexOf(bytes, (byte)'{'); index >= 0 && index < bytes.Length;)
        {
            byte next = bytes[index++];
            if (next is not ((byte)'\r' or (byte)'\n' or 0))
            {
                yield return (char)next switch
                {
                    '{' => new(RtfKind.Open),
                    '}' => new(RtfKind.Close),
                    '\\' when index < bytes.Length => Control(bytes, ref index),
                    _ => new(RtfKind.Byte, Number: next),
                };
            }
        }
    }

    private static RtfToken Control(byte[] bytes, ref int index)
    {
        int start = index;
        char sign = (char)bytes[index++];
        if (sign == '\'' && index + 2 <= bytes.Length)
        {
            index += 2;
            return new(
                RtfKind.Byte,
                Number: byte.TryParse(bytes.AsSpan(index - 2, 2), NumberStyles.HexNumber, null, out byte value)
                    ? value
                    : '?'
            );
        }

        if (!char.IsAsciiLetter(sign))
        {
            return sign is '\\' or '{' or '}'
                ? new(RtfKind.Byte, Number: sign)
                : new(RtfKind.Word, sign is '\r' or '\n' ? "par" : sign.ToString());
        }

        while (index < bytes.Length && char.IsAsciiLetter((char)bytes[index]))
        {
            index++;
        }

        string word = Encoding.ASCII.GetString(bytes, start, index - start);
        start = index;
        while (
            index < bytes.Length && (char.IsAsciiDigit((char)bytes[index]) || (index == start && bytes[index] == '-'))
        )
        {
            index++;
        }

        int? number = int.TryParse(bytes.AsSpan(start..index), CultureInfo.InvariantCulture, out int given)
            ? given
            : null;
        index += index < bytes.Length && bytes[index] == ' ' ? 1 : 0;
        index += word == "bin" ? Math.Clamp(number ?? 0, 0, bytes.Length - index) : 0;
        return new(RtfKind.Word, word, number);
    }
}
