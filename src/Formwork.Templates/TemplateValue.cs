using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Formwork.Templates.Values;

namespace Formwork.Templates;

/// <summary>Data for a template. It never changes, so any number of renderings may share it.</summary>
public readonly struct TemplateValue
{
    private readonly Value? _value;

    private TemplateValue(Value value) => _value = value;

    /// <summary>Python's <c>None</c>, which is also the default.</summary>
    public static TemplateValue None => default;

    internal Value Value => _value ?? Value.None;

    /// <summary>True or false.</summary>
    public static TemplateValue Flag(bool value) => new(value);

    /// <summary>A text from the conversation, which is not trusted wherever it ends up.</summary>
    public static TemplateValue Text(string text) => new(Values.Text.Untrusted(text));

    /// <summary>A text that counts as the template's own, such as a role or <c>bos_token</c>.</summary>
    public static TemplateValue Trusted(string text) => new(text);

    /// <summary>A list.</summary>
    public static TemplateValue List(IEnumerable<TemplateValue> items) =>
        new(new Sequence(items.Select(item => item.Value)) { IsGiven = true });

    /// <summary>A dictionary that keeps its order. Its keys are trusted.</summary>
    public static TemplateValue Map(IEnumerable<KeyValuePair<string, TemplateValue>> members) =>
        new(new Map(members.Select(member => ((Value)member.Key, member.Value.Value))) { IsGiven = true });

    /// <summary>JSON as Python reads it. Neither its strings nor its keys are trusted.</summary>
    /// <exception cref="InvalidOperationException">A string in it is not valid Unicode.</exception>
    public static TemplateValue Json(JsonElement value) => new(Read(value));

    private static Value Read(JsonElement value)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return value.ValueKind switch
        {
            JsonValueKind.Object => new Map(
                value.EnumerateObject().Select(member => (Text(member.Name).Value, Read(member.Value)))
            )
            {
                IsGiven = true,
            },
            JsonValueKind.Array => new Sequence(value.EnumerateArray().Select(Read)) { IsGiven = true },
            JsonValueKind.String => Text(value.GetString()!).Value,
            JsonValueKind.Number => ReadNumber(value.GetRawText()),
            JsonValueKind.True or JsonValueKind.False => value.GetBoolean(),
            _ => Value.None,
        };
    }

    private static Value ReadNumber(string text) =>
        text.AsSpan().ContainsAny(".eE") || text.Length > Limits.IntegerDigits
            ? new Real(double.Parse(text, CultureInfo.InvariantCulture))
            : new Integer(BigInteger.Parse(text, CultureInfo.InvariantCulture));
}
