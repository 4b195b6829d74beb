using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Formwork.Library.Schemas;

/// <summary>
/// Holds numbers, enums and the types that are written as strings to what .NET reads. The exporter's own schemas allow
/// more.
/// </summary>
internal static partial class PlainValues
{
    private const string Clock = @"([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,7})?";
    private const string Base64Digit = "[A-Za-z0-9+/]";

    /// <summary>System.Uri refuses much that RFC 3986 allows, such as a long host name or a large port.</summary>
    public const string WebAddress = @"^https?://(\w[\w-]{0,47}\.){0,4}\w[\w-]{0,47}(:\d{1,4})?([/?#][!-~]*)?$";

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
        [typeof(decimal)] = ("number", null, -7e28, 7e28),
    };

    /// <summary>In generation, the date formats already keep to the years and offsets that .NET has.</summary>
    private static readonly Dictionary<Type, (string Keyword, string Value, string? Hint)> Strings = new()
    {
        [typeof(Guid)] = ("format", "uuid", null),
        [typeof(DateOnly)] = ("format", "date", null),
        [typeof(DateTime)] = ("format", "date-time", null),
        [typeof(DateTimeOffset)] = ("format", "date-time", null),
        [typeof(TimeOnly)] = ("pattern", $"^{Clock}$", "hh:mm:ss"),
        [typeof(TimeSpan)] = ("pattern", $@"^-?(\d{{1,6}}\.)?{Clock}$", "hh:mm:ss, or days.hh:mm:ss"),
        [typeof(char)] = ("pattern", @"^[\u0000-\uFFFF]$", null),
        [typeof(Version)] = ("pattern", @"^\d{1,9}(\.\d{1,9}){1,3}$", null),
        [typeof(Uri)] = ("pattern", WebAddress, null),
        [typeof(byte[])] = ("pattern", Base64, null),
        [typeof(Memory<byte>)] = ("pattern", Base64, null),
        [typeof(ReadOnlyMemory<byte>)] = ("pattern", Base64, null),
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
            schema.Remove("format");
            schema[text.Keyword] = text.Value;
            schema.Describe(text.Hint);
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
            // As many digits as always fit.
            int digits = Number(number.Most).ToJsonString().Length - 1;
            return new() { ["pattern"] = $@"^(0|{(number.Least is 0 ? "" : "-?")}[1-9]\d{{0,{digits - 1}}})$" };
        }

        return Strings.TryGetValue(type, out var text) ? new() { [text.Keyword] = text.Value } : null;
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
}
