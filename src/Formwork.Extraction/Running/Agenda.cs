using Formwork.Extraction.Outputs;
using Formwork.Extraction.Records;

namespace Formwork.Extraction.Running;

/// <summary>
/// The records of one run, in temporary tables beside the ledger's, so that any number of them takes no memory.
/// </summary>
internal sealed class Agenda
{
    /// <summary>
    /// Selects the ledger's rows that this run replaces: its record has changed, has failed, or is gone from its file.
    /// </summary>
    public const string Outdated = """
        coalesce(
          (SELECT agenda.hash != formwork_rows.hash OR formwork_rows.error IS NOT NULL FROM agenda
           WHERE agenda.origin = formwork_rows.origin AND agenda.key = formwork_rows.key),
          (SELECT is_whole FROM origins WHERE origins.origin = formwork_rows.origin),
          FALSE)
        """;

    private const string Pending =
        "NOT EXISTS (SELECT 1 FROM formwork_rows done WHERE done.origin = agenda.origin AND done.key = agenda.key)";
    private const string Joined =
        "agenda JOIN formwork_rows done ON done.origin = agenda.origin AND done.key = agenda.key";

    /// <summary>Selects the records that are a whole file or member. Their id is their source.</summary>
    private const string IsDocument = "agenda.id ->> '$' = agenda.source";

    private readonly Database _database;

    /// <summary>The bytes that were last stored or read, which the pages of one document share.</summary>
    private (long Number, byte[]? Bytes) _content;

    public Agenda(Database database)
    {
        _database = database;
        database.Run(
            """
            PRAGMA temp_store = FILE;
            CREATE TEMP TABLE agenda (
              position INTEGER PRIMARY KEY, origin TEXT, key TEXT, source TEXT, id TEXT, hash TEXT, error TEXT,
              labels TEXT, text TEXT, bytes INTEGER, page INTEGER, carried TEXT, UNIQUE (origin, key));
            CREATE TEMP TABLE contents (number INTEGER PRIMARY KEY, bytes BLOB);
            CREATE TEMP TABLE origins (origin TEXT PRIMARY KEY, is_whole INTEGER) WITHOUT ROWID;
            CREATE TEMP TABLE repeats (origin TEXT, key TEXT, count INTEGER, PRIMARY KEY (origin, key)) WITHOUT ROWID;
            """
        );
    }

    public long Count { get; private set; }

    public long PendingCount => _database.Number($"SELECT count(*) FROM agenda WHERE {Pending}");

    public bool HasDocuments => _database.Number($"SELECT EXISTS (SELECT 1 FROM agenda WHERE {IsDocument})") == 1;

    /// <summary>A label that none of the readable records has, if there are such records.</summary>
    public string? FindUnusedLabel(IEnumerable<string> labels) => FindUnused(labels, "labels");

    /// <summary>The same for a column that is to be carried.</summary>
    public string? FindUncarried(IEnumerable<string> fields) => FindUnused(fields, "carried");

    /// <summary>False if the file was listed before, as where two inputs overlap.</summary>
    public bool TryAddOrigin(string origin) =>
        _database.Run("INSERT OR IGNORE INTO origins VALUES ($1, FALSE)", origin) == 1;

    /// <summary>Says that all of a file's records were listed.</summary>
    public void MarkWhole(string origin) =>
        _database.Run("UPDATE origins SET is_whole = TRUE WHERE origin = $1", origin);

    public void Add(Record record)
    {
        if (record.Bytes is not null && record.Bytes != _content.Bytes)
        {
            _content = (
                _database.Number("INSERT INTO contents VALUES (NULL, $1) RETURNING number", record.Bytes),
                record.Bytes
            );
        }

        // Rows that share an id are told apart by their order.
        string key = record.Key;
        while (
            _database.Run(
                "INSERT OR IGNORE INTO agenda VALUES (NULL, $1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)",
                record.Origin,
                key,
                record.Source,
                record.Id,
                record.Hash,
                record.Error,
                record.Labels,
                record.Text,
                record.Bytes is null ? null : _content.Number,
                record.Page,
                record.Carried
            ) == 0
        )
        {
            long count = _database.Number(
                "INSERT INTO repeats VALUES ($1, $2, 2) ON CONFLICT DO UPDATE SET count = count + 1 RETURNING count",
                record.Origin,
                record.Key
            );
            key = $"{record.Key} #{count}";
        }

        Count++;
    }

    /// <summary>
    /// The records that have no row, in order. No statement stays open between them, so rows may be added meanwhile.
    /// </summary>
    public IEnumerable<Record> ReadPending()
    {
        long position = 0;
        while (
            _database
                .Query(
                    $"SELECT * FROM agenda WHERE position > $1 AND {Pending} ORDER BY position LIMIT 1",
                    reader =>
                    {
                        position = reader.GetInt64(0);
                        return new Record(
                            reader.GetString(1),
                            reader.GetString(2),
                            reader.GetString(3),
                            reader.GetString(4)
                        )
                        {
                            Hash = reader.GetString(5),
                            Error = Ledger.Text(reader, 6),
                            Text = Ledger.Text(reader, 8),
                            Bytes = reader.GetValue(9) is long content ? ReadContent(content) : null,
                            Page = (int?)(reader.GetValue(10) as long?),
                            Carried = Ledger.Text(reader, 11),
                        };
                    },
                    position
                )
                .FirstOrDefault()
                is { } record
        )
        {
            yield return record;
        }
    }

    /// <summary>Each record's labels with its answer, which is null where it failed.</summary>
    public IEnumerable<(string Labels, string? Data)> ReadLabelled() =>
        _database.Query($"SELECT labels, done.data FROM {Joined} WHERE labels IS NOT NULL ORDER BY position", reader =>
            (reader.GetString(0), Ledger.Text(reader, 1))
        );

    /// <summary>The same for each whole document, with its source.</summary>
    public IEnumerable<(string Source, string? Data)> ReadDocuments() =>
        _database.Query($"SELECT agenda.source, done.data FROM {Joined} WHERE {IsDocument} ORDER BY position", reader =>
            (reader.GetString(0), Ledger.Text(reader, 1))
        );

    private byte[]? ReadContent(long number)
    {
        if (number != _content.Number)
        {
            _content = (
                number,
                _database
                    .Query("SELECT bytes FROM contents WHERE number = $1", reader => (byte[])reader[0], number)
                    .First()
            );
        }

        return _content.Bytes;
    }

    private string? FindUnused(IEnumerable<string> fields, string column) =>
        fields.FirstOrDefault(field =>
            _database.Number(
                "SELECT EXISTS (SELECT 1 FROM agenda WHERE error IS NULL) AND NOT EXISTS (SELECT 1 FROM "
                    + $"agenda, json_each({column}) field WHERE field.key = $1)",
                field
            ) == 1
        );
}
