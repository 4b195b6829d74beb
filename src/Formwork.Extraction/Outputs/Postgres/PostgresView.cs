using System.Text.Json;
using Formwork.Extraction.Jobs;
using Formwork.Extraction.Outputs.Tables;
using Formwork.Formats;
using Npgsql;
using NpgsqlTypes;

namespace Formwork.Extraction.Outputs.Postgres;

/// <summary>
/// One shard's rows in PostgreSQL's tables. A row enters them and the ledger there in one transaction, and foreign keys
/// take it out of them when that ledger loses it.
/// </summary>
internal sealed class PostgresView(PostgresLedger ledger, JobStamp stamp) : IView
{
    /// <summary>The statements that go to the server in one trip.</summary>
    private const int BatchSize = 1_000;

    private readonly TableSet _tables = new(
        stamp,
        new("PostgreSQL", MaxColumns: 1_590)
        {
            MaxNameBytes = 63,
            TakenNames = ["TABLEOID", "XMIN", "CMIN", "XMAX", "CMAX", "CTID"],
        }
    );
    private readonly Dictionary<Table, string> _inserts = [];
    private readonly int _shard = stamp.Shard.Number;

    public bool MayBeEdited => true;

    public IEnumerable<string> Names =>
        _tables.Records.WithDescendants.Select(table => table.Name).Concat(stamp.Explains ? ["texts"] : []);

    public void Create() =>
        ledger.Value(
            string.Concat(_tables.Records.WithDescendants.Select(Define))
                + (stamp.Explains ? "CREATE VIEW texts AS SELECT row_id AS parent_id, text FROM formwork_rows;" : "")
        );

    /// <summary>It fails if anything of the user's depends on the tables.</summary>
    public void Drop() =>
        ledger.Value(
            (stamp.Explains ? "DROP VIEW texts;" : "")
                + "DROP TABLE formwork_job, formwork_rows, "
                + $"{string.Join(", ", _tables.Records.WithDescendants.Select(table => Database.Quote(table.Name)))}"
        );

    public bool IsEdited(Row row) =>
        ledger.Value("SELECT row_id FROM formwork_rows WHERE name = $1", PostgresLedger.NameOf(row)) is long rowId
        && Edits.AreIn(
            _tables.Spread(row),
            rowId,
            (table, key, value) =>
                [
                    .. ledger.Query(
                        $"SELECT row_to_json(formwork_row.*)::text FROM {Database.Quote(table.Name)} formwork_row "
                            + $"WHERE {key} = $1 ORDER BY {table.Keys[0]}",
                        reader =>
                            JsonText
                                .Parse(reader.GetString(0))
                                .Members()
                                .Where(member => member.Value.ValueKind != JsonValueKind.Null)
                                .ToDictionary(
                                    member => member.Name,
                                    member => member.Value.Text() ?? member.Value.GetRawText()
                                ),
                        value
                    ),
                ],
            (table, column) =>
                ledger.Value(
                    "SELECT column_default FROM information_schema.columns WHERE (table_schema, table_name, "
                        + "column_name) = ($1, $2, $3)",
                    ledger.Schema,
                    table.Name,
                    column
                ) as string
        );

    public void Removing(IEnumerable<Row> rows)
    {
        ledger.SetFinished(_shard, false);
        foreach (byte[][] names in rows.Select(PostgresLedger.NameOf).Chunk(BatchSize))
        {
            ledger.Value("DELETE FROM formwork_rows WHERE name = ANY ($1)", [names]);
        }
    }

    public void Added(IEnumerable<Row> rows)
    {
        using NpgsqlTransaction transaction = ledger.Connection.BeginTransaction();
        foreach (NpgsqlBatchCommand[] commands in rows.SelectMany(Insert).Chunk(BatchSize))
        {
            using var batch = new NpgsqlBatch(ledger.Connection, transaction);
            Array.ForEach(commands, batch.BatchCommands.Add);
            batch.ExecuteNonQuery();
        }

        transaction.Commit();
    }

    public void Finish() => ledger.SetFinished(_shard, true);

    public void Dispose() { }

    // Only numeric holds every integer, and what may be of several kinds is text.
    private static string TypeOf(Table table, TableColumn column) =>
        column.Kinds switch
        {
            Kinds.Integer when column.IsRequired || !table.HasRowId => "integer",
            Kinds.Integer or Kinds.Real or (Kinds.Real | Kinds.Integer) => "numeric",
            Kinds.Boolean => "boolean",
            Kinds.Object => "json",
            _ => "text",
        };

    private static string Define(Table table)
    {
        string name = Database.Quote(table.Name);
        string[] lines =
        [
            .. table.Keys.Select(key =>
                key == "parent_id"
                    ? $"parent_id bigint NOT NULL REFERENCES {Database.Quote(table.Parent!.Name)} (row_id) ON DELETE "
                        + "CASCADE"
                : table.Parent is null ? "row_id bigint PRIMARY KEY REFERENCES formwork_rows (row_id) ON DELETE CASCADE"
                : "row_id bigint GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY"
            ),
            .. table.Columns.Select(column =>
                $"{Database.Quote(column.Name)} {TypeOf(table, column)}{(column.IsRequired ? " NOT NULL" : "")}"
            ),
        ];
        return $"CREATE TABLE {name} ({string.Join(", ", lines)});"
            + (table.Parent is null ? "" : $"CREATE INDEX ON {name} (parent_id);");
    }

    /// <summary>The key of the row that this connection last added to a table.</summary>
    private static string LastKey(Table? table)
    {
        string name = Database
            .Quote(table?.Parent is null ? "formwork_rows" : table.Name)
            .Replace(@"\", @"\\", StringComparison.Ordinal)
            .Replace("'", "''", StringComparison.Ordinal);
        return $"currval(pg_get_serial_sequence(E'{name}', 'row_id'))";
    }

    // Values go as text of no type, which the server reads as its column's.
    private static NpgsqlBatchCommand Command(string sql, IEnumerable<string?> values)
    {
        var command = new NpgsqlBatchCommand(sql);
        foreach (string? value in values)
        {
            command.Parameters.Add(
                new NpgsqlParameter { NpgsqlDbType = NpgsqlDbType.Unknown, Value = (object?)value ?? DBNull.Value }
            );
        }

        return command;
    }

    private static string Places(int count) =>
        string.Join(", ", Enumerable.Range(1, count).Select(number => $"${number}"));

    private IEnumerable<NpgsqlBatchCommand> Insert(Row row)
    {
        // A record falls to another shard when its folder is named from higher up.
        string name = $@"\x{Convert.ToHexString(PostgresLedger.NameOf(row))}";
        string?[] values = [name, Numeral.TextOf(_shard), .. Ledger.ValuesOf(row).Select(PostgresLedger.Pack)];
        return
        [
            Command("DELETE FROM formwork_rows WHERE name = $1", [name]),
            Command(
                $"INSERT INTO formwork_rows (name, shard, {PostgresLedger.Columns}) VALUES ({Places(values.Length)})",
                values
            ),
            .. Insert(_tables.Spread(row)),
        ];
    }

    private IEnumerable<NpgsqlBatchCommand> Insert(Entry entry)
    {
        Table table = entry.Table;
        if (!_inserts.TryGetValue(table, out string? insert))
        {
            _inserts[table] = insert =
                $"INSERT INTO {Database.Quote(table.Name)} ({table.Keys[^1]}, "
                + $"{string.Join(", ", table.Columns.Select(column => Database.Quote(column.Name)))}) "
                + $"VALUES ({LastKey(table.Parent)}, {Places(table.Columns.Count)})";
        }

        return entry
            .Children.SelectMany(Insert)
            .Prepend(Command(insert, entry.Values.Select(value => Numeral.TextOf(value)?.Replace('\0', '\uFFFD'))));
    }
}
