using System.Text;
using System.Text.Json;
using Formwork.Remote.Transport;

namespace Formwork.Remote.Engines;

/// <summary>One request to an engine, for one answer.</summary>
/// <param name="System">The system instruction, with the format's. It may be empty.</param>
/// <param name="Turns">With no two neighbours of the same role.</param>
internal sealed record Question(string System, IReadOnlyList<Message> Turns)
{
    /// <summary>What the engine is to enforce.</summary>
    public JsonElement? Schema { get; init; }

    /// <summary>The start of the answer, for an engine that <see cref="Engine.Continues"/>.</summary>
    public string Start { get; init; } = "";

    public SamplingOptions Sampling { get; init; } = new();

    public int? MaxTokens { get; init; }

    public IReadOnlyList<string> Stops { get; init; } = [];

    /// <summary>Null leaves it to the model.</summary>
    public ThinkingOptions? Thinking { get; init; }

    /// <summary>Whether <see cref="Thinking"/> is also passed to a self-hosted engine's chat template.</summary>
    public bool SetsTemplateSwitch { get; init; } = true;

    /// <inheritdoc cref="GenerationRequest.CacheScope"/>
    public string CacheScope { get; init; } = "";

    /// <summary>Null for no log probabilities, or else how many of the likeliest tokens.</summary>
    public int? Logprobs { get; init; }

    /// <summary>The servers that have failed this answer.</summary>
    public HashSet<Server> Avoided { get; init; } = [];

    /// <summary>Engines take a seed of 31 bits, and read a negative one as a wish for a random one.</summary>
    public int? Seed => Sampling.Seed is long seed ? (int)((seed ^ (seed >> 31)) & int.MaxValue) : null;

    public bool? Thinks => Thinking is null ? null : Thinking.Budget != 0;

    /// <summary>The level, among the three that every engine with levels knows.</summary>
    public string? Effort =>
        Thinking?.Level switch
        {
            null => null,
            <= ThinkingLevel.Low => "low",
            ThinkingLevel.Medium => "medium",
            _ => "high",
        };

    /// <summary>The prompt's length where no engine tells it, at a token for three bytes.</summary>
    public int EstimateTokens() =>
        Turns.Select(turn => turn.Text).Append(System).Sum(text => (Encoding.UTF8.GetByteCount(text) / 3) + 4);

    /// <summary>The same, with more words at the end of the user's last turn.</summary>
    public Question Adding(string words) =>
        this with
        {
            Turns = Turns[^1] is { Role: Role.User } last
                ? [.. Turns.SkipLast(1), last with { Parts = [.. last.Parts, new TextPart(words)] }]
                : [.. Turns, new Message(Role.User, words)],
        };
}

/// <summary>One step of an engine's reply.</summary>
internal sealed record Piece(string Text, string Thought)
{
    public IReadOnlyList<TokenChoice> Tokens { get; init; } = [];

    public FinishReason? Finish { get; init; }

    public Tally? Tally { get; init; }
}

/// <summary>An engine's counts of tokens.</summary>
/// <param name="Prompt">Of the prompt.</param>
/// <param name="Written">Of the thought and the answer together.</param>
/// <param name="Cached">Those of the prompt that it already held.</param>
/// <param name="Thought">Of the thought, where it counts them apart.</param>
internal sealed record Tally(int Prompt, int Written, int Cached = 0, int? Thought = null);
