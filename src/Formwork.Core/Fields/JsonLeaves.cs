using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Fields;

/// <summary>
/// A string, number, boolean, null or empty container, and its bytes in an answer. Only a string has a text.
/// </summary>
internal sealed record JsonLeaf(string Pointer, int Start, int End, string? Text);

/// <summary>The values of a JSON text, which may stop short of its end.</summary>
internal sealed class JsonLeaves
{
    // An object's step is its last key, and an array's the index of its next item.
    private readonly List<(string? Key, int Index, int Start)> _open = [];
    private readonly HashSet<(int Object, string? Key)> _keys = [];

    public JsonLeaves(ReadOnlySpan<byte> json, bool isWhole)
    {
        var reader = new Utf8JsonReader(
            json,
            isWhole,
            new JsonReaderState(new JsonReaderOptions { MaxDepth = int.MaxValue })
        );
        for (JsonTokenType before = JsonTokenType.None; reader.Read(); before = reader.TokenType)
        {
            (int start, int end) = ((int)reader.TokenStartIndex, (int)reader.BytesConsumed);
            switch (reader.TokenType)
            {
                case JsonTokenType.StartObject or JsonTokenType.StartArray:
                    _open.Add((null, reader.TokenType == JsonTokenType.StartArray ? 0 : -1, start));
                    break;
                case JsonTokenType.PropertyName:
                    _open[^1] = _open[^1] with { Key = reader.GetString() };
                    RepeatsKey |= !_keys.Add((_open[^1].Start, _open[^1].Key));
                    break;
                case JsonTokenType.EndObject or JsonTokenType.EndArray:
                    start = _open[^1].Start;
                    _open.RemoveAt(_open.Count - 1);
                    EndValue(
                        before is JsonTokenType.StartObject or JsonTokenType.StartArray
                            ? new JsonLeaf(Pointer, start, end, null)
                            : null
                    );
                    break;
                default:
                    EndValue(
                        new JsonLeaf(
                            Pointer,
                            start,
                            end,
                            reader.TokenType == JsonTokenType.String ? reader.GetString() : null
                        )
                    );
                    break;
            }
        }
    }

    public List<JsonLeaf> Values { get; } = [];

    public bool RepeatsKey { get; }

    /// <summary>The JSON Pointer of the value in which the text stops.</summary>
    public string Pointer =>
        string.Concat(
            _open.Select(level =>
                level.Key is { } key ? JsonPointer.Append("", key)
                : level.Index < 0 ? ""
                : JsonPointer.Append("", level.Index)
            )
        );

    private void EndValue(JsonLeaf? value)
    {
        Values.AddRange(value is null ? [] : [value]);
        if (_open.Count > 0)
        {
            _open[^1] = _open[^1] with { Key = null, Index = _open[^1].Index < 0 ? -1 : _open[^1].Index + 1 };
        }
    }
}
