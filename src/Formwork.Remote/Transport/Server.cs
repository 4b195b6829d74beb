using System.Net;
using Microsoft.Extensions.Http.Resilience;
using Polly;

namespace Formwork.Remote.Transport;

/// <summary>One server of a fleet, with its timeout and its circuit breaker.</summary>
internal sealed class Server
{
    private long _restsUntil;

    public Server(RemoteAddress address, RemoteOptions options)
    {
        Address = address;
        Key = options.Key ?? (address.IsGoogle ? options.GoogleKey : null);
        if (Key is not null && Key.Any(character => character is < ' ' or > '~'))
        {
            throw new ModelException("The remote key has a character that no header can carry. Copy it again.");
        }

        var breaker = new HttpCircuitBreakerStrategyOptions
        {
            FailureRatio = 0.5,
            MinimumThroughput = 4,
            SamplingDuration = TimeSpan.FromSeconds(10),
            BreakDuration = TimeSpan.FromMilliseconds(Math.Max(options.RetryDelay.TotalMilliseconds * 10, 500)),

            // A server that asks for less is well.
            ShouldHandle = call =>
                new(
                    call.Outcome.Result?.StatusCode != HttpStatusCode.TooManyRequests
                        && HttpClientResiliencePredicates.IsTransient(call.Outcome)
                ),
            OnOpened = opened =>
            {
                Volatile.Write(ref _restsUntil, Environment.TickCount64 + (long)opened.BreakDuration.TotalMilliseconds);
                return default;
            },
        };
        Pipeline = new ResiliencePipelineBuilder<HttpResponseMessage>()
            .AddCircuitBreaker(breaker)
            .AddTimeout(new HttpTimeoutStrategyOptions { Timeout = options.Timeout })
            .Build();
    }

    public RemoteAddress Address { get; }

    public string? Key { get; }

    public ResiliencePipeline<HttpResponseMessage> Pipeline { get; }

    /// <summary>Whether its circuit is open.</summary>
    public bool IsResting => Environment.TickCount64 < Volatile.Read(ref _restsUntil);

    /// <summary>What last went wrong, for the calls that its open circuit turns away.</summary>
    public string? LastFault { get; set; }
}
