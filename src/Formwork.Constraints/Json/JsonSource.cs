using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Formwork.Constraints.Json;

/// <summary>A schema document, read into a tree without recursion.</summary>
internal sealed class JsonSource
{
    private static readonly UTF8Encoding Strict = new(
        encoderShouldEmitUTF8Identifier: false,
        throwOnInvalidBytes: true
    );

    private static readonly JsonReaderOptions Tolerant = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = Limits.SchemaDepth,
    };

    /// <param name="json">The document's text.</param>
    /// <param name="uri">The URI of a supplied document, or null for the schema itself.</param>
    public JsonSource(string json, string? uri)
    {
        Prefix = uri is null ? "" : uri + "#";
        if (json.Length > Limits.SchemaLength)
        {
            throw new SchemaException(
                Prefix,
                $"it is longer than {Limits.SchemaLength:N0} characters. Remove the definitions that it does not use."
            );
        }

        try
        {
            Bytes = Strict.GetBytes(json.StartsWith('\uFEFF') ? json[1..] : json);
        }
        catch (EncoderFallbackException exception)
        {
            throw new SchemaException(
                Prefix,
                $"character {exception.Index + 1} is half of a surrogate pair. Remove it, or write it as a \\u escape."
            );
        }

        Root = Read();
    }

    public byte[] Bytes { get; }

    /// <summary>What stands before each pointer into this document.</summary>
    public string Prefix { get; }

    public JsonItem Root { get; }

    public int ValueCount { get; private set; }

    public bool HasDynamicAnchors { get; private set; }

    /// <summary>
    /// Undoes the escapes of a string that the reader has checked. System.Text.Json refuses the lone surrogates that
    /// patterns use.
    /// </summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        if (IsPlain(bytes))
        {
            return string.Create(bytes.Length, bytes, static (text, plain) =>
            {
                for (int i = 0; i < text.Length; i++)
                {
                    text[i] = (char)plain[i];
                }
            });
        }

        string text = Encoding.UTF8.GetString(bytes);
        if (!bytes.Contains((byte)'\\'))
        {
            return text;
        }

        var decoded = new StringBuilder(text.Length);
        for (int i = 0; i < text.Length; i++)
        {
            decoded.Append(
                text[i] != '\\'
                    ? text[i]
                    : text[++i] switch
                    {
                        'b' => '\b',
                        'f' => '\f',
                        'n' => '\n',
                        'r' => '\r',
                        't' => '\t',
                        'u' => (char)
                            int.Parse(
                                text.AsSpan((i += 4) - 3, 4),
                                NumberStyles.AllowHexSpecifier,
                                CultureInfo.InvariantCulture
                            ),
                        var sign => sign,
                    }
            );
        }

        return decoded.ToString();
    }

    /// <summary>Whether a text is a short one of ASCII without escapes, as nearly every key is.</summary>
    private static bool IsPlain(ReadOnlySpan<byte> bytes)
    {
        bool isPlain = bytes.Length <= 32;
        for (int i = 0; isPlain && i < bytes.Length; i++)
        {
            isPlain = bytes[i] is < 0x80 and not (byte)'\\';
        }

        return isPlain;
    }

    private static JsonValueKind KindOf(JsonTokenType token) =>
        token switch
        {
            JsonTokenType.StartObject => JsonValueKind.Object,
            JsonTokenType.StartArray => JsonValueKind.Array,
            JsonTokenType.String => JsonValueKind.String,
            JsonTokenType.Number => JsonValueKind.Number,
            JsonTokenType.True => JsonValueKind.True,
            JsonTokenType.False => JsonValueKind.False,
            _ => JsonValueKind.Null,
        };

    private JsonItem Read()
    {
        var reader = new Utf8JsonReader(Bytes, Tolerant);
        List<JsonItem> unplaced = new(32);
        int depth = 0;
        JsonItem? parent = null;
        string? name = null;
        int start = 0;
        try
        {
            while (reader.Read())
            {
                switch (reader.TokenType)
                {
                    case JsonTokenType.PropertyName:
                        name = Decode(reader.ValueSpan);
                        HasDynamicAnchors |= name is "$dynamicAnchor" or "$recursiveAnchor";
                        break;
                    case JsonTokenType.EndObject or JsonTokenType.EndArray:
                        parent!.Children = CollectionsMarshal.AsSpan(unplaced)[start..].ToArray();
                        CollectionsMarshal.SetCount(unplaced, start);
                        (start, depth) = (start - 1 - parent.Index, depth - 1);
                        parent = parent.Parent;
                        break;
                    default:
                        int offset = (int)reader.TokenStartIndex + (reader.TokenType == JsonTokenType.String ? 1 : 0);
                        var item = new JsonItem(this, parent, name, unplaced.Count - start)
                        {
                            Kind = KindOf(reader.TokenType),
                            Span = offset..(offset + reader.ValueSpan.Length),
                        };
                        unplaced.Add(item);
                        name = null;
                        if (++ValueCount > Limits.SchemaValues)
                        {
                            throw new SchemaException(
                                Prefix,
                                $"it has more than {Limits.SchemaValues:N0} values. "
                                    + "Remove the definitions that it does not use."
                            );
                        }

                        if (item.IsObject || item.IsArray)
                        {
                            (parent, start, depth) = (item, unplaced.Count, depth + 1);
                        }

                        break;
                }
            }
        }
        catch (JsonException exception)
        {
            throw depth >= Limits.SchemaDepth
                ? new SchemaException(
                    Prefix,
                    $"it is nested more than {Limits.SchemaDepth:N0} levels deep. "
                        + "State the nesting as a $ref to itself."
                )
                : new SchemaException(
                    parent?.Pointer ?? Prefix,
                    $"this is not JSON, at line {exception.LineNumber + 1}, byte "
                        + $"{exception.BytePositionInLine + 1}. Check the quotes, commas and brackets there."
                );
        }

        return unplaced is [var root]
            ? root
            : throw new SchemaException(Prefix, "it is empty. Write {} to allow any JSON value.");
    }
}
