using Formwork.Constraints.Json;
using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Schemas;

/// <summary>Reads the keywords of arrays.</summary>
internal static class ArrayKeywords
{
    public static Shape Read(SchemaNode node)
    {
        SchemaObject schema = node.Schema;

        // Before 2020-12, a list in items is the prefix, and additionalItems is the rest.
        JsonItem? items = schema[Keyword.Items];
        var (prefix, rest) =
            items is { IsArray: true } && !schema.Has(Keyword.PrefixItems)
                ? (items, schema[Keyword.AdditionalItems])
                : (schema[Keyword.PrefixItems], items);
        var terms = new ArrayTerms
        {
            Prefix = prefix is null ? [] : Array.ConvertAll(SchemaObject.ReadList(prefix), node.Child),
            Rest = rest is null ? null : node.Child(rest),
            Min = schema.ReadCount(Keyword.MinItems, 0),
            Max = schema.ReadCount(Keyword.MaxItems, int.MaxValue),
            IsUnique = schema.ReadFlag(Keyword.UniqueItems),
            EvaluatedCount = rest is not null ? int.MaxValue : prefix?.Children.Length ?? 0,
        };

        if (schema[Keyword.Contains] is { } contains)
        {
            var counter = new ItemCounter(
                node.Child(contains),
                Start: 0,
                schema.ReadCount(Keyword.MinContains, 1),
                schema.ReadCount(Keyword.MaxContains, int.MaxValue)
            );
            terms = terms with
            {
                Counters = counter is { Min: 0, Max: int.MaxValue } ? [] : [counter],
                EvaluatedItems = schema.Dialect == SchemaDialect.Draft201909 ? [] : [counter.Item],
            };
        }

        return new ArrayShape(
            terms,
            schema[Keyword.UniqueItems] is { } unique && terms.IsUnique ? unique : schema.Json
        );
    }
}
