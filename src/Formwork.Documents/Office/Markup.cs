using System.Globalization;
using System.Xml.Linq;

namespace Formwork.Documents.Office;

/// <summary>
/// Finds elements and attributes by their local names, which are the same in Office's Transitional and Strict forms.
/// Whatever is asked of a missing element is missing.
/// </summary>
internal static class Markup
{
    public static IEnumerable<XElement> Children(this XElement? element, string name) =>
        element?.Elements().Where(child => child.Name.LocalName == name) ?? [];

    public static XElement? Child(this XElement? element, string name)
    {
        for (XNode? node = element?.FirstNode; node is not null; node = node.NextNode)
        {
            if (node is XElement child && child.Name.LocalName == name)
            {
                return child;
            }
        }

        return null;
    }

    public static IEnumerable<XElement> Within(this XElement? element, string name) =>
        element?.Descendants().Where(inner => inner.Name.LocalName == name) ?? [];

    public static string? Get(this XElement? element, string name)
    {
        for (
            XAttribute? attribute = element?.FirstAttribute;
            attribute is not null;
            attribute = attribute.NextAttribute
        )
        {
            if (attribute.Name.LocalName == name && !attribute.IsNamespaceDeclaration)
            {
                return attribute.Value;
            }
        }

        return null;
    }

    public static int? Number(this XElement? element, string name = "val") =>
        int.TryParse(element.Get(name), CultureInfo.InvariantCulture, out int number) ? number : null;

    /// <summary>The value of a setting, which Office writes as a child with an attribute.</summary>
    public static string? Setting(this XElement? element, string name) => element.Child(name).Get("val");

    /// <summary>
    /// A setting that is on by being there, unless its value says otherwise. Null if it is not there.
    /// </summary>
    public static bool? Switch(this XElement? element, string name) =>
        element.Child(name) is { } setting ? setting.Get("val") is not ("0" or "false" or "off") : null;

    /// <summary>What an element refers to by an attribute such as <c>r:id</c>.</summary>
    public static Relation? Follow(
        this XElement? element,
        Dictionary<string, Relation> relations,
        string name = "id"
    ) =>
        element?.Attributes().FirstOrDefault(id => id.Name.LocalName == name && id.Name.Namespace != XNamespace.None)
            is { } found
            ? relations.GetValueOrDefault(found.Value)
            : null;

    /// <summary>The first of a list's items for each key.</summary>
    public static Dictionary<string, XElement> By(this IEnumerable<XElement> elements, string key) =>
        elements.DistinctBy(element => element.Get(key) ?? "").ToDictionary(element => element.Get(key) ?? "");
}
