using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Grounding;

/// <summary>Reads one result of a web search.</summary>
internal static class WebResult
{
    /// <summary>Null for a result with no excerpt, or with an address that a client could not safely link to.</summary>
    public static Passage? ToPassage(JsonElement result, string excerptField, Func<string, string> clean)
    {
        string title = clean(result.Member("title").Text() ?? "").Trim();
        string excerpt = clean(result.Member(excerptField).Text() ?? "").Trim();
        return
            excerpt.Length > 0
            && Uri.TryCreate(result.Member("url").Text(), UriKind.Absolute, out Uri? address)
            && Http.IsWeb(address)
            ? new Passage(
                address.AbsoluteUri,
                title.Length > 0 ? PassageSplitter.Clip(title, 200) : address.Host,
                PassageSplitter.Clip(excerpt, 2 * PassageSplitter.MaxLength)
            )
            : null;
    }
}
