using Formwork.Constraints.Json;

namespace Formwork.Constraints.Schemas;

/// <summary>
/// For each dynamic anchor, the outermost schema that has declared it on the way to a value. The same way in gives the
/// same instance, and a resource that adds nothing gives none, so there are finitely many.
/// </summary>
internal sealed class DynamicScope(Dictionary<string, (JsonItem Schema, SchemaResource Resource)>? anchors)
{
    private Dictionary<SchemaResource, DynamicScope>? _inner;

    public int Count => anchors?.Count ?? 0;

    public (JsonItem Schema, SchemaResource Resource)? Find(string name) =>
        anchors is not null && anchors.TryGetValue(name, out var target) ? target : null;

    public DynamicScope Enter(SchemaResource resource, ResourceIndex index)
    {
        if (index.DynamicAnchorsOf(resource) is not { } declared)
        {
            return this;
        }

        if (!(_inner ??= []).TryGetValue(resource, out DynamicScope? scope))
        {
            Dictionary<string, (JsonItem, SchemaResource)> widened = new(anchors ?? []);
            foreach (var (name, schema) in declared)
            {
                widened.TryAdd(name, (schema, resource));
            }

            _inner[resource] = scope = widened.Count == Count ? this : new DynamicScope(widened);
        }

        return scope;
    }
}
