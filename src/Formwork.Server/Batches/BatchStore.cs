using System.Text;
using Formwork.Server.Storage;
using Formwork.Server.Wire;
using Microsoft.Data.Sqlite;

namespace Formwork.Server.Batches;

/// <summary>
/// Keeps batches. A line's answer is stored once, and only while the line has none, so a kill loses at most the work in
/// hand and doubles nothing. Any number of threads may call it.
/// </summary>
internal sealed class BatchStore(DataFolder data, ServerOptions options)
{
    private const int PageSize = 200;
    private const string IsOpen = $"state IN ('{BatchState.Running}', '{BatchState.Cancelling}')";

    private readonly Database _database = data.Database;

    private DateTimeOffset Now => options.Clock.GetUtcNow();

    /// <exception cref="ApiException">There is no room.</exception>
    public Batch Add(Batch batch, IReadOnlyList<BatchLine> lines)
    {
        _database.Within(options.MaxStorageBytes, batch.Owner, () =>
        {
            _database.Execute(
                """
                INSERT INTO batches (id, owner, endpoint, state, model, label, input_file, total, succeeded, failed,
                    server_id, created, updated, expires, charge)
                VALUES ($1, $2, $3, $4, $5, $6, $7, $8, 0, $9, $10, $11, $11, $12, $13)
                """,
                batch.Id,
                batch.Owner,
                batch.Endpoint,
                batch.State,
                batch.Model,
                batch.Label,
                batch.InputFile,
                lines.Count,
                lines.Count(line => line.Status is not null),
                data.ServerId,
                Now,
                Now + options.InteractionLifetime,
                StorageLimit.Overhead
                    + (batch.Label?.Length ?? 0)
                    + lines.Sum(line => (long)Encoding.UTF8.GetByteCount(line.Key + line.Request + line.Response))
            );
            foreach (BatchLine line in lines)
            {
                _database.Execute(
                    "INSERT INTO batch_lines VALUES ($1, $2, $3, $4, $5, $6, NULL)",
                    batch.Id,
                    line.Number,
                    line.Key,
                    line.Request,
                    line.Status,
                    line.Response
                );
            }
        });
        return Get(batch.Owner, batch.Id);
    }

    public Batch? Find(string id) => Select("id = $1 AND expires > $2", id, Now).SingleOrDefault();

    /// <exception cref="ApiException">The owner has none of that id. Another's looks the same as none.</exception>
    public Batch Get(string owner, string id) =>
        Find(id) is { } batch && batch.Owner == owner
            ? batch
            : throw ApiException.NotFound(
                $"There is no batch {ApiException.Quote(id)} for this key. Batches are kept for {options.InteractionLifetime.TotalDays:0} days."
            );

    /// <summary>An owner's batches, oldest first.</summary>
    public List<Batch> List(string owner) => Select("owner = $1 AND expires > $2 ORDER BY position", owner, Now);

    /// <summary>The batches that are this server's to work on, those of a server that is gone too.</summary>
    public List<Batch> Claim()
    {
        foreach (
            string server in _database.Query(
                row => row.Text("server_id"),
                $"SELECT DISTINCT server_id FROM batches WHERE {IsOpen}"
            )
        )
        {
            if (server != data.ServerId && !data.IsRunningElsewhere(server))
            {
                _database.Execute(
                    $"UPDATE batches SET server_id = $1 WHERE {IsOpen} AND server_id = $2",
                    data.ServerId,
                    server
                );
            }
        }

        return Select($"{IsOpen} AND server_id = $1 AND expires > $2 ORDER BY position", data.ServerId, Now);
    }

    /// <summary>Its lines that have an answer, or those that have none, in order. They are read a page at a time.</summary>
    public IEnumerable<BatchLine> Lines(Batch batch, bool areAnswered)
    {
        for (long after = 0; Page(batch, areAnswered, after) is [.., BatchLine last] page; after = last.Number)
        {
            foreach (BatchLine line in page)
            {
                yield return line;
            }
        }
    }

    /// <summary>Stores a line's answer. One that was paid for is kept even if it passes the storage limit.</summary>
    public void Answer(Batch batch, BatchLine line) =>
        _database.InTransaction(() =>
        {
            int changed = _database.Execute(
                "UPDATE batch_lines SET request = '', status = $3, response = $4, warnings = $5 WHERE batch = $1 AND number = $2 AND status IS NULL",
                batch.Id,
                line.Number,
                line.Status,
                line.Response,
                line.Warnings
            );
            _database.Execute(
                "UPDATE batches SET succeeded = succeeded + $2, failed = failed + $3, charge = charge + $4, updated = $5 WHERE id = $1",
                batch.Id,
                line.Status == 200 ? changed : 0,
                line.Status == 200 ? 0 : changed,
                changed * (Encoding.UTF8.GetByteCount(line.Response!) - Encoding.UTF8.GetByteCount(line.Request)),
                Now
            );
        });

    /// <summary>Changes a batch's state, unless it has left the one that the caller saw.</summary>
    public void Move(Batch batch, string state) =>
        _database.Execute(
            "UPDATE batches SET state = $3, updated = $4 WHERE id = $1 AND state = $2",
            batch.Id,
            batch.State,
            state,
            Now
        );

    public void Remove(Batch batch) => _database.Execute("DELETE FROM batches WHERE id = $1", batch.Id);

    public void RemoveExpired() => _database.Execute("DELETE FROM batches WHERE expires <= $1", Now);

    private static Batch Read(SqliteDataReader row) =>
        new(row.Text("id"), row.Text("owner"), row.Text("endpoint"))
        {
            Position = row.Number("position") ?? 0,
            State = row.Text("state"),
            Model = row.TextOrNull("model"),
            Label = row.TextOrNull("label"),
            InputFile = row.TextOrNull("input_file"),
            Total = row.Number("total") ?? 0,
            Succeeded = row.Number("succeeded") ?? 0,
            Failed = row.Number("failed") ?? 0,
            Created = row.Time("created"),
            Updated = row.Time("updated"),
            Expires = row.Time("expires"),
        };

    private List<BatchLine> Page(Batch batch, bool areAnswered, long after) =>
        _database.Query(
            row => new BatchLine(row.Number("number") ?? 0, row.TextOrNull("key"), row.Text("request"))
            {
                Status = (int?)row.Number("status"),
                Response = row.TextOrNull("response"),
                Warnings = row.TextOrNull("warnings"),
            },
            "SELECT * FROM batch_lines WHERE batch = $1 AND number > $2 AND (status IS NOT NULL) = $3 ORDER BY number LIMIT $4",
            batch.Id,
            after,
            areAnswered,
            PageSize
        );

    private List<Batch> Select(string condition, params object?[] values) =>
        _database.Query(Read, $"SELECT * FROM batches WHERE {condition}", values);
}
