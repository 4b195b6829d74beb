using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Http.Resilience;
using Polly;
using Polly.CircuitBreaker;
using Polly.Timeout;

namespace Formwork.Remote.Transport;

/// <summary>
/// Servers that run the same model. A call that fails on one is tried again, on another if there is one. Any number of
/// threads may call it at once.
/// </summary>
internal sealed class Fleet : IAsyncDisposable
{
    private const int MaxRetries = 5;
    private const int MaxErrorBytes = 64 << 10;

    /// <summary>A server that asks for a longer wait is not waited for: the caller is told to.</summary>
    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(60);

    private static readonly ResiliencePropertyKey<Func<Outcome<HttpResponseMessage>, bool>> ShouldRetry = new(
        nameof(ShouldRetry)
    );

    private readonly RemoteOptions _options;
    private readonly Balancer _balancer;
    private readonly HttpClient _client;
    private readonly ResiliencePipeline<HttpResponseMessage> _retries;

    public Fleet(IReadOnlyList<RemoteAddress> addresses, ModelOptions limits, RemoteOptions options)
    {
        (_options, Count) = (options, addresses.Count);
        _balancer = new Balancer([.. addresses.Select(address => new Server(address, options))], limits);
        _retries = new ResiliencePipelineBuilder<HttpResponseMessage>()
            .AddRetry(
                new HttpRetryStrategyOptions
                {
                    MaxRetryAttempts = MaxRetries,
                    Delay = options.RetryDelay,
                    ShouldHandle = attempt =>
                        new(attempt.Context.Properties.GetValue(ShouldRetry, _ => false)(attempt.Outcome)),
                }
            )
            .Build();
        var handler = new SocketsHttpHandler
        {
            // A redirect would take the key and the prompt to a host that nobody named.
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = !addresses.All(address => new Uri(address.Root).IsLoopback),
            ConnectTimeout = TimeSpan.FromSeconds(10),
            PooledConnectionLifetime = TimeSpan.FromMinutes(2),

            // An engine stops writing only when its connection closes.
            ResponseDrainTimeout = TimeSpan.FromMilliseconds(50),
        };
        _client = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
    }

    public int Count { get; }

    /// <summary>
    /// Whether a server that cannot be reached is tried again. At the start it is more likely a wrong URL.
    /// </summary>
    public bool IsPatient { get; init; } = true;

    /// <summary>
    /// The reply of the first server that takes a call. It holds a place on that server until it is disposed.
    /// </summary>
    /// <exception cref="RefusalException">A server refused it.</exception>
    /// <exception cref="BusyException">The servers stay busy.</exception>
    /// <exception cref="ModelException">The servers keep failing.</exception>
    public async Task<Reply> SendAsync(Call call, CancellationToken cancellationToken)
    {
        Lease? lease = null;
        int silences = 0;
        ResilienceContext context = ResilienceContextPool.Shared.Get(cancellationToken);
        context.Properties.Set(ShouldRetry, outcome => outcome.Exception switch
            {
                TimeoutRejectedException => IsPatient && ++silences <= Count,
                HttpRequestException or BrokenCircuitException => IsPatient,
                _ => outcome.Result is { IsSuccessStatusCode: false } failed && !(WaitOf(failed) > MaxWait),
            });
        try
        {
            HttpResponseMessage response = await _retries
                .ExecuteAsync(
                    async attempt =>
                        await TryAsync(
                                call,
                                lease = await _balancer
                                    .TakeAsync(call.Avoided, attempt.CancellationToken)
                                    .ConfigureAwait(false),
                                attempt.CancellationToken
                            )
                            .ConfigureAwait(false),
                    context
                )
                .ConfigureAwait(false);
            if (response.IsSuccessStatusCode)
            {
                return new Reply(response, lease!.Server, _options.Timeout, () =>
                    _balancer.Release(lease, wasBusy: false)
                );
            }

            using (response)
            {
                throw response.StatusCode == HttpStatusCode.TooManyRequests
                    ? new BusyException(
                        $"The remote model is over its limit. Send the request again later. {lease!.Server.LastFault}",
                        WaitOf(response) ?? TimeSpan.FromSeconds(5)
                    )
                    : Unavailable(lease!.Server);
            }
        }
        catch (Exception fault)
            when (fault is HttpRequestException or TimeoutRejectedException or BrokenCircuitException)
        {
            throw Unavailable(lease!.Server);
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }

    /// <summary>A reply that is one JSON value.</summary>
    /// <inheritdoc cref="SendAsync" path="/exception"/>
    /// <exception cref="BrokenReplyException">The reply is not JSON.</exception>
    public async Task<JsonElement> GetAsync(Call call, CancellationToken cancellationToken)
    {
        using Reply reply = await SendAsync(call, cancellationToken).ConfigureAwait(false);
        return await reply.ReadAsync(cancellationToken).LastOrDefaultAsync(cancellationToken).ConfigureAwait(false);
    }

    public async ValueTask DisposeAsync()
    {
        await _balancer.DrainAsync().ConfigureAwait(false);
        _client.Dispose();
    }

    private static TimeSpan? WaitOf(HttpResponseMessage response) =>
        response.Headers.RetryAfter is { } wait ? wait.Delta ?? wait.Date - DateTimeOffset.UtcNow : null;

    private static ModelException Unavailable(Server server) =>
        new($"{server.LastFault} Check that the server is running, and its log.");

    private async Task<HttpResponseMessage> TryAsync(Call call, Lease lease, CancellationToken cancellationToken)
    {
        Server server = lease.Server;
        HttpResponseMessage? response = null;
        try
        {
            return response = await server
                .Pipeline.ExecuteAsync(
                    async limited => await ExchangeAsync(call, server, limited).ConfigureAwait(false),
                    cancellationToken
                )
                .ConfigureAwait(false);
        }
        catch (Exception fault) when (fault is HttpRequestException or TimeoutRejectedException)
        {
            server.LastFault =
                fault is HttpRequestException
                    ? $"{server.Address.Root} cannot be reached: {fault.GetBaseException().Message.TrimEnd('.')}."
                    : Reply.Silence(server, _options.Timeout);
            throw;
        }
        finally
        {
            if (response?.IsSuccessStatusCode != true)
            {
                // Ollama says 503 when its queue is full.
                call.Avoided.Add(server);
                _balancer.Release(
                    lease,
                    wasBusy: response?.StatusCode is HttpStatusCode.TooManyRequests or HttpStatusCode.ServiceUnavailable
                );
            }
        }
    }

    private async Task<HttpResponseMessage> ExchangeAsync(Call call, Server server, CancellationToken cancellationToken)
    {
        using HttpRequestMessage request = call.For(server);
        HttpResponseMessage? response = null;
        try
        {
            response = await _client
                .SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellationToken)
                .ConfigureAwait(false);
            if (!response.IsSuccessStatusCode)
            {
                await NoteErrorAsync(response, server, cancellationToken).ConfigureAwait(false);
            }

            return response;
        }
        catch (Exception fault)
        {
            response?.Dispose();
            if (fault is IOException or OperationCanceledException && !cancellationToken.IsCancellationRequested)
            {
                throw new HttpRequestException(fault.Message, fault);
            }

            throw;
        }
    }

    private static async Task NoteErrorAsync(
        HttpResponseMessage response,
        Server server,
        CancellationToken cancellationToken
    )
    {
        byte[] body = new byte[MaxErrorBytes];
        Stream stream = await response.Content.ReadAsStreamAsync(cancellationToken).ConfigureAwait(false);
        int length = await stream
            .ReadAtLeastAsync(body, body.Length, throwOnEndOfStream: false, cancellationToken)
            .ConfigureAwait(false);
        var error = ServerError.Read(Encoding.UTF8.GetString(body, 0, length), server.Key);
        int status = (int)response.StatusCode;
        if (RefusalException.Is(status, error.Message))
        {
            throw new RefusalException(server.Address.Root, status, error.Message);
        }

        server.LastFault = $"{server.Address.Root} answered {status}: {error.Message.TrimEnd('.')}.";
        response.Headers.RetryAfter ??= error.RetryAfter is { } wait ? new RetryConditionHeaderValue(wait) : null;
    }
}
