using System.Net;
using System.Text;
using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Grounding;

/// <summary>Searches the web through a SearXNG instance: https://docs.searxng.org/dev/search_api.html.</summary>
internal sealed class SearxngSource : ISearchSource
{
    private readonly SearchClient _client;
    private readonly string _endpoint;
    private readonly string _name;
    private readonly (string, string)[] _headers;

    /// <exception cref="SearchException">The address is not one.</exception>
    public SearxngSource(SearchClient client, string url)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out Uri? address) || !Http.IsWeb(address))
        {
            throw new SearchException(
                $"The address of SearXNG must start with http:// or https://, as in {Setting.Searxng} http://localhost:8888."
            );
        }

        // A password in the address is for a proxy in front of the instance, and stays out of messages.
        string root = address
            .GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped)
            .TrimEnd('/');
        _client = client;
        _endpoint =
            root.EndsWith("/search", StringComparison.Ordinal) && address.AbsolutePath != "/" ? root : $"{root}/search";
        _name = $"SearXNG at {root}";
        _headers =
            address.UserInfo.Length == 0
                ? []
                :
                [
                    (
                        "Authorization",
                        "Basic "
                            + $"{Convert.ToBase64String(Encoding.UTF8.GetBytes(Uri.UnescapeDataString(address.UserInfo)))}"
                    ),
                ];
    }

    public async Task<IReadOnlyList<Passage>> SearchAsync(string query, int count, CancellationToken cancellationToken)
    {
        if (SearchClient.Escape(query) is not { Length: > 0 } words)
        {
            return [];
        }

        JsonElement reply = await _client
            .GetAsync(_name, new Uri($"{_endpoint}?q={words}&format=json"), _headers, Remedy, cancellationToken)
            .ConfigureAwait(false);
        if (reply.Member("results").ValueKind != JsonValueKind.Array)
        {
            throw new SearchException($"{_name} answered with no list of results. Check its address.");
        }

        // An instance whose engines are blocked still answers 200.
        JsonElement[] results = [.. reply.Member("results").Items()];
        string[] failed =
        [
            .. reply.Member("unresponsive_engines").Items().Select(engine => string.Join(": ", engine.Items())),
        ];
        return results.Length == 0 && failed.Length > 0
            ? throw new SearchException(
                $"{_name} has no results, and engines of its own failed ({string.Join("; ", failed)}). "
                    + "Try again later, or give it other engines."
            )
            :
            [
                .. results
                    .Select(result => WebResult.ToPassage(result, "content", text => text))
                    .OfType<Passage>()
                    .Take(count),
            ];
    }

    private static string Remedy(HttpStatusCode status) =>
        (int)status switch
        {
            403 => "Add json to search.formats in its settings.yml.",
            429 => "Its limiter takes Formwork for a bot. Switch that off, or add this machine to its pass_ip list.",
            < 500 => "Check its address.",
            _ => "Try again later.",
        };
}
