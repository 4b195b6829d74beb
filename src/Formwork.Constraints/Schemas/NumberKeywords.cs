using System.Numerics;
using System.Text.Json;
using Formwork.Constraints.Json;
using Formwork.Constraints.Numbers;
using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Schemas;

/// <summary>Reads bounds, <c>multipleOf</c>, and the formats that name a type of number.</summary>
internal static class NumberKeywords
{
    private static readonly Dictionary<string, NumberRange> Ranges = new()
    {
        ["int32"] = Between(int.MinValue, int.MaxValue),
        ["int64"] = Between(long.MinValue, long.MaxValue),
        ["float"] = Symmetric(new(34028235, 31)),
        ["double"] = Symmetric(new(17976931348623157, 292)),
    };

    /// <summary>The names that OpenAPI's registry of formats adds, and that .NET writes.</summary>
    private static readonly Dictionary<string, NumberRange> CommonRanges = new()
    {
        ["int8"] = Between(sbyte.MinValue, sbyte.MaxValue),
        ["int16"] = Between(short.MinValue, short.MaxValue),
        ["uint8"] = Between(0, byte.MaxValue),
        ["uint16"] = Between(0, ushort.MaxValue),
        ["uint32"] = Between(0, uint.MaxValue),
        ["uint64"] = Between(0, ulong.MaxValue),
        ["decimal"] = NumberRange.All,
    };

    public static IEnumerable<string> FormatNames => Ranges.Keys;

    public static NumberRange? RangeOf(string format, bool common) =>
        Ranges.GetValueOrDefault(format) ?? (common ? CommonRanges.GetValueOrDefault(format) : null);

    /// <summary>The numbers that a schema allows, or null for all.</summary>
    public static Shape? Read(SchemaObject schema, bool isInteger, string? format, GrammarOptions options)
    {
        NumberRange range = isInteger ? NumberRange.Integers : NumberRange.All;
        bool isDigitsOnly = isInteger && (options.Narrow || schema.Dialect == SchemaDialect.Draft4);
        if (format is not null && RangeOf(format, options.CommonFormats) is { } typed)
        {
            range = range.Intersect(typed);
            isDigitsOnly |= options.Narrow && typed.Step is not null;
        }

        if (schema.HasAny(Keyword.Minimum, Keyword.MultipleOf))
        {
            range = range.Intersect(
                new(
                    Inclusive(schema[Keyword.Minimum], schema[Keyword.ExclusiveMinimum]),
                    Inclusive(schema[Keyword.Maximum], schema[Keyword.ExclusiveMaximum]),
                    ReadStep(schema),
                    []
                )
            );
        }

        if (schema.HasAny(Keyword.ExclusiveMinimum, Keyword.ExclusiveMaximum))
        {
            range = range.Intersect(
                new(Exclusive(schema[Keyword.ExclusiveMinimum]), Exclusive(schema[Keyword.ExclusiveMaximum]), null, [])
            );
        }

        return ReferenceEquals(range, NumberRange.All) ? null : new NumberShape(range) { IsDigitsOnly = isDigitsOnly };
    }

    private static NumberRange Between(BigInteger least, BigInteger greatest) =>
        NumberRange.Integers with
        {
            Lower = new(new(least)),
            Upper = new(new(greatest)),
        };

    private static NumberRange Symmetric(ExactNumber greatest) =>
        NumberRange.All with
        {
            Lower = new(-greatest),
            Upper = new(greatest),
        };

    // Draft 4 makes a bound exclusive with a flag beside it.
    private static Bound? Inclusive(JsonItem? bound, JsonItem? flag) =>
        bound is null ? null : new(SchemaObject.ReadNumber(bound), flag?.Kind == JsonValueKind.True);

    private static Bound? Exclusive(JsonItem? bound) =>
        bound is null || bound.IsBoolean ? null : new(SchemaObject.ReadNumber(bound), IsExclusive: true);

    private static ExactNumber? ReadStep(SchemaObject schema) =>
        schema[Keyword.MultipleOf] is not { } item ? null
        : SchemaObject.ReadNumber(item) is { Sign: > 0 } step ? step
        : throw item.Fault("this must be above zero. Write a number such as 5 or 0.01.");
}
