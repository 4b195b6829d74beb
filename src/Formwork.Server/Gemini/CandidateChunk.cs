using System.Text;
using Formwork.Formats;

namespace Formwork.Server.Gemini;

/// <summary>A candidate, or as much of one as goes in a chunk of a stream.</summary>
internal sealed record CandidateChunk(int Index)
{
    /// <summary>Code and results, with the thoughts and texts that came before each. They go first.</summary>
    public IReadOnlyList<MessagePart> Work { get; init; } = [];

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

    public static CandidateChunk Of(Candidate whole, int index)
    {
        List<MessagePart> parts = [.. whole.Parts];
        int work = parts.FindLastIndex(part => part is CodeResultPart) + 1;
        var rest = new Candidate(parts[work..], whole.End);
        return new CandidateChunk(index)
        {
            Work =
            [
                .. parts[..work]
                    .Where(part => part is CodePart or CodeResultPart or TextPart or ThoughtPart { Text.Length: > 0 }),
            ],
            Thought = rest.Thought,
            Text = rest.Text,
            Calls = whole.Calls,
            Signature = whole.Signature,
            Logprobs = whole.Logprobs,
            Whole = whole,
        };
    }

    /// <summary>The part that has a place in the answer's text, and the bytes of text before that part.</summary>
    public (int Part, int Start) PartAt(int offset)
    {
        int start = 0;
        foreach ((int index, MessagePart part) in Work.Index())
        {
            int length = Encoding.UTF8.GetByteCount((part as TextPart)?.Text ?? "");
            if (offset < start + length)
            {
                return (index, start);
            }

            start += length;
        }

        return (Work.Count + (Thought.Length > 0 ? 1 : 0), start);
    }

    /// <summary>
    /// Never none. The signature goes where clients look for it: on the first call, or else on the answer.
    /// </summary>
    public IEnumerable<object> Parts()
    {
        foreach (MessagePart part in Work)
        {
            yield return part switch
            {
                CodePart code => CodeParts.Describe(code),
                CodeResultPart result => CodeParts.Describe(result),
                ThoughtPart thought => new { text = thought.Text, thought = true },
                _ => new { text = ((TextPart)part).Text },
            };
        }

        if (Thought.Length > 0)
        {
            yield return new { text = Thought, thought = true };
        }

        if (Text.Length > 0 || (Calls.Count == 0 && (Thought.Length + Work.Count == 0 || Signature is not null)))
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
