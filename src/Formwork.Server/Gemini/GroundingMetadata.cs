using Formwork.Server.Wire;

namespace Formwork.Server.Gemini;

/// <summary>Writes what a candidate's answer rests on. An empty list is written too, since Google's own samples iterate over each.</summary>
internal static class GroundingMetadata
{
    public static object? Describe(CandidateChunk chunk, ApiForm form) =>
        chunk.Sources is not { } sources || sources is { Queries: [], Chunks: [] }
            ? null
            : new
            {
                webSearchQueries = sources.Queries,
                searchEntryPoint = sources.EntryPoint is null ? null : new { renderedContent = sources.EntryPoint },
                groundingChunks = sources.Chunks.Select(source => new
                {
                    web = new
                    {
                        uri = source.Uri,
                        title = source.Title,
                        domain = form == ApiForm.Vertex ? Domain(source.Uri) : null,
                    },
                }),
                groundingSupports = chunk.Whole!.Supports.Select(support => new
                {
                    segment = Segment(support, chunk.PartAt(support.Start)),
                    groundingChunkIndices = support.Citations.Select(citation => citation.Chunk),
                    confidenceScores = support.Citations.Select(citation => citation.Confidence),
                }),
                retrievalMetadata = sources.RetrievalScore is not double score
                    ? null
                    : new { googleSearchDynamicRetrievalScore = score },
            };

    public static object? DescribeUrls(IReadOnlyList<UrlOutcome> urls) =>
        urls.Count == 0
            ? null
            : new
            {
                urlMetadata = urls.Select(url => new
                {
                    retrievedUrl = url.Url,
                    urlRetrievalStatus = $"URL_RETRIEVAL_STATUS_{url.Status.ToString().ToUpperInvariant()}",
                }),
            };

    private static object Segment(GroundingSupport support, (int Part, int Start) place) =>
        new
        {
            partIndex = place.Part > 0 ? place.Part : (int?)null,
            startIndex = support.Start - place.Start,
            endIndex = support.End - place.Start,
            text = support.Text,
        };

    private static string? Domain(string uri) =>
        Uri.TryCreate(uri, UriKind.Absolute, out Uri? address) && !address.IsFile ? address.Host : null;
}
