using System.Text.Json;
using Formwork.Extraction.Jobs;
using Formwork.Formats;

namespace Formwork.Extraction.Outputs;

/// <summary>
/// A table of a SQLite output, with a typed column for each value of a shape, and a table below it for each list.
/// </summary>
internal sealed class Table
{
    /// <summary>SQLite's limit is 2,000, and a few are Formwork's own.</summary>
    private const int MaxColumns = 1_990;

    private readonly Column[] _columns;
    private readonly (Column List, Table Table)[] _children;
    private readonly string _insert;

    /// <param name="name">A name that is its own.</param>
    /// <param name="shape">What each of its rows holds.</param>
    /// <param name="ownColumns">
    /// The names and types of the columns that come before those of the shape. The first is <c>row_id</c>.
    /// </param>
    /// <param name="tableNames">The names that tables have taken.</param>
    /// <param name="prefix">What the names of the tables below it start with.</param>
    public Table(
        string name,
        Shape shape,
        (string Name, string Type)[] ownColumns,
        HashSet<string> tableNames,
        string prefix
    )
    {
        Column[] all = [.. Column.Of(shape)];
        _columns = [.. all.Where(column => column.Shape.Kinds != Kinds.Array)];
        if (_columns.Length > MaxColumns)
        {
            throw new ExtractionException(
                $"The schema makes {_columns.Length} columns, and SQLite takes {MaxColumns}. Write JSON Lines instead."
            );
        }

        HashSet<string> taken = [.. ownColumns.Select(column => column.Name.ToUpperInvariant())];
        (string Name, string Type)[] columns =
        [
            .. ownColumns,
            .. _columns.Select(column =>
                (Database.Quote(Column.Claim(column.Name, taken)), TypeOf(column.Shape.Kinds))
            ),
        ];
        _insert =
            $"INSERT INTO {Database.Quote(name)} ({string.Join(", ", columns.Select(column => column.Name))}) "
            + $"VALUES ({string.Join(", ", columns.Select((_, index) => $"${index + 1}"))}) RETURNING row_id";
        Definition =
            $"CREATE TABLE {Database.Quote(name)} (\n  "
            + $"{string.Join(",\n  ", columns.Select(column => $"{column.Name} {column.Type}".TrimEnd()))}\n);\n";

        var children = new List<(Column, Table)>();
        foreach (Column list in all.Where(column => column.Shape.Kinds == Kinds.Array))
        {
            string childName = Column.Claim(prefix + (list.Path.Count == 0 ? "items" : list.Name), tableNames);
            (string, string)[] links =
            [
                ("row_id", "INTEGER PRIMARY KEY"),
                ("parent_id", $"INTEGER NOT NULL REFERENCES {Database.Quote(name)} (row_id) ON DELETE CASCADE"),
                ("position", "INTEGER NOT NULL"),
            ];
            var child = new Table(childName, list.Shape.Items ?? new Shape(), links, tableNames, $"{childName}_");
            Definition +=
                $"{child.Definition}CREATE INDEX "
                + $"{Database.Quote(Column.Claim($"{childName}_by_parent", tableNames))} ON "
                + $"{Database.Quote(childName)} (parent_id);\n";
            children.Add((list, child));
        }

        _children = [.. children];
    }

    /// <summary>The SQL that creates it, and those below it.</summary>
    public string Definition { get; }

    /// <summary>
    /// A value as SQLite holds it. An integer beyond 64 bits stays text, which only a column with no type keeps exact.
    /// </summary>
    public static object? ToSql(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Undefined or JsonValueKind.Null => null,
            JsonValueKind.True or JsonValueKind.False => value.GetBoolean(),
            JsonValueKind.Number when value.TryGetInt64(out long whole) => whole,
            JsonValueKind.Number
                when value.GetRawText().AsSpan().ContainsAny(".eE") && value.TryGetDouble(out double real) => real,
            _ => value.Text() ?? JsonText.Write(value),
        };

    public void Insert(Database database, JsonElement value, params object?[] ownValues)
    {
        long rowId = database.Number(_insert, [.. ownValues, .. _columns.Select(column => ToSql(column.In(value)))]);
        foreach ((Column list, Table table) in _children)
        {
            foreach ((int position, JsonElement item) in list.In(value).Items().Index())
            {
                table.Insert(database, item, null, rowId, position);
            }
        }
    }

    private static string TypeOf(Kinds kinds) =>
        kinds switch
        {
            Kinds.Text or Kinds.Object => "TEXT",
            Kinds.Integer or Kinds.Boolean => "INTEGER",
            Kinds.Real or (Kinds.Real | Kinds.Integer) => "REAL",
            _ => "",
        };
}
