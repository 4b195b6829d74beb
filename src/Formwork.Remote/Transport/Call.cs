using System.Buffers;
using System.Net.Http.Headers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Formwork.Remote.Transport;

/// <summary>A request that any server of a fleet can be sent, any number of times.</summary>
/// <param name="path">What follows a server's root.</param>
/// <param name="body">Null for a GET.</param>
internal sealed class Call(Func<RemoteAddress, string> path, JsonObject? body = null)
{
    private static readonly JsonWriterOptions Plain = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        MaxDepth = 8192,
    };

    private readonly ReadOnlyMemory<byte> _body = body is null ? default : Serialize(body);

    /// <summary>The header that carries the key. Null makes it a bearer token.</summary>
    public string? KeyHeader { get; init; }

    /// <summary>The servers that have failed it, or an earlier call for the same answer.</summary>
    public HashSet<Server> Avoided { get; init; } = [];

    public HttpRequestMessage For(Server server)
    {
        var request = new HttpRequestMessage(
            _body.IsEmpty ? HttpMethod.Get : HttpMethod.Post,
            server.Address.Root + path(server.Address)
        )
        {
            Content = _body.IsEmpty
                ? null
                : new ReadOnlyMemoryContent(_body)
                {
                    Headers = { ContentType = new MediaTypeHeaderValue("application/json") },
                },
        };
        if (server.Key is { } key)
        {
            request.Headers.TryAddWithoutValidation(
                KeyHeader ?? "Authorization",
                KeyHeader is null ? $"Bearer {key}" : key
            );
        }

        return request;
    }

    private static ReadOnlyMemory<byte> Serialize(JsonObject body)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(bytes, Plain))
        {
            body.WriteTo(writer);
        }

        return bytes.WrittenMemory;
    }
}
