using System.Net;

namespace Formwork.Grounding;

/// <summary>What the clients for searches and for pages have in common.</summary>
internal static class Http
{
    /// <summary>
    /// A client that follows no redirect, keeps no cookie, and refuses a body that decompresses to more than a size in
    /// bytes.
    /// </summary>
    public static HttpClient CreateClient(SocketsHttpHandler handler, int maxSize, string accept)
    {
        handler.AllowAutoRedirect = false;
        handler.UseCookies = false;
        handler.AutomaticDecompression = DecompressionMethods.All;
        handler.PooledConnectionLifetime = TimeSpan.FromMinutes(2);
        return new HttpClient(handler)
        {
            Timeout = Timeout.InfiniteTimeSpan,
            MaxResponseContentBufferSize = maxSize,
            DefaultRequestHeaders = { { "User-Agent", "Formwork" }, { "Accept", accept } },
        };
    }

    public static bool IsWeb(Uri address) => address.Scheme is "http" or "https";

    /// <summary>
    /// Whether the network or the other side is to blame. Damaged gzip is invalid data, and damaged Brotli an invalid
    /// operation.
    /// </summary>
    public static bool IsFault(Exception fault) =>
        fault
            is HttpRequestException
                or IOException
                or InvalidDataException
                or (InvalidOperationException and not ObjectDisposedException);

    public static string Describe(Exception fault) => $"{fault.GetBaseException().Message.TrimEnd('.')}.";
}
