using System.Runtime.CompilerServices;
using System.Text;
using Formwork.Grounding;

namespace Formwork.Cli.Terminal;

/// <summary>
/// Shows what backs one answer. Plain text gets numbers after what they support, and the sources below it. Any other
/// answer must stay valid, so its citations go to stderr.
/// </summary>
internal sealed class CitationDisplay
{
    private readonly Queue<GroundingSupport> supports = [];
    private readonly List<GroundingChunk> cited = [];
    private SourcesConsulted? sources;
    private int bytesPassed;

    /// <summary>The same events, with citations in their text.</summary>
    public static async IAsyncEnumerable<GenerationEvent> ShowAsync(
        IAsyncEnumerable<GenerationEvent> events,
        GenerationRequest request,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        var display = new CitationDisplay();
        bool isInline = request.Format is TextFormat;
        await foreach (GenerationEvent item in events.WithCancellation(cancellation))
        {
            switch (item)
            {
                case SourcesConsulted consulted:
                    display.sources = consulted;
                    consulted.Queries.ToList().ForEach(query => Diagnostics.Note($"Searched for: {query}"));
                    break;
                case SupportFound found:
                    display.supports.Enqueue(found.Support);
                    break;
                case TextDelta delta when isInline:
                    yield return delta with
                    {
                        Text = display.Mark(delta.Text),
                    };
                    break;
                case CandidateFinished end when request.Search is not null || request.ReadsUrls:
                    yield return new TextDelta(end.Candidate, isInline ? display.Mark("") : "", []);
                    yield return end;
                    display.ListSources(request, isInline ? Output.WriteLine : Diagnostics.Note);
                    break;
                default:
                    yield return item;
                    break;
            }
        }
    }

    private static string Place(string uri) =>
        Uri.TryCreate(uri, UriKind.Absolute, out Uri? address) && address.IsFile
            ? FileWalker.NameOf(address.LocalPath)
            : uri;

    /// <summary>The next text, with the numbers of every support that ends in it or before it.</summary>
    private string Mark(string text)
    {
        ReadOnlySpan<byte> rest = Encoding.UTF8.GetBytes(text);
        var marked = new StringBuilder();
        while (supports.TryPeek(out GroundingSupport? next) && next.End <= bytesPassed + rest.Length)
        {
            int length = Math.Max(0, next.End - bytesPassed);
            marked.Append(Encoding.UTF8.GetString(rest[..length])).Append(Numbers(supports.Dequeue()));
            rest = rest[length..];
            bytesPassed += length;
        }

        bytesPassed += rest.Length;
        return marked.Append(Encoding.UTF8.GetString(rest)).ToString();
    }

    // Sources are numbered as they are first cited. Passages of one section share a number.
    private string Numbers(GroundingSupport support)
    {
        GroundingChunk[] chunks =
        [
            .. support.Citations.Select(citation => sources!.Chunks[citation.Chunk] with { Text = "" }).Distinct(),
        ];
        cited.AddRange([.. chunks.Except(cited)]);
        return string.Concat(chunks.Select(chunk => $"[{cited.IndexOf(chunk) + 1}]"));
    }

    private void ListSources(GenerationRequest request, Action<string> write)
    {
        while (supports.TryDequeue(out GroundingSupport? support))
        {
            write($"{support.Text} {Numbers(support)}");
        }

        if (cited.Count > 0)
        {
            write(
                string.Concat(
                    cited.Select(
                        (chunk, index) =>
                            Diagnostics.Printable(
                                $"\n[{index + 1}] {chunk.Title.ReplaceLineEndings(" ")} ({Place(chunk.Uri)})"
                            )
                    )
                )
            );
        }
        else if (sources is null)
        {
            Diagnostics.Note(
                request.Search is null
                    ? "The prompt has no URL to read."
                    : "The model saw no need to search. --always-search overrules it."
            );
        }
        else if (sources.Chunks.Count > 0)
        {
            Diagnostics.Warning("Nothing that was found backs this answer.");
        }
    }
}
