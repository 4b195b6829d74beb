using System.Runtime.CompilerServices;

namespace Formwork.Thinking;

/// <summary>An engine that may honour <see cref="GenerationRequest.Thinking"/> itself.</summary>
internal interface INativeThinker
{
    ValueTask<bool> ThinksAsync(CancellationToken cancellationToken);
}

/// <summary>
/// Leaves thinking to an engine that does it itself. With functions the thought is still a step of its own, since it
/// must be carried from choosing a call to writing it.
/// </summary>
/// <param name="thinker">The engine.</param>
/// <param name="direct">The way to it that leaves a request's thinking alone.</param>
/// <param name="stepped">The way through <see cref="ThinkingGenerator"/>, which this owns.</param>
internal sealed class NativeThinkingGenerator(INativeThinker thinker, IGenerator direct, IGenerator stepped)
    : IGenerator
{
    public ModelInfo Model => stepped.Model;

    public async IAsyncEnumerable<GenerationEvent> GenerateAsync(
        GenerationRequest request,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        IGenerator generator = await ChooseAsync(request, cancellationToken).ConfigureAwait(false);
        await foreach (
            GenerationEvent item in generator.GenerateAsync(request, cancellationToken).ConfigureAwait(false)
        )
        {
            yield return item;
        }
    }

    public async ValueTask<Assessment> AssessAsync(
        GenerationRequest request,
        CancellationToken cancellationToken = default
    ) =>
        await (await ChooseAsync(request, cancellationToken).ConfigureAwait(false))
            .AssessAsync(request, cancellationToken)
            .ConfigureAwait(false);

    public ValueTask<int> CountTokensAsync(GenerationRequest request, CancellationToken cancellationToken = default) =>
        stepped.CountTokensAsync(request, cancellationToken);

    public ValueTask DisposeAsync() => stepped.DisposeAsync();

    private async ValueTask<IGenerator> ChooseAsync(GenerationRequest request, CancellationToken cancellationToken) =>
        request.Functions.Count == 0
        && request.Thinking != new ThinkingOptions()
        && request.Thinking != ThinkingOptions.Off
        && await thinker.ThinksAsync(cancellationToken).ConfigureAwait(false)
            ? direct
            : stepped;
}
