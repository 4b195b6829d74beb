using Formwork.Constraints.Json;
using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Schemas;

/// <summary>The values that one schema object allows.</summary>
internal sealed class SchemaNode(SchemaReader reader, SchemaObject schema, DynamicScope scope, bool tracks)
    : Node(reader.Algebra, schema.Json)
{
    public SchemaReader Reader { get; } = reader;

    public SchemaObject Schema { get; } = schema;

    public Algebra Algebra => Reader.Algebra;

    /// <summary>Whether it stands for all schemas like its own, so that its place says nothing of a fault.</summary>
    public bool IsShared { get; init; }

    /// <summary>Whether it matters which of several passing subschemas evaluate a key or an item.</summary>
    public bool Tracks { get; } = tracks || schema.HasAny(Keyword.UnevaluatedItems, Keyword.UnevaluatedProperties);

    public override IReadOnlyList<Node> Operands => field ??= [.. Applicators.OperandsOf(this)];

    /// <summary>The node of a subschema for an item, a member or a name.</summary>
    public Node Child(JsonItem item) =>
        Reader.NodeFor(item, Reader.Index.Enter(item, Schema.Resource), scope, tracks: false);

    /// <summary>The node of a subschema that applies to the same value as this one.</summary>
    public Node InPlace(JsonItem item) =>
        Reader.NodeFor(item, Reader.Index.Enter(item, Schema.Resource), scope, Tracks);

    public Node Target(Keyword kind)
    {
        JsonItem reference = Schema[kind]!;
        var target = Reader.Resolve(reference, Schema.Resource);
        if (kind != Keyword.Ref)
        {
            // A reference is dynamic only if its first target is itself a dynamic anchor of that name.
            string name =
                kind == Keyword.DynamicRef ? References.FragmentOf(reference.Text) : ResourceIndex.RecursiveAnchor;
            if (Reader.Index.DynamicAnchorsOf(target.Resource)?.GetValueOrDefault(name) == target.Schema)
            {
                target = scope.Find(name) ?? target;
            }
        }

        return Reader.NodeFor(target.Schema, target.Resource, scope, Tracks);
    }

    public override Shape[] Compute(Algebra algebra)
    {
        Shape[] shapes = TypeKeywords.Read(this);
        if (Schema.HasAny(Keyword.Enum, Keyword.Const))
        {
            shapes = ValueKeywords.Apply(this, shapes);
        }

        if (Schema.HasAny(Keyword.Ref, Keyword.DependentSchemas))
        {
            shapes = Applicators.Apply(this, shapes);
        }

        if (Schema.HasAny(Keyword.UnevaluatedItems, Keyword.UnevaluatedProperties))
        {
            shapes = UnevaluatedKeywords.Apply(this, shapes);
        }

        return Schema[Keyword.Nullable] is { IsArray: false } && Schema.ReadFlag(Keyword.Nullable)
            ? algebra.Union([.. shapes, algebra.Typed(ValueKind.Null)], Tracks)
            : shapes;
    }
}
