namespace Formwork;

/// <summary>
/// Turns requests into answers. Any number of threads may call it at once. Disposal waits for the requests in hand.
/// </summary>
internal interface IGenerator : IAsyncDisposable
{
    ModelInfo Model { get; }

    /// <summary>
    /// Streams <see cref="GenerationStarted"/>, then for each candidate its <see cref="ThoughtDelta"/>s and
    /// <see cref="ThoughtFinished"/> if it thinks, its <see cref="TextDelta"/>s and <see cref="FunctionCalled"/>s, and
    /// its <see cref="CandidateFinished"/>, then <see cref="GenerationFinished"/>. Every refusal is thrown in place of
    /// the first event. Cancelling, or leaving the stream early, frees the request's place on the model.
    /// </summary>
    /// <exception cref="RequestException">The request cannot be honoured.</exception>
    /// <exception cref="Constraints.SchemaException">Its schema cannot be enforced.</exception>
    /// <exception cref="FunctionSchemaException">A function's parameters cannot be enforced.</exception>
    /// <exception cref="BusyException">Too many requests are waiting.</exception>
    /// <exception cref="ModelException">The model failed. This alone can also come after the first event.</exception>
    IAsyncEnumerable<GenerationEvent> GenerateAsync(
        GenerationRequest request,
        CancellationToken cancellationToken = default
    );

    /// <summary>
    /// Accepts or refuses a request as <see cref="GenerateAsync"/> would on an idle model, and generates nothing.
    /// </summary>
    ValueTask<Assessment> AssessAsync(GenerationRequest request, CancellationToken cancellationToken = default) =>
        Assessment.EstimateAsync(this, request, cancellationToken);

    /// <summary>The length of a request's prompt, schema included, whether or not it fits the context.</summary>
    ValueTask<int> CountTokensAsync(GenerationRequest request, CancellationToken cancellationToken = default);
}
