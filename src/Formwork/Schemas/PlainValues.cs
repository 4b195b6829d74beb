using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Formwork.Formats;

namespace Formwork.Library.Schemas;

/// <summary>
/// Holds numbers, enums and the types that are written as strings to what .NET reads. The exporter's own schemas allow
/// more.
/// </summary>
internal static partial class PlainValues
{
    private const string Base64Digit = "[A-Za-z0-9+/]";

    /// <summary>System.Uri refuses much that RFC 3986 allows, such as a long host name or a large port.</summary>
    public const string WebAddress = @"^https?://(\w[\w-]{0,47}\.){0,4}\w[\w-]{0,47}(:[0-5]?\d{1,4})?([/?#][!-~]*)?$";

    public const string Base64 =
        $"^({Base64Digit}{{4}})*({Base64Digit}[AQgw]==|{Base64Digit}{{2}}[AEIMQUYcgkosw048]=)?$";

    /// <summary>A format says it in fewer tokens than two bounds, where there is one.</summary>
    private static readonly Dictionary<
        Type,
        (string Type, string? Format, IFormattable Least, IFormattable Most)
    > Numbers = new()
    {
        [typeof(sbyte)] = ("integer", null, sbyte.MinValue, sbyte.MaxValue),
        [typeof(byte)] = ("integer", null, 0, byte.MaxValue),
        [typeof(short)] = ("integer", null, short.MinValue, short.MaxValue),
        [typeof(ushort)] = ("integer", null, 0, ushort.MaxValue),
        [typeof(int)] = ("integer", "int32", int.MinValue, int.MaxValue),
        [typeof(uint)] = ("integer", null, 0, uint.MaxValue),
        [typeof(long)] = ("integer", "int64", long.MinValue, long.MaxValue),
        [typeof(ulong)] = ("integer", null, 0, ulong.MaxValue),
        [typeof(Int128)] = ("integer", null, Int128.MinValue, Int128.MaxValue),
        [typeof(UInt128)] = ("integer", null, 0, UInt128.MaxValue),
        [typeof(Half)] = ("number", null, -65504, 65504),
        [typeof(float)] = ("number", "float", float.MinValue, float.MaxValue),
        [typeof(double)] = ("number", "double", double.MinValue, double.MaxValue),
        [typeof(decimal)] = ("number", null, decimal.MinValue, decimal.MaxValue),
    };

    /// <summary>Where a format or a hint says what is wanted, the model is not shown the pattern.</summary>
    private static readonly Dictionary<Type, Text> Strings = new()
    {
        [typeof(Guid)] = new("uuid", null),
        [typeof(DateOnly)] = new("date", null),
        [typeof(DateTime)] = new(null, ValuePatterns.DateTime, "yyyy-mm-ddThh:mm:ss, with a zone if one is known"),
        [typeof(DateTimeOffset)] = new("date-time", ValuePatterns.DateTimeOffset),
        [typeof(TimeOnly)] = new(null, $"^{ValuePatterns.Clock}$", "hh:mm:ss"),
        [typeof(TimeSpan)] = new(null, $@"^-?(\d{{1,7}}\.)?{ValuePatterns.Clock}$", "hh:mm:ss, or days.hh:mm:ss"),
        [typeof(char)] = new(null, @"^[\u0000-\uFFFF]$"),
        [typeof(Version)] = new(null, @"^\d{1,9}(\.\d{1,9}){1,3}$"),
        [typeof(Uri)] = new(null, WebAddress),
        [typeof(byte[])] = new(null, Base64),
        [typeof(Memory<byte>)] = new(null, Base64),
        [typeof(ReadOnlyMemory<byte>)] = new(null, Base64),
    };

    public static void Narrow(JsonObject schema, Type type)
    {
        if (type.IsEnum)
        {
            NarrowEnum(schema, new EnumMembers(type));
        }
        else if (Numbers.TryGetValue(type, out var number))
        {
            // A member's own [JsonNumberHandling] adds a form as a string.
            schema.Remove("pattern");
            schema.Remove("anyOf");
            schema.SetType(number.Type);
            if (number.Format is null)
            {
                (schema["minimum"], schema["maximum"]) = (Number(number.Least), Number(number.Most));
            }
            else
            {
                schema["format"] = number.Format;
            }
        }
        else if (Strings.TryGetValue(type, out var text))
        {
            text.Apply(schema);
        }
    }

    /// <summary>The schema of a dictionary's keys, or null for a type that has none.</summary>
    public static JsonObject? KeysOf(Type type)
    {
        if (type.IsEnum)
        {
            return new() { ["enum"] = new EnumMembers(type).Labels() };
        }

        if (Numbers.TryGetValue(type, out var number) && number.Type == "integer")
        {
            string pattern = ValuePatterns.Integers(
                Number(number.Least).ToJsonString(),
                Number(number.Most).ToJsonString()
            );
            return new Text(null, pattern, "A whole number").Apply([]);
        }

        // A key's format is taken as its RFC has it, which knows a year 0.
        return type == typeof(DateOnly) ? new Text("date", @"^(?!0000)[\d-]+$").Apply([])
            : type == typeof(bool) ? new() { ["enum"] = new JsonArray("true", "false", "True", "False") }
            : Strings.GetValueOrDefault(type)?.Apply([]);
    }

    public static JsonNode Number(IFormattable value) =>
        JsonNode.Parse(value.ToString(null, CultureInfo.InvariantCulture))!;

    private static void NarrowEnum(JsonObject schema, EnumMembers members)
    {
        bool isNumber = schema.HasType("integer");
        schema.Describe(members.Describe(byNumber: isNumber));
        if (isNumber && members.AreFlags)
        {
            Narrow(schema, Enum.GetUnderlyingType(members.Type));
        }
        else if (isNumber)
        {
            JsonArray numbers = members.Numbers();
            if (schema.HasType("null"))
            {
                numbers.Add(null);
            }

            schema["enum"] = numbers;
        }
        else if (members.AreFlags)
        {
            string any = string.Join(
                '|',
                members.Labels().GetValues<string>().Select(label => PatternSyntax().Replace(label, @"\$0"))
            );
            schema["pattern"] = $"^({any})(, ({any}))*$";
        }
    }

    [GeneratedRegex(@"[\\^$.*+?()\[\]{}|]")]
    private static partial Regex PatternSyntax();

    /// <summary>What a type that is written as a string allows.</summary>
    private sealed record Text(string? Format, string? Pattern, string? Hint = null)
    {
        public JsonObject Apply(JsonObject schema)
        {
            schema.Remove("format");
            schema.Describe(Hint);
            if (Format is not null)
            {
                schema["format"] = Format;
            }

            if (Pattern is not null)
            {
                schema["pattern"] = Pattern;
            }

            if (Pattern is not null && (Format ?? Hint) is not null)
            {
                schema[SchemaText.PatternShownKeyword] = false;
            }

            return schema;
        }
    }
}
