using Formwork.Extraction.Jobs;

namespace Formwork.Extraction.Outputs;

/// <summary>Joins the outputs of a job's shards into one of any kind.</summary>
internal static class ShardMerger
{
    /// <summary>Returns the number of rows, and of those that are errors.</summary>
    /// <exception cref="ExtractionException">
    /// They are not all the finished shards of one job, or the output has rows.
    /// </exception>
    public static (long Rows, long Errors) Merge(
        IReadOnlyList<string> paths,
        Store store,
        CancellationToken cancellationToken
    )
    {
        var shards = new List<(string Path, Ledger Ledger, JobStamp Stamp)>();
        var opened = new List<Ledger>();
        try
        {
            foreach (string path in paths)
            {
                opened.Add(Open(path));
                shards.Add(
                    (
                        path,
                        opened[^1],
                        opened[^1].Stamp is { } stamp && opened[^1].IsFinished
                            ? stamp
                            : throw new ExtractionException(
                                $"{path} is not finished. Run its command again, until it ends by itself."
                            )
                    )
                );
            }

            Check([.. shards.Select(shard => (shard.Path, shard.Stamp))]);
            if (store.Ledger.Stamp is not null && store.Ledger.Count > 0)
            {
                throw new ExtractionException(
                    $"The output has rows already. Give another {Setting.Out}, or delete it."
                );
            }

            store.Begin(shards[0].Stamp.WithoutShard());
            store.Remove("FALSE");
            store.Add(
                shards
                    .OrderBy(shard => shard.Stamp.Shard.Number)
                    .SelectMany(shard => shard.Ledger.Read())
                    .Select(row =>
                    {
                        cancellationToken.ThrowIfCancellationRequested();
                        return row;
                    })
            );
            store.Ledger.IsFinished = true;
            return (store.Ledger.Count, store.Ledger.Database.Number("SELECT count(error) FROM formwork_rows"));
        }
        finally
        {
            opened.ForEach(ledger => ledger.Database.Dispose());
        }
    }

    private static Ledger Open(string path) =>
        OutputFile.Of(path) is { } output && Ledger.IsIn(output.LedgerPath)
            ? Ledger.Open(output.LedgerPath)
            : throw new ExtractionException(
                !File.Exists(path) ? $"There is no file '{path}'. Check the path."
                : OutputFile.Of(path) is { Kind: not OutputKind.Sqlite } text
                    ? $"{path} has no {text.LedgerPath} beside it. Copy that too, from where the shard ran."
                : $"{path} is not an output of formwork extract."
            );

    private static void Check((string Path, JobStamp Stamp)[] shards)
    {
        (string firstPath, JobStamp first) = shards[0];
        var seen = new Dictionary<int, string>();
        foreach ((string path, JobStamp stamp) in shards)
        {
            if (
                (
                    stamp.WithoutShard().DifferenceFrom(first.WithoutShard())
                    ?? (
                        stamp.Shard.Count == first.Shard.Count
                            ? null
                            : $"another number of shards ({stamp.Shard.Count})"
                    )
                ) is
                { } difference
            )
            {
                throw new ExtractionException(
                    $"{path} was made with {difference} than {firstPath}. Only the shards of one job are merged."
                );
            }

            if (!seen.TryAdd(stamp.Shard.Number, path))
            {
                throw new ExtractionException(
                    $"{seen[stamp.Shard.Number]} and {path} are both shard {stamp.Shard}. Give each shard once."
                );
            }
        }

        if (seen.Count < first.Shard.Count)
        {
            throw new ExtractionException(
                "Shard "
                    + $"{Enumerable.Range(1, first.Shard.Count).First(number => !seen.ContainsKey(number))}/{first.Shard.Count} "
                    + "is missing. Give the output of every shard."
            );
        }
    }
}
