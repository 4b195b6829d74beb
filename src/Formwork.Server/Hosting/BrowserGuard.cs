using System.Net;
using Formwork.Server.Wire;

namespace Formwork.Server.Hosting;

/// <summary>
/// Keeps web pages from using the server through their visitor's browser: directly, which shows in Origin, or under a
/// name of their own that they point at loopback, which shows in Host.
/// </summary>
internal sealed class BrowserGuard(RequestDelegate next, ServerOptions options)
{
    private readonly bool _checksHost = IPAddress.IsLoopback(options.Address) || options.AllowedHosts.Count > 0;
    private readonly HashSet<string?> _hosts = new(
        [.. options.AllowedHosts, "localhost", options.PublicUrl?.IdnHost],
        StringComparer.OrdinalIgnoreCase
    );
    private readonly HashSet<string?> _origins = new(
        [
            .. options.AllowedOrigins.Select(origin => OriginOf(origin) ?? origin),
            options.PublicUrl?.GetLeftPart(UriPartial.Authority),
        ],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>An origin as a browser spells it, or null if the text is none.</summary>
    public static string? OriginOf(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out Uri? uri) && uri is { Host.Length: > 0, PathAndQuery: "/" }
            ? uri.GetLeftPart(UriPartial.Authority)
            : null;

    public Task InvokeAsync(HttpContext context)
    {
        string authority = context.Request.Headers.Host.ToString();
        string host = new HostString(authority).Host;

        // Beyond loopback, health checks come by whatever address the machine has.
        bool isOwnAddress =
            IPAddress.TryParse(host, out IPAddress? address)
            && (IPAddress.IsLoopback(address) || !IPAddress.IsLoopback(options.Address));
        if (_checksHost && !isOwnAddress && !_hosts.Contains(host))
        {
            throw ApiException.Denied(
                $"This server does not answer to the host name '{host}'. "
                    + $"Call it as localhost, or start it with {ServerSettings.AllowHost} and that name."
            );
        }

        string? origin = context.Request.Headers.Origin;
        if (
            origin is not null
            && !_origins.Contains(origin)
            && !_origins.Contains("*")
            && !origin.Equals($"{context.Request.Scheme}://{authority}", StringComparison.OrdinalIgnoreCase)
        )
        {
            throw ApiException.Denied(
                $"Pages from '{origin}' may not call this server. Start it with {ServerSettings.AllowOrigin} and that origin."
            );
        }

        return next(context);
    }
}
