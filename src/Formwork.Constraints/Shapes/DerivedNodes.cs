using Formwork.Constraints.Json;

namespace Formwork.Constraints.Shapes;

/// <summary>A node whose alternatives are known outright.</summary>
internal sealed class GivenNode : Node
{
    public GivenNode(Algebra algebra, JsonItem origin, Shape[] shapes)
        : base(algebra, origin) => Expansion = shapes;

    public override Shape[] Compute(Algebra algebra) => Expansion!;
}

/// <summary>The values that are in all of some nodes, none of which is itself such a node.</summary>
internal sealed class AllNode(Algebra algebra, JsonItem origin, Node[] parts) : Node(algebra, origin)
{
    public override IReadOnlyList<Node> Operands => parts;

    public override Node[] Conjuncts => parts;

    public override Shape[] Compute(Algebra algebra)
    {
        // What is excluded comes last, when most of it is already out of the way.
        Shape[] shapes = algebra.Any.Expansion!;
        foreach (Node part in parts)
        {
            shapes = part is NotNode ? shapes : algebra.Intersect(shapes, algebra.Expand(part));
        }

        foreach (Node part in parts)
        {
            shapes = part is NotNode ? algebra.Subtract(shapes, algebra.Expand(part.Negation!)) : shapes;
        }

        return shapes;
    }
}

/// <summary>The values that are in at least one of some nodes.</summary>
internal sealed class EitherNode(Algebra algebra, JsonItem origin, Node[] options) : Node(algebra, origin)
{
    public override IReadOnlyList<Node> Operands => options;

    public override Shape[] Compute(Algebra algebra) => algebra.Union(options.SelectMany(algebra.Expand));
}

/// <summary>The values that are not in its <see cref="Node.Negation"/>.</summary>
internal sealed class NotNode(Algebra algebra, JsonItem origin) : Node(algebra, origin)
{
    public override IReadOnlyList<Node> Operands => [Negation!];

    public override Shape[] Compute(Algebra algebra) =>
        algebra.Subtract(algebra.Any.Expansion!, algebra.Expand(Negation!));
}
