using System.Globalization;
using Formwork.Constraints.Json;

namespace Formwork.Constraints.Schemas;

/// <summary>Finds the schema that a reference names.</summary>
internal static class References
{
    public static (JsonItem Schema, SchemaResource Resource) Resolve(
        JsonItem reference,
        SchemaResource from,
        ResourceIndex index
    )
    {
        string text = SchemaObject.ReadText(reference);
        int mark = text.IndexOf('#', StringComparison.Ordinal);
        string fragment = FragmentOf(text);
        SchemaResource? resource =
            mark == 0
                ? from
                : (SchemaResource.Combine(from.Uri, text) is { } uri ? index.Find(uri, from) : null)
                    ?? throw reference.Fault(
                        $"'{text}' is in another document, and none is ever fetched. "
                            + "Copy it into $defs, or supply that document."
                    );

        // Generators often label every subschema with an id, and still point from the document's root.
        for (; resource is not null; resource = mark == 0 ? resource.Outer : null)
        {
            if (
                (
                    fragment is "" or ['/', ..]
                        ? Follow(fragment, resource, index)
                        : index.FindAnchor(resource, fragment)
                ) is
                { } target
            )
            {
                return target;
            }
        }

        throw reference.Fault($"'{text}' names nothing in the schema. Check its spelling, or add the definition.");
    }

    public static string FragmentOf(string reference) =>
        reference.IndexOf('#', StringComparison.Ordinal) is >= 0 and var mark
            ? Uri.UnescapeDataString(reference.AsSpan(mark + 1))
            : "";

    private static (JsonItem Schema, SchemaResource Resource)? Follow(
        string pointer,
        SchemaResource resource,
        ResourceIndex index
    )
    {
        JsonItem? item = resource.Root;
        foreach (string segment in pointer.Split('/').AsSpan(1))
        {
            item = item.IsArray
                ? int.TryParse(segment, NumberStyles.None, CultureInfo.InvariantCulture, out int position)
                    ? item.Children.ElementAtOrDefault(position)
                    : null
                : item[
                    segment.Replace("~1", "/", StringComparison.Ordinal).Replace("~0", "~", StringComparison.Ordinal)
                ];
            if (item is null)
            {
                return null;
            }

            resource = index.Enter(item, resource);
        }

        return (item, resource);
    }
}
