using System.Runtime.CompilerServices;
using Formwork.Constraints;
using Formwork.Server.Wire;

namespace Formwork.Server.Generation;

/// <summary>
/// The one way from an edge to a model. It measures each answer, and words refusals and warnings in the client's own
/// field names.
/// </summary>
internal sealed class Dispatcher(GenerationMetrics metrics, ServerOptions options) : IDisposable
{
    private readonly CancellationTokenSource _abandoning = new();
    private int _liveRequests;

    /// <summary>Whether anybody is waiting for an answer, as nobody is for a batch's.</summary>
    public bool HasLiveRequests => Volatile.Read(ref _liveRequests) > 0;

    public bool IsAbandoning => _abandoning.IsCancellationRequested;

    /// <summary>
    /// The events of <see cref="IGenerator.GenerateAsync"/>. By the first of them the exchange has all its warnings.
    /// </summary>
    /// <exception cref="ApiException">
    /// The request is refused, or the server stopped before the answer was whole.
    /// </exception>
    public async IAsyncEnumerable<GenerationEvent> GenerateAsync(
        IGenerator generator,
        GenerationRequest request,
        Translation translation,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        if (request.RunsCode && !options.AllowCode)
        {
            throw ApiException.Unsupported(
                $"This server does not allow code execution. Start it with {ServerSettings.AllowCode}, "
                    + "or send the request without that tool.",
                translation.PathOf(RequestField.Code)
            );
        }

        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _abandoning.Token);
        using var live = new LiveRequest(this, translation.Exchange.IsBatch ? 0 : 1);
        using GenerationMetrics.Measure measure = metrics.Begin(generator.Model.Name);
        await using IAsyncEnumerator<GenerationEvent> events = generator
            .GenerateAsync(translation.Complete(request), ending.Token)
            .GetAsyncEnumerator(ending.Token);
        while (true)
        {
            try
            {
                if (!await events.MoveNextAsync())
                {
                    break;
                }
            }
            catch (Exception fault) when (!cancellationToken.IsCancellationRequested)
            {
                ApiException? error = Explain(fault, translation);
                measure.Fail(error?.Code ?? StatusCodes.Status500InternalServerError);
                if (error is null)
                {
                    throw;
                }

                throw error;
            }

            measure.Observe(events.Current);
            Note(events.Current, translation);
            yield return events.Current;
        }
    }

    /// <exception cref="ApiException">The request is refused.</exception>
    public async Task<int> CountTokensAsync(
        IGenerator generator,
        GenerationRequest request,
        Translation translation,
        CancellationToken cancellationToken
    ) => (await CountByKindAsync(generator, request, translation, cancellationToken)).Tokens;

    public async Task<(int Tokens, MediaTokens Media)> CountByKindAsync(
        IGenerator generator,
        GenerationRequest request,
        Translation translation,
        CancellationToken cancellationToken
    )
    {
        request = request with { CacheScope = translation.Exchange.Owner };
        try
        {
            bool hasMedia = generator.Model.Senses is not null && request.Messages.Any(turn => turn.Media.Count > 0);
            return (
                await generator.CountTokensAsync(request, cancellationToken),
                hasMedia ? (await generator.AssessAsync(request, cancellationToken)).Media : default
            );
        }
        catch (Exception fault) when (Explain(fault, translation) is { } error)
        {
            throw error;
        }
    }

    /// <summary>Ends every answer that is still being written after some time.</summary>
    public void AbandonAfter(TimeSpan time) => _abandoning.CancelAfter(time);

    public void Dispose() => _abandoning.Dispose();

    private static void Note(GenerationEvent item, Translation translation)
    {
        if (item is GenerationStarted started)
        {
            translation.Exchange.Model = started.Model;
            foreach (RequestWarning warning in started.Warnings)
            {
                translation.Warnings.Add(translation.PathOf(warning.Field), warning.Message);
            }
        }
        else if (item is GenerationFinished finished)
        {
            translation.Exchange.Usage = finished.Usage;
        }
    }

    private static ApiException Refusal(SchemaException fault, string path) =>
        new(400, "INVALID_ARGUMENT", $"{path}: {fault.Message}")
        {
            Field = path,
            Reason = "SCHEMA_REFUSED",
            SchemaPointer = fault.Pointer,
        };

    private ApiException? Explain(Exception fault, Translation translation) =>
        fault switch
        {
            RequestException { IsUnsupported: true } lack => ApiException.Unsupported(
                lack.Message,
                translation.PathOf(lack.Field)
            ),
            RequestException refusal => ApiException.Invalid(refusal.Message, translation.PathOf(refusal.Field)),
            SchemaException schema => Refusal(schema, translation.PathOf(RequestField.Format)),
            FunctionSchemaException function => Refusal(function.Cause, translation.Tools.PathOfSchema(function.Index)),
            BusyException busy => ApiException.Exhausted(busy.Message, busy.RetryAfter),
            OperationCanceledException when _abandoning.IsCancellationRequested => new ApiException(
                503,
                "UNAVAILABLE",
                "The server stopped before the answer was whole. Send the request again."
            ),
            _ => null,
        };

    private sealed class LiveRequest : IDisposable
    {
        private readonly Dispatcher _dispatcher;
        private readonly int _weight;

        public LiveRequest(Dispatcher dispatcher, int weight)
        {
            (_dispatcher, _weight) = (dispatcher, weight);
            Interlocked.Add(ref dispatcher._liveRequests, weight);
        }

        public void Dispose() => Interlocked.Add(ref _dispatcher._liveRequests, -_weight);
    }
}
