using System.Runtime.InteropServices;
using System.Text;
using Formwork.Schemas;

namespace Formwork.Fields;

/// <summary>The start of a valid JSON text as it comes in, and where it can be cut and closed.</summary>
/// <param name="schema">What the schema says of the whole text, if anybody will ask.</param>
internal sealed class GrowingJson(ValueSchema? schema = null)
{
    private readonly List<byte> _bytes = [];
    private JsonPlace _place = new(schema);

    public ReadOnlySpan<byte> Bytes => CollectionsMarshal.AsSpan(_bytes);

    public JsonPlace Place => _place;

    public string Text => Encoding.UTF8.GetString(Bytes);

    /// <summary>
    /// The bytes up to the last value that is whole, or the last bracket. What follows is a key or an unfinished value.
    /// </summary>
    public int SettledLength { get; private set; }

    public bool IsWhole => SettledLength > 0 && _place.Step is null;

    /// <summary>Takes more text, and gives the values that it ends, each after those inside it.</summary>
    public List<JsonSpan> Append(string text)
    {
        List<JsonSpan> ended = [];
        int start = _bytes.Count;
        _bytes.AddRange(Encoding.UTF8.GetBytes(text));
        _place.ReadFrom(Bytes, start, ended);
        int opened = _place.Step is null ? 0 : _place.ContainerStart + 1;
        SettledLength = Math.Max(ended.Count > 0 ? ended[^1].End : SettledLength, opened);
        return ended;
    }

    public string TextOf(JsonSpan value) => Encoding.UTF8.GetString(Bytes[value.Start..value.End]);

    /// <summary>What is settled, as a whole JSON text.</summary>
    public string Close() => Encoding.UTF8.GetString(Bytes[..SettledLength]) + _place.Closers();

    /// <summary>All of it, with an ending for the open string.</summary>
    public string CloseString(string ending) => $"{Text}{ending}\"{_place.Closers()}";
}
