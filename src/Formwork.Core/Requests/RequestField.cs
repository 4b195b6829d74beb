namespace Formwork;

/// <summary>The part of a request that a refusal or a warning is about, for an edge to name in its own words.</summary>
internal enum RequestField
{
    Messages,
    Format,
    Search,
    DynamicThreshold,
    UrlContext,
    MaxOutputTokens,
    StopSequences,
    CandidateCount,
    Logprobs,
    Temperature,
    TopK,
    TopP,
    PresencePenalty,
    FrequencyPenalty,
    Thinking,
    Functions,
    Calling,
    Code,
}
