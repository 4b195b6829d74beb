using Formwork.Server.Generation;
using Formwork.Server.Wire;

namespace Formwork.Server.Gemini;

/// <summary>Writes one GenerateContentResponse, whole or as the chunks of a stream.</summary>
internal sealed class GeminiResponse(string model, GenerationRequest request, ApiForm form, DateTimeOffset created)
{
    private readonly string _id = Http.NewId();

    public static object[] ByModality(int tokens, MediaTokens media = default) =>
        [
            .. new (string Name, int Count)[]
            {
                ("TEXT", tokens - media.Image - media.Audio - media.Video),
                ("IMAGE", media.Image),
                ("AUDIO", media.Audio),
                ("VIDEO", media.Video),
            }
                .Where(kind => kind.Count > 0 || kind.Name == "TEXT")
                .Select(kind => new { modality = kind.Name, tokenCount = kind.Count }),
        ];

    public object Whole(GenerationResponse response) =>
        Last(
            response.Candidates.Select(
                (candidate, index) =>
                    CandidateChunk.Of(candidate, index) with
                    {
                        Urls = response.Sources?.Urls ?? [],
                        Sources = response.Sources,
                    }
            ),
            response.Usage
        );

    public object Chunk(CandidateChunk chunk, int promptTokens) =>
        Describe([DescribeCandidate(chunk)], new { promptTokenCount = promptTokens, totalTokenCount = promptTokens });

    /// <summary>The chunk that ends every candidate.</summary>
    public object Last(IEnumerable<CandidateChunk> candidates, Usage usage) =>
        Describe(
            [.. candidates.Select(DescribeCandidate)],
            new
            {
                promptTokenCount = usage.PromptTokens,
                cachedContentTokenCount = usage.CachedTokens > 0 ? usage.CachedTokens : (int?)null,
                candidatesTokenCount = usage.OutputTokens,
                thoughtsTokenCount = usage.ThoughtTokens > 0 ? usage.ThoughtTokens : (int?)null,
                toolUsePromptTokenCount = usage.ToolUsePromptTokens > 0 ? usage.ToolUsePromptTokens : (int?)null,
                totalTokenCount = usage.TotalTokens,
                promptTokensDetails = ByModality(usage.PromptTokens, usage.Media),
                candidatesTokensDetails = ByModality(usage.OutputTokens),
            }
        );

    private static object DescribeToken(TokenLogprob token) =>
        new
        {
            token = token.Text,
            tokenId = token.Id,
            logProbability = token.Logprob,
        };

    private object Describe(object[] candidates, object usage) =>
        new
        {
            candidates,
            usageMetadata = usage,
            modelVersion = model,
            responseId = _id,
            createTime = form == ApiForm.Vertex ? Http.Timestamp(created) : null,
        };

    private object DescribeCandidate(CandidateChunk chunk) =>
        new
        {
            content = new { role = "model", parts = chunk.Parts() },
            index = chunk.Index,
            finishReason = chunk.Whole is null ? null
            : chunk.Whole.Reason == FinishReason.MaxTokens ? "MAX_TOKENS"
            : "STOP",
            finishMessage = chunk.Whole?.Message,
            groundingMetadata = GroundingMetadata.Describe(chunk, form),
            urlContextMetadata = GroundingMetadata.DescribeUrls(chunk.Urls),
            formwork = !request.Explains
                ? Additions.Describe(chunk.Whole?.End)
                : new
                {
                    overruled = Additions.DescribeOverruled(chunk.Whole?.End),
                    forced = chunk.IsForced ? true : (bool?)null,
                    fields = chunk.Whole?.Fields.Select(note => Additions.Describe(note, request.Messages)),
                },
            avgLogprobs = chunk.Whole?.Logprobs.Average(choice => (double?)choice.Chosen.Logprob),
            logprobsResult = chunk.Logprobs.Count == 0
                ? null
                : new
                {
                    chosenCandidates = chunk.Logprobs.Select(choice => DescribeToken(choice.Chosen)),
                    topCandidates = chunk.Logprobs[0].Top.Count == 0
                        ? null
                        : chunk.Logprobs.Select(choice => new { candidates = choice.Top.Select(DescribeToken) }),
                    logProbabilitySum = form == ApiForm.Gemini
                        ? chunk.Logprobs.Sum(choice => choice.Chosen.Logprob)
                        : (double?)null,
                },
        };
}
