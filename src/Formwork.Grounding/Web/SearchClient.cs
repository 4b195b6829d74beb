using System.Globalization;
using System.Net;
using System.Text.Json;
using Polly;
using Polly.Retry;
using Polly.Timeout;

namespace Formwork.Grounding;

/// <summary>Calls web search services, with a timeout and retries. Any number of threads may call it at once.</summary>
internal sealed class SearchClient(GroundingOptions options) : IDisposable
{
    private const int Retries = 2;
    private const int MaxReplySize = 4_000_000;

    /// <summary>
    /// A service that asks for a longer pause is not tried again, since somebody is waiting for the answer.
    /// </summary>
    private static readonly TimeSpan MaxPause = TimeSpan.FromSeconds(5);

    private readonly HttpClient _client = Http.CreateClient(new SocketsHttpHandler(), MaxReplySize, "application/json");

    private readonly ResiliencePipeline<HttpResponseMessage> _attempts =
        new ResiliencePipelineBuilder<HttpResponseMessage>()
            .AddRetry(
                new RetryStrategyOptions<HttpResponseMessage>
                {
                    MaxRetryAttempts = Retries,
                    Delay = options.RetryDelay,
                    BackoffType = DelayBackoffType.Exponential,
                    ShouldHandle = attempt =>
                        ValueTask.FromResult(
                            attempt.Outcome.Result is { } response
                                ? (int)response.StatusCode is 408 or 429 or >= 500 && !(AskedPause(response) > MaxPause)
                                : attempt.Outcome.Exception is HttpRequestException or TimeoutRejectedException
                        ),
                    DelayGenerator = attempt =>
                        ValueTask.FromResult(attempt.Outcome.Result is { } response ? AskedPause(response) : null),
                }
            )
            .AddTimeout(options.SearchTimeout)
            .Build();

    /// <summary>
    /// A query that a service takes as plain words: a leading !, :, &lt; or - would choose an engine, a language or a
    /// timeout, or exclude a word.
    /// </summary>
    public static string Escape(string query) =>
        Uri.EscapeDataString(
            string.Join(' ', query.Split(' ').Select(word => word.TrimStart('!', ':', '<', '-', '?'))).Trim()
        );

    /// <param name="service">What an error calls it.</param>
    /// <param name="address">What to get.</param>
    /// <param name="headers">Further headers.</param>
    /// <param name="remedy">What to do about a status, as a sentence.</param>
    /// <param name="cancellationToken">Stops the attempts.</param>
    /// <exception cref="SearchException">No attempt gave a JSON object.</exception>
    public async Task<JsonElement> GetAsync(
        string service,
        Uri address,
        (string Name, string Value)[] headers,
        Func<HttpStatusCode, string> remedy,
        CancellationToken cancellationToken
    )
    {
        async ValueTask<HttpResponseMessage> AttemptAsync(CancellationToken timeout)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, address);
            Array.ForEach(headers, header => request.Headers.Add(header.Name, header.Value));
            return await _client.SendAsync(request, timeout).ConfigureAwait(false);
        }

        try
        {
            using HttpResponseMessage response = await _attempts
                .ExecuteAsync(AttemptAsync, cancellationToken)
                .ConfigureAwait(false);
            return response.IsSuccessStatusCode
                ? JsonElement.Parse(
                    await response.Content.ReadAsByteArrayAsync(cancellationToken).ConfigureAwait(false)
                )
                : throw new SearchException(
                    $"{service} answered HTTP {(int)response.StatusCode}. {remedy(response.StatusCode)}"
                );
        }
        catch (TimeoutRejectedException fault)
        {
            throw new SearchException(
                FormattableString.Invariant(
                    $"{service} did not answer within {options.SearchTimeout.TotalSeconds} s, in {Retries + 1} attempts. Try again later."
                ),
                fault
            );
        }
        catch (JsonException fault)
        {
            throw new SearchException($"{service} did not answer with JSON. Check its address.", fault);
        }
        catch (Exception fault) when (Http.IsFault(fault))
        {
            throw new SearchException(
                $"{service} cannot be reached: {Http.Describe(fault)} Check its address and the network.",
                fault
            );
        }
    }

    public void Dispose() => _client.Dispose();

    // Brave lists a figure for each of its limits, as in "0, 1419704". The pause is that of the slowest limit that is
    // used up.
    private static TimeSpan? AskedPause(HttpResponseMessage response)
    {
        IEnumerable<int> Figures(string header) =>
            (response.Headers.TryGetValues(header, out IEnumerable<string>? values) ? values : [])
                .SelectMany(value => value.Split(','))
                .Select(figure => int.TryParse(figure, CultureInfo.InvariantCulture, out int number) ? number : -1);

        return response.Headers.RetryAfter?.Delta
            ?? Figures("X-RateLimit-Remaining")
                .Zip(Figures("X-RateLimit-Reset"))
                .Where(limit => limit is (0, > 0))
                .Max(limit => (TimeSpan?)TimeSpan.FromSeconds(limit.Second));
    }
}
