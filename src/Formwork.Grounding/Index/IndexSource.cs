using Formwork.Embeddings;

namespace Formwork.Grounding;

/// <summary>
/// Searches an index by BM25, and by meaning too where it has the embedding model's vectors. Each search opens the file
/// anew, and so sees what has been indexed since.
/// </summary>
internal sealed class IndexSource : ISearchSource
{
    /// <summary>
    /// The most passages that are scored where the query allows a choice. Scoring is most of a search's time.
    /// </summary>
    private const int MaxCandidates = 4000;

    /// <summary>
    /// Where more passages than this have every word of a query, the words say little, and only the newest are scored.
    /// </summary>
    private const int MaxAlike = 5000;

    private const int MaxTerms = 64;

    /// <summary>The usual constant of reciprocal rank fusion, which keeps one list's first place from deciding alone.</summary>
    private const int RankOffset = 60;

    /// <summary>A passage counts as near in meaning while its cosine is at least this share of the nearest one's.</summary>
    private const float NearShare = 0.85f;

    private readonly string _path;
    private readonly IEmbedder? _embedder;
    private readonly IndexVectors _vectors = new();

    /// <exception cref="SearchException">The file is not an index that can be searched.</exception>
    public IndexSource(string path, IEmbedder? embedder = null) =>
        (_path, _embedder) = (IndexFile.Use(path, creates: false, _ => Path.GetFullPath(path)), embedder);

    /// <summary>Why some or all of it is searched by words alone, where either side is set up for meaning.</summary>
    public string? FindShortfall() => IndexFile.Use(_path, creates: false, index =>
        {
            string remedy = $"Run 'formwork index PATH... --index {_path} --embedding-model FILE' to add them.";
            return (IndexVectors.ModelOf(index), _embedder is null ? null : IndexVectors.StampOf(_embedder)) switch
            {
                (null, null) => null,
                (string stored, null) =>
                    $"The index is searched by words alone. Set {Setting.EmbeddingModel} to {stored} to search by meaning too.",
                var (stored, given) when stored != given =>
                    $"The index has no vectors of {given}, so it is searched by words alone. {remedy}",
                _ => IndexVectors.CountMissing(index) is > 0 and long missing
                    ? $"{missing} passages of the index have no vectors, and are found by words alone. {remedy}"
                    : null,
            };
        });

    public async Task<IReadOnlyList<Passage>> SearchAsync(string query, int count, CancellationToken cancellationToken)
    {
        bool HasItsVectors(IndexFile index) =>
            _embedder is not null && IndexVectors.ModelOf(index) == IndexVectors.StampOf(_embedder);
        float[]? meaning =
            _embedder is not null && IndexFile.Use(_path, creates: false, HasItsVectors)
                ? (await _embedder.EmbedAsync([query], cancellationToken).ConfigureAwait(false))[0].Vector
                : null;
        return await Task.Run(() => IndexFile.Use(_path, creates: false, index =>
                    {
                        List<Passage> byWords = Search(index, Terms(query), count);
                        return meaning is null || !HasItsVectors(index)
                            ? byWords
                            : Fuse(Nearest(index, meaning, count), byWords, count);
                    }), cancellationToken)
            .ConfigureAwait(false);
    }

    /// <summary>Ranks by both lists. Of equals, the one that is nearer in meaning comes first.</summary>
    private static List<Passage> Fuse(List<Passage> byMeaning, List<Passage> byWords, int count) =>
        [
            .. byMeaning
                .Index()
                .Concat(byWords.Index())
                .GroupBy(found => found.Item with { IsNearInMeaning = false })
                .OrderByDescending(same => same.Sum(found => 1.0 / (RankOffset + found.Index)))
                .Select(same => same.First().Item)
                .Take(count),
        ];

    private List<Passage> Nearest(IndexFile index, float[] meaning, int count)
    {
        (long Id, float Cosine)[] nearest = _vectors.Nearest(index, meaning, count);
        return
        [
            .. nearest.SelectMany(found =>
                index.Query(
                    "SELECT path, title, text FROM passages JOIN files ON files.id = file WHERE passages.id = $1",
                    row => ReadPassage(row) with { IsNearInMeaning = found.Cosine >= NearShare * nearest[0].Cosine },
                    found.Id
                )
            ),
        ];
    }

    private static Passage ReadPassage(Microsoft.Data.Sqlite.SqliteDataReader row) =>
        new(FileUri(row.GetString(0)), row.GetString(1), row.GetString(2));

    // A word has no quote in it, so in quotes it cannot be an operator. One character of a script without spaces
    // is looked for at the start of the pairs that are stored.
    private static string[] Terms(string query)
    {
        string[] words = [.. Words.Split(query).Select(word => word.Text).Distinct()];
        return
        [
            .. (words.All(English.IsFiller) ? words : words.Where(word => !English.IsFiller(word))).Select(word =>
                Words.IsUnspaced(word) && word.EnumerateRunes().Count() == 1 ? $"\"{word}\"*" : $"\"{word}\""
            ),
        ];
    }

    private static List<Passage> Search(IndexFile index, string[] terms, int count)
    {
        index.Run("BEGIN");
        (string Term, long Passages)[] present =
        [
            .. terms
                .Select(term =>
                    (
                        Term: term,
                        Passages: index.Run(
                            "SELECT count(*) FROM (SELECT 1 FROM passage_words($1) LIMIT $2)",
                            term,
                            MaxCandidates + 1
                        )
                    )
                )
                .Where(term => term.Passages > 0)
                .OrderBy(term => term.Passages)
                .Take(MaxTerms),
        ];
        if (present.Length == 0)
        {
            return [];
        }

        long candidates = 0;
        string[] all = [.. present.Select(term => term.Term)];
        string[] rare =
        [
            .. present.TakeWhile(term => (candidates += term.Passages) <= MaxCandidates).Select(term => term.Term),
        ];
        string any = string.Join(" OR ", all);

        // The rarest words choose the candidates, and all words score them. With no rare word, the candidates are
        // passages that have them all.
        return rare.Length == all.Length ? Best(index, any, count)
            : rare.Length > 0 ? Best(index, $"({string.Join(" OR ", rare)}) AND ({any})", count)
            : Best(index, string.Join(" AND ", all), count, MaxAlike) is [_, ..] found ? found
            : Best(index, any, count);
    }

    private static List<Passage> Best(IndexFile index, string expression, int count, int mostScored = -1) =>
        index.Query(
            """
            SELECT path, title, text
            FROM (SELECT * FROM (SELECT rowid AS passage, bm25(passage_words) AS score FROM passage_words($1) ORDER BY rowid DESC LIMIT $3) ORDER BY score LIMIT $2)
            JOIN passages ON passages.id = passage JOIN files ON files.id = file
            ORDER BY score, path, passage
            """,
            ReadPassage,
            expression,
            count,
            mostScored
        );

    // The Uri class would read "%41" in a file's name as an escape.
    private static string FileUri(string path) =>
        "file:///"
        + string.Join(
                '/',
                path.Replace(Path.DirectorySeparatorChar, '/').TrimStart('/').Split('/').Select(Uri.EscapeDataString)
            )
            .Replace("%3A", ":", StringComparison.Ordinal);
}
