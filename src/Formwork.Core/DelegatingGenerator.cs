namespace Formwork;

/// <summary>A decorator that changes only how answers are generated. It owns the generator inside it.</summary>
internal abstract class DelegatingGenerator(IGenerator inner) : IGenerator
{
    public ModelInfo Model => inner.Model;

    protected IGenerator Inner => inner;

    public abstract IAsyncEnumerable<GenerationEvent> GenerateAsync(
        GenerationRequest request,
        CancellationToken cancellationToken = default
    );

    public ValueTask<Assessment> AssessAsync(
        GenerationRequest request,
        CancellationToken cancellationToken = default
    ) => inner.AssessAsync(request, cancellationToken);

    public ValueTask<int> CountTokensAsync(GenerationRequest request, CancellationToken cancellationToken = default) =>
        inner.CountTokensAsync(request, cancellationToken);

    public ValueTask DisposeAsync() => inner.DisposeAsync();
}
