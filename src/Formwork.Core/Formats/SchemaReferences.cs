using System.Text.Json;

namespace Formwork.Formats;

/// <summary>
/// Finds what the references of a schema that has been compiled lead to. Any number of threads may call it at once.
/// </summary>
internal sealed class SchemaReferences(JsonElement root)
{
    private readonly Lazy<Dictionary<string, JsonElement>> _named = new(() => FindNamed(root));

    /// <summary>
    /// Follows a JSON Pointer from the root, an anchor, or an id as its subschema spells it. Any other reference gives
    /// an undefined element.
    /// </summary>
    public JsonElement Resolve(string reference) =>
        reference is "#" or ['#', '/', ..]
            ? JsonPointer.Follow(root, Uri.UnescapeDataString(reference[1..]))
            : _named.Value.GetValueOrDefault(reference);

    private static Dictionary<string, JsonElement> FindNamed(JsonElement root)
    {
        var named = new Dictionary<string, JsonElement>();
        var pending = new Queue<JsonElement>([root]);
        while (pending.TryDequeue(out JsonElement value))
        {
            foreach (JsonProperty member in value.Members())
            {
                if (member.Name is "$anchor" or "$id" or "id" && member.Value.Text() is { } name)
                {
                    named.TryAdd(member.Name == "$anchor" ? $"#{name}" : name, value);
                }

                pending.Enqueue(member.Value);
            }

            foreach (JsonElement item in value.Items())
            {
                pending.Enqueue(item);
            }
        }

        return named;
    }
}
