using System.Net;
using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Grounding;

/// <summary>
/// Searches the web through Brave's API: https://api-dashboard.search.brave.com/api-reference/web/search/get.
/// </summary>
internal sealed class BraveSource(SearchClient client, Uri endpoint, string key) : ISearchSource
{
    private readonly (string, string)[] _headers =
        key.Length > 0 && !key.AsSpan().ContainsAnyExceptInRange('!', '~')
            ? [("X-Subscription-Token", key), ("Cache-Control", "no-cache")]
            : throw new SearchException(
                "The key for Brave Search is empty, or has a character that no key has. "
                    + "Copy it into BRAVE_API_KEY again."
            );

    public async Task<IReadOnlyList<Passage>> SearchAsync(string query, int count, CancellationToken cancellationToken)
    {
        if (SearchClient.Escape(query) is not { Length: > 0 } words)
        {
            return [];
        }

        var address = new Uri($"{endpoint.AbsoluteUri}?q={words}&count={count}&text_decorations=false");
        JsonElement reply = await client
            .GetAsync("Brave Search", address, _headers, Remedy, cancellationToken)
            .ConfigureAwait(false);

        // With no results there is no "web" at all. Excerpts are HTML, even without decorations.
        return reply.Member("type").Text() == "search"
            ?
            [
                .. reply
                    .Member("web")
                    .Member("results")
                    .Items()
                    .Select(result => WebResult.ToPassage(result, "description", text => WebUtility.HtmlDecode(text)))
                    .OfType<Passage>(),
            ]
            : throw new SearchException(
                "Brave Search answered with something other than a search's results. Try again later."
            );
    }

    private static string Remedy(HttpStatusCode status) =>
        (int)status switch
        {
            401 or 403 or 422 => "Check the key in BRAVE_API_KEY, and that its plan includes web search.",
            402 or 429 => "The key's rate limit or quota is used up. Wait, or change its plan.",
            _ => "Try again later.",
        };
}
