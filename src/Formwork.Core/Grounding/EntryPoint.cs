using System.Net;

namespace Formwork.Grounding;

/// <summary>The HTML that a client may show beside a grounded answer. It has no script, style or link.</summary>
internal static class EntryPoint
{
    public static string Render(IEnumerable<string> queries) =>
        $"""<div class="container">{string.Join(' ', queries.Select(query => $"""<span class="chip">{WebUtility.HtmlEncode(query)}</span>"""))}</div>""";
}
