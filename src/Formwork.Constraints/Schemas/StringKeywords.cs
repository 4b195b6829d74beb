using Formwork.Constraints.Json;
using Formwork.Constraints.Shapes;
using Formwork.Constraints.StringFormats;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Schemas;

/// <summary>Reads lengths, <c>pattern</c> and string formats.</summary>
internal static class StringKeywords
{
    /// <summary>Beside a pattern, this with the value <c>dotnet</c> has it read as .NET does.</summary>
    private const string DialectKeyword = "x-dialect";

    /// <summary>Texts without the invisible characters that are spaces to some dialects and not to others.</summary>
    private static readonly Automaton Undisputed = PatternCache.Get(@"^[^\x1C-\x1F\x85\u180E\uFEFF]*$").Automaton;

    /// <summary>The strings that a schema allows, or null for all.</summary>
    public static Shape? Read(SchemaNode node, string? format)
    {
        SchemaObject schema = node.Schema;
        TextRule? formatted = format is null ? null : Formats.Find(format, node.Algebra.Options.CommonFormats);
        if (formatted is null && !schema.HasAny(Keyword.MinLength, Keyword.Pattern))
        {
            return null;
        }

        TextRule rule = new TextRule(
            Automaton.Free,
            schema.ReadCount(Keyword.MinLength, 0),
            schema.ReadCount(Keyword.MaxLength, Automaton.Countless)
        ).Intersect(formatted ?? TextRule.Free);
        bool isNarrow = node.Algebra.Options.Narrow;
        Automaton? usual = isNarrow && formatted is not null ? Formats.Usual(format!) : null;
        Automaton[] cautions = [];
        if (schema[Keyword.Pattern] is { } pattern)
        {
            string text = SchemaObject.ReadText(pattern);
            bool isDotNet = schema.Json[DialectKeyword] is { IsString: true, Text: "dotnet" };
            rule = ReadPattern(pattern, text, node.Algebra, rule.Intersect, isDotNet);
            if (
                isNarrow
                && !isDotNet
                && rule.Automaton != Automaton.Free
                && text.Contains(@"\s", StringComparison.OrdinalIgnoreCase)
            )
            {
                cautions = [Undisputed];
            }
        }

        return new StringShape(rule)
        {
            Preferences = usual is null ? cautions : [usual, .. cautions],
            Cautions = cautions,
        };
    }

    /// <summary>Compiles a pattern and does something with it, naming its place if either fails.</summary>
    public static TextRule ReadPattern(
        JsonItem place,
        string pattern,
        Algebra algebra,
        Func<TextRule, TextRule> use,
        bool isDotNet = false
    )
    {
        try
        {
            TextRule own = PatternCache.Get(pattern, isDotNet);
            algebra.Charge(own.Automaton);
            TextRule rule = use(own);
            algebra.Charge(rule.Automaton);
            return rule;
        }
        catch (UnenforceableException exception)
        {
            // Even a failure has cost something, which lenient mode must count.
            algebra.Record(exception.Steps);
            throw place.Fault(exception.Message);
        }
    }
}
