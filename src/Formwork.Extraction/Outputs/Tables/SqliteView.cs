using System.Globalization;
using Formwork.Extraction.Jobs;

namespace Formwork.Extraction.Outputs.Tables;

/// <summary>
/// Tables in the ledger's own database. They change in its transactions, and foreign keys take a row out of them when
/// the ledger loses it.
/// </summary>
internal sealed class SqliteView(string path, Database database, JobStamp stamp) : IView
{
    private readonly TableSet _tables = new(stamp, new("SQLite", MaxColumns: 1_990));
    private readonly Dictionary<Table, string> _inserts = [];

    public bool MayBeEdited => true;

    public void Begin() =>
        database.Run(
            string.Concat(_tables.Records.WithDescendants.Select(Define))
                + (stamp.Explains ? "CREATE VIEW texts AS SELECT row_id AS parent_id, text FROM formwork_rows;" : "")
        );

    public void Rewind(long rowId)
    {
        // To start again deletes the file.
        string[] own =
        [
            "formwork_job",
            "formwork_rows",
            "sqlite_sequence",
            "texts",
            .. _tables.Records.WithDescendants.Select(table => table.Name),
        ];
        if (
            rowId == 0
            && database
                .Query("SELECT name FROM sqlite_schema WHERE type IN ('table', 'view')", reader => reader.GetString(0))
                .Except(own)
                .FirstOrDefault()
                is { } added
        )
        {
            throw new ExtractionException(
                $"{path} was begun with other settings, and has '{added}', which Formwork did not write. "
                    + "It is left as it is. "
                    + $"Give another {Setting.Out}."
            );
        }
    }

    public bool IsEdited(Row row) =>
        Edits.AreIn(
            _tables.Spread(row),
            row.Number,
            (table, key, value) =>
                [
                    .. database.Query(
                        $"SELECT * FROM {Database.Quote(table.Name)} WHERE {key} = $1 ORDER BY rowid",
                        reader =>
                            Enumerable
                                .Range(0, reader.FieldCount)
                                .Where(column => !reader.IsDBNull(column))
                                .ToDictionary(reader.GetName, column =>
                                    Convert.ToString(reader.GetValue(column), CultureInfo.InvariantCulture)!
                                ),
                        value
                    ),
                ],
            (table, column) =>
                database
                    .Query(
                        "SELECT dflt_value FROM pragma_table_info($1) WHERE name = $2",
                        reader => Ledger.Text(reader, 0),
                        table.Name,
                        column
                    )
                    .FirstOrDefault()
        );

    public void Adding(long rowId, Row row) => Insert(_tables.Spread(row), [rowId]);

    public void Dispose() { }

    private static string TypeOf(Kinds kinds) =>
        kinds switch
        {
            Kinds.Text or Kinds.Object => " TEXT",
            Kinds.Integer or Kinds.Boolean => " INTEGER",
            Kinds.Real or (Kinds.Real | Kinds.Integer) => " REAL",
            _ => "",
        };

    private static string Define(Table table)
    {
        string name = Database.Quote(table.Name);
        string[] lines =
        [
            .. table.Keys.Select(key =>
                key == "parent_id"
                    ? $"parent_id INTEGER NOT NULL REFERENCES {Database.Quote(table.Parent!.Name)} (row_id) ON DELETE "
                        + "CASCADE"
                : table.Parent is null
                    ? "row_id INTEGER PRIMARY KEY REFERENCES formwork_rows (row_id) ON DELETE CASCADE"
                : "row_id INTEGER PRIMARY KEY"
            ),
            .. table.Columns.Select(column =>
                Database.Quote(column.Name) + TypeOf(column.Kinds) + (column.IsRequired ? " NOT NULL" : "")
            ),
            .. table.HasRowId ? [] : new[] { "PRIMARY KEY (parent_id, pointer)" },
        ];
        return $"CREATE TABLE {name} (\n  {string.Join(",\n  ", lines)}\n);\n"
            + (
                table.IndexName is null
                    ? ""
                    : $"CREATE INDEX {Database.Quote(table.IndexName)} ON {name} (parent_id);\n"
            );
    }

    private void Insert(Entry entry, object?[] keys)
    {
        Table table = entry.Table;
        if (!_inserts.TryGetValue(table, out string? insert))
        {
            string[] names = [.. table.Keys, .. table.Columns.Select(column => Database.Quote(column.Name))];
            _inserts[table] = insert =
                $"INSERT INTO {Database.Quote(table.Name)} ({string.Join(", ", names)}) "
                + $"VALUES ({string.Join(", ", names.Select((_, index) => $"${index + 1}"))}) RETURNING "
                + $"{table.Keys[0]}";
        }

        long own = database.Number(
            insert,
            [.. keys, .. entry.Values.Select((value, index) => ToSql(value, table, table.Columns[index]))]
        );
        entry.Children.ForEach(child => Insert(child, child.Table.HasRowId ? [null, own] : [own]));
    }

    private object? ToSql(object? value, Table table, TableColumn column)
    {
        bool isTooLarge =
            value is Numeral { Double: null }
            || (
                value is long and (> Numeral.MaxExactInDouble or < -Numeral.MaxExactInDouble)
                && column.Kinds.HasFlag(Kinds.Real)
            );
        if (isTooLarge && TypeOf(column.Kinds) is " INTEGER" or " REAL")
        {
            DropType(table, column);
        }

        return value is Numeral numeral ? (object?)numeral.Double ?? numeral.Text : value;
    }

    // A numeric column rounds a long number to a double, even when that is given as text. One with no type keeps what
    // it is given. This is SQLite's documented way to make a change that leaves the stored rows as they are.
    private void DropType(Table table, TableColumn column)
    {
        string name = Database.Quote(column.Name);
        long version = database.Number("PRAGMA schema_version");
        database.Run("PRAGMA writable_schema = ON");
        int changed = database.Run(
            "UPDATE sqlite_schema SET sql = replace(sql, $1, $2) WHERE type = 'table' AND name = $3 AND instr(sql, $1)",
            $"\n  {name}{TypeOf(column.Kinds)}",
            $"\n  {name}",
            table.Name
        );
        database.Run(
            changed == 0
                ? "PRAGMA writable_schema = OFF"
                : $"PRAGMA schema_version = {version + 1}; PRAGMA writable_schema = RESET"
        );
    }
}
