using System.Collections.Frozen;
using Formwork.Constraints.Json;
using Formwork.Constraints.StringFormats;

namespace Formwork.Constraints.Schemas;

/// <summary>Reads <c>format</c>, which may speak of a string or of a number.</summary>
internal static class FormatKeyword
{
    /// <summary>Zod writes these beside a pattern that says all that they mean.</summary>
    private static readonly FrozenSet<string> PatternLabels =
    [
        .. "cuid cuid2 xid ksuid nanoid emoji mac lowercase uppercase starts_with ends_with includes".Split(' '),
        .. from hash in "md5 sha1 sha256 sha384 sha512".Split(' ')
        from encoding in "hex base64 base64url".Split(' ')
        select $"{hash}_{encoding}",
    ];

    /// <summary>The name of the format to enforce, if there is one.</summary>
    public static string? Read(SchemaNode node)
    {
        SchemaObject schema = node.Schema;
        JsonItem item = schema[Keyword.Format]!;
        string name = SchemaObject.ReadText(item);
        name = name == "datetime" && schema.IsTolerant ? "date-time" : name;
        bool common = node.Algebra.Options.CommonFormats;

        // In Gemini's dialect, "enum" only says that an enum follows.
        if (!node.Algebra.Options.AssertFormats || name is "enum" or "")
        {
            return null;
        }

        if (Formats.Has(name, common) || NumberKeywords.RangeOf(name, common) is not null)
        {
            return name;
        }

        if (!((schema.Has(Keyword.Pattern) || schema.Has(Keyword.AllOf)) && PatternLabels.Contains(name)))
        {
            node.Reader.Warnings.Add(item, format =>
                $"the format '{format.Text}' is unknown, and is ignored."
                + Spelling.Suggest(format.Text, [.. Formats.Names(common), .. NumberKeywords.FormatNames])
            );
        }

        return null;
    }
}
