using System.Security.Cryptography;
using System.Text;
using Formwork.Server.Wire;

namespace Formwork.Server.Hosting;

/// <summary>Lets in only callers with one of the server's keys, if it has any, and notes whose request it is.</summary>
internal sealed class KeyGuard(RequestDelegate next, ServerOptions options)
{
    private const string Bearer = "Bearer ";

    private readonly byte[][] _digests = [.. options.ApiKeys.Select(Digest)];

    /// <summary>Marks an endpoint that may be called with no key.</summary>
    public static object Optional { get; } = new KeyOptional();

    public Task InvokeAsync(HttpContext context)
    {
        if (_digests.Length == 0)
        {
            return next(context);
        }

        if (KeyOf(context.Request) is not { } key)
        {
            return context.GetEndpoint()?.Metadata.GetMetadata<KeyOptional>() is not null
                ? next(context)
                : throw ApiException.Denied(
                    "This server needs an API key. Send it as x-goog-api-key, as Authorization: Bearer, or as ?key=."
                );
        }

        // Digests have one length, and all are compared, so the time tells nothing of any key.
        byte[] digest = Digest(key);
        bool isKnown = false;
        foreach (byte[] known in _digests)
        {
            isKnown |= CryptographicOperations.FixedTimeEquals(known, digest);
        }

        Exchange.Of(context).Owner = isKnown
            ? Convert.ToHexStringLower(digest)
            : throw new ApiException(
                400,
                "INVALID_ARGUMENT",
                "API key not valid. Send one of the keys that the server was started with."
            )
            {
                Reason = "API_KEY_INVALID",
            };
        return next(context);
    }

    // Stored rows name their owner by this digest, so it is part of the stored format.
    private static byte[] Digest(string key) => SHA256.HashData(Encoding.UTF8.GetBytes("formwork-owner:" + key));

    private static string? KeyOf(HttpRequest request)
    {
        string authorization = request.Headers.Authorization.ToString();
        return request.Header("x-goog-api-key")
            ?? request.Header("x-api-key")
            ?? request.Parameter("key")
            ?? (
                authorization.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase)
                    ? authorization[Bearer.Length..].Trim()
                    : null
            );
    }

    private sealed class KeyOptional;
}
