using System.Text;
using System.Text.Json;

namespace Formwork.Cli.Schemas;

/// <summary>Reads JSON as people write it by hand, with comments and trailing commas.</summary>
internal sealed class JsonSource
{
    private readonly byte[] utf8;
    private int counted;
    private long line = 1;

    private JsonSource(string text) => utf8 = Encoding.UTF8.GetBytes(text);

    /// <exception cref="SourceException">The text is not one JSON value.</exception>
    public static SourceNode Read(string text)
    {
        var source = new JsonSource(text);
        var reader = new Utf8JsonReader(
            source.utf8,
            new JsonReaderOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                MaxDepth = int.MaxValue,
            }
        );
        try
        {
            reader.Read();
            SourceNode root = source.ReadValue(ref reader);

            // Throws if anything follows the value.
            reader.Read();
            return root;
        }
        catch (JsonException error)
        {
            throw Explain(error, text);
        }
        catch (InvalidOperationException)
        {
            throw new SourceException(
                source.line,
                @"A \u escape is half of a surrogate pair. Write the whole character."
            );
        }
    }

    private static SourceException Explain(JsonException error, string text)
    {
        int index = (int)(error.LineNumber ?? 0);
        byte[] line = Encoding.UTF8.GetBytes(text.Split('\n').ElementAtOrDefault(index) ?? "");
        int offset = (int)Math.Min(error.BytePositionInLine ?? 0, line.Length);
        string cause = Encoding.UTF8.GetString(line.AsSpan(offset)) switch
        {
            ['“' or '”' or '‘' or '’' or '„', ..] =>
                "It has a curly quote, as word processors write. Use straight double quotes.",
            ['\'', ..] => "It has a single quote. Use double quotes.",
            [> '\x7F' and char odd, ..] =>
                $"It has U+{(int)odd:X4} outside a string. Delete it, or type a plain space.",
            _ => error.Message.Split(" LineNumber:")[0],
        };
        return new SourceException(
            index + 1,
            $"This is not valid JSON at column {Encoding.UTF8.GetCharCount(line, 0, offset) + 1}. {cause}"
        );
    }

    private SourceNode ReadValue(ref Utf8JsonReader reader)
    {
        long start = LineAt(reader.TokenStartIndex);
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                var map = SourceNode.ForObject(start, reader.CurrentDepth);
                while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
                {
                    long keyLine = LineAt(reader.TokenStartIndex);
                    string key = reader.GetString()!;
                    reader.Read();
                    map.Add(new SourceMember(key, keyLine, ReadValue(ref reader)));
                }

                return map;
            case JsonTokenType.StartArray:
                var list = SourceNode.ForArray(start, reader.CurrentDepth);
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    list.Add(ReadValue(ref reader));
                }

                return list;
            case JsonTokenType.String:
                return SourceNode.ForText(start, reader.GetString()!);
            default:
                return SourceNode.ForLiteral(start, Encoding.UTF8.GetString(reader.ValueSpan));
        }
    }

    // Offsets only grow, so the text is counted once.
    private long LineAt(long offset)
    {
        line += utf8.AsSpan(counted..(int)offset).Count((byte)'\n');
        counted = (int)offset;
        return line;
    }
}
