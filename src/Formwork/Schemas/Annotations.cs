using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Formwork.Library.Opening;

namespace Formwork.Library.Schemas;

/// <summary>Turns a member's DataAnnotations, and <see cref="QuoteAttribute"/>, into keywords.</summary>
internal sealed class Annotations(JsonObject schema, JsonTypeInfo type, string place)
{
    /// <exception cref="FormworkException">An attribute does not suit the member's type.</exception>
    public static void Apply(JsonObject schema, object[] attributes, JsonTypeInfo type, string place) =>
        Array.ForEach(attributes, new Annotations(schema, type, place).Apply);

    /// <summary>
    /// The mark speaks of the pattern beside it, so each pattern in one dialect has an object of its own.
    /// </summary>
    private static void RequireDotNetPattern(JsonObject target, string pattern)
    {
        if (target.ContainsKey("pattern"))
        {
            JsonArray conjuncts = (target["allOf"] ??= new JsonArray()).AsArray();
            conjuncts.Add((JsonNode)(target = []));
        }

        (target["pattern"], target["x-dialect"]) = (pattern, "dotnet");
    }

    private void Apply(object attribute)
    {
        switch (attribute)
        {
            case RangeAttribute range:
                Bound(range.MinimumIsExclusive ? "exclusiveMinimum" : "minimum", range.Minimum, range);
                Bound(range.MaximumIsExclusive ? "exclusiveMaximum" : "maximum", range.Maximum, range);
                break;
            case LengthAttribute length:
                Length(length.MinimumLength, length.MaximumLength, length);
                break;
            case StringLengthAttribute length:
                Length(length.MinimumLength, length.MaximumLength, length);
                break;
            case MinLengthAttribute length:
                Length(length.Length, most: -1, length);
                break;
            case MaxLengthAttribute length:
                Length(least: 0, length.Length, length);
                break;
            case RegularExpressionAttribute expression:
                // The attribute wants the whole string to match.
                RequireDotNetPattern(Text(schema, expression), $"^(?:{expression.Pattern})$");
                break;
            case EmailAddressAttribute:
                Text(schema, attribute).Require("format", "email");
                break;
            case UrlAttribute:
                Text(schema, attribute).Require("pattern", PlainValues.WebAddress);
                break;
            case Base64StringAttribute:
                Text(schema, attribute).Require("pattern", PlainValues.Base64);
                break;
            case AllowedValuesAttribute allowed:
                schema.Require("enum", Values(allowed.Values, allowed));
                break;
            case DeniedValuesAttribute denied:
                schema.Require("not", new JsonObject { ["enum"] = Values(denied.Values, denied) });
                break;
            case RequiredAttribute required:
                schema.ForbidNull();
                if (type.Type == typeof(string) && !required.AllowEmptyStrings)
                {
                    schema.Require("pattern", @"\S");
                }

                break;
            case QuoteAttribute:
                Text(schema["items"] as JsonObject ?? schema, attribute)["x-quote"] = true;
                break;
        }
    }

    private void Bound(string keyword, object? limit, RangeAttribute range)
    {
        if (!schema.HasType("integer") && !schema.HasType("number"))
        {
            throw Unsuited(range, "numbers");
        }

        // Infinity and double.MaxValue are the usual ways to say that there is no bound.
        if (limit is double open && Math.Abs(open) >= double.MaxValue)
        {
            return;
        }

        CultureInfo culture = range.ParseLimitsInInvariantCulture
            ? CultureInfo.InvariantCulture
            : CultureInfo.CurrentCulture;
        IFormattable number =
            limit as IFormattable
            ?? (
                decimal.TryParse(limit as string, NumberStyles.Float, culture, out decimal parsed)
                    ? parsed
                    : throw Faults.Invalid(
                        $"[Range] on {place} has the limit '{limit}', which is no number in this culture. "
                            + "Correct it, or set ParseLimitsInInvariantCulture."
                    )
            );

        // The type's own bound gives way to a closer one, so that the model is not shown both.
        JsonNode bound = PlainValues.Number(number);
        if (
            schema[keyword] is not { } own
            || (
                keyword == "minimum"
                    ? bound.GetValue<double>() > own.GetValue<double>()
                    : bound.GetValue<double>() < own.GetValue<double>()
            )
        )
        {
            schema[keyword] = bound;
        }
    }

    private void Length(int least, int most, object attribute)
    {
        string unit = type.Kind switch
        {
            JsonTypeInfoKind.Enumerable => "Items",
            JsonTypeInfoKind.Dictionary => "Properties",
            _ => type.Type == typeof(string) ? "Length" : throw Unsuited(attribute, "strings, lists and dictionaries"),
        };
        if (least > 0)
        {
            schema.Require("min" + unit, least);
        }

        if (most is >= 0 and < int.MaxValue)
        {
            schema.Require("max" + unit, most);
        }
    }

    private JsonArray Values(object?[] values, object attribute) =>
        [
            .. values.Select(value =>
                value is null ? null
                : type.Type.IsInstanceOfType(value) ? JsonSerializer.SerializeToNode(value, type)
                : throw Unsuited(attribute, "members of the same type as its values")
            ),
        ];

    private JsonObject Text(JsonObject target, object attribute) =>
        target.HasType("string") ? target : throw Unsuited(attribute, "strings");

    private FormworkException Unsuited(object attribute, string suited) =>
        Faults.Invalid(
            $"[{attribute.GetType().Name[..^nameof(Attribute).Length]}] on {place} cannot be enforced: "
                + $"it applies only to {suited}. Remove it, or change the member's type."
        );
}
