using Formwork.Constraints.Json;
using Formwork.Constraints.Shapes;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Schemas;

/// <summary>Reads the keywords of objects.</summary>
internal static class ObjectKeywords
{
    public static Shape[] Read(SchemaNode node)
    {
        SchemaObject schema = node.Schema;
        Algebra algebra = node.Algebra;
        KeyRule[] patterns = schema.Has(Keyword.PatternProperties) ? ReadPatterns(node) : [];
        var terms = new ObjectTerms
        {
            Rules = patterns,
            Min = schema.ReadCount(Keyword.MinProperties, 0),
            Max = schema.ReadCount(Keyword.MaxProperties, int.MaxValue),
            Ordering = schema.Has(Keyword.PropertyOrdering) ? ReadOrdering(node) : [],
            EvaluatedKeys = patterns.Length == 0 ? [] : Array.ConvertAll(patterns, rule => rule.Keys),
        };

        if (schema[Keyword.AdditionalProperties] is { } additional)
        {
            Node value = node.Child(additional);
            algebra.Blame = schema[Keyword.PatternProperties] ?? algebra.Blame;
            terms = terms with
            {
                Rules = value == algebra.Any ? patterns : terms.WithRuleForUnevaluated(value, algebra),
                EvaluatedKeys = [Automaton.Free],
            };
        }

        Shape[] shapes =
        [
            new ObjectShape(terms with { Properties = ReadProperties(node, patterns, terms.Rules) }, schema.Json),
        ];
        return schema[Keyword.PropertyNames] is { } names
            ? algebra.Intersect(shapes, [ReadNames(node, names)])
            : shapes;
    }

    /// <summary>
    /// A property. No valid text can spell a name with a lone surrogate, so such a key can have no value.
    /// </summary>
    public static Property Declare(string name, Node value, Algebra algebra) =>
        new(name, LiteralTable.IsWritable(name) ? value : algebra.Nothing);

    private static KeyRule[] ReadPatterns(SchemaNode node) =>
        [
            .. SchemaObject
                .ReadMembers(node.Schema[Keyword.PatternProperties])
                .Where(member => !node.Reader.IsSkipped(member))
                .Select(member => new KeyRule(
                    StringKeywords
                        .ReadPattern(member, member.Name!, node.Algebra, rule => new(rule.ToAutomaton()))
                        .Automaton,
                    node.Child(member)
                )),
        ];

    private static Property[] ReadProperties(SchemaNode node, KeyRule[] patterns, KeyRule[] rules)
    {
        SchemaObject schema = node.Schema;
        Algebra algebra = node.Algebra;
        JsonItem? listed = schema[Keyword.Properties];
        string[] requiredNames = SchemaObject.Distinct(SchemaObject.ReadNames(schema[Keyword.Required]));
        HashSet<string>? required = requiredNames.Length > SchemaObject.ShortList ? [.. requiredNames] : null;
        HashSet<string>? nullable = schema[Keyword.Nullable] is { IsArray: true } names
            ? [.. SchemaObject.ReadNames(names)]
            : null;
        JsonItem[] members = SchemaObject.ReadMembers(listed);
        var properties = new Property[members.Length];
        int unlisted = requiredNames.Length;
        for (int index = 0; index < members.Length; index++)
        {
            JsonItem member = members[index];
            string name = member.Name!;
            Node value = node.Child(member);
            if (nullable?.Contains(name) == true)
            {
                value = algebra.Either(value, new GivenNode(algebra, member, [algebra.Typed(ValueKind.Null)]));
            }

            value = algebra.All(value, ObjectTerms.ValueByRules(patterns, name, algebra));
            bool isRequired = required?.Contains(name) ?? requiredNames.AsSpan().Contains(name);
            unlisted -= isRequired ? 1 : 0;
            properties[index] = Declare(name, value, algebra) with { IsRequired = isRequired, IsListed = true };
        }

        return unlisted == 0 ? properties : [.. properties, .. Unlisted(requiredNames, listed, rules, algebra)];
    }

    private static IEnumerable<Property> Unlisted(
        string[] required,
        JsonItem? listed,
        KeyRule[] rules,
        Algebra algebra
    ) =>
        required
            .Where(name => listed?[name] is null)
            .Select(name =>
                Declare(name, ObjectTerms.ValueByRules(rules, name, algebra), algebra) with
                {
                    IsRequired = true,
                }
            );

    private static string[] ReadOrdering(SchemaNode node)
    {
        JsonItem ordering = node.Schema[Keyword.PropertyOrdering]!;
        string[] names = SchemaObject.ReadNames(ordering);
        if (
            node.Schema[Keyword.Properties] is { Children.Length: > 0 } listed
            && !node.Schema.HasAny(Keyword.Ref, Keyword.DependentSchemas)
        )
        {
            foreach (JsonItem entry in ordering.Children.Where(entry => listed[entry.Text] is null))
            {
                node.Reader.Warnings.Add(entry, item =>
                    $"'{item.Text}' is not among the properties, so it has no place in their order. Check its spelling."
                );
            }
        }

        return [.. names.Distinct()];
    }

    private static ObjectShape ReadNames(SchemaNode node, JsonItem item)
    {
        Algebra algebra = node.Algebra;
        algebra.Blame = item;
        StringShape[] names = [.. algebra.Expand(node.Child(item)).OfType<StringShape>()];
        Automaton allowed = names
            .Where(shape => shape.Texts is null)
            .Aggregate(Automata.Complement(Automaton.Free), (all, shape) =>
                algebra.Charge(Automata.Union(all, algebra.Charge(shape.ToAutomaton())))
            );
        return new ObjectShape(
            new()
            {
                Properties =
                [
                    .. names
                        .SelectMany(shape => shape.Texts ?? [])
                        .Distinct()
                        .Select(name => new Property(name, algebra.Any)),
                ],
                Rules = [new(algebra.Charge(Automata.Complement(allowed)), algebra.Nothing)],
            },
            item
        );
    }
}
