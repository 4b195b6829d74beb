using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Formwork.Remote.Transport;

/// <summary>A successful response, as JSON values: server-sent events, lines of JSON, or a whole body.</summary>
internal sealed class Reply(HttpResponseMessage response, Server server, TimeSpan patience, Action release)
    : IDisposable
{
    /// <summary>Enough for 50,000 tokens with twenty log probabilities each.</summary>
    private const long MaxBytes = 128 << 20;

    public Server Server => server;

    public static string Silence(Server server, TimeSpan time) =>
        FormattableString.Invariant(
            $"{server.Address.Root} was silent for {time.TotalSeconds} s. If it is only slow, raise {Setting.RemoteTimeout}."
        );

    /// <exception cref="BrokenReplyException">It is cut, silent, malformed, or ends in an error.</exception>
    /// <exception cref="RefusalException">
    /// It holds a refusal, as an engine sends one that has already said 200.
    /// </exception>
    public async IAsyncEnumerable<JsonElement> ReadAsync([EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using var watch = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        using var body = new LimitedStream(
            await response.Content.ReadAsStreamAsync(cancellationToken).ConfigureAwait(false),
            MaxBytes
        );
        await using IAsyncEnumerator<JsonElement> values = Parse(body, watch.Token).GetAsyncEnumerator(watch.Token);
        while (true)
        {
            try
            {
                // Counted from value to value, so that a proxy's keep-alive comments do not hide a hang.
                watch.CancelAfter(patience);
                if (!await values.MoveNextAsync().ConfigureAwait(false))
                {
                    yield break;
                }
            }
            catch (Exception fault)
                when (fault is IOException or HttpRequestException or JsonException or OperationCanceledException)
            {
                cancellationToken.ThrowIfCancellationRequested();
                throw new BrokenReplyException(
                    watch.IsCancellationRequested ? Silence(server, patience)
                        : fault is JsonException ? $"{server.Address.Root} sent something other than JSON."
                        : $"{server.Address.Root} broke off its reply: {fault.Message}",
                    fault
                );
            }

            yield return ServerError.Is(values.Current)
                ? throw Explain(ServerError.Read(values.Current, server.Key))
                : values.Current;
        }
    }

    public void Dispose()
    {
        response.Dispose();
        release();
    }

    private IAsyncEnumerable<JsonElement> Parse(Stream body, CancellationToken cancellationToken) =>
        response.Content.Headers.ContentType?.MediaType == "text/event-stream"
            ? SseParser
                .Create(body, (_, data) =>
                    data.IsEmpty || data.StartsWith("[DONE]"u8) ? default : JsonElement.Parse(data)
                )
                .EnumerateAsync(cancellationToken)
                .Select(item => item.Data)
                .Where(value => value.ValueKind != JsonValueKind.Undefined)
            : JsonSerializer.DeserializeAsyncEnumerable(
                body,
                ReplyJson.Default.JsonElement,
                topLevelValues: true,
                cancellationToken
            );

    private Exception Explain(ServerError error) =>
        error.Code is >= 400 and int code && RefusalException.Is(code, error.Message)
            ? new RefusalException(server.Address.Root, code, error.Message)
            : new BrokenReplyException($"{server.Address.Root} failed within its reply: {error.Message.TrimEnd('.')}.");
}
