using Formwork.Hosted;

namespace Formwork.Grounding;

/// <summary>The hosted tool that searches: the decision, the queries, and the merging of their results.</summary>
internal sealed class Searcher(IGenerator model, IReadOnlyList<ISearchSource> sources, bool alwaysSearches)
    : IHostedTool
{
    public static readonly string NoSource =
        "There is no source to search. For your own files, run 'formwork index PATH... "
        + $"--index FILE' and start Formwork with {Setting.Index} FILE. "
        + $"For the web, start it with {Setting.Searxng} URL, or with {Setting.Brave} and a key in BRAVE_API_KEY.";

    private const int ResultsPerQuery = 10;
    private const int MaxResults = 5;

    /// <summary>
    /// Small models answer from whatever they are shown, so a result far less relevant than the best is dropped.
    /// </summary>
    private const double LeastRelevance = 0.7;

    private readonly Advisor _advisor = new(model);

    public string Name => "search";

    public bool IsWanted(GenerationRequest request)
    {
        if (request.Search is not { } search)
        {
            return false;
        }
        if (search.DynamicThreshold is not (null or (>= 0 and <= 1)))
        {
            throw new RequestException(
                RequestField.DynamicThreshold,
                FormattableString.Invariant(
                    $"The dynamic threshold must be from 0 to 1, not {search.DynamicThreshold}."
                )
            );
        }

        return sources.Count > 0 ? true : throw new RequestException(RequestField.Search, NoSource);
    }

    /// <inheritdoc/>
    /// <exception cref="SearchException">Every source failed.</exception>
    public Task UseAsync(HostedTurn turn, CancellationToken cancellationToken) =>
        SearchAsync(turn.Request.Search!, turn.Question, turn, cancellationToken);

    private async Task SearchAsync(
        SearchRequest search,
        Question question,
        HostedTurn turn,
        CancellationToken cancellationToken
    )
    {
        if (!await DecideAsync(search, question, turn, cancellationToken).ConfigureAwait(false))
        {
            return;
        }

        (string[] written, int tokens) = await _advisor
            .WriteQueriesAsync(question.Conversation, cancellationToken)
            .ConfigureAwait(false);
        turn.AdviceTokens += tokens;

        // The user's own words lead, because a weak model's queries often lose the point.
        turn.Queries.AddRange(
            written
                .Select(Question.ToQuery)
                .Prepend(question.Query)
                .Where(query => query.Length > 0)
                .DistinctBy(query => string.Join(' ', Relevance.Stems(query).Distinct().Order(StringComparer.Ordinal)))
        );

        if (turn.Queries.Count == 0)
        {
            turn.Warnings.Add(
                new(RequestField.Search, "There was no search, because the message has no words to search for.")
            );
            return;
        }

        Reply[] replies = await Task.WhenAll(
                sources.Select(source => AskAsync(source, turn.Queries, cancellationToken))
            )
            .ConfigureAwait(false);
        if (replies.All(reply => reply is { Lists.Count: 0, Fault: not null }))
        {
            throw new SearchException(string.Join(' ', replies.Select(reply => reply.Fault)));
        }

        turn.Warnings.AddRange(
            replies
                .Select(reply => reply.Fault)
                .OfType<string>()
                .Select(fault => new RequestWarning(RequestField.Search, $"Part of the search failed. {fault}"))
        );
        turn.Results.AddRange(Choose(replies.SelectMany(reply => reply.Lists), search, turn.Queries));
        if (turn.Results.Count == 0)
        {
            turn.Warnings.Add(new(RequestField.Search, "The search found nothing, so the answer does not rest on it."));
        }
    }

    // One query at a time, since web services limit the rate.
    private static async Task<Reply> AskAsync(
        ISearchSource source,
        List<string> queries,
        CancellationToken cancellationToken
    )
    {
        var lists = new List<IReadOnlyList<Passage>>();
        try
        {
            foreach (string query in queries)
            {
                lists.Add(await source.SearchAsync(query, ResultsPerQuery, cancellationToken).ConfigureAwait(false));
            }

            return new Reply(lists, null);
        }
        catch (SearchException fault)
        {
            return new Reply(lists, fault.Message);
        }
    }

    /// <summary>
    /// Takes from the lists in turn. A less relevant result stays if it is its list's best, and so may put the matter
    /// in other words; if it has every word of the queries that any result has; or if it is the first with one of them,
    /// and so may answer another part of the question.
    /// </summary>
    private static List<Passage> Choose(
        IEnumerable<IReadOnlyList<Passage>> lists,
        SearchRequest search,
        List<string> queries
    )
    {
        (int Rank, Passage Passage)[] results =
        [
            .. lists
                .SelectMany(list => list.Where(passage => !IsExcluded(passage, search)).Index())
                .OrderBy(result => result.Index)
                .DistinctBy(result => (result.Item.Title, result.Item.Text)),
        ];
        string asked = string.Join(' ', queries);
        double[] scores = Relevance.Score([.. results.Select(result => result.Passage)], asked);
        double least = LeastRelevance * scores.DefaultIfEmpty().Max();
        string[] findable =
        [
            .. Relevance.Stems(asked).Intersect(results.SelectMany(result => Relevance.Stems(result.Passage))),
        ];
        HashSet<string> unmet = [.. findable];
        var chosen = new List<Passage>();
        for (int index = 0; index < results.Length && chosen.Count < MaxResults; index++)
        {
            (int rank, Passage passage) = results[index];
            HashSet<string> words = [.. Relevance.Stems(passage)];
            if (
                rank == 0
                || passage.IsNearInMeaning
                || scores[index] >= least
                || words.IsSupersetOf(findable)
                || words.Overlaps(unmet)
            )
            {
                unmet.ExceptWith(words);
                chosen.Add(passage);
            }
        }

        return chosen;
    }

    private static bool IsExcluded(Passage passage, SearchRequest search) =>
        Uri.TryCreate(passage.Uri, UriKind.Absolute, out Uri? address)
        && search.ExcludedDomains.Any(domain =>
            $".{address.Host}".EndsWith($".{domain.Trim().Trim('.')}", StringComparison.OrdinalIgnoreCase)
        );

    private async Task<bool> DecideAsync(
        SearchRequest search,
        Question question,
        HostedTurn turn,
        CancellationToken cancellationToken
    )
    {
        if (question.Turn < 0)
        {
            turn.Warnings.Add(
                new(RequestField.Search, "There was no search, because no message of the user's has text.")
            );
            return false;
        }

        if (search.DynamicThreshold is double threshold)
        {
            (turn.RetrievalScore, bool isProbability, turn.AdviceTokens) = await _advisor
                .ScoreAsync(question.Conversation, cancellationToken)
                .ConfigureAwait(false);
            if (!isProbability)
            {
                turn.Warnings.Add(
                    new(
                        RequestField.DynamicThreshold,
                        "The model gave no probability that it needs to search, so the score is only 0 or 1."
                    )
                );
            }

            return alwaysSearches || threshold == 0 || turn.RetrievalScore > threshold;
        }

        (bool searches, turn.AdviceTokens) = alwaysSearches
            ? (true, 0)
            : await _advisor.DecideAsync(question.Conversation, cancellationToken).ConfigureAwait(false);
        return searches;
    }

    private sealed record Reply(List<IReadOnlyList<Passage>> Lists, string? Fault);
}
