using System.Security.Cryptography;
using System.Text;

namespace Formwork;

/// <summary>
/// Collects the events of one response. Whole responses, streams, stored runs and the steps of a turn all read their
/// events through one, so they cannot disagree. One thread may use it at a time.
/// </summary>
internal sealed class ResponseBuilder
{
    private readonly List<MessagePart> _shared = [];
    private readonly SortedDictionary<int, Draft> _drafts = [];
    private Usage? _usage;

    /// <summary>Null until the request is accepted.</summary>
    public GenerationStarted? Started { get; private set; }

    /// <summary>Null if nothing was looked up.</summary>
    public SourcesConsulted? Sources { get; private set; }

    /// <exception cref="InvalidOperationException">The last event has not come.</exception>
    public GenerationResponse Response =>
        Started is null || _usage is null
            ? throw new InvalidOperationException("The stream of events ended before its response was whole.")
            : new(Started.Model, [.. _drafts.Keys.Select(CandidateAt)], _usage, Started.Warnings) { Sources = Sources };

    /// <summary>Whether a piece goes on with the part that the piece before it belongs to.</summary>
    public static bool Continues(MessagePart piece, MessagePart? before) =>
        (piece, before) is (TextPart, TextPart) or (ThoughtPart, ThoughtPart);

    /// <summary>
    /// Takes the next event, and gives the pieces of parts that it adds. A text's citations are its last piece, and a
    /// thought's signature is, so the pieces of a live answer say the same as the parts of a stored one.
    /// </summary>
    public IReadOnlyList<MessagePart> Add(GenerationEvent item)
    {
        switch (item)
        {
            case GenerationStarted started:
                Started = started;
                return [];
            case SourcesConsulted sources:
                Sources = sources;
                MessagePart[] lookups = [.. Lookups(sources)];
                _shared.AddRange(lookups);
                return lookups;
            case ThoughtDelta thought:
                return DraftOf(thought.Candidate).Add(new ThoughtPart(thought.Text));
            case ThoughtFinished thought:
                return DraftOf(thought.Candidate).Add(new ThoughtPart("", thought.Signature));
            case TextDelta text:
                DraftOf(text.Candidate).Logprobs.AddRange(text.Logprobs);
                return DraftOf(text.Candidate).Add(new TextPart(text.Text));
            case SupportFound found:
                DraftOf(found.Candidate).Supports.Add(found.Support);
                return [];
            case FunctionCalled called:
                Draft caller = DraftOf(called.Candidate);
                caller.Logprobs.AddRange(called.Logprobs);
                return [.. caller.Cite(Sources), .. caller.Add(called.Call)];
            case CodeWritten written:
                Draft coder = DraftOf(written.Candidate);
                return [.. coder.Cite(Sources), .. coder.Add(written.Code)];
            case CodeRan ran:
                return DraftOf(ran.Candidate).Add(ran.Result);
            case FieldsExplained explained:
                DraftOf(explained.Candidate).Fields = explained.Fields;
                return [];
            case CandidateFinished end:
                Draft ended = DraftOf(end.Candidate);
                ended.End = end;
                return ended.Pieces.Exists(piece => piece is TextPart or FunctionCall)
                    ? ended.Cite(Sources)
                    : ended.Add(new TextPart(""));
            case GenerationFinished finished:
                _usage = finished.Usage;
                return [];
            default:
                return [];
        }
    }

    /// <exception cref="InvalidOperationException">Its <see cref="CandidateFinished"/> has not come.</exception>
    public Candidate CandidateAt(int index) =>
        DraftOf(index) is { End: { } end } draft
            ? new([.. _shared, .. Join(draft.Pieces)], end)
            {
                Logprobs = draft.Logprobs,
                Fields = draft.Fields,
                Supports = draft.Supports,
            }
            : throw new InvalidOperationException("The stream of events ended before its candidate was whole.");

    private static IEnumerable<MessagePart> Lookups(SourcesConsulted sources)
    {
        static string NewId() => RandomNumberGenerator.GetHexString(24, lowercase: true);

        if (sources.EntryPoint is { } entryPoint)
        {
            yield return new SearchPart(NewId(), sources.Queries, entryPoint);
        }

        if (sources.Urls.Count > 0)
        {
            yield return new UrlReadingPart(NewId(), sources.Urls);
        }
    }

    /// <summary>Joins pieces into whole parts.</summary>
    public static IEnumerable<MessagePart> Join(List<MessagePart> pieces)
    {
        var text = new StringBuilder();
        foreach ((int index, MessagePart piece) in pieces.Index())
        {
            text.Append((piece as TextPart)?.Text ?? (piece as ThoughtPart)?.Text);
            if (index + 1 == pieces.Count || !Continues(pieces[index + 1], piece))
            {
                yield return piece switch
                {
                    TextPart last => last with { Text = text.ToString() },
                    ThoughtPart last => last with { Text = text.ToString() },
                    _ => piece,
                };
                text.Clear();
            }
        }
    }

    private Draft DraftOf(int candidate) =>
        _drafts.TryGetValue(candidate, out Draft? draft) ? draft : _drafts[candidate] = new Draft();

    /// <summary>A candidate as far as it has come.</summary>
    private sealed class Draft
    {
        private int _cited;

        public List<MessagePart> Pieces { get; } = [];

        public List<TokenChoice> Logprobs { get; } = [];

        public List<GroundingSupport> Supports { get; } = [];

        public IReadOnlyList<FieldNote> Fields { get; set; } = [];

        public CandidateFinished? End { get; set; }

        public MessagePart[] Add(MessagePart piece)
        {
            Pieces.Add(piece);
            return [piece];
        }

        /// <summary>Ends the text with its citations, if it has any.</summary>
        public MessagePart[] Cite(SourcesConsulted? sources)
        {
            // A support counts in all of the answer's text, and a citation in the part that it is attached to.
            int earlier = Pieces
                .Take(Pieces.FindLastIndex(piece => piece is CodeResultPart))
                .OfType<TextPart>()
                .Sum(piece => Encoding.UTF8.GetByteCount(piece.Text));
            UrlCitation[] citations = UrlCitation.Of(
                sources,
                Supports
                    .Skip(_cited)
                    .Select(support => support with { Start = support.Start - earlier, End = support.End - earlier })
            );
            _cited = Supports.Count;
            return citations.Length == 0 ? [] : Add(new TextPart("") { Citations = citations });
        }
    }
}
