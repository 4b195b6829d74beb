using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Formwork.Steps;

/// <summary>How a request that was accepted will be answered.</summary>
/// <param name="Assessment">What is known of it.</param>
/// <param name="WriteAsync">Writes one candidate, and gives its end.</param>
internal sealed record Course(Assessment Assessment, Func<CandidateSteps, Task<CandidateFinished>> WriteAsync);

/// <summary>
/// A decorator that writes each candidate with several requests to the generator inside it, which it owns.
/// </summary>
internal abstract class SteppedGenerator(IGenerator inner) : IGenerator
{
    private readonly ConcurrentDictionary<Task, bool> _inHand = new();

    public ModelInfo Model => inner.Model;

    protected IGenerator Inner => inner;

    public IAsyncEnumerable<GenerationEvent> GenerateAsync(
        GenerationRequest request,
        CancellationToken cancellationToken = default
    ) =>
        IsNeeded(request)
            ? GenerateInStepsAsync(request, cancellationToken)
            : inner.GenerateAsync(request, cancellationToken);

    public async ValueTask<Assessment> AssessAsync(
        GenerationRequest request,
        CancellationToken cancellationToken = default
    ) =>
        IsNeeded(request)
            ? (await PlanAsync(request, cancellationToken).ConfigureAwait(false)).Assessment
            : await inner.AssessAsync(request, cancellationToken).ConfigureAwait(false);

    public ValueTask<int> CountTokensAsync(GenerationRequest request, CancellationToken cancellationToken = default) =>
        inner.CountTokensAsync(IsNeeded(request) ? Present(request) : request, cancellationToken);

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_inHand.Keys).ConfigureAwait(false);
        await inner.DisposeAsync().ConfigureAwait(false);
    }

    /// <summary>False passes the request on as it is.</summary>
    protected abstract bool IsNeeded(GenerationRequest request);

    /// <summary>
    /// Checks a request, and gives the inner one that would answer it in a single step. Its prompt is the one that is
    /// counted.
    /// </summary>
    protected abstract GenerationRequest Present(GenerationRequest request);

    /// <summary>Throws every refusal that a step could meet.</summary>
    protected abstract Task<Course> PlanAsync(GenerationRequest request, CancellationToken cancellationToken);

    private async IAsyncEnumerable<GenerationEvent> GenerateInStepsAsync(
        GenerationRequest request,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        Course course = await PlanAsync(request, cancellationToken).ConfigureAwait(false);
        var response = new SteppedResponse(Model.Name, course.Assessment);
        using var leaving = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        Task writing = response.WriteAsync(request.CandidateCount, candidate =>
            course.WriteAsync(new CandidateSteps(inner, response, candidate, leaving.Token))
        );
        _inHand[writing] = true;
        try
        {
            await foreach (
                GenerationEvent item in response.Events.ReadAllAsync(cancellationToken).ConfigureAwait(false)
            )
            {
                cancellationToken.ThrowIfCancellationRequested();
                yield return item;
            }
        }
        finally
        {
            await leaving.CancelAsync().ConfigureAwait(false);
            await writing.ConfigureAwait(false);
            _inHand.TryRemove(writing, out _);
        }
    }
}
