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
                    // A thought is a part of its own, ahead of the answer.
                    segment = new
                    {
                        partIndex = chunk.Thought.Length > 0 ? 1 : (int?)null,
                        startIndex = support.Start,
                        endIndex = support.End,
                        text = support.Text,
                    },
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

    private static string? Domain(string uri) =>
        Uri.TryCreate(uri, UriKind.Absolute, out Uri? address) && !address.IsFile ? address.Host : null;
}
