using Formwork.Formats;

namespace Formwork.Server.Gemini;

/// <summary>A candidate, or as much of one as goes in a chunk of a stream.</summary>
internal sealed record CandidateChunk(int Index)
{
    public string Thought { get; init; } = "";

    public string Text { get; init; } = "";

    /// <summary>Whether the format left the model no say in the text.</summary>
    public bool IsForced { get; init; }

    public IReadOnlyList<FunctionCall> Calls { get; init; } = [];

    public byte[]? Signature { get; init; }

    public IReadOnlyList<TokenChoice> Logprobs { get; init; } = [];

    /// <summary>In the last chunk, the whole candidate.</summary>
    public Candidate? Whole { get; init; }

    /// <summary>Null until the last chunk, and if nothing was looked up.</summary>
    public SourcesConsulted? Sources { get; init; }

    /// <summary>In the first chunk.</summary>
    public IReadOnlyList<UrlOutcome> Urls { get; init; } = [];

    /// <summary>
    /// Never none. The signature goes where clients look for it: on the first call, or else on the answer.
    /// </summary>
    public IEnumerable<object> Parts()
    {
        if (Thought.Length > 0)
        {
            yield return new { text = Thought, thought = true };
        }

        if (Text.Length > 0 || (Calls.Count == 0 && (Thought.Length == 0 || Signature is not null)))
        {
            yield return new { text = Text, thoughtSignature = Calls.Count == 0 ? Signature : null };
        }

        foreach ((int place, FunctionCall call) in Calls.Index())
        {
            yield return new
            {
                functionCall = new
                {
                    id = call.Id,
                    name = call.Name,
                    args = JsonText.Parse(call.Arguments),
                },
                thoughtSignature = place == 0 ? Signature : null,
            };
        }
    }
}
