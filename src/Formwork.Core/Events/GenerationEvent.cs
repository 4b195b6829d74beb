namespace Formwork;

/// <summary>One step of a response. <see cref="IGenerator.GenerateAsync"/> gives their order.</summary>
internal abstract record GenerationEvent;

/// <summary>The request was accepted. This comes at once, even where the request must wait for its turn.</summary>
internal sealed record GenerationStarted(string Model, int PromptTokens, IReadOnlyList<RequestWarning> Warnings)
    : GenerationEvent;

/// <summary>More of a candidate's thought, in whole characters, if the request asked to include it.</summary>
internal sealed record ThoughtDelta(int Candidate, string Text) : GenerationEvent;

/// <summary>A candidate has thought, whether or not the thought was sent. Its answer or its calls follow.</summary>
/// <param name="Candidate">The candidate's index.</param>
/// <param name="Signature">What <see cref="Thinking.ThoughtSignature.Read"/> turns back into the thought.</param>
internal sealed record ThoughtFinished(int Candidate, byte[] Signature) : GenerationEvent;

/// <summary>A whole call, with an id, whose arguments satisfy its function's schema.</summary>
/// <param name="Candidate">The candidate's index.</param>
/// <param name="Call">The call.</param>
/// <param name="Logprobs">The tokens of its arguments, if the request asked for them.</param>
internal sealed record FunctionCalled(int Candidate, FunctionCall Call, IReadOnlyList<TokenChoice> Logprobs)
    : GenerationEvent;

/// <summary>More of a candidate's answer.</summary>
/// <param name="Candidate">The candidate's index, from 0. Candidates' events interleave.</param>
/// <param name="Text">Whole characters. It is empty only where log probabilities are left over at the end.</param>
/// <param name="Logprobs">The tokens since the last delta, if the request asked for them.</param>
internal sealed record TextDelta(int Candidate, string Text, IReadOnlyList<TokenChoice> Logprobs) : GenerationEvent
{
    /// <summary>Whether the format left the model no say in this text.</summary>
    public bool IsForced { get; init; }
}

/// <summary>A candidate is whole.</summary>
/// <param name="Candidate">The candidate's index.</param>
/// <param name="Reason">Why it ended.</param>
/// <param name="Message">Says so if the answer was steered: closed at the token limit, or overruled in a value.</param>
/// <param name="Tokens">The tokens of its answer or its calls.</param>
internal sealed record CandidateFinished(int Candidate, FinishReason Reason, string? Message, int Tokens)
    : GenerationEvent
{
    public int ThoughtTokens { get; init; }

    /// <summary>
    /// Whether plain text ended at <see cref="Decoding.AnswerPlan.Ending"/>, and not at an end token.
    /// </summary>
    public bool MetMarker { get; init; }

    /// <summary>The tokens of its code and of what that printed.</summary>
    public int ToolTokens { get; init; }

    /// <summary>The values that are not what the model meant to write. The message names them too.</summary>
    public IReadOnlyList<OverruledField> Overruled { get; init; } = [];
}

/// <summary>Every candidate is whole.</summary>
internal sealed record GenerationFinished(Usage Usage) : GenerationEvent;

internal enum FinishReason
{
    /// <summary>The answer reached its end, or a stop sequence.</summary>
    Stop,

    /// <summary>The answer reached the token limit. JSON and enum answers are valid all the same.</summary>
    MaxTokens,
}

/// <summary>The tokens of the prompt, counted once, and of all candidates together.</summary>
internal sealed record Usage(int PromptTokens, int OutputTokens)
{
    /// <summary>Those of <see cref="PromptTokens"/> that the model already held, and did not read again.</summary>
    public int CachedTokens { get; init; }

    public MediaTokens Media { get; init; }

    /// <summary>The tokens of all thoughts, which are not among <see cref="OutputTokens"/>.</summary>
    public int ThoughtTokens { get; init; }

    /// <summary>
    /// The tokens of retrieved text, of deciding on and writing queries, and of code and what it printed. They are no
    /// part of the other counts.
    /// </summary>
    public int ToolUsePromptTokens { get; init; }

    public int TotalTokens => PromptTokens + OutputTokens + ThoughtTokens + ToolUsePromptTokens;
}

/// <summary>Those of a prompt's tokens that stand for pictures, for sounds and for the frames of films.</summary>
internal readonly record struct MediaTokens(int Image, int Audio, int Video);

/// <summary>A part of a request that has no effect, or less than was asked. The message is a whole sentence.</summary>
internal sealed record RequestWarning(RequestField Field, string Message);
