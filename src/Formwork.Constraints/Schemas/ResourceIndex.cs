using System.Text.Json;
using Formwork.Constraints.Json;

namespace Formwork.Constraints.Schemas;

/// <summary>
/// The documents of a compilation: which resource each schema lies in, and what URIs and anchors name.
/// </summary>
internal sealed class ResourceIndex(
    JsonSource main,
    GrammarOptions options,
    WarningLog warnings,
    Action<JsonSource> loaded
)
{
    /// <summary>The name under which a <c>$recursiveAnchor</c> is filed among the dynamic anchors.</summary>
    public const string RecursiveAnchor = "";

    private Dictionary<string, string>? _documents;

    public SchemaResource Main => field ??= Open(main.Root, outer: null, location: null);

    // Most schemas need none of these.
    private Dictionary<JsonItem, SchemaResource> Resources => field ??= new() { [main.Root] = Main };

    private Dictionary<string, SchemaResource> ByUri => field ??= [];

    private Dictionary<(SchemaResource, string), JsonItem> Anchors => field ??= [];

    private Dictionary<SchemaResource, Dictionary<string, JsonItem>> DynamicAnchors => field ??= [];

    private HashSet<JsonSource> Scanned => field ??= [];

    /// <summary>The resource of a schema that lies directly inside another resource.</summary>
    public SchemaResource Enter(JsonItem schema, SchemaResource around) =>
        IdentifierOf(schema, around.Dialect) is null or ['#', ..] or ""
            ? around
            : Resources.GetValueOrDefault(schema) ?? Open(schema, around, location: null);

    /// <summary>
    /// The resource that a URI names, in the documents read so far, one that the caller supplied, or a metaschema.
    /// </summary>
    public SchemaResource? Find(Uri uri, SchemaResource from)
    {
        Scan(from);
        Scan(Main);
        if (
            !ByUri.TryGetValue(uri.AbsoluteUri, out SchemaResource? resource)
            && (Load(uri) ?? (Metaschemas.Find(uri) is { } json ? new JsonSource(json, uri.AbsoluteUri) : null))
                is { } source
        )
        {
            loaded(source);
            ByUri[uri.AbsoluteUri] = resource = Open(source.Root, outer: null, location: uri);
            Scan(resource);
        }

        return resource;
    }

    public (JsonItem Schema, SchemaResource Resource)? FindAnchor(SchemaResource resource, string name)
    {
        Scan(resource);
        return Anchors.TryGetValue((resource, name), out JsonItem? schema) ? (schema, resource) : null;
    }

    public IReadOnlyDictionary<string, JsonItem>? DynamicAnchorsOf(SchemaResource resource)
    {
        if (!resource.Root.Source.HasDynamicAnchors)
        {
            return null;
        }

        Scan(resource);
        return DynamicAnchors.GetValueOrDefault(resource);
    }

    private static string? IdentifierOf(JsonItem schema, SchemaDialect dialect)
    {
        // Without a draft, a plain "id" is far more often a label than a base, so it counts only at the root or as an
        // anchor.
        JsonItem? identifier =
            dialect == SchemaDialect.Draft4
                ? schema["id"]
                : schema["$id"]
                    ?? (
                        dialect == SchemaDialect.Automatic
                        && schema["id"] is { } old
                        && (schema.Parent is null || old.Bytes is [(byte)'#', ..])
                            ? old
                            : null
                    );
        return
            identifier is { IsString: true }
            && !(
                dialect is >= SchemaDialect.Draft4 and <= SchemaDialect.Draft7
                && schema.Parent is not null
                && schema["$ref"] is not null
            )
            ? identifier.Text
            : null;
    }

    private static SchemaDialect? DraftOf(string metaschema) =>
        !metaschema.Contains("json-schema.org/", StringComparison.Ordinal) ? null
        : metaschema.Contains("draft-04", StringComparison.Ordinal) ? SchemaDialect.Draft4
        : metaschema.Contains("draft-06", StringComparison.Ordinal) ? SchemaDialect.Draft6
        : metaschema.Contains("draft-07", StringComparison.Ordinal) ? SchemaDialect.Draft7
        : metaschema.Contains("2019-09", StringComparison.Ordinal) ? SchemaDialect.Draft201909
        : metaschema.Contains("2020-12", StringComparison.Ordinal) ? SchemaDialect.Draft202012
        : null;

    private SchemaResource Open(JsonItem root, SchemaResource? outer, Uri? location)
    {
        SchemaDialect dialect = outer?.Dialect ?? (location is null ? options.Dialect : Main.Dialect);
        bool validates = outer?.Validates ?? true;
        if (root["$schema"] is { IsString: true } named)
        {
            SchemaDialect? draft = DraftOf(named.Text);
            JsonItem? metaschema =
                draft is null && Uri.TryCreate(named.Text.TrimEnd('#'), UriKind.Absolute, out Uri? uri)
                    ? Load(uri)?.Root
                    : null;
            draft ??= metaschema?["$schema"] is { IsString: true } inner ? DraftOf(inner.Text) : null;
            if (draft is null)
            {
                warnings.Add(named, _ =>
                    "this names no known draft, and is ignored. The drafts are 4, 6, 7, 2019-09 and 2020-12."
                );
            }

            dialect = draft ?? dialect;
            validates =
                metaschema?["$vocabulary"] is not { IsObject: true } vocabularies
                || Array.Exists(vocabularies.Children, vocabulary =>
                    vocabulary.Name!.EndsWith("/vocab/validation", StringComparison.Ordinal)
                );
        }

        var resource = new SchemaResource(root, outer, IdentifierOf(root, dialect))
        {
            Dialect = dialect,
            Validates = validates,
            Location = location,
        };
        return root == main.Root ? resource : Resources[root] = resource;
    }

    private JsonSource? Load(Uri uri)
    {
        if (_documents is null)
        {
            _documents = [];
            foreach (var (name, text) in options.Documents ?? Enumerable.Empty<KeyValuePair<string, string>>())
            {
                _documents[
                    Uri.TryCreate(name.TrimEnd('#'), UriKind.Absolute, out Uri? absolute)
                        ? absolute.AbsoluteUri
                        : SchemaResource.Combine(SchemaResource.Unnamed, name)?.AbsoluteUri ?? name
                ] = text;
            }
        }

        return _documents.TryGetValue(uri.AbsoluteUri, out string? json) ? new JsonSource(json, uri.AbsoluteUri) : null;
    }

    /// <summary>Files the identifiers and anchors of a resource's whole document, once.</summary>
    private void Scan(SchemaResource inside)
    {
        JsonSource source = inside.Root.Source;
        if (!Scanned.Add(source))
        {
            return;
        }

        Queue<(JsonItem Schema, SchemaResource Resource)> pending = [];
        pending.Enqueue((source.Root, Resources[source.Root]));
        while (pending.TryDequeue(out var next))
        {
            File(next.Schema, next.Resource);
            foreach (JsonItem member in next.Schema.Children)
            {
                JsonItem[] schemas = member.Name switch
                {
                    "properties"
                    or "patternProperties"
                    or "$defs"
                    or "definitions"
                    or "defs"
                    or "dependencies"
                    or "dependentSchemas" => member.Children,
                    "items"
                    or "prefixItems"
                    or "additionalItems"
                    or "contains"
                    or "additionalProperties"
                    or "propertyNames"
                    or "allOf"
                    or "anyOf"
                    or "oneOf"
                    or "not"
                    or "if"
                    or "then"
                    or "else"
                    or "unevaluatedItems"
                    or "unevaluatedProperties" => member.IsArray ? member.Children : [member],
                    _ => [],
                };
                foreach (JsonItem schema in schemas.Where(schema => schema.IsObject))
                {
                    pending.Enqueue((schema, Enter(schema, next.Resource)));
                }
            }
        }
    }

    private void File(JsonItem schema, SchemaResource resource)
    {
        if (schema == resource.Root)
        {
            ByUri.TryAdd(resource.Uri.AbsoluteUri, resource);
        }

        string? dynamic =
            schema["$dynamicAnchor"] is { IsString: true } named ? named.Text
            : schema == resource.Root && schema["$recursiveAnchor"] is { Kind: JsonValueKind.True } ? RecursiveAnchor
            : null;
        if (dynamic is not null)
        {
            DynamicAnchors.TryAdd(resource, []);
            DynamicAnchors[resource].TryAdd(dynamic, schema);
        }

        string? fragment = IdentifierOf(schema, resource.Dialect)?.Split('#') is [_, var part] ? part : null;
        foreach (
            string? name in (ReadOnlySpan<string?>)
                [dynamic, fragment, schema["$anchor"] is { IsString: true } anchor ? anchor.Text : null]
        )
        {
            if (!string.IsNullOrEmpty(name))
            {
                Anchors.TryAdd((resource, name), schema);
            }
        }
    }
}
