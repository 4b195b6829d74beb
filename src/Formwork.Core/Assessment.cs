using Formwork.Decoding;
using Formwork.Formats;

namespace Formwork;

/// <summary>What is known of an acceptable request before anything is generated.</summary>
/// <param name="PromptTokens">The length of its prompt.</param>
/// <param name="Limit">The most tokens that a candidate may have, by the request and by the context.</param>
/// <param name="LeastTokens">The tokens that are sure to hold a valid answer.</param>
/// <param name="Warnings">What in the request has no effect.</param>
internal sealed record Assessment(int PromptTokens, int Limit, int LeastTokens, IReadOnlyList<RequestWarning> Warnings)
{
    public MediaTokens Media { get; init; }

    /// <summary>Gives the text that the model would read first. Null for an engine that makes its own prompt.</summary>
    public Func<Task<string>>? ShowPromptAsync { get; init; }

    /// <summary>For an engine whose tokens are unknown. No token is shorter than a byte.</summary>
    public static async ValueTask<Assessment> EstimateAsync(
        IGenerator engine,
        GenerationRequest request,
        CancellationToken cancellationToken
    )
    {
        RequestRules.Check(request);
        CompiledFormat format = AnyModel.Compile(request.Format);
        int prompt = await engine.CountTokensAsync(request, cancellationToken).ConfigureAwait(false);
        int limit = Math.Min(request.MaxOutputTokens ?? Planner.DefaultMaxTokens, engine.Model.ContextSize - prompt);
        return limit > 0
            ? new(prompt, limit, Math.Min(AnyModel.ShortestAnswer(format), limit), [.. format.RequestWarnings])
            : throw new RequestException(
                RequestField.Messages,
                $"The prompt has about {prompt} tokens, which leaves no room for an answer in the context of "
                    + $"{engine.Model.ContextSize} tokens. Shorten it."
            );
    }
}
