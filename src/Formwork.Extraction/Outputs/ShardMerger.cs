using Formwork.Extraction.Jobs;
using Formwork.Extraction.Outputs.Postgres;
using Formwork.Extraction.Outputs.Tables;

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
        var opened = new List<IDisposable>();
        try
        {
            Finished[] shards =
            [
                .. paths.Select(path =>
                    OutputFile.Of(path) is { Url: { } url } ? OpenShared(url, opened) : Open(path, opened)
                ),
            ];
            Check([.. shards.Select(shard => (shard.Name, shard.Stamp))]);
            void RequireEmpty()
            {
                if (store.Ledger.Stamp is not null && store.Ledger.Count > 0)
                {
                    throw new ExtractionException(
                        $"The output has rows already. Give another {Setting.Out}, or delete it."
                    );
                }
            }

            // Those of a database on a server are known only once the job has begun.
            RequireEmpty();
            store.Begin(shards[0].Stamp.WithoutShard());
            RequireEmpty();
            foreach (Finished shard in shards.Where(shard => shard.HasEdits))
            {
                store.Warn(
                    $"Some rows of {shard.Name} were edited. The merged output has them as they were extracted, "
                        + "without the edits."
                );
            }

            store.Remove("FALSE");
            store.Add(
                shards
                    .OrderBy(shard => shard.Stamp.Shard.Number)
                    .SelectMany(shard => shard.Rows)
                    .Select(row =>
                    {
                        cancellationToken.ThrowIfCancellationRequested();
                        return row;
                    })
            );
            store.Finish();
            return (store.Ledger.Count, store.Ledger.Database.Number("SELECT count(error) FROM formwork_rows"));
        }
        finally
        {
            opened.ForEach(source => source.Dispose());
        }
    }

    private static ExtractionException Unfinished(string name) =>
        new($"{name} is not finished. Run its command again, until it ends by itself.");

    private static Finished Open(string path, List<IDisposable> opened)
    {
        Ledger ledger = OpenLedger(path);
        opened.Add(ledger.Database);
        JobStamp stamp = ledger.Stamp is { } begun && ledger.IsFinished ? begun : throw Unfinished(path);
        using SqliteView? view =
            OutputFile.Of(path)!.Kind == OutputKind.Sqlite ? new SqliteView(path, ledger.Database, stamp) : null;
        bool hasEdits =
            view is not null
            && (
                ledger.Database.Number("SELECT count(*) FROM records") != ledger.Count
                || ledger.Read().Any(view.IsEdited)
            );
        return new Finished(path, stamp, ledger.Read(), hasEdits);
    }

    // All of its shards are one.
    private static Finished OpenShared(PostgresUrl url, List<IDisposable> opened)
    {
        PostgresLedger Connect()
        {
            opened.Add(new PostgresLedger(url));
            return (PostgresLedger)opened[^1];
        }

        try
        {
            PostgresLedger ledger = Connect();
            JobStamp stamp = ledger.Stamp
                ?? throw new ExtractionException($"{url} is not an output of formwork extract.");
            foreach (int shard in Enumerable.Range(1, stamp.Shard.Count).Where(shard => !ledger.IsFinished(shard)))
            {
                throw Unfinished(
                    stamp.Shard.Count == 1 ? ledger.Name : $"Shard {stamp.Shard with { Number = shard }} of {url}"
                );
            }

            // A connection that is streaming rows can do nothing else.
            using var view = new PostgresView(Connect(), stamp);
            bool hasEdits =
                ledger.Value("SELECT (SELECT count(*) FROM records) != (SELECT count(*) FROM formwork_rows)") is true
                || ledger.Read(null).Any(view.IsEdited);
            return new Finished(ledger.Name, stamp.WithoutShard(), ledger.Read(null), hasEdits);
        }
        catch (Exception fault) when (Store.IsStorageFault(fault))
        {
            throw Store.Explain(fault, new OutputFile(url.ToString(), OutputKind.Postgres));
        }
    }

    private static Ledger OpenLedger(string path) =>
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

    /// <summary>An output whose last run got through all of its records.</summary>
    private sealed record Finished(string Name, JobStamp Stamp, IEnumerable<Row> Rows, bool HasEdits);
}
