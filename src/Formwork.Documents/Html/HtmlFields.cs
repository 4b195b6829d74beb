using AngleSharp.Dom;
using AngleSharp.Html.Dom;

namespace Formwork.Documents.Html;

/// <summary>What a field of a saved form shows.</summary>
internal static class HtmlFields
{
    public static string Shown(IElement field) =>
        field switch
        {
            IHtmlSelectElement list => string.Join(
                ", ",
                Chosen(list).Select(option => option.GetAttribute("label") ?? option.TextContent.Trim())
            ),
            IHtmlTextAreaElement => field.TextContent,
            _ => field.GetAttribute("type")?.ToUpperInvariant() switch
            {
                "CHECKBOX" => field.HasAttribute("checked") ? "[x]" : "[ ]",
                "RADIO" => field.HasAttribute("checked") ? "(x)" : "( )",
                "HIDDEN" or "PASSWORD" or "FILE" or "IMAGE" => "",
                _ => field.GetAttribute("value") ?? "",
            },
        };

    // A drop-down list shows its first option until another is chosen.
    private static IEnumerable<IHtmlOptionElement> Chosen(IHtmlSelectElement list)
    {
        IHtmlOptionElement[] chosen = [.. list.Options.Where(option => option.HasAttribute("selected"))];
        return list.IsMultiple ? chosen
            : chosen.Length > 0 || list.Size > 1 ? chosen.TakeLast(1)
            : list.Options.Where(option => !option.IsDisabled).Take(1);
    }
}
