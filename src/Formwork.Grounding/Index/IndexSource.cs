namespace Formwork.Grounding;

/// <summary>
/// Searches an index by BM25. Each search opens the file anew, and so sees what has been indexed since.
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

    private readonly string _path;

    /// <exception cref="SearchException">The file is not an index that can be searched.</exception>
    public IndexSource(string path) => _path = IndexFile.Use(path, creates: false, _ => Path.GetFullPath(path));

    public Task<IReadOnlyList<Passage>> SearchAsync(string query, int count, CancellationToken cancellationToken) =>
        Task.Run<IReadOnlyList<Passage>>(
            () => IndexFile.Use(_path, creates: false, index => Search(index, Terms(query), count)),
            cancellationToken
        );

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
            row => new Passage(FileUri(row.GetString(0)), row.GetString(1), row.GetString(2)),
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
