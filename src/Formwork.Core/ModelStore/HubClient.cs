using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;

namespace Formwork.ModelStore;

/// <summary>
/// The two requests that a download makes of the Hugging Face hub. Every fault of the network is a
/// <see cref="ModelStoreException"/>.
/// </summary>
internal sealed class HubClient : IDisposable
{
    private const int MaxRedirects = 10;

    // A listing takes about 250 bytes a file, and the hub advises fewer than 100,000 files.
    private const int MaxListingBytes = 32 * 1024 * 1024;

    private readonly ModelStoreOptions options;
    private readonly Uri endpoint;
    private readonly HttpClient http;
    private readonly IDownloadObserver observer;
    private string? token;

    public HubClient(ModelStoreOptions options, IDownloadObserver observer)
    {
        if (options.Offline)
        {
            throw new ModelStoreException("HF_HUB_OFFLINE forbids downloads. Unset it to allow them.");
        }

        if (!Uri.TryCreate(options.Endpoint.TrimEnd('/') + "/", UriKind.Absolute, out Uri? parsed) || !IsHttp(parsed))
        {
            throw new ModelStoreException(
                "HF_ENDPOINT is not an http or https URL. Set it to one such as https://huggingface.co, or unset it."
            );
        }

        if (options.Token is not null && !HubToken.IsWellFormed(options.Token))
        {
            throw new ModelStoreException(
                "HF_TOKEN has a space or another character that no token has. Copy it again, or unset it."
            );
        }

        this.options = options;
        this.observer = observer;
        token = options.Token ?? HubToken.Read(options.TokenFile);
        endpoint = parsed;

        // Redirects are followed by hand, to keep the token for a renamed repository and from every other host.
        http = new HttpClient(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                ConnectTimeout = options.ConnectTimeout,
                UseProxy = !endpoint.IsLoopback,
            }
        )
        {
            Timeout = options.StallTimeout,
        };
        http.DefaultRequestHeaders.UserAgent.ParseAdd("formwork");
    }

    /// <summary>A repository's commit and files.</summary>
    public async Task<HubListing> ListAsync(HubReference reference, CancellationToken cancellation)
    {
        string revision = reference.Revision is null ? "" : $"/revision/{reference.Revision}";
        using HttpResponseMessage response = await GetAsync(
            $"api/models/{reference.Repository}{revision}?blobs=true",
            reference.Folder,
            0,
            cancellation
        );
        Stream body = await response.Content.ReadAsStreamAsync(cancellation);
        using var json = new MemoryStream();
        byte[] buffer = new byte[64 * 1024];
        while (json.Length <= MaxListingBytes && await ReadAsync(body, buffer, cancellation) is > 0 and int count)
        {
            json.Write(buffer, 0, count);
        }

        try
        {
            json.Position = 0;
            return JsonSerializer.Deserialize(json, HubJsonContext.Default.HubListing) ?? throw new JsonException();
        }
        catch (JsonException error)
        {
            throw new ModelStoreException(
                $"{endpoint.Authority} did not answer with a list of files. "
                    + "Check HF_ENDPOINT, and whether a proxy or a sign-in page is in the way.",
                error
            );
        }
    }

    /// <summary>
    /// Asks for a file from an offset. A server may ignore the offset, and then answers 200 in place of 206.
    /// </summary>
    public Task<HttpResponseMessage> OpenAsync(HubFile file, long offset, CancellationToken cancellation)
    {
        string path = string.Join('/', file.Path.Split('/').Select(Uri.EscapeDataString));
        return GetAsync(
            $"{file.Repository}/resolve/{Uri.EscapeDataString(file.Commit)}/{path}",
            file.Repository,
            offset,
            cancellation
        );
    }

    /// <summary>Reads from a response's body, and gives up if it stays silent.</summary>
    public async Task<int> ReadAsync(Stream body, Memory<byte> buffer, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(options.StallTimeout);
        try
        {
            return await body.ReadAsync(buffer, patience.Token);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new ModelStoreException(
                patience.IsCancellationRequested ? "The connection stalled." : "The connection was cut.",
                error
            )
            {
                IsTransient = true,
            };
        }
    }

    public void Dispose() => http.Dispose();

    private static bool IsHttp(Uri address) => address.Scheme is "http" or "https";

    private bool IsHub(Uri address) =>
        Uri.Compare(
            address,
            endpoint,
            UriComponents.SchemeAndServer,
            UriFormat.UriEscaped,
            StringComparison.OrdinalIgnoreCase
        ) == 0;

    private async Task<HttpResponseMessage> GetAsync(
        string path,
        string repository,
        long offset,
        CancellationToken cancellation
    )
    {
        var address = new Uri(endpoint, path);
        for (int redirects = 0; redirects <= MaxRedirects; redirects++)
        {
            HttpResponseMessage response = await SendAsync(address, offset, cancellation);
            if (response.StatusCode is HttpStatusCode.OK or HttpStatusCode.PartialContent)
            {
                return response;
            }

            using (response)
            {
                // A login that has long expired must not stand between a user and a public model.
                if (token is not null && options.Token is null && IsHub(address) && HubErrors.RefusesToken(response))
                {
                    observer.Note(
                        $"{address.Authority} does not accept the token in {options.TokenFile}. Going on without it."
                    );
                    token = null;
                    continue;
                }
                if ((int)response.StatusCode is < 300 or > 399 || response.Headers.Location is not { } location)
                {
                    throw HubErrors.Explain(
                        response,
                        address,
                        IsHub(address),
                        repository,
                        token: token is null ? null
                            : options.Token is null ? $"the token in {options.TokenFile}"
                            : "HF_TOKEN"
                    );
                }

                if (
                    !Uri.TryCreate(address, location, out Uri? next)
                    || !IsHttp(next)
                    || (address.Scheme == "https" && next.Scheme != "https")
                )
                {
                    throw new ModelStoreException(
                        $"{address.Authority} redirected to an address that is not secure. "
                            + "Check HF_ENDPOINT and any proxy."
                    );
                }

                address = next;
            }
        }

        throw new ModelStoreException(
            $"{endpoint.Authority} redirected more than {MaxRedirects} times. Check HF_ENDPOINT and any proxy."
        );
    }

    private async Task<HttpResponseMessage> SendAsync(Uri address, long offset, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, address);
        request.Headers.AcceptEncoding.ParseAdd("identity");
        request.Headers.Range = offset > 0 ? new RangeHeaderValue(offset, null) : null;
        request.Headers.Authorization =
            token is not null && IsHub(address) ? new AuthenticationHeaderValue("Bearer", token) : null;
        try
        {
            return await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            string cause =
                error is OperationCanceledException
                    ? "no answer in time"
                    : error.GetBaseException().Message.TrimEnd('.');

            // Only the host is named: a file's address is signed, and so is a secret.
            throw new ModelStoreException(
                $"Cannot reach {address.Authority} ({cause}). Check the network, or set HF_ENDPOINT to a mirror.",
                error
            )
            {
                IsTransient = true,
            };
        }
    }
}
