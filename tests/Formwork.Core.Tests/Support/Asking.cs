namespace Formwork.Tests;

/// <summary>Short ways to make requests and read their answers.</summary>
internal static class Asking
{
    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    /// <summary>A request at temperature 0.</summary>
    public static GenerationRequest Request(string prompt = "Go.", AnswerFormat? format = null, int? limit = null) =>
        new()
        {
            Messages = [new Message(Role.User, prompt)],
            Format = format ?? AnswerFormat.Text,
            MaxOutputTokens = limit,
            Sampling = new SamplingOptions { Temperature = 0 },
        };

    public static GenerationRequest Seeded(this GenerationRequest request, long seed) =>
        request with
        {
            Sampling = new SamplingOptions { Seed = seed },
        };

    public static Task<GenerationResponse> RespondAsync(this IGenerator generator, GenerationRequest request) =>
        GenerationResponse.CollectAsync(generator.GenerateAsync(request, Cancellation));

    public static async Task<Candidate> AnswerAsync(this IGenerator generator, GenerationRequest request) =>
        Assert.Single((await generator.RespondAsync(request)).Candidates);

    /// <summary>The exception that comes in place of a request's first event.</summary>
    public static async Task<T> RefusalAsync<T>(this IGenerator generator, GenerationRequest request)
        where T : Exception
    {
        await using IAsyncEnumerator<GenerationEvent> events = generator
            .GenerateAsync(request, Cancellation)
            .GetAsyncEnumerator(Cancellation);
        return await Assert.ThrowsAsync<T>(() => events.MoveNextAsync().AsTask());
    }
}
