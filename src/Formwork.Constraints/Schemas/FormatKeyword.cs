using Formwork.Constraints.Json;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Schemas;

/// <summary>Reads <c>format</c>, which may speak of a string or of a number.</summary>
internal static class FormatKeyword
{
    private static readonly HashSet<string> Known = [.. Formats.Names, .. NumberKeywords.FormatNames];

    /// <summary>The name of the format to enforce, if there is one.</summary>
    public static string? Read(SchemaNode node)
    {
        JsonItem item = node.Schema[Keyword.Format]!;
        string name = SchemaObject.ReadText(item);
        name = name == "datetime" && node.Schema.IsTolerant ? "date-time" : name;

        // In Gemini's dialect, "enum" only says that an enum follows.
        if (!node.Algebra.Options.AssertFormats || name is "enum" or "")
        {
            return null;
        }

        if (!Known.Contains(name))
        {
            node.Reader.Warnings.Add(item, format =>
                $"the format '{format.Text}' is unknown, and is ignored.{Spelling.Suggest(format.Text, Known)}"
            );
            return null;
        }

        return name;
    }
}
