using System.Buffers.Text;
using System.Globalization;
using System.Text.Json;

namespace Formwork.Server.Wire;

/// <summary>
/// A value of a request, and its path. It is read as protobuf's JSON is: null is absent, and a number may be a string.
/// </summary>
internal readonly record struct WireValue(JsonElement Element, string Path)
{
    /// <summary>
    /// Whether it is, or lies within, something that a client was given and sends back. Clients add fields of their own
    /// to that, so unknown ones are passed over.
    /// </summary>
    public bool IsReplayed { get; init; }

    public JsonValueKind Kind => Element.ValueKind;

    public bool IsPresent => Kind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    /// <summary>Whether it asks for anything. An empty object does, as in <c>"googleSearch": {}</c>.</summary>
    public bool IsSet =>
        Kind switch
        {
            JsonValueKind.Array => Element.GetArrayLength() > 0,
            JsonValueKind.String => !Element.ValueEquals(""u8),
            _ => IsPresent && Kind != JsonValueKind.False,
        };

    public bool IsEmptyObject => Kind == JsonValueKind.Object && Element.GetPropertyCount() == 0;

    public static string ReadUnicode(Func<string?> read, string path)
    {
        try
        {
            return read()!;
        }
        catch (InvalidOperationException)
        {
            throw ApiException.Invalid(
                "The text has half of a surrogate pair, as when a string is cut inside an emoji. "
                    + "Cut it between characters.",
                path
            );
        }
    }

    public ApiException Invalid(string message) => ApiException.Invalid(message, Path);

    public ApiException Unsupported(string feature) =>
        ApiException.Unsupported($"Formwork does not support {feature}. Send the request without it.", Path);

    public ApiException Missing() => Invalid("This field is required.");

    public WireValue Replayed() => this with { IsReplayed = true };

    public WireObject Object() =>
        !IsPresent || Kind == JsonValueKind.Object ? new WireObject(this) : throw Mismatch("an object");

    /// <summary>The items of a list. One value may stand in place of a list of it.</summary>
    public IEnumerable<WireValue> Items()
    {
        WireValue list = this;
        return Kind == JsonValueKind.Array
                ? Element
                    .EnumerateArray()
                    .Select((item, index) => list with { Element = item, Path = $"{list.Path}[{index}]" })
            : IsPresent ? [this]
            : [];
    }

    public string? Text() =>
        !IsPresent ? null
        : Kind == JsonValueKind.String ? ReadUnicode(Element.GetString, Path)
        : throw Mismatch("a string");

    public string RequiredText() => Text() ?? throw Missing();

    public string[] Texts() => [.. Items().Select(item => item.RequiredText())];

    /// <summary>One of some words, in any letter case. It comes back as it is spelled here.</summary>
    public string? Choice(params string[] words) =>
        Text() is not { Length: > 0 } text
            ? null
            : Array.Find(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase))
                ?? throw Invalid($"{ApiException.Quote(text)} is not one of {string.Join(", ", words)}.");

    public bool? Boolean() =>
        Kind switch
        {
            JsonValueKind.True or JsonValueKind.False => Element.GetBoolean(),
            JsonValueKind.String when bool.TryParse(Text(), out bool value) => value,
            _ => IsPresent ? throw Mismatch("true or false") : null,
        };

    public double? Number() =>
        !IsPresent ? null
        : double.TryParse(Digits(), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
        : throw Mismatch("a number");

    /// <summary>A whole number, which SDKs may write as <c>40.0</c>.</summary>
    public long? Int64() =>
        !IsPresent ? null
        : long.TryParse(Digits(), NumberStyles.Float, CultureInfo.InvariantCulture, out long value) ? value
        : throw Mismatch("a whole number of at most 64 bits");

    public int? Int32() =>
        Int64() switch
        {
            null => null,
            >= int.MinValue and <= int.MaxValue and long value => (int)value,
            _ => throw Mismatch("a whole number of at most 32 bits"),
        };

    /// <summary>Decodes base64 of either alphabet, padded or not: the value itself, or a part of it.</summary>
    public byte[] Base64(string? text = null)
    {
        try
        {
            return Base64Url.DecodeFromChars((text ?? RequiredText()).Replace('+', '-').Replace('/', '_'));
        }
        catch (FormatException)
        {
            throw Invalid("This is not base64. Encode the file's bytes, with no 'data:' before them.");
        }
    }

    /// <summary>A schema's text, untouched: its keys are the user's own, and their order matters.</summary>
    public string? Schema() =>
        Kind switch
        {
            JsonValueKind.Object or JsonValueKind.True or JsonValueKind.False => Element.GetRawText(),
            _ => IsPresent ? throw Mismatch("a schema, as a JSON object") : null,
        };

    /// <summary>The user's own data, as JSON without whitespace.</summary>
    public string? Json()
    {
        JsonElement element = Element;
        return IsPresent ? ReadUnicode(() => Formats.JsonText.Write(element), Path) : null;
    }

    /// <summary>The arguments of a call.</summary>
    public string Arguments() =>
        !IsPresent || Kind == JsonValueKind.Object ? Json() ?? "{}" : throw Mismatch("an object");

    /// <summary>The same, where OpenAI has them as a string.</summary>
    public string ArgumentsText() =>
        Kind != JsonValueKind.String ? Arguments()
        : IsSet ? RequiredText()
        : "{}";

    private string? Digits() =>
        Kind switch
        {
            JsonValueKind.Number => Element.GetRawText(),
            JsonValueKind.String => Text(),
            _ => null,
        };

    private ApiException Mismatch(string wanted) =>
        Invalid(
            $"Give {wanted}, not {Kind switch
            {
                JsonValueKind.Object => "an object",
                JsonValueKind.Array => "a list",
                JsonValueKind.String => $"the string {ApiException.Quote(Text()!)}",
                _ => ApiException.Shorten(Element.GetRawText(), 80),
            }}."
        );
}
