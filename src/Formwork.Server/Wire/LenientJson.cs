using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Formwork.Server.Wire;

/// <summary>
/// Reads JSON as Google's own curl examples write it. System.Text.Json takes trailing commas and comments. Single
/// quotes, keys without quotes and raw line breaks in strings are first rewritten, keeping every value on its line.
/// </summary>
internal static class LenientJson
{
    /// <summary>Real schemas stay under 100 levels.</summary>
    private const int MaxDepth = 512;

    /// <summary>
    /// Each value costs some tens of bytes however short it is. The largest real schemas have 50,000.
    /// </summary>
    private const int MaxValues = 1_000_000;

    private static readonly JsonDocumentOptions Options = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = MaxDepth,
    };
    private static readonly SearchValues<byte> WordBytes = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_$"u8
    );
    private static readonly SearchValues<byte> SpecialInString = SearchValues.Create([
        .. Enumerable.Range(0, ' ').Select(control => (byte)control),
        .. "\"'\\"u8,
    ]);

    /// <exception cref="ApiException">It is no JSON, or it is past a limit.</exception>
    public static JsonDocument Parse(ReadOnlySpan<byte> text)
    {
        ReadOnlyMemory<byte> strict = Rewrite(text);
        try
        {
            return JsonDocument.Parse(strict, Options);
        }
        catch (JsonException fault)
        {
            string cause = fault.Message.Split(" LineNumber:")[0];
            throw ApiException.Invalid(
                $"Invalid JSON payload at line {fault.LineNumber + 1}{Excerpt(strict.Span, fault)}: "
                    + $"{ApiException.Shorten(cause, 200)}"
            );
        }
    }

    private static ReadOnlyMemory<byte> Rewrite(ReadOnlySpan<byte> text)
    {
        var strict = new ArrayBufferWriter<byte>(text.Length + 64);
        int depth = 0;
        int values = 0;
        while (!text.IsEmpty)
        {
            if (text[0] is (byte)'"' or (byte)'\'')
            {
                text = CopyString(text, strict);
                continue;
            }

            depth += text[0] switch
            {
                (byte)'{' or (byte)'[' => 1,
                (byte)'}' or (byte)']' => -1,
                _ => 0,
            };
            values += text[0] is (byte)',' or (byte)'{' or (byte)'[' ? 1 : 0;
            if (depth > MaxDepth || values > MaxValues)
            {
                throw ApiException.Invalid(
                    depth > MaxDepth
                        ? $"The body is nested deeper than {MaxDepth} levels. Flatten it; a schema can use $ref."
                        : $"The body has over {MaxValues} JSON values. Send less."
                );
            }

            bool isWord = WordBytes.Contains(text[0]);
            int length =
                isWord ? EndAt(text, text.IndexOfAnyExcept(WordBytes), 0)
                : text.StartsWith("//"u8) ? EndAt(text, text.IndexOfAny("\r\n"u8), 0)
                : text.StartsWith("/*"u8) ? EndAt(text, text[2..].IndexOf("*/"u8), 4)
                : 1;
            ReadOnlySpan<byte> quote =
                isWord && text[length..].TrimStart(" \t\r\n"u8).StartsWith((byte)':') ? "\""u8 : [];
            strict.Write(quote);
            strict.Write(text[..length]);
            strict.Write(quote);
            text = text[length..];
        }

        return strict.WrittenMemory;

        static int EndAt(ReadOnlySpan<byte> text, int index, int beyond) => index < 0 ? text.Length : index + beyond;
    }

    /// <summary>Copies the string that a text starts with, and returns what follows it.</summary>
    private static ReadOnlySpan<byte> CopyString(ReadOnlySpan<byte> text, ArrayBufferWriter<byte> strict)
    {
        byte quote = text[0];
        int lineBreaks = 0;
        text = text[1..];
        strict.Write("\""u8);
        while (text.IndexOfAny(SpecialInString) is >= 0 and int index)
        {
            strict.Write(text[..index]);
            text = text[index..];
            if (text[0] == quote)
            {
                strict.Write("\""u8);
                strict.GetSpan(lineBreaks)[..lineBreaks].Fill((byte)'\n');
                strict.Advance(lineBreaks);
                return text[1..];
            }

            int length = text is [(byte)'\\', _, ..] or [(byte)'\r', (byte)'\n', ..] ? 2 : 1;
            lineBreaks += text[0] is (byte)'\r' or (byte)'\n' ? 1 : 0;
            strict.Write(
                text switch
                {
                    [(byte)'\\', (byte)'\'', ..] => "'"u8,
                    [(byte)'"', ..] => "\\\""u8,
                    [(byte)'\r' or (byte)'\n', ..] => "\\n"u8,
                    [(byte)'\t', ..] => "\\t"u8,

                    // Any other control character is left for the parser to refuse.
                    _ => text[..length],
                }
            );
            text = text[length..];
        }

        strict.Write(text);
        return [];
    }

    private static string Excerpt(ReadOnlySpan<byte> text, JsonException fault)
    {
        int position = 0;
        for (long line = 0; line < fault.LineNumber; line++)
        {
            position += text[position..].IndexOf((byte)'\n') + 1;
        }

        int end = (int)Math.Min(position + (fault.BytePositionInLine ?? 0), text.Length);
        string before = Encoding.UTF8.GetString(text[Math.Max(0, end - 40)..end]).Trim('\uFFFD');
        string words = string.Join(' ', before.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return words.Length == 0 ? "" : $", after {ApiException.Quote(words)}";
    }
}
