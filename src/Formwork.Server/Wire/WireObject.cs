using System.Text.Json;
using Formwork.Constraints.Schemas;

namespace Formwork.Server.Wire;

/// <summary>
/// An object of a request, whose fields may be in camel case or snake case. Read them all, then call
/// <see cref="RejectUnknown"/>.
/// </summary>
internal sealed class WireObject
{
    private readonly Dictionary<string, WireValue> _fields = [];
    private readonly List<string> _asked = [];

    private readonly bool _isReplayed;

    /// <param name="whole">An object, or a value that is absent.</param>
    public WireObject(WireValue whole)
    {
        (JsonElement element, string path) = whole;
        (Path, _isReplayed) = (path, whole.IsReplayed);
        if (element.ValueKind != JsonValueKind.Object)
        {
            return;
        }

        foreach (JsonProperty property in element.EnumerateObject())
        {
            string name = WireValue.ReadUnicode(() => property.Name, path);
            var value = whole with { Element = property.Value, Path = PathOf(ApiException.Shorten(name, 80)) };
            if (!_fields.TryAdd(CamelCase(name), value) && !_isReplayed)
            {
                throw value.Invalid("This field is given twice. Keep one.");
            }
        }
    }

    public string Path { get; }

    /// <summary>A field, which may be absent. Its name is given as the API's own documents spell it.</summary>
    public WireValue this[string name]
    {
        get
        {
            _asked.Add(name);
            return _fields.TryGetValue(CamelCase(name), out WireValue value)
                ? value
                : new WireValue(default, PathOf(name));
        }
    }

    public static string CamelCase(string name) =>
        !name.Contains('_', StringComparison.Ordinal)
            ? name
            : string.Concat(
                name.Split('_')
                    .Select(
                        (word, index) =>
                            index == 0 || word.Length == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..]
                    )
            );

    /// <summary>Takes fields that describe the request, and ask for nothing.</summary>
    public void Accept(params ReadOnlySpan<string> names) => _asked.AddRange(names);

    /// <summary>Refuses the request if it sets any of the fields that need a feature.</summary>
    public void Refuse(string feature, params ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            if (this[name] is { IsSet: true } value)
            {
                throw value.Unsupported(feature);
            }
        }
    }

    public void RejectUnknown()
    {
        if (_fields.Count == 0 || _isReplayed)
        {
            return;
        }

        HashSet<string> known = [.. _asked.Select(CamelCase)];
        foreach ((string name, WireValue value) in _fields)
        {
            if (!known.Contains(name) && value.IsPresent)
            {
                string suggestion = Spelling.Suggest(name, _asked);
                throw value.Invalid(
                    "Unknown "
                        + $"field.{(suggestion.Length > 0 ? suggestion : " Remove it, or move it to the object that it belongs in.")}"
                );
            }
        }
    }

    private string PathOf(string name) => Path.Length == 0 ? name : $"{Path}.{name}";
}
