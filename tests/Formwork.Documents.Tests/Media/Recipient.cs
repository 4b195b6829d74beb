using System.Runtime.CompilerServices;
using Formwork.Documents.Media;

namespace Formwork.Documents.Tests.Media;

/// <summary>An engine that notes what arrives. A picture costs it 100 tokens.</summary>
internal sealed class Recipient(ModelInfo model) : IGenerator
{
    public static ModelInfo SeesAndHears { get; } = new("able", 1000) { Senses = new(true, 16_000) };

    public ModelInfo Model => model;

    public IReadOnlyList<MessagePart> Parts { get; private set; } = [];

    /// <summary>What its answer quotes.</summary>
    public string? Quoted { get; init; }

    public static async Task<(IReadOnlyList<MessagePart> Parts, string Warnings)> SendAsync(
        MediaPart file,
        ModelInfo? model = null,
        PdfView pdf = PdfView.Auto
    )
    {
        var recipient = new Recipient(model ?? SeesAndHears);
        await using var generator = new MediaGenerator(recipient, pdf);
        GenerationStarted started = (await AskAsync(generator, "", file)).OfType<GenerationStarted>().Single();
        return (recipient.Parts, string.Join('\n', started.Warnings.Select(warning => warning.Message)));
    }

    public static async Task<T> OnlyAsync<T>(MediaPart file) =>
        Assert.IsType<T>(Assert.Single((await SendAsync(file)).Parts));

    public static async Task<string> RefusalAsync(MediaPart file, ModelInfo? model = null) =>
        (await Assert.ThrowsAsync<RequestException>(() => SendAsync(file, model))).Message;

    public static async Task<GenerationEvent[]> AskAsync(
        IGenerator generator,
        string scope,
        params MessagePart[] parts
    ) =>
        await generator
            .GenerateAsync(
                new() { Messages = [new(Role.User, parts)], CacheScope = scope },
                TestContext.Current.CancellationToken
            )
            .ToArrayAsync(TestContext.Current.CancellationToken);

    public async IAsyncEnumerable<GenerationEvent> GenerateAsync(
        GenerationRequest request,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        Parts = request.Messages[0].Parts;
        yield return new GenerationStarted(model.Name, await CountTokensAsync(request, cancellationToken), []);
        if (
            Quoted is not null
            && request.Messages[0].Text.IndexOf(Quoted, StringComparison.Ordinal) is >= 0 and int start
        )
        {
            yield return new FieldsExplained(0, [new("", 1) { Quote = new(0, start, start + Quoted.Length) }]);
        }
    }

    public ValueTask<int> CountTokensAsync(GenerationRequest request, CancellationToken cancellationToken = default) =>
        new(100 * request.Messages[0].Media.Count);

    public ValueTask DisposeAsync() => default;
}
