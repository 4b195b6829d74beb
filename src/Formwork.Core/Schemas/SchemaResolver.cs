using System.Text.Json;
using Formwork.Constraints;
using Formwork.Constraints.Json;
using Formwork.Constraints.Schemas;
using Formwork.Formats;

namespace Formwork.Schemas;

/// <summary>
/// Builds the subschemas of one schema. The engine's reader says which keywords count and where references lead, so
/// that no answer of a <see cref="ResolvedSchema"/> can differ from the grammar's.
/// </summary>
internal sealed class SchemaResolver
{
    private readonly SchemaReader _reader;
    private readonly PropertyOrder _order;
    private readonly Dictionary<JsonItem, JsonElement> _elements = [];
    private readonly Dictionary<JsonItem, Subschema> _known = [];
    private readonly Queue<(Subschema Subschema, JsonItem Item, SchemaResource Resource)> _unread = [];

    public SchemaResolver(string json, GrammarOptions options)
    {
        _reader = new SchemaReader(new JsonSource(json, uri: null), options, []);
        _order = options.PropertyOrder;
        Root = Find(_reader.Index.Main.Root, _reader.Index.Main);
        while (_unread.TryDequeue(out var next))
        {
            Read(next.Subschema, next.Item, next.Resource);
        }

        All.ForEach(subschema => subschema.Complete(_order));
    }

    public Subschema Root { get; }

    public List<Subschema> All { get; } = [];

    private static string NameOf(Keyword keyword) =>
        (keyword is Keyword.Ref or Keyword.DynamicRef or Keyword.RecursiveRef ? "$" : "")
        + JsonNamingPolicy.CamelCase.ConvertName(keyword.ToString());

    private static IEnumerable<JsonItem> SubschemasIn(JsonItem member, string keyword) =>
        keyword switch
        {
            "properties" or "patternProperties" or "dependentSchemas" or "dependencies" => Members(member),
            "$defs" or "defs" or "definitions" => Members(member),
            "allOf" or "anyOf" or "oneOf" or "prefixItems" or "items" when member.IsArray => member.Children,
            "items" or "additionalItems" or "unevaluatedItems" or "contains" => [member],
            "additionalProperties" or "unevaluatedProperties" or "propertyNames" => [member],
            "not" or "if" or "then" or "else" => [member],
            _ => [],
        };

    private static IEnumerable<JsonItem> Members(JsonItem item) =>
        item.IsObject ? item.Children.Where(member => !member.IsShadowed) : [];

    private Subschema Find(JsonItem item, SchemaResource resource)
    {
        if (!_known.TryGetValue(item, out Subschema? subschema))
        {
            _known[item] = subschema = new Subschema(ElementOf(item), item.Name, () => item.Pointer);
            All.Add(subschema);
            _unread.Enqueue((subschema, item, resource));
        }

        return subschema;
    }

    private void Read(Subschema subschema, JsonItem item, SchemaResource resource)
    {
        if (!item.IsObject)
        {
            return;
        }

        var schema = new SchemaObject(item, resource, _reader);
        subschema.QuotesValues = schema.Dialect == SchemaDialect.Gemini;
        subschema.Keywords = [.. Members(item).Select(member => ReadKeyword(member, schema))];
        if (schema[Keyword.Ref] is { } reference)
        {
            try
            {
                (JsonItem target, SchemaResource around) = _reader.Resolve(reference, resource);
                subschema.Reference = Find(target, around);
            }
            catch (SchemaException)
            {
                // Compiling refuses or skips it, unless no value depends on it.
            }
        }
    }

    private SchemaKeyword ReadKeyword(JsonItem member, SchemaObject schema)
    {
        bool isRule = Keywords.TryFind(member.Name!, out KeywordName known) && known.Keyword != Keyword.Annotation;
        string name = isRule ? NameOf(known.Keyword) : member.Name!;
        KeywordEffect effect =
            !isRule ? KeywordEffect.Annotates
            : schema[known.Keyword] == member ? KeywordEffect.Binds
            : KeywordEffect.None;
        Subschema[] inner =
        [
            .. SubschemasIn(member, name).Select(child => Find(child, _reader.Index.Enter(child, schema.Resource))),
        ];
        return new SchemaKeyword(name, member.Name!, ElementOf(member), effect, inner);
    }

    /// <summary>The engine's values are its own, so each is paired with one that every project can read.</summary>
    private JsonElement ElementOf(JsonItem item)
    {
        var path = new Stack<JsonItem>();
        for (JsonItem? outer = item; outer is not null && !_elements.ContainsKey(outer); outer = outer.Parent)
        {
            path.Push(outer);
        }

        foreach (JsonItem step in path)
        {
            if (step.Parent is not { } parent)
            {
                _elements[step] = JsonText.Parse(step.Source.Bytes);
                continue;
            }

            JsonElement around = _elements[parent];
            IEnumerable<JsonElement> values = around.Items().Concat(around.Members().Select(member => member.Value));
            foreach ((JsonItem child, JsonElement value) in parent.Children.Zip(values))
            {
                _elements[child] = value;
            }
        }

        return _elements[item];
    }
}
