using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Formwork.Constraints.Json;

/// <summary>Names a value, even after its document has been read again.</summary>
internal readonly record struct JsonPlace(string Document, int Offset);

/// <summary>
/// A value in a schema document. Unlike a <see cref="JsonElement"/> it knows its place, has an identity, and finds a
/// member at once.
/// </summary>
internal sealed class JsonItem(JsonSource source, JsonItem? parent, string? name, int index)
{
    private const int MembersWorthIndexing = 12;

    private Dictionary<string, JsonItem>? _members;

    public JsonSource Source { get; } = source;

    public JsonItem? Parent { get; } = parent;

    /// <summary>The key of this value, in an object.</summary>
    public string? Name { get; } = name;

    public int Index { get; } = index;

    public JsonValueKind Kind { get; init; }

    /// <summary>
    /// Where a string's or a number's bytes lie. Most strings are descriptions, which are never decoded.
    /// </summary>
    public Range Span { get; init; }

    public JsonItem[] Children { get; set; } = [];

    public JsonPlace Place => new(Source.Prefix, Span.Start.Value);

    public bool IsObject => Kind == JsonValueKind.Object;

    public bool IsArray => Kind == JsonValueKind.Array;

    public bool IsString => Kind == JsonValueKind.String;

    public bool IsBoolean => Kind is JsonValueKind.True or JsonValueKind.False;

    /// <summary>A string as it is written, without its quotes, or a number.</summary>
    public ReadOnlySpan<byte> Bytes => Source.Bytes.AsSpan(Span);

    public string Text => JsonSource.Decode(Bytes);

    /// <summary>The JSON Pointer of this value; in a supplied document, after that document's URI and a '#'.</summary>
    public string Pointer
    {
        get
        {
            Stack<string> segments = [];
            for (JsonItem item = this; item.Parent is not null; item = item.Parent)
            {
                segments.Push(
                    item.Name?.Replace("~", "~0", StringComparison.Ordinal).Replace("/", "~1", StringComparison.Ordinal)
                        ?? item.Index.ToString(CultureInfo.InvariantCulture)
                );
            }

            var pointer = new StringBuilder(Source.Prefix);
            foreach (string segment in segments)
            {
                pointer.Append('/').Append(segment);
            }

            return pointer.ToString();
        }
    }

    /// <summary>An object's member. Of two with one name, the last counts.</summary>
    public JsonItem? this[string key]
    {
        get
        {
            if (!IsObject)
            {
                return null;
            }

            if (Children.Length < MembersWorthIndexing)
            {
                for (int i = Children.Length - 1; i >= 0; i--)
                {
                    if (Children[i].Name == key)
                    {
                        return Children[i];
                    }
                }

                return null;
            }

            if (_members is null)
            {
                _members = new(Children.Length);
                foreach (JsonItem child in Children)
                {
                    _members[child.Name!] = child;
                }
            }

            return _members.GetValueOrDefault(key);
        }
    }

    /// <summary>Whether a later member of the same name replaces this one.</summary>
    public bool IsShadowed => Parent![Name!] != this;

    public override int GetHashCode() => Span.Start.Value;

    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <summary>The refusal of this part of the schema.</summary>
    public SchemaException Fault(string reason) => new(Pointer, reason) { Skippable = Parent is null ? null : Place };
}
