using Formwork.Constraints.Json;

namespace Formwork.Constraints.Shapes;

/// <summary>
/// A set of JSON values. It is expanded into plain alternatives only when they are needed, which is what lets schemas
/// recurse.
/// </summary>
internal abstract class Node(Algebra algebra, JsonItem origin) : Vertex
{
    private const int AlternativesWorthReducing = 64;

    public const int AllKinds = (1 << ((int)ValueKind.Object + 1)) - 1;

    /// <summary>A bit for each <see cref="ValueKind"/> that it has, once it is finished.</summary>
    public int Kinds { get; private set; }

    public int Id { get; } = algebra.NumberNode();

    /// <summary>The part of the schema to name when this node is at fault.</summary>
    public JsonItem Origin { get; } = origin;

    /// <summary>The alternatives, once <see cref="Algebra.Expand"/> has found them.</summary>
    public Shape[]? Expansion { get; set; }

    public bool IsExpanding { get; set; }

    /// <summary>What <see cref="Emptiness"/> has found, if it has looked.</summary>
    public bool? IsSurelyEmpty { get; set; }

    public Node? Negation { get; set; }

    /// <summary>The alternatives that a matcher follows. Once compiled, each of them is satisfiable.</summary>
    public Shape[] Shapes { get; private set; } = [];

    /// <summary>Whether a value can always be made to differ from any number of others. False is always safe.</summary>
    public bool IsCountless => Array.Exists(Shapes, shape => shape.IsCountless);

    /// <summary>The same, by a string or a number. It is false until the node is finished.</summary>
    public bool HasCountlessScalar { get; private set; }

    /// <summary>The nodes that expanding this one expands too.</summary>
    public virtual IReadOnlyList<Node> Operands => [];

    /// <summary>Nodes whose intersection this one is.</summary>
    public virtual Node[] Conjuncts => [this];

    public abstract Shape[] Compute(Algebra algebra);

    public override Vertex[] Prepare(Algebra algebra)
    {
        algebra.Blame = Origin;
        Shapes = algebra.Expand(this);

        // Every alternative slows every step, and conditions leave many that others cover.
        if (Shapes.Length > AlternativesWorthReducing)
        {
            Shapes = [.. Subsumption.Reduce([.. Shapes], algebra, isOptional: true)];
        }

        // A schema with properties or items but no type allows any other value, though nobody means it to.
        if (algebra.Options.Narrow && Array.Exists(Shapes, Narrowing.ImpliesType))
        {
            Shapes = Array.FindAll(Shapes, shape => !shape.IsImplicit);
        }

        return Shapes;
    }

    public override long Measure()
    {
        long cost = Costs.Impossible;
        foreach (Shape shape in Shapes)
        {
            cost = Math.Min(cost, shape.Cost);
        }

        return cost;
    }

    public override void Finish(Algebra algebra)
    {
        if (Array.Exists(Shapes, shape => !shape.IsSatisfiable))
        {
            Shapes = Array.FindAll(Shapes, shape => shape.IsSatisfiable);
        }

        foreach (Shape shape in Shapes)
        {
            Kinds |= 1 << (int)shape.Kind;
            HasCountlessScalar |= shape is { Kind: < ValueKind.Array, IsCountless: true };
        }
    }
}
