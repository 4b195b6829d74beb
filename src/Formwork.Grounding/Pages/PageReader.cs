using System.Net;
using System.Net.Http.Headers;
using Formwork.Documents;
using Formwork.Documents.Html;
using Formwork.Text;

namespace Formwork.Grounding;

/// <summary>Reads the pages that prompts name, within limits, and without cookies or credentials.</summary>
internal sealed class PageReader(GroundingOptions options, Network network) : IPageReader, IDisposable
{
    /// <summary>
    /// In bytes, after decompression. The longest Wikipedia articles have about 3 MB, and most papers under 10.
    /// </summary>
    private const int MaxSize = 10_000_000;

    private const int MaxRedirects = 5;

    // A proxy would resolve names itself, out of the guard's sight.
    private readonly HttpClient _client = Http.CreateClient(
        new SocketsHttpHandler
        {
            UseProxy = false,
            ConnectTimeout = options.PageTimeout * 2,
            ConnectCallback = new AddressGuard(network, options.AllowPrivateUrls).ConnectAsync,
        },
        MaxSize,
        "text/html, text/*;q=0.9, */*;q=0.1"
    );

    public async Task<Page> ReadAsync(string url, CancellationToken cancellationToken)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        deadline.CancelAfter(options.PageTimeout);
        try
        {
            return await FollowAsync(url, deadline.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            return Failed(url, FormattableString.Invariant($"It took over {options.PageTimeout.TotalSeconds} s."));
        }
        catch (HttpRequestException fault) when (fault.InnerException is PrivateAddressException refusal)
        {
            return Failed(url, refusal.Message, UrlStatus.Unsafe);
        }
        catch (HttpRequestException fault) when (fault.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded)
        {
            return Failed(url, $"It is over the limit of {MaxSize / 1_000_000} MB.");
        }
        catch (Exception fault) when (fault is TextException or UriFormatException || Http.IsFault(fault))
        {
            return Failed(url, Http.Describe(fault));
        }
    }

    public void Dispose() => _client.Dispose();

    private static Page Failed(string url, string fault, UrlStatus status = UrlStatus.Error) =>
        new(url, status) { Fault = fault };

    private static async Task<Page> ExtractAsync(string url, HttpContent content, CancellationToken cancellationToken)
    {
        MediaTypeHeaderValue? type = content.Headers.ContentType;
        string? kind = type?.MediaType?.ToLowerInvariant();
        if (kind?.Split('/')[0] is "image" or "audio" or "video" or "font")
        {
            return Failed(url, $"It is {kind}, and only documents are read.");
        }

        // Like a browser, it takes a page that is not Unicode and names no encoding for Windows-1252.
        byte[] bytes = await content.ReadAsByteArrayAsync(cancellationToken).ConfigureAwait(false);
        var reading = new ReadOptions
        {
            MediaType = kind,
            LegacyEncoding = HtmlEncoding.Find(type?.CharSet) ?? HtmlEncoding.Find("windows-1252"),
            MainTextOnly = true,
        };
        Document document = DocumentReader.Read(bytes, "The page", reading, cancellationToken);
        return string.IsNullOrWhiteSpace(document.Text)
            ? Failed(url, "It has no text. A page that scripts fill in cannot be read.")
            : new Page(url, UrlStatus.Success)
            {
                Title = document.Title ?? new Uri(url).Host,
                Text = document.Text,
                Warnings = document.Warnings,
            };
    }

    private async Task<Page> FollowAsync(string url, CancellationToken cancellationToken)
    {
        var address = new Uri(url);
        for (int redirects = 0; redirects <= MaxRedirects; redirects++)
        {
            if (!Http.IsWeb(address))
            {
                return Failed(
                    url,
                    $"It leads to a {address.Scheme}: address, and only http: and https: are read.",
                    UrlStatus.Unsafe
                );
            }

            using HttpResponseMessage response = await _client
                .GetAsync(address, cancellationToken)
                .ConfigureAwait(false);
            if (
                (int)response.StatusCode is not (301 or 302 or 303 or 307 or 308)
                || response.Headers.Location is not { } next
            )
            {
                return response.IsSuccessStatusCode
                    ? await ExtractAsync(url, response.Content, cancellationToken).ConfigureAwait(false)
                    : Failed(
                        url,
                        $"Its server answered HTTP {(int)response.StatusCode}.",
                        response.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.PaymentRequired
                            ? UrlStatus.Paywall
                            : UrlStatus.Error
                    );
            }

            address = new Uri(address, next);
        }

        return Failed(url, $"It redirects more than {MaxRedirects} times.");
    }
}
