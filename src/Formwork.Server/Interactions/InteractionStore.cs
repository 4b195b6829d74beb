using System.Text;
using Formwork.Server.Storage;
using Formwork.Server.Wire;
using Microsoft.Data.Sqlite;

namespace Formwork.Server.Interactions;

/// <summary>
/// Keeps interactions. Each has only its own turns, so deleting one removes its text from every conversation. Any
/// number of threads may call it.
/// </summary>
internal sealed class InteractionStore(DataFolder data, ServerOptions options)
{
    /// <summary>
    /// The interaction <c>$2</c> of owner <c>$1</c> and those before it, as far as they are unexpired at <c>$3</c>.
    /// </summary>
    private const string Chain = """
        WITH RECURSIVE chain (link, previous, depth) AS (
          SELECT id, previous_id, 0 FROM interactions WHERE owner = $1 AND id = $2 AND expires > $3
          UNION ALL
          SELECT id, previous_id, depth + 1 FROM interactions JOIN chain ON id = previous WHERE owner = $1 AND expires > $3)
        """;

    private readonly Database _database = data.Database;

    private DateTimeOffset Now => options.Clock.GetUtcNow();

    /// <summary>Stores a new interaction, and keeps those before it for as long.</summary>
    /// <exception cref="ApiException">There is no room.</exception>
    public void Add(Interaction interaction)
    {
        string input = StoredSteps.Write(interaction.Input);
        DateTimeOffset expires = Now + options.InteractionLifetime;
        _database.Within(options.MaxStorageBytes, interaction.Owner, () =>
        {
            _database.Execute(
                """
                INSERT INTO interactions (id, owner, previous_id, server_id, model, status, created, updated, expires, charge, input, output)
                VALUES ($1, $2, $3, $4, $5, $6, $7, $7, $8, $9, $10, '[]')
                """,
                interaction.Id,
                interaction.Owner,
                interaction.PreviousId,
                data.ServerId,
                interaction.Model,
                interaction.Status,
                interaction.Created,
                expires,
                StorageLimit.Overhead + Encoding.UTF8.GetByteCount(input),
                input
            );
            if (interaction.PreviousId is not null)
            {
                _database.Execute(
                    $"{Chain} UPDATE interactions SET expires = $4 WHERE id IN (SELECT link FROM chain)",
                    interaction.Owner,
                    interaction.PreviousId,
                    Now,
                    expires
                );
            }
        });
    }

    /// <summary>
    /// Stores how an interaction ended. An answer that was paid for is kept even if it passes the storage limit.
    /// </summary>
    public void Finish(Interaction interaction)
    {
        string output = StoredSteps.Write(interaction.Output ?? []);
        _database.Execute(
            """
            UPDATE interactions SET status = $2, message = $3, input_tokens = $4, output_tokens = $5, updated = $6, output = $7, charge = charge + $8,
              thought_tokens = $9, cached_tokens = $10, tool_use_tokens = $11
            WHERE id = $1
            """,
            interaction.Id,
            interaction.Status,
            interaction.Message,
            interaction.Usage?.PromptTokens,
            interaction.Usage?.OutputTokens,
            interaction.Updated,
            output,
            Encoding.UTF8.GetByteCount(output),
            interaction.Usage?.ThoughtTokens,
            interaction.Usage?.CachedTokens,
            interaction.Usage?.ToolUsePromptTokens
        );
    }

    /// <summary>
    /// Reads an interaction that this server is not writing. If no other is either, an unfinished one has failed.
    /// </summary>
    /// <exception cref="ApiException">The owner has none of that id. Another's looks the same as none.</exception>
    public Interaction Get(string owner, string id)
    {
        (Interaction Interaction, string ServerId) Find() =>
            _database.Query(
                row => (Read(row), row.Text("server_id")),
                "SELECT * FROM interactions WHERE owner = $1 AND id = $2 AND expires > $3",
                owner,
                id,
                Now
            )
                is [var found]
                ? found
                : throw Missing(id);

        (Interaction interaction, string serverId) = Find();
        if (interaction.Status != InteractionStatus.InProgress || data.IsRunningElsewhere(serverId))
        {
            return interaction;
        }

        // Its server may have finished it and stopped since it was read.
        interaction = Find().Interaction;
        return interaction.Status != InteractionStatus.InProgress
            ? interaction
            : interaction with
            {
                Status = InteractionStatus.Failed,
                Message = "The server stopped before the answer was stored. Send the request again.",
            };
    }

    /// <summary>All the turns of the conversation that ends with a finished interaction, oldest first.</summary>
    /// <exception cref="ApiException">A part of the conversation is gone.</exception>
    public List<Message> History(string owner, string id)
    {
        List<Interaction> chain = _database.Query(
            Read,
            $"{Chain} SELECT interactions.* FROM chain JOIN interactions ON id = link ORDER BY depth DESC",
            owner,
            id,
            Now
        );
        return chain switch
        {
            [] => throw Missing(id),
            [{ PreviousId: { } gone }, ..] => throw ApiException.Precondition(
                $"previous_interaction_id: The conversation goes back to the interaction '{gone}', which was "
                    + "deleted or has expired. Send the turns in input instead."
            ),
            _ =>
            [
                .. Step.Turns([.. chain.SelectMany(interaction => interaction.Input.Concat(interaction.Output ?? []))]),
            ],
        };
    }

    public void Remove(string owner, string id) =>
        _database.Execute("DELETE FROM interactions WHERE owner = $1 AND id = $2", owner, id);

    public void RemoveExpired()
    {
        // In small steps, so that requests get their turn at the database.
        while (
            _database.Execute(
                "DELETE FROM interactions WHERE id IN (SELECT id FROM interactions WHERE expires <= $1 LIMIT 200)",
                Now
            ) > 0
        )
        {
            Thread.Yield();
        }
    }

    private static Interaction Read(SqliteDataReader row) =>
        new(
            row.Text("id"),
            row.Text("owner"),
            row.TextOrNull("previous_id"),
            row.Text("model"),
            StoredSteps.Read(row.Text("input"))
        )
        {
            Status = row.Text("status"),
            Output = StoredSteps.Read(row.Text("output")) is [_, ..] output ? output : null,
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

    private ApiException Missing(string id) =>
        ApiException.NotFound(
            $"There is no interaction {ApiException.Quote(id)} for this key. Interactions are kept for "
                + $"{options.InteractionLifetime.TotalDays:0} days, unless they were made with store: false."
        );
}
