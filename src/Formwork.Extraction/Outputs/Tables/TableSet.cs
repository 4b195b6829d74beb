using System.Globalization;
using System.Text.Json;
using Formwork.Extraction.Answers;
using Formwork.Extraction.Jobs;
using Formwork.Formats;

namespace Formwork.Extraction.Outputs.Tables;

/// <summary>
/// The tables that a job's rows are spread over, in any output that has tables: <c>records</c> with a column for each
/// value of the schema, a table below it for each list, and where the job explains, <c>fields</c>.
/// </summary>
internal sealed class TableSet
{
    private readonly Dictionary<Table, (Column[] Values, Column[] Lists)> _sources = [];
    private readonly HashSet<string> _tableNames = ["RECORDS", "FIELDS", "TEXTS", "FORMWORK_JOB", "FORMWORK_ROWS"];
    private readonly string[] _carried;
    private readonly Rules _rules;
    private readonly Table? _fields;

    /// <exception cref="ExtractionException">A table would have too many columns.</exception>
    public TableSet(JobStamp stamp, Rules rules)
    {
        (_carried, _rules) = (stamp.CarriedFields, rules);
        Records = Add("records", null, stamp.Shape, prefix: "");
        if (stamp.Explains)
        {
            _fields = new Table(
                "fields",
                Records,
                [
                    new("pointer", Kinds.Text) { IsRequired = true },
                    new("confidence", Kinds.Real),
                    new("page", Kinds.Integer),
                    new("start", Kinds.Integer),
                    new("end", Kinds.Integer),
                ]
            );
            Records.Children.Add(_fields);
        }
    }

    public Table Records { get; }

    public Entry Spread(Row row)
    {
        JsonElement carried = row.Carried is null ? default : JsonText.Parse(row.Carried);
        Entry entry = Spread(
            Records,
            JsonText.Parse(row.Data ?? "null"),
            [
                row.Source,
                ValueOf(JsonText.Parse(row.Id), Kinds.Any),
                .. _carried.Select(name => ValueOf(carried.Member(name), Kinds.Any)),
                row.Error,
                row.Warnings.Count == 0 ? null : string.Join(' ', row.Warnings),
            ]
        );
        foreach (Field field in _fields is null ? [] : Field.FromJson(row.Fields))
        {
            Numeral? confidence = field.Confidence is { } sure
                ? new(sure.ToString("0.0###", CultureInfo.InvariantCulture))
                : null;
            entry.Children.Add(
                new Entry(
                    _fields!,
                    [field.Pointer, confidence, (long?)field.Page, (long?)field.Start, (long?)field.End],
                    []
                )
            );
        }

        return entry;
    }

    /// <summary>
    /// One table's rows with their keys before their values, numbered from 1 in the order of the ledger.
    /// </summary>
    public IEnumerable<object?[]> Number(IEnumerable<Row> rows, Table table)
    {
        var counts = Records.WithDescendants.ToDictionary(each => each, _ => 0L);
        var found = new List<object?[]>();
        void Visit(Entry entry, long parent)
        {
            long own = ++counts[entry.Table];
            if (entry.Table == table)
            {
                found.Add([.. table.Keys.Select(key => (object)(key == "row_id" ? own : parent)), .. entry.Values]);
            }

            entry.Children.ForEach(child => Visit(child, own));
        }

        return rows.SelectMany(row =>
        {
            found.Clear();
            Visit(Spread(row), 0);
            return found;
        });
    }

    private static object? ValueOf(JsonElement value, Kinds kinds) =>
        value.ValueKind switch
        {
            JsonValueKind.Undefined or JsonValueKind.Null => null,
            JsonValueKind.True or JsonValueKind.False => value.GetBoolean(),
            JsonValueKind.Number when value.TryGetInt64(out long whole) => whole,

            // An integer may be written as 12.0 or 1e3.
            JsonValueKind.Number
                when kinds == Kinds.Integer && value.TryGetDecimal(out decimal number) && decimal.IsInteger(number) =>
                number is >= long.MinValue and <= long.MaxValue
                    ? (long)number
                    : new Numeral(number.ToString("F0", CultureInfo.InvariantCulture)),
            JsonValueKind.Number => new Numeral(value.GetRawText()),
            _ => value.Text() ?? JsonText.Write(value),
        };

    private Entry Spread(Table table, JsonElement value, object?[] own)
    {
        (Column[] values, Column[] lists) = _sources[table];
        var entry = new Entry(
            table,
            [.. own, .. values.Select(column => ValueOf(column.In(value), column.Shape.Kinds))],
            []
        );
        foreach ((Column list, Table child) in lists.Zip(table.Children))
        {
            entry.Children.AddRange(
                list.In(value).Items().Select((item, position) => Spread(child, item, [(long)position]))
            );
        }

        return entry;
    }

    private Table Add(string name, Table? parent, Shape shape, string prefix)
    {
        Column[] all = [.. Column.Of(shape)];
        Column[] values = [.. all.Where(column => column.Shape.Kinds != Kinds.Array)];
        if (values.Length + _carried.Length > _rules.MaxColumns)
        {
            throw new ExtractionException(
                $"The schema makes {values.Length} columns, and {_rules.Name} takes {_rules.MaxColumns}. "
                    + "Write JSON Lines instead."
            );
        }

        HashSet<string> taken = parent is null
            ? ["ROW_ID", "SOURCE", "ID", "ERROR", "WARNINGS"]
            : ["ROW_ID", "PARENT_ID", "POSITION"];
        taken.UnionWith(_rules.TakenNames);
        TableColumn[] columns =
        [
            .. values.Select(column => new TableColumn(
                Column.Claim(column.Name, taken, _rules.MaxNameBytes),
                column.Shape.Kinds
            )),
        ];
        TableColumn[] own = parent is not null
            ? [new("position", Kinds.Integer) { IsRequired = true }]
            :
            [
                new("source", Kinds.Text) { IsRequired = true },
                new("id", Kinds.None),
                .. _carried.Select(carried => new TableColumn(
                    Column.Claim(carried, taken, _rules.MaxNameBytes, Column.CarriedPrefix),
                    Kinds.None
                )),
                new("error", Kinds.Text),
                new("warnings", Kinds.Text),
            ];
        var table = new Table(name, parent, [.. own, .. columns]);
        _sources[table] = (values, [.. all.Where(column => column.Shape.Kinds == Kinds.Array)]);
        foreach (Column list in _sources[table].Lists)
        {
            string childName = Column.Claim(
                prefix + (list.Path.Count == 0 ? "items" : list.Name),
                _tableNames,
                _rules.MaxNameBytes
            );
            Table child = Add(childName, table, list.Shape.Items ?? new Shape(), $"{childName}_");
            child.IndexName = Column.Claim($"{childName}_by_parent", _tableNames, _rules.MaxNameBytes);
            table.Children.Add(child);
        }

        return table;
    }

    /// <summary>What a kind of output allows.</summary>
    /// <param name="Name">What an error calls it.</param>
    /// <param name="MaxColumns">Its limit, less a few for Formwork's own.</param>
    public sealed record Rules(string Name, int MaxColumns)
    {
        public int MaxNameBytes { get; init; } = int.MaxValue;

        /// <summary>The columns that every table has there, in capitals.</summary>
        public string[] TakenNames { get; init; } = [];
    }
}
