using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Formwork.Extraction.Tests;

/// <summary>Answers by a function of the record's text. A token is four characters.</summary>
internal sealed class FakeModel(Func<string, string> answer, int contextSize = 100_000) : IGenerator
{
    public ModelInfo Model { get; init; } = new("fake", contextSize);

    public ConcurrentQueue<GenerationRequest> Requests { get; } = [];

    public Func<string, CancellationToken, Task> Pause { get; init; } = (_, _) => Task.CompletedTask;

    public Func<string, FieldNote[]> Notes { get; init; } = _ => [];

    /// <summary>Answers by the whole request, in place of its text.</summary>
    public Func<GenerationRequest, string>? Answer { get; init; }

    public string[] Texts => [.. Requests.Select(request => request.Messages[^1].Text).Order(StringComparer.Ordinal)];

    public async IAsyncEnumerable<GenerationEvent> GenerateAsync(
        GenerationRequest request,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        Assert.InRange(await CountTokensAsync(request, cancellationToken), 0, Model.ContextSize - 1);
        Requests.Enqueue(request);
        string text = request.Messages[^1].Text;
        await Pause(text, cancellationToken);
        yield return new GenerationStarted(Model.Name, 0, []);
        yield return new TextDelta(0, Answer?.Invoke(request) ?? answer(text), []);
        yield return new FieldsExplained(0, request.Explains ? Notes(text) : []);
        yield return new CandidateFinished(0, FinishReason.Stop, null, 0);
        yield return new GenerationFinished(new Usage(0, 0));
    }

    public ValueTask<int> CountTokensAsync(GenerationRequest request, CancellationToken cancellationToken = default) =>
        ValueTask.FromResult(
            (request.SystemInstruction!.Length + request.Messages.Sum(message => message.Text.Length)) / 4
        );

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;
}
