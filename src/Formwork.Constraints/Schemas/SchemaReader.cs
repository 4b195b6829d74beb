using System.Runtime.InteropServices;
using System.Text.Json;
using Formwork.Constraints.Json;
using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Schemas;

/// <summary>Gives each schema that a compilation meets its node.</summary>
internal sealed class SchemaReader
{
    private readonly Dictionary<Use, Node> _nodes = [];

    /// <summary>The one node of all the schemas that only name a type, by that type's bit.</summary>
    private readonly Node?[] _plain = new Node?[TypeKeywords.Count];
    private Dictionary<(string Reference, SchemaResource From), (JsonItem, SchemaResource)>? _targets;
    private readonly HashSet<JsonPlace> _skipped;

    public SchemaReader(JsonSource source, GrammarOptions options, HashSet<JsonPlace> skipped)
    {
        _skipped = skipped;
        Algebra = new Algebra(source.Root, options);
        Algebra.AllowFor(source);
        Index = new ResourceIndex(source, options, Warnings, Algebra.AllowFor);
    }

    public Algebra Algebra { get; }

    public ResourceIndex Index { get; }

    public WarningLog Warnings { get; } = new();

    public Node ReadRoot()
    {
        JsonItem root = Index.Main.Root;
        Node node = NodeFor(root, Index.Main, new DynamicScope(anchors: null), tracks: false);
        if (root.IsObject)
        {
            Wrappers.Refuse(
                node is SchemaNode own && own.Origin == root ? own.Schema : new(root, Index.Main, this),
                Algebra.Options.Narrow
            );
        }

        return node;
    }

    /// <summary>Whether lenient mode has dropped a keyword or a subschema.</summary>
    public bool IsSkipped(JsonItem item) => _skipped.Count > 0 && _skipped.Contains(item.Place);

    /// <summary>
    /// The node of a schema. A schema that is only a reference has its target's node, so that equal things are seen to
    /// be equal.
    /// </summary>
    /// <param name="item">The schema.</param>
    /// <param name="resource">The resource that it lies in.</param>
    /// <param name="scope">The dynamic scope around it.</param>
    /// <param name="tracks">Whether an <c>unevaluated</c> keyword needs to know all that it evaluates.</param>
    public Node NodeFor(JsonItem item, SchemaResource resource, DynamicScope scope, bool tracks)
    {
        Node? node;
        List<Use>? aliases = null;
        while (true)
        {
            if (item.IsBoolean || IsSkipped(item))
            {
                node = item.Kind == JsonValueKind.False ? Algebra.Nothing : Algebra.Any;
                break;
            }

            scope = scope.Enter(resource, Index);
            Algebra.Spend(scope.Count);
            var use = new Use(item, scope, tracks);
            if (_nodes.TryGetValue(use, out node))
            {
                break;
            }

            if (!item.IsObject)
            {
                throw item.Fault(
                    "a schema must be an object, true or false. Write one such as {\"type\": \"string\"}."
                );
            }

            var schema = new SchemaObject(item, resource, this);
            if (!schema.HasOnly(Keyword.Ref))
            {
                node = schema.IsEmpty ? Algebra.Any : PlainNode(schema, scope);
                if (node is null || aliases is not null)
                {
                    _nodes[use] = node ??= new SchemaNode(this, schema, scope, tracks);
                }

                break;
            }

            // A walk that has entered a circle soon stands where it stood after half as many steps.
            (aliases ??= []).Add(use);
            if (aliases.Count > 1 && aliases[^1] == aliases[(aliases.Count / 2) - 1])
            {
                throw schema[Keyword.Ref]!.Fault(
                    "this leads only to other references, in a circle. Point it at a schema."
                );
            }

            (item, resource) = Resolve(schema[Keyword.Ref]!, resource);
        }

        foreach (Use alias in CollectionsMarshal.AsSpan(aliases))
        {
            _nodes[alias] = node;
        }

        return node;
    }

    public (JsonItem Schema, SchemaResource Resource) Resolve(JsonItem reference, SchemaResource from)
    {
        var key = (SchemaObject.ReadText(reference), from);
        if (!(_targets ??= []).TryGetValue(key, out var target))
        {
            _targets[key] = target = References.Resolve(reference, from, Index);
        }

        return target;
    }

    /// <summary>
    /// Most schemas only name a type. Draft 4's integers are left out, since they are not the others'.
    /// </summary>
    private Node? PlainNode(SchemaObject schema, DynamicScope scope) =>
        schema.HasOnly(Keyword.Type)
        && TypeKeywords.IndexOf(schema[Keyword.Type]!) is >= 0 and var type
        && !((JsonTypes)(1 << type) == JsonTypes.Integer && schema.Dialect == SchemaDialect.Draft4)
            ? _plain[type] ??= new SchemaNode(this, schema, scope, tracks: false) { IsShared = true }
            : null;

    private readonly record struct Use(JsonItem Schema, DynamicScope Scope, bool Tracks)
    {
        public bool Equals(Use other) => Schema == other.Schema && Scope == other.Scope && Tracks == other.Tracks;

        public override int GetHashCode() => Schema.GetHashCode() + (Scope.Count == 0 ? 0 : Scope.GetHashCode());
    }
}
