using System.Text.Json;

namespace Formwork.Grounding;

/// <summary>Asks a model whether to search, and what for. Any number of threads may call it at once.</summary>
internal sealed class Advisor(IGenerator model)
{
    private const string DecidingInstruction =
        "You decide whether a search would help to answer the last message. "
        + "A search finds web pages and the user's own documents. "
        + "Say yes if the message asks for a search, or for facts about particular people, places, things, "
        + "organisations or events. "
        + "Say no for small talk, arithmetic, creative writing, and work on text that the message itself gives.";

    private const string WritingInstruction =
        "Write one or two short search queries that would find what the last message asks for. "
        + "Use its language, and spell out the names that it refers to.";

    /// <summary>A model whose probabilities all lie near a half can be right about every trial by luck.</summary>
    private const double LeastCertainty = 0.8;

    private static readonly EnumFormat YesOrNo = new(["yes", "no"]);

    private static readonly JsonFormat QueryList = new(
        """{"type":"object","properties":{"queries":{"type":"array","items":{"type":"string","maxLength":100},"minItems":1,"maxItems":2}},"required":["queries"]}"""
    );

    /// <summary>Plain cases. A model that is wrong or unsure about one of them is not left to decide.</summary>
    private static readonly (string Message, bool NeedsSearch)[] Trials =
    [
        ("Who won yesterday's election for mayor in our town?", true),
        ("Thank you, and good night!", false),
        ("How many days of leave does our staff handbook allow?", true),
        ("What is 2 + 2?", false),
    ];

    private volatile Ability _ability;

    private enum Ability
    {
        Untried,
        Able,
        Weak,
    }

    /// <summary>
    /// The model's probability that a search is needed. One that gives none has 0 or 1, by its word; one that cannot be
    /// asked has 1.
    /// </summary>
    public async Task<(double Need, bool IsProbability, int Tokens)> ScoreAsync(
        string conversation,
        CancellationToken cancellationToken
    )
    {
        GenerationRequest request = Request(
            DecidingInstruction,
            $"{conversation}\n\nWould a search help to answer that?",
            YesOrNo,
            8
        );
        if (
            (
                await AskAsync(request with { Logprobs = 20 }, cancellationToken).ConfigureAwait(false)
                ?? await AskAsync(request, cancellationToken).ConfigureAwait(false)
            )
            is not
            (Candidate answer, int tokens)
        )
        {
            return (1, false, 0);
        }

        // The grammar allows only the two words, so the first letter settles it.
        IReadOnlyList<TokenLogprob> first = answer
            .Logprobs.FirstOrDefault(choice => !string.IsNullOrWhiteSpace(choice.Chosen.Text))
            ?.Top
            ?? [];
        double Mass(char letter) =>
            first.Where(token => token.Text.TrimStart().StartsWith(letter)).Sum(token => Math.Exp(token.Logprob));
        (double yes, double no) = (Mass('y'), Mass('n'));
        return yes + no > 0 ? (yes / (yes + no), true, tokens) : (answer.Text == "yes" ? 1 : 0, false, tokens);
    }

    /// <summary>
    /// Whether to search. The model's ability is tried only when it first says no, since only then does it matter.
    /// </summary>
    public async Task<(bool Searches, int Tokens)> DecideAsync(string conversation, CancellationToken cancellationToken)
    {
        if (_ability == Ability.Weak)
        {
            return (true, 0);
        }

        (double need, _, int tokens) = await ScoreAsync(conversation, cancellationToken).ConfigureAwait(false);
        if (need < 0.5 && _ability == Ability.Untried)
        {
            _ability = await TryAbilityAsync(cancellationToken).ConfigureAwait(false);
        }

        return (need >= 0.5 || _ability == Ability.Weak, tokens);
    }

    /// <summary>The model's queries, without those that have no word in common with the conversation.</summary>
    public async Task<(string[] Queries, int Tokens)> WriteQueriesAsync(
        string conversation,
        CancellationToken cancellationToken
    )
    {
        if (
            await AskAsync(Request(WritingInstruction, conversation, QueryList, 64), cancellationToken)
                .ConfigureAwait(false)
            is not
            (Candidate answer, int tokens)
        )
        {
            return ([], 0);
        }

        HashSet<string> said = [.. Relevance.Stems(conversation)];
        string[] queries =
        [
            .. JsonElement
                .Parse(answer.Text)
                .GetProperty("queries")
                .EnumerateArray()
                .Select(query => query.GetString()!),
        ];

        // At the token limit the last query is cut short.
        return (
            [
                .. queries
                    .SkipLast(answer.Reason == FinishReason.MaxTokens ? 1 : 0)
                    .Where(query => said.Overlaps(Relevance.Stems(query))),
            ],
            tokens
        );
    }

    private static GenerationRequest Request(string instruction, string text, AnswerFormat format, int maxTokens) =>
        new()
        {
            SystemInstruction = instruction,
            Messages = [new Message(Role.User, text)],
            Format = format,
            MaxOutputTokens = maxTokens,
            Thinking = ThinkingOptions.Off,
            Sampling = new SamplingOptions { Temperature = 0 },
        };

    private async Task<Ability> TryAbilityAsync(CancellationToken cancellationToken)
    {
        foreach ((string message, bool needsSearch) in Trials)
        {
            (double need, _, _) = await ScoreAsync(message, cancellationToken).ConfigureAwait(false);
            if ((needsSearch ? need : 1 - need) < LeastCertainty)
            {
                return Ability.Weak;
            }
        }

        return Ability.Able;
    }

    /// <summary>
    /// Null if the model cannot take the request, as when its context is tiny. The user's own words are then searched
    /// for.
    /// </summary>
    private async Task<(Candidate Answer, int Tokens)?> AskAsync(
        GenerationRequest request,
        CancellationToken cancellationToken
    )
    {
        try
        {
            GenerationResponse response = await GenerationResponse
                .CollectAsync(model.GenerateAsync(request, cancellationToken))
                .ConfigureAwait(false);
            return (response.Candidates[0], response.Usage.PromptTokens + response.Usage.OutputTokens);
        }
        catch (RequestException)
        {
            return null;
        }
    }
}
