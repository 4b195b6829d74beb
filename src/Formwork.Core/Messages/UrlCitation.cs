namespace Formwork;

/// <summary>
/// A stretch of an answer, in UTF-8 bytes, and one source that backs it: a support as the APIs with annotations have
/// it.
/// </summary>
internal sealed record UrlCitation(int Start, int End, string Url, string Title)
{
    public static UrlCitation[] Of(SourcesConsulted? sources, IEnumerable<GroundingSupport> supports) =>
        [
            .. supports.SelectMany(support =>
                support
                    .Citations.Select(citation => sources!.Chunks[citation.Chunk])
                    .Select(chunk => new UrlCitation(support.Start, support.End, chunk.Uri, chunk.Title))
                    .Distinct()
            ),
        ];
}
