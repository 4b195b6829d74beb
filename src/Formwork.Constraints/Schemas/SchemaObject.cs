using System.Buffers.Text;
using System.Text.Json;
using Formwork.Constraints.Json;
using Formwork.Constraints.Numbers;

namespace Formwork.Constraints.Schemas;

/// <summary>The keywords of one schema object that count in its dialect, and readers for their plain values.</summary>
internal sealed class SchemaObject
{
    /// <summary>Up to this many texts are searched sooner than they are hashed.</summary>
    public const int ShortList = 12;

    /// <summary>The keyword of each member.</summary>
    private readonly Keyword[] _keywords;
    private readonly ulong _present;

    public SchemaObject(JsonItem item, SchemaResource resource, SchemaReader reader)
    {
        Json = item;
        Resource = resource;
        Dialect =
            resource.Dialect == SchemaDialect.Automatic && LooksLikeGemini(item)
                ? SchemaDialect.Gemini
                : resource.Dialect;
        _keywords = new Keyword[item.Children.Length];
        foreach (JsonItem member in item.Children)
        {
            Keyword keyword = reader.IsSkipped(member) ? Keyword.Annotation : Classify(member, reader.Warnings);
            _keywords[member.Index] = keyword;
            _present |= keyword == Keyword.Annotation ? 0 : Bit(keyword);
        }

        if (Dialect is >= SchemaDialect.Draft4 and <= SchemaDialect.Draft7 && Has(Keyword.Ref) && !HasOnly(Keyword.Ref))
        {
            reader.Warnings.Add(this[Keyword.Ref]!, _ =>
                "the keywords beside this $ref are ignored, as the draft in $schema says. "
                + "Put the $ref in an allOf, or name a later draft."
            );
            _present = Bit(Keyword.Ref);
        }
    }

    public JsonItem Json { get; }

    public SchemaResource Resource { get; }

    public SchemaDialect Dialect { get; }

    public bool IsEmpty => _present == 0;

    /// <summary>Whether no draft is named, so that the habits of Google's clients are understood.</summary>
    public bool IsTolerant => Dialect <= SchemaDialect.Gemini;

    public JsonItem? this[Keyword keyword]
    {
        get
        {
            for (int i = Has(keyword) ? _keywords.Length - 1 : -1; i >= 0; i--)
            {
                if (_keywords[i] == keyword)
                {
                    return Json.Children[i];
                }
            }

            return null;
        }
    }

    public static ExactNumber ReadNumber(JsonItem item) =>
        (item.Kind is JsonValueKind.Number or JsonValueKind.String ? ExactNumber.Parse(item.Text) : null)
        ?? throw item.Fault(
            $"this must be a number, of at most {Limits.NumberDigits:N0} digits and an exponent no larger. "
                + "Write one such as 10 or 0.5."
        );

    public static string ReadText(JsonItem item) =>
        item.IsString ? item.Text : throw item.Fault("this must be a string. Put it in quotes.");

    public static JsonItem[] ReadList(JsonItem item) =>
        item.IsArray ? item.Children : throw item.Fault("this must be a list. Put its values in square brackets.");

    public static JsonItem[] ReadMembers(JsonItem? item) =>
        item is null ? []
        : item.IsObject
            ? Array.Exists(item.Children, member => member.IsShadowed)
                    ? Array.FindAll(item.Children, member => !member.IsShadowed)
                : item.Children
        : throw item.Fault("this must be an object. Write it like {\"name\": {\"type\": \"string\"}}.");

    public static string[] ReadNames(JsonItem? item) =>
        item is null ? []
        : item.IsArray ? Array.ConvertAll(item.Children, ReadText)
        : throw item.Fault("this must be a list of property names. Write it beside properties, like [\"name\"].");

    /// <summary>Texts without their repeats. A short list that has none, as most are, needs no hashing.</summary>
    public static string[] Distinct(string[] texts)
    {
        for (int i = 1; i < texts.Length; i++)
        {
            if (texts.Length > ShortList || texts.AsSpan(0, i).Contains(texts[i]))
            {
                return [.. texts.Distinct()];
            }
        }

        return texts;
    }

    public bool Has(Keyword keyword) => (_present & Bit(keyword)) != 0;

    public bool HasOnly(Keyword keyword) => _present == Bit(keyword);

    public bool HasAny(Keyword first, Keyword last) => (_present & ((Bit(last) << 1) - Bit(first))) != 0;

    public bool ReadFlag(Keyword keyword) =>
        this[keyword] is { } item
        && (
            item.IsBoolean
                ? item.Kind == JsonValueKind.True
                : throw item.Fault("this must be true or false. Write one of them without quotes.")
        );

    /// <summary>
    /// A count. Google's clients send these as strings. One that no document could reach is cut to the largest that can
    /// be kept.
    /// </summary>
    public int ReadCount(Keyword keyword, int absent)
    {
        if (this[keyword] is not { } item)
        {
            return absent;
        }

        if (
            Utf8Parser.TryParse(item.Bytes, out int small, out int length)
            && length == item.Bytes.Length
            && small is >= 0 and < int.MaxValue - 1
        )
        {
            return small;
        }

        ExactNumber count = ReadNumber(item);
        return count.Sign < 0 || !count.IsInteger
                ? throw item.Fault("this must be a whole number, zero or more. Write one such as 3.")
            : count < new ExactNumber(int.MaxValue - 1) ? (int)count.Quotient(ExactNumber.One)
            : absent == int.MaxValue ? int.MaxValue
            : throw item.Fault($"no answer could be this long. Ask for less than {int.MaxValue - 1:N0}.");
    }

    private static ulong Bit(Keyword keyword) => 1UL << (int)keyword;

    private static bool LooksLikeGemini(JsonItem item)
    {
        foreach (JsonItem member in item.Children)
        {
            if (
                member.IsString
                && member.Name switch
                {
                    "type" => member.Bytes is [_, >= (byte)'A' and <= (byte)'Z', ..],
                    "format" => member.Bytes.SequenceEqual("enum"u8),
                    "ref" => member.Bytes.StartsWith("#/defs/"u8),
                    _ => false,
                }
            )
            {
                return true;
            }
        }

        return false;
    }

    private Keyword Classify(JsonItem member, WarningLog warnings)
    {
        if (
            !Keywords.TryFind(member.Name!, out KeywordName name)
            || (name.Since == SchemaDialect.Gemini && Dialect != SchemaDialect.Gemini)
        )
        {
            if (!member.Name!.StartsWith("x-", StringComparison.Ordinal))
            {
                warnings.Add(member, item =>
                    $"'{item.Name}' is no keyword, and is ignored.{Spelling.Suggest(item.Name!, Keywords.Standard)}"
                );
            }

            return Keyword.Annotation;
        }

        if (!IsTolerant && (name.Since > Dialect || name.Since == SchemaDialect.Automatic))
        {
            warnings.Add(member, item =>
                $"'{item.Name}' is no keyword of the draft in $schema, and is ignored. "
                + "Remove $schema to have it enforced."
            );
            return Keyword.Annotation;
        }

        // Serialisers write an unset field as null.
        bool isUnset = IsTolerant && member.Kind == JsonValueKind.Null && name.Keyword != Keyword.Const;
        return isUnset || (!Resource.Validates && Keywords.IsValidation(name.Keyword))
            ? Keyword.Annotation
            : name.Keyword;
    }
}
