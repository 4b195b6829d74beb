using System.Text;

namespace Formwork;

/// <summary>A whole response: a stream of events, collected.</summary>
internal sealed record GenerationResponse(string Model, IReadOnlyList<Candidate> Candidates, Usage Usage, IReadOnlyList<RequestWarning> Warnings)
{
    public static async Task<GenerationResponse> CollectAsync(IAsyncEnumerable<GenerationEvent> events)
    {
        GenerationStarted? started = null;
        var deltas = new List<TextDelta>();
        var ends = new List<CandidateFinished>();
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
                case CandidateFinished end:
                    ends.Add(end);
                    break;
                case GenerationFinished finished when started is not null:
                    Candidate[] candidates = [.. ends.OrderBy(end => end.Candidate).Select(end => Join(end, deltas))];
                    return new GenerationResponse(started.Model, candidates, finished.Usage, started.Warnings);
            }
        }

        throw new InvalidOperationException("The stream of events ended before its response was whole.");
    }

    private static Candidate Join(CandidateFinished end, List<TextDelta> deltas)
    {
        var text = new StringBuilder();
        var logprobs = new List<TokenChoice>();
        foreach (TextDelta delta in deltas.Where(delta => delta.Candidate == end.Candidate))
        {
            text.Append(delta.Text);
            logprobs.AddRange(delta.Logprobs);
        }

        return new Candidate(text.ToString(), end.Reason, end.Message, end.Tokens, logprobs);
    }
}

/// <summary>One whole answer. <see cref="CandidateFinished"/> and <see cref="TextDelta"/> describe its parts.</summary>
internal sealed record Candidate(string Text, FinishReason Reason, string? Message, int Tokens, IReadOnlyList<TokenChoice> Logprobs);
