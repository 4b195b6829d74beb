using Formwork.Constraints.Json;
using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Schemas;

/// <summary>
/// Applies the keywords whose subschemas speak of the same value. Each works on the alternatives found so far,
/// so that a branch which cannot occur is dropped before it multiplies.
/// </summary>
internal static class Applicators
{
    private const int ConjunctsWorthPairing = 16;

    /// <summary>The nodes that applying a schema expands.</summary>
    public static IEnumerable<Node> OperandsOf(SchemaNode node)
    {
        for (Keyword keyword = Keyword.Ref; keyword <= Keyword.DependentSchemas; keyword++)
        {
            JsonItem? item = node.Schema[keyword];
            IEnumerable<Node> operands = item is null
                ? []
                : keyword switch
                {
                    <= Keyword.RecursiveRef => [node.Target(keyword)],
                    <= Keyword.OneOf => SchemaObject.ReadList(item).Select(node.InPlace),
                    <= Keyword.Else => [node.InPlace(item)],
                    _ => SchemaObject.ReadMembers(item).Where(member => !member.IsArray).Select(node.InPlace),
                };
            foreach (Node operand in operands)
            {
                yield return operand;
            }
        }

        if (node.Schema[Keyword.PropertyNames] is { } names)
        {
            yield return node.Child(names);
        }
    }

    public static Shape[] Apply(SchemaNode node, Shape[] shapes)
    {
        Algebra algebra = node.Algebra;
        for (Keyword keyword = Keyword.Ref; keyword <= Keyword.DependentSchemas; keyword++)
        {
            if (keyword is Keyword.Then or Keyword.Else || node.Schema[keyword] is not { } item)
            {
                continue;
            }

            // Keys keep the order in which the schema's text has them.
            bool comesFirst = item.Index < node.Schema[Keyword.Properties]?.Index;
            Shape[] before = shapes;
            algebra.Blame = item;
            shapes = keyword switch
            {
                <= Keyword.RecursiveRef => With(algebra.Expand(node.Target(keyword))),
                Keyword.AllOf when comesFirst => Shorten(Branches(node, item), algebra)
                    .Reverse()
                    .Aggregate(before, (all, branch) => algebra.Intersect(branch, all)),
                Keyword.AllOf => Shorten(Branches(node, item), algebra).Aggregate(before, algebra.Intersect),
                Keyword.AnyOf => Unions.ShareKeys(AnyOf(Array.ConvertAll(Branches(node, item), Tagged), node), algebra),
                Keyword.OneOf => OneOf(item, Tagged, node),
                Keyword.Not => algebra.Subtract(before, algebra.Expand(node.InPlace(item)), isAsked: true),
                Keyword.If => Conditional(before, item, node),
                _ => SchemaObject.ReadMembers(item).Aggregate(before, (all, member) => Dependency(all, member, node)),
            };

            Shape[] Tagged(Shape[] branch) => Unions.RequireTag(With(branch), node);

            Shape[] With(Shape[] other) =>
                comesFirst ? algebra.Intersect(other, before) : algebra.Intersect(before, other);
        }

        return shapes;
    }

    private static Shape[][] Branches(SchemaNode node, JsonItem list) =>
        Array.ConvertAll(SchemaObject.ReadList(list), branch => node.Algebra.Expand(node.InPlace(branch)));

    /// <summary>
    /// Merges a long list of plain conjuncts in pairs. One by one, each would copy the properties of all before it.
    /// </summary>
    private static Shape[][] Shorten(Shape[][] conjuncts, Algebra algebra)
    {
        while (
            conjuncts.Length > ConjunctsWorthPairing
            && Array.TrueForAll(conjuncts, shapes => shapes.DistinctBy(shape => shape.Kind).Count() == shapes.Length)
        )
        {
            conjuncts = [.. conjuncts.Chunk(2).Select(pair => pair.Aggregate(algebra.Intersect))];
        }

        return conjuncts;
    }

    private static Shape[] AnyOf(Shape[][] branches, SchemaNode node)
    {
        Algebra algebra = node.Algebra;
        if (!node.Tracks)
        {
            return algebra.Union(branches.SelectMany(branch => branch));
        }

        // Every branch that passes evaluates its keys, so each combination of them is an alternative.
        return branches.Aggregate(Array.Empty<Shape>(), (all, branch) =>
            algebra.Union(
                [
                    .. all,
                    .. branch,
                    .. algebra
                        .Intersect(
                            all,
                            Array.FindAll(branch, shape => shape is { Kind: >= ValueKind.Array, IsWhole: false })
                        )
                        .Where(shape => !shape.IsSurelyEmpty(algebra)),
                ],
                keepsDeclarations: true
            )
        );
    }

    private static Shape[] OneOf(JsonItem list, Func<Shape[], Shape[]> inContext, SchemaNode node)
    {
        Algebra algebra = node.Algebra;
        Shape[][] branches = Branches(node, list);
        Shape[][] possible = Array.ConvertAll(branches, branch => inContext(branch));
        var overlaps = new Overlaps(possible, algebra);
        List<Shape> result = [];
        for (int i = 0; i < branches.Length; i++)
        {
            Shape[] left = overlaps
                .Of(i)
                .Aggregate(possible[i], (only, other) => algebra.Subtract(only, branches[other]));
            Unions.CheckOverlap(possible[i], left, list.Children[i], node);
            result.AddRange(left);
        }

        return algebra.Union(result, node.Tracks);
    }

    private static Shape[] Conditional(Shape[] shapes, JsonItem condition, SchemaNode node)
    {
        Algebra algebra = node.Algebra;
        if (!node.Tracks && !node.Schema.HasAny(Keyword.Then, Keyword.Else))
        {
            return shapes;
        }

        Shape[] test = algebra.Expand(node.InPlace(condition));
        IEnumerable<Shape> both =
        [
            .. Under(algebra.Intersect(shapes, test), Keyword.Then),
            .. Under(algebra.Subtract(shapes, test, isAsked: true), Keyword.Else),
        ];
        return algebra.Union(both.Where(shape => !shape.IsSurelyEmpty(algebra)), node.Tracks);

        Shape[] Under(Shape[] part, Keyword branch) =>
            node.Schema[branch] is { } item ? algebra.Intersect(part, algebra.Expand(node.InPlace(item))) : part;
    }

    /// <summary>Either the key is absent, or what depends on it holds.</summary>
    private static Shape[] Dependency(Shape[] shapes, JsonItem dependency, SchemaNode node)
    {
        Algebra algebra = node.Algebra;
        Shape[] absent = [Having(new Property(dependency.Name!, algebra.Nothing))];
        Shape[] holds = dependency.IsArray
            ? [Requiring(SchemaObject.ReadNames(dependency))]
            : algebra.Expand(node.InPlace(dependency));

        // What a schema evaluates counts only where its key is there.
        holds = node.Tracks ? algebra.Intersect([Requiring([dependency.Name!])], holds) : holds;
        List<Shape> result = [];
        foreach (Shape shape in shapes)
        {
            if (
                shape is not ObjectShape { Terms: var terms }
                || terms.Describe(dependency.Name!, algebra).Value == algebra.Nothing
            )
            {
                result.Add(shape);
            }
            else
            {
                bool alwaysHolds = !node.Tracks && algebra.Subtract([shape], holds).Length == 0;
                result.AddRange([
                    .. alwaysHolds ? [] : algebra.Intersect([shape], absent),
                    .. algebra.Intersect([shape], holds),
                ]);
            }
        }

        return algebra.Union(Subsumption.Reduce(result, algebra), keepsDeclarations: true);

        Shape Having(params Property[] properties) => new ObjectShape(new() { Properties = properties }, dependency);

        Shape Requiring(string[] names) =>
            Having([
                .. names
                    .Distinct()
                    .Select(name => ObjectKeywords.Declare(name, algebra.Any, algebra) with { IsRequired = true }),
            ]);
    }
}
