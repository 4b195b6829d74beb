using Formwork.Server.Wire;

namespace Formwork.Server.Gemini;

/// <summary>Writes one GenerateContentResponse, whole or as the chunks of a stream.</summary>
internal sealed class GeminiResponse(string model, ApiForm form, DateTimeOffset created)
{
    private readonly string _id = Http.NewId();

    public static object[] AsText(int tokens) => [new { modality = "TEXT", tokenCount = tokens }];

    public object Whole(GenerationResponse response) => Last(
        response.Candidates.Select((candidate, index) =>
            (new TextDelta(index, candidate.Text, candidate.Logprobs), new CandidateFinished(index, candidate.Reason, candidate.Message, candidate.Tokens), Average(candidate.Logprobs))),
        response.Usage);

    public object Chunk(TextDelta delta, int promptTokens) =>
        Describe([DescribeCandidate(delta, end: null, averageLogprob: null)], new { promptTokenCount = promptTokens, totalTokenCount = promptTokens });

    /// <summary>The chunk that ends every candidate.</summary>
    public object Last(IEnumerable<(TextDelta Text, CandidateFinished End, double? AverageLogprob)> candidates, Usage usage) => Describe(
        [.. candidates.Select(candidate => DescribeCandidate(candidate.Text, candidate.End, candidate.AverageLogprob))],
        new
        {
            promptTokenCount = usage.PromptTokens,
            candidatesTokenCount = usage.OutputTokens,
            totalTokenCount = usage.PromptTokens + usage.OutputTokens,
            promptTokensDetails = AsText(usage.PromptTokens),
            candidatesTokensDetails = AsText(usage.OutputTokens),
        });

    public static double? Average(IEnumerable<TokenChoice> choices) => choices.Average(choice => (double?)choice.Chosen.Logprob);

    private static object DescribeToken(TokenLogprob token) => new { token = token.Text, tokenId = token.Id, logProbability = token.Logprob };

    private object Describe(object[] candidates, object usage) => new
    {
        candidates,
        usageMetadata = usage,
        modelVersion = model,
        responseId = _id,
        createTime = form == ApiForm.Vertex ? Http.Timestamp(created) : null,
    };

    private object DescribeCandidate(TextDelta text, CandidateFinished? end, double? averageLogprob) => new
    {
        content = new { role = "model", parts = new[] { new { text = text.Text } } },
        index = text.Candidate,
        finishReason = end is null ? null : end.Reason == FinishReason.MaxTokens ? "MAX_TOKENS" : "STOP",
        finishMessage = end?.Message,
        avgLogprobs = averageLogprob,
        logprobsResult = text.Logprobs.Count == 0 ? null : new
        {
            chosenCandidates = text.Logprobs.Select(choice => DescribeToken(choice.Chosen)),
            topCandidates = text.Logprobs[0].Top.Count == 0 ? null : text.Logprobs.Select(choice => new { candidates = choice.Top.Select(DescribeToken) }),
            logProbabilitySum = form == ApiForm.Gemini ? text.Logprobs.Sum(choice => choice.Chosen.Logprob) : (double?)null,
        },
    };
}
