using System.Text;
using Formwork.Server.Storage;
using Formwork.Server.Wire;
using Microsoft.Data.Sqlite;

namespace Formwork.Server.Runs;

/// <summary>
/// Keeps runs. Each has only its own turns, so deleting one removes its text from every conversation. Any
/// number of threads may call it.
/// </summary>
internal sealed class RunStore(DataFolder data, ServerOptions options)
{
    /// <summary>
    /// The run <c>$2</c> of owner <c>$1</c> and those before it, as far as they are unexpired at <c>$3</c>.
    /// </summary>
    private const string Chain = """
        WITH RECURSIVE chain (link, previous, depth) AS (
          SELECT id, previous_id, 0 FROM runs WHERE owner = $1 AND id = $2 AND expires > $3
          UNION ALL
          SELECT id, previous_id, depth + 1 FROM runs JOIN chain ON id = previous WHERE owner = $1 AND expires > $3)
        """;

    private readonly Database _database = data.Database;

    private DateTimeOffset Now => options.Clock.GetUtcNow();

    /// <summary>Stores a new run, and keeps those before it for as long.</summary>
    /// <exception cref="ApiException">There is no room.</exception>
    public void Add(Run run)
    {
        string input = StoredMessages.Write(run.Input);
        DateTimeOffset expires = Now + options.InteractionLifetime;
        _database.Within(options.MaxStorageBytes, run.Owner, () =>
        {
            _database.Execute(
                """
                INSERT INTO runs (id, owner, previous_id, server_id, model, status, created, updated, expires, charge, input, output, kind, settings)
                VALUES ($1, $2, $3, $4, $5, $6, $7, $7, $8, $9, $10, '[]', $11, $12)
                """,
                run.Id,
                run.Owner,
                run.PreviousId,
                data.ServerId,
                run.Model,
                run.Status,
                run.Created,
                expires,
                StorageLimit.Overhead + Encoding.UTF8.GetByteCount(input) + (run.Settings?.Length ?? 0),
                input,
                run.Kind.Name,
                run.Settings
            );
            if (run.PreviousId is not null)
            {
                _database.Execute(
                    $"{Chain} UPDATE runs SET expires = $4 WHERE id IN (SELECT link FROM chain)",
                    run.Owner,
                    run.PreviousId,
                    Now,
                    expires
                );
            }
        });
    }

    /// <summary>
    /// Stores how a run ended. An answer that was paid for is kept even if it passes the storage limit.
    /// </summary>
    public void Finish(Run run)
    {
        string output = StoredMessages.Write(run.Output is null ? [] : [new Message(Role.Model, run.Output)]);
        _database.Execute(
            """
            UPDATE runs SET status = $2, message = $3, input_tokens = $4, output_tokens = $5, updated = $6, output = $7, charge = charge + $8,
              thought_tokens = $9, cached_tokens = $10, tool_use_tokens = $11
            WHERE id = $1
            """,
            run.Id,
            run.Status,
            run.Message,
            run.Usage?.PromptTokens,
            run.Usage?.OutputTokens,
            run.Updated,
            output,
            Encoding.UTF8.GetByteCount(output),
            run.Usage?.ThoughtTokens,
            run.Usage?.CachedTokens,
            run.Usage?.ToolUsePromptTokens
        );
    }

    /// <summary>
    /// Reads a run that this server is not writing. If no other is either, an unfinished one has failed.
    /// </summary>
    /// <exception cref="ApiException">The owner has none of that id. Another's looks the same as none.</exception>
    public Run Get(RunKind kind, string owner, string id)
    {
        (Run Run, string ServerId) Find() =>
            _database.Query(
                row => (Read(kind, row), row.Text("server_id")),
                "SELECT * FROM runs WHERE owner = $1 AND id = $2 AND expires > $3 AND kind = $4",
                owner,
                id,
                Now,
                kind.Name
            )
                is [var found]
                ? found
                : throw Missing(kind, id);

        (Run run, string serverId) = Find();
        if (run.Status != RunStatus.InProgress || data.IsRunningElsewhere(serverId))
        {
            return run;
        }

        // Its server may have finished it and stopped since it was read.
        run = Find().Run;
        return run.Status != RunStatus.InProgress
            ? run
            : run with
            {
                Status = RunStatus.Failed,
                Message = "The server stopped before the answer was stored. Send the request again.",
            };
    }

    /// <summary>All the turns of the conversation that ends with a finished run, oldest first.</summary>
    /// <exception cref="ApiException">A part of the conversation is gone.</exception>
    public Message[] History(RunKind kind, string owner, string id)
    {
        List<Run> chain = _database.Query(
            row => Read(kind, row),
            $"{Chain} SELECT runs.* FROM chain JOIN runs ON id = link ORDER BY depth DESC",
            owner,
            id,
            Now
        );
        return chain switch
        {
            [] => throw Missing(kind, id),
            [{ PreviousId: { } gone }, ..] => throw ApiException.Precondition(
                $"{kind.PreviousField}: The conversation goes back to the {kind.Name} '{gone}', which was "
                    + "deleted or has expired. Send the turns in input instead."
            ),
            _ => [.. chain.SelectMany(run => run.Input.Append(new Message(Role.Model, run.Output ?? [])))],
        };
    }

    public void Remove(string owner, string id) =>
        _database.Execute("DELETE FROM runs WHERE owner = $1 AND id = $2", owner, id);

    public void RemoveExpired()
    {
        // In small steps, so that requests get their turn at the database.
        while (
            _database.Execute("DELETE FROM runs WHERE id IN (SELECT id FROM runs WHERE expires <= $1 LIMIT 200)", Now)
            > 0
        )
        {
            Thread.Yield();
        }
    }

    private static Run Read(RunKind kind, SqliteDataReader row) =>
        new(
            kind,
            row.Text("id"),
            row.Text("owner"),
            row.TextOrNull("previous_id"),
            row.Text("model"),
            StoredMessages.Read(row.Text("input"))
        )
        {
            Status = row.Text("status"),
            Output = StoredMessages.Read(row.Text("output")) is [Message output] ? output.Parts : null,
            Settings = row.TextOrNull("settings"),
            Message = row.TextOrNull("message"),
            Usage = (row.Number("input_tokens"), row.Number("output_tokens")) is not (long read, long written)
                ? null
                : new Usage((int)read, (int)written)
                {
                    ThoughtTokens = (int)(row.Number("thought_tokens") ?? 0),
                    CachedTokens = (int)(row.Number("cached_tokens") ?? 0),
                    ToolUsePromptTokens = (int)(row.Number("tool_use_tokens") ?? 0),
                },
            Created = row.Time("created"),
            Updated = row.Time("updated"),
        };

    private ApiException Missing(RunKind kind, string id) =>
        ApiException.NotFound(
            $"There is no {kind.Name} {ApiException.Quote(id)} for this key. They are kept for "
                + $"{options.InteractionLifetime.TotalDays:0} days, unless they were made with store: false."
        );
}
