using System.Text;
using Formwork.Server.Storage;
using Formwork.Server.Wire;
using Microsoft.Data.Sqlite;

namespace Formwork.Server.Caches;

/// <summary>The start of a conversation, kept for requests to go on from.</summary>
/// <param name="Id">Its name after <c>cachedContents/</c>.</param>
/// <param name="Owner">Whose it is.</param>
/// <param name="Model">The real name of the model that reads it.</param>
/// <param name="Tokens">The length of its prompt.</param>
internal sealed record StoredCache(string Id, string Owner, string Model, int Tokens)
{
    /// <summary>Grows with each cache, for paging.</summary>
    public long Position { get; init; }

    public string? DisplayName { get; init; }

    public DateTimeOffset Created { get; init; }

    public DateTimeOffset Updated { get; init; }

    public DateTimeOffset Expires { get; init; }
}

/// <summary>What a cache holds.</summary>
/// <param name="Instruction">The system instruction, which may be empty.</param>
/// <param name="Messages">Its turns, with each file as its text, so that it outlives the files.</param>
/// <param name="Tools">A JSON object of its <c>tools</c> and <c>toolConfig</c>, as they were sent.</param>
internal sealed record CacheContent(string Instruction, IReadOnlyList<Message> Messages, string Tools);

/// <summary>Keeps caches. Any number of threads may call it.</summary>
internal sealed class CacheStore(DataFolder data, ServerOptions options)
{
    private readonly Database _database = data.Database;

    private DateTimeOffset Now => options.Clock.GetUtcNow();

    /// <exception cref="ApiException">There is no room.</exception>
    public void Add(StoredCache cache, CacheContent content)
    {
        string messages = StoredMessages.Write(content.Messages);
        _database.Within(options.MaxStorageBytes, cache.Owner, () => _database.Execute(
                """
                INSERT INTO caches (id, owner, model, tokens, display_name, created, updated, expires, charge, instruction, tools, messages)
                VALUES ($1, $2, $3, $4, $5, $6, $6, $7, $8, $9, $10, $11)
                """,
                cache.Id,
                cache.Owner,
                cache.Model,
                cache.Tokens,
                cache.DisplayName,
                cache.Created,
                cache.Expires,
                StorageLimit.Overhead
                    + new[] { content.Instruction, content.Tools, messages }.Sum(Encoding.UTF8.GetByteCount),
                content.Instruction,
                content.Tools,
                messages
            ));
    }

    /// <exception cref="ApiException">The owner has none of that id. Another's looks the same as none.</exception>
    public StoredCache Get(string owner, string id) =>
        Select("owner = $1 AND id = $2 AND expires > $3", owner, id, Now).SingleOrDefault() ?? throw Missing(id);

    public CacheContent Read(StoredCache cache) =>
        _database
            .Query(
                row => new CacheContent(
                    row.Text("instruction"),
                    StoredMessages.Read(row.Text("messages")),
                    row.Text("tools")
                ),
                "SELECT instruction, messages, tools FROM caches WHERE id = $1",
                cache.Id
            )
            .SingleOrDefault()
        ?? throw Missing(cache.Id);

    /// <summary>An owner's caches, newest first, from before a position.</summary>
    public List<StoredCache> List(string owner, long? before, int count) =>
        Select(
            "owner = $1 AND position < $2 AND expires > $3 ORDER BY position DESC LIMIT $4",
            owner,
            before ?? long.MaxValue,
            Now,
            count
        );

    public StoredCache Extend(StoredCache cache, DateTimeOffset expires)
    {
        cache = cache with { Updated = Now, Expires = expires };
        _database.Execute(
            "UPDATE caches SET updated = $2, expires = $3 WHERE id = $1",
            cache.Id,
            cache.Updated,
            expires
        );
        return cache;
    }

    public void Remove(StoredCache cache) => _database.Execute("DELETE FROM caches WHERE id = $1", cache.Id);

    public void RemoveExpired() => _database.Execute("DELETE FROM caches WHERE expires <= $1", Now);

    private static ApiException Missing(string id) =>
        ApiException.NotFound(
            $"There is no cache {ApiException.Quote($"cachedContents/{id}")} for this key. It may have expired. Create it again."
        );

    private static StoredCache Read(SqliteDataReader row) =>
        new(row.Text("id"), row.Text("owner"), row.Text("model"), (int)row.Number("tokens")!)
        {
            Position = row.Number("position") ?? 0,
            DisplayName = row.TextOrNull("display_name"),
            Created = row.Time("created"),
            Updated = row.Time("updated"),
            Expires = row.Time("expires"),
        };

    private List<StoredCache> Select(string condition, params object?[] values) =>
        _database.Query(
            Read,
            $"SELECT position, id, owner, model, tokens, display_name, created, updated, expires FROM caches WHERE {condition}",
            values
        );
}
