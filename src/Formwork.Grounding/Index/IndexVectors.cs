using System.Runtime.InteropServices;
using Formwork.Embeddings;

namespace Formwork.Grounding;

/// <summary>
/// The vectors of an index's passages, held in memory while the index does not change. Any number of threads may call
/// it at once.
/// </summary>
internal sealed class IndexVectors
{
    /// <summary>The passages between commits: about as much work as a kill can lose.</summary>
    private const int BatchSize = 64;

    private Held? _held;

    /// <summary>The model whose vectors an index has, as <see cref="StampOf"/> names it, or null.</summary>
    public static string? ModelOf(IndexFile index) =>
        index.HasVectors ? index.Query("SELECT name FROM embedding_model", row => row.GetString(0))[0] : null;

    public static string StampOf(IEmbedder model) => $"{model.Name} ({model.Dimensions} dimensions)";

    public static long CountMissing(IndexFile index) =>
        index.Run("SELECT (SELECT count(*) FROM passages) - (SELECT count(*) FROM passage_vectors)");

    /// <summary>Gives a vector to each passage that has none from this model.</summary>
    /// <param name="path">The index.</param>
    /// <param name="model">The model.</param>
    /// <param name="progress">Is told how many have been given one.</param>
    /// <param name="cancellationToken">Stops the work, and keeps what was done.</param>
    public static async Task<int> FillAsync(
        string path,
        IEmbedder model,
        Action<int> progress,
        CancellationToken cancellationToken
    )
    {
        Change(path, index =>
        {
            index.AddVectorTables();
            if (ModelOf(index) != StampOf(model))
            {
                index.Run("DELETE FROM passage_vectors; UPDATE embedding_model SET name = $1", StampOf(model));
            }
        });
        int done = 0;
        for (long after = 0; ReadMissing(path, after) is [.., var last] missing; after = last.Id)
        {
            Embedded[] vectors = await model
                .EmbedAsync([.. missing.Select(passage => $"{passage.Title}\n{passage.Text}")], cancellationToken)
                .ConfigureAwait(false);
            Change(path, index =>
            {
                // Another run may have given the id to another passage meanwhile.
                foreach (((long id, _, string text), Embedded each) in missing.Zip(vectors))
                {
                    index.Run(
                        "INSERT OR REPLACE INTO passage_vectors SELECT id, $2 FROM passages WHERE id = $1 AND text = $3",
                        id,
                        MemoryMarshal.AsBytes(each.Vector.AsSpan()).ToArray(),
                        text
                    );
                }
            });
            progress(done += missing.Count);
        }

        return done;
    }

    /// <summary>The ids of the passages nearest to a vector, the nearest first, with their cosines.</summary>
    public (long Id, float Cosine)[] Nearest(IndexFile index, float[] query, int count)
    {
        long revision = index.Run("SELECT revision FROM embedding_model");
        Held? held = _held;
        if (held?.Revision != revision)
        {
            _held = held = new Held(
                revision,
                index.Query("SELECT passage, vector FROM passage_vectors", row =>
                    (row.GetInt64(0), MemoryMarshal.Cast<byte, float>(row.GetFieldValue<byte[]>(1).AsSpan()).ToArray())
                )
            );
        }

        return
        [
            .. held
                .Rows.Select(row => (row.Id, Cosine: Vectors.Dot(query, row.Vector)))
                .OrderByDescending(row => row.Cosine)
                .Take(count),
        ];
    }

    private static List<(long Id, string Title, string Text)> ReadMissing(string path, long after) =>
        IndexFile.Use(path, creates: false, index =>
            index.Query(
                "SELECT id, title, text FROM passages WHERE id > $1 AND NOT EXISTS (SELECT 1 FROM passage_vectors WHERE passage = id) ORDER BY id LIMIT $2",
                row => (row.GetInt64(0), row.GetString(1), row.GetString(2)),
                after,
                BatchSize
            )
        );

    private static void Change(string path, Action<IndexFile> change) => IndexFile.Use(path, creates: false, index =>
        {
            index.Run("BEGIN IMMEDIATE");
            change(index);
            index.Run("UPDATE embedding_model SET revision = abs(random())");
            return index.Run("COMMIT");
        });

    private sealed record Held(long Revision, List<(long Id, float[] Vector)> Rows);
}
