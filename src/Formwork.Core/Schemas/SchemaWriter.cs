using System.Text;
using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Schemas;

/// <summary>
/// Writes a schema again without whitespace, and with changes to its subschemas. Each stays at its JSON Pointer, so
/// references still lead where they did.
/// </summary>
internal sealed class SchemaWriter(ResolvedSchema schema)
{
    private readonly StringBuilder _output = new();

    /// <summary>Whether a keyword of a subschema is written.</summary>
    public Func<Subschema, SchemaKeyword, bool> Keeps { get; init; } = (_, _) => true;

    /// <summary>Whether types are put in lower case, and properties in the order of an answer's keys.</summary>
    public bool Tidies { get; init; }

    /// <summary>The JSON of a further schema that a subschema's values must fit, or null for none.</summary>
    public Func<Subschema, string?> Adds { get; init; } = _ => null;

    public string Write()
    {
        Append(schema.Root.Json);
        return _output.ToString();
    }

    private void Append(JsonElement value) =>
        _ = value.ValueKind switch
        {
            JsonValueKind.Object when schema.Find(value) is { } subschema => AppendSubschema(subschema),
            JsonValueKind.Object => _output.AppendObject(value.Members(), member => Append(member.Value)),
            JsonValueKind.Array => _output.AppendArray(value, Append),
            _ => _output.AppendJson(value),
        };

    private StringBuilder AppendSubschema(Subschema subschema)
    {
        int start = _output.Append('{').Length;
        string? added = Adds(subschema);
        foreach (SchemaKeyword keyword in subschema.Keywords.Where(keyword => Keeps(subschema, keyword)))
        {
            // An older draft ignores what stands beside a $ref, so that goes into the allOf too.
            if (added is not null && (keyword.Name is "allOf" or "$ref" || keyword.Effect == KeywordEffect.None))
            {
                continue;
            }
            AppendKey(keyword.Spelling, start);
            if (Tidies && keyword.Name == "type")
            {
                _output.Append(JsonText.Write(keyword.Value).ToLowerInvariant());
            }
            else if (Tidies && keyword.Name == "properties" && subschema.Properties.Count > 0)
            {
                AppendProperties(subschema.Properties);
            }
            else
            {
                Append(keyword.Value);
            }
        }

        if (added is not null)
        {
            AppendKey("allOf", start);
            AppendConjuncts(subschema, added);
        }

        return _output.Append('}');
    }

    private void AppendConjuncts(Subschema subschema, string added)
    {
        _output.Append('[');
        foreach (Subschema conjunct in subschema.Under("allOf"))
        {
            Append(conjunct.Json);
            _output.Append(',');
        }

        if (subschema.Has("$ref"))
        {
            _output.Append("{\"$ref\":").AppendJson(subschema["$ref"]).Append("},");
        }

        _output.Append(added).Append(']');
    }

    private void AppendProperties(IEnumerable<Subschema> properties)
    {
        int start = _output.Append('{').Length;
        foreach (Subschema property in properties)
        {
            AppendKey(property.Name, start);
            Append(property.Json);
        }

        _output.Append('}');
    }

    private void AppendKey(string key, int start) =>
        _output.Append(_output.Length > start ? "," : "").Append(JsonText.Quote(key)).Append(':');
}
