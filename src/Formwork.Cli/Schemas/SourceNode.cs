using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Cli.Schemas;

/// <summary>
/// A JSON value with the lines that it came from. A YAML alias shares its anchor's node, so the limits count it
/// expanded.
/// </summary>
internal sealed class SourceNode
{
    /// <summary>Far deeper than real schemas, and shallow enough to recurse over.</summary>
    private const int MaxDepth = 256;

    /// <summary>In characters of compact JSON. No input can be this long, so only aliases reach it.</summary>
    private const int MaxLength = 32_000_000;

    private readonly OrderedDictionary<string, SourceMember>? members;
    private readonly List<SourceNode>? items;
    private int height;
    private long length;

    private SourceNode(
        long line,
        string? literal,
        OrderedDictionary<string, SourceMember>? members = null,
        List<SourceNode>? items = null
    )
    {
        (Line, Literal, this.members, this.items) = (line, literal, members, items);
        length = literal?.Length ?? 2;
    }

    public long Line { get; }

    /// <summary>A scalar's JSON. Numbers keep their digits.</summary>
    public string? Literal { get; }

    /// <summary>A string's value.</summary>
    public string? Text { get; private init; }

    public bool IsObject => members is not null;

    public bool IsArray => items is not null;

    public IReadOnlyList<SourceMember> Members => (IReadOnlyList<SourceMember>?)members?.Values ?? [];

    public IReadOnlyList<SourceNode> Items => items ?? [];

    public SourceNode? this[string key] => members?.GetValueOrDefault(key)?.Value;

    public static SourceNode ForLiteral(long line, string json) => new(line, json);

    public static SourceNode ForText(long line, string text) => new(line, Quote(text)) { Text = text };

    public static SourceNode ForObject(long line, int depth) => new(RequireDepth(line, depth), null, members: []);

    public static SourceNode ForArray(long line, int depth) => new(RequireDepth(line, depth), null, items: []);

    public void Add(SourceNode item)
    {
        items!.Add(item);
        Grow(item, 1, Line);
    }

    public void Add(SourceMember member)
    {
        if (!members!.TryAdd(member.Key, member))
        {
            throw new SourceException(
                member.Line,
                $"The key {Quote(member.Key)} is also on line {members[member.Key].Line}. Remove or rename one of them."
            );
        }

        Grow(member.Value, member.Key.Length + 4, member.Line);
    }

    /// <summary>
    /// The value at a JSON Pointer, if there is one, and the line of the last step that could be taken.
    /// </summary>
    public (SourceNode? Node, long Line) Follow(string pointer)
    {
        (SourceNode node, long line) = (this, Line);
        foreach (string key in JsonPointer.Steps(pointer))
        {
            if (node.members?.GetValueOrDefault(key) is { } member)
            {
                (node, line) = (member.Value, member.Line);
            }
            else if (JsonPointer.IndexOf(key) is >= 0 and int index && index < node.Items.Count)
            {
                (node, line) = (node.Items[index], node.Items[index].Line);
            }
            else
            {
                return (null, line);
            }
        }

        return (node, line);
    }

    public string ToJson() => Write(new StringBuilder()).ToString();

    private static string Quote(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    private static long RequireDepth(long line, int depth) =>
        depth < MaxDepth
            ? line
            : throw new SourceException(
                line,
                $"The schema is nested more than {MaxDepth} deep. Move inner parts to $defs, and name them with $ref."
            );

    private void Grow(SourceNode child, int overhead, long line)
    {
        height = Math.Max(height, child.height + 1);
        RequireDepth(line, height - 1);
        if ((length += child.length + overhead) > MaxLength)
        {
            throw new SourceException(
                line,
                $"With its aliases expanded, the schema is longer than {MaxLength / 1_000_000} MB. "
                    + "Name shared parts with $ref instead."
            );
        }
    }

    private StringBuilder Write(StringBuilder json)
    {
        if (Literal is not null)
        {
            return json.Append(Literal);
        }

        json.Append(IsObject ? '{' : '[');
        string separator = "";
        foreach (SourceMember member in Members)
        {
            member.Value.Write(json.Append(separator).Append(Quote(member.Key)).Append(':'));
            separator = ",";
        }

        foreach (SourceNode item in Items)
        {
            item.Write(json.Append(separator));
            separator = ",";
        }

        return json.Append(IsObject ? '}' : ']');
    }
}

/// <summary>A key, its line and its value.</summary>
internal sealed record SourceMember(string Key, long Line, SourceNode Value);
