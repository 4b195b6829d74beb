using Formwork.Constraints.Json;
using Formwork.Constraints.Shapes;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Schemas;

/// <summary>Reads lengths, <c>pattern</c> and string formats.</summary>
internal static class StringKeywords
{
    /// <summary>The strings that a schema allows, or null for all.</summary>
    public static Shape? Read(SchemaNode node, string? format)
    {
        SchemaObject schema = node.Schema;
        TextRule? formatted = format is null ? null : Formats.Find(format);
        if (formatted is null && !schema.HasAny(Keyword.MinLength, Keyword.Pattern))
        {
            return null;
        }

        TextRule rule = new TextRule(
            Automaton.Free,
            schema.ReadCount(Keyword.MinLength, 0),
            schema.ReadCount(Keyword.MaxLength, Automaton.Countless)
        ).Intersect(formatted ?? TextRule.Free);
        if (schema[Keyword.Pattern] is { } pattern)
        {
            rule = ReadPattern(pattern, SchemaObject.ReadText(pattern), node.Algebra, rule.Intersect);
        }

        return new StringShape(rule) { FormatNames = formatted is null ? [] : [format!] };
    }

    /// <summary>Compiles a pattern and does something with it, naming its place if either fails.</summary>
    public static TextRule ReadPattern(JsonItem place, string pattern, Algebra algebra, Func<TextRule, TextRule> use)
    {
        try
        {
            TextRule own = PatternCache.Get(pattern);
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
