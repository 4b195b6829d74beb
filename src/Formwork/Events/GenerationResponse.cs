using System.Text;

namespace Formwork;

/// <summary>A whole response: a stream of events, collected.</summary>
internal sealed record GenerationResponse(string Model, IReadOnlyList<Candidate> Candidates, Usage Usage, IReadOnlyList<RequestWarning> Warnings)
{
    /// <summary>Null if nothing was looked up.</summary>
    public SourcesConsulted? Sources { get; init; }

    public static async Task<GenerationResponse> CollectAsync(IAsyncEnumerable<GenerationEvent> events)
    {
        GenerationStarted? started = null;
        var deltas = new List<TextDelta>();
        var ends = new List<CandidateFinished>();
        SourcesConsulted? sources = null;
        var supports = new List<SupportFound>();
        await foreach (GenerationEvent item in events.ConfigureAwait(false))
        {
            switch (item)
            {
                case GenerationStarted start:
                    started = start;
                    break;
                case TextDelta delta:
                    deltas.Add(delta);
                    break;
                case SourcesConsulted consulted:
                    sources = consulted;
                    break;
                case SupportFound support:
                    supports.Add(support);
                    break;
                case CandidateFinished end:
                    ends.Add(end);
                    break;
                case GenerationFinished finished when started is not null:
                    Candidate[] candidates = [.. ends.OrderBy(end => end.Candidate).Select(end => Join(end, deltas, supports))];
                    return new GenerationResponse(started.Model, candidates, finished.Usage, started.Warnings) { Sources = sources };
            }
        }

        throw new InvalidOperationException("The stream of events ended before its response was whole.");
    }

    private static Candidate Join(CandidateFinished end, List<TextDelta> deltas, List<SupportFound> supports)
    {
        var text = new StringBuilder();
        var logprobs = new List<TokenChoice>();
        foreach (TextDelta delta in deltas.Where(delta => delta.Candidate == end.Candidate))
        {
            text.Append(delta.Text);
            logprobs.AddRange(delta.Logprobs);
        }

        return new Candidate(text.ToString(), end.Reason, end.Message, end.Tokens, logprobs)
        {
            Supports = [.. supports.Where(found => found.Candidate == end.Candidate).Select(found => found.Support)],
        };
    }
}

/// <summary>One whole answer. <see cref="CandidateFinished"/> and <see cref="TextDelta"/> describe its parts.</summary>
internal sealed record Candidate(string Text, FinishReason Reason, string? Message, int Tokens, IReadOnlyList<TokenChoice> Logprobs)
{
    public IReadOnlyList<GroundingSupport> Supports { get; init; } = [];
}
