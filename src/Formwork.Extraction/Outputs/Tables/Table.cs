using Formwork.Extraction.Jobs;

namespace Formwork.Extraction.Outputs.Tables;

/// <summary>A column of a table, and what its values may be.</summary>
internal sealed record TableColumn(string Name, Kinds Kinds)
{
    public bool IsRequired { get; init; }
}

/// <summary>
/// A table of an output. Before its columns it has <c>row_id</c>, and below another table <c>parent_id</c>.
/// </summary>
internal sealed class Table(string name, Table? parent, IReadOnlyList<TableColumn> columns)
{
    public string Name => name;

    public Table? Parent => parent;

    public IReadOnlyList<TableColumn> Columns => columns;

    /// <summary>The name of its index by parent. The table of fields has none, and no <c>row_id</c> either.</summary>
    public string? IndexName { get; set; }

    public bool HasRowId => parent is null || IndexName is not null;

    public List<Table> Children { get; } = [];

    public IEnumerable<Table> WithDescendants => Children.SelectMany(child => child.WithDescendants).Prepend(this);

    public string[] Keys =>
        [.. HasRowId ? ["row_id"] : Array.Empty<string>(), .. parent is null ? [] : new[] { "parent_id" }];
}

/// <summary>A row of a table, with the rows below it.</summary>
/// <param name="Table">Its table.</param>
/// <param name="Values">For each column: null, a string, a bool, a long or a <see cref="Numeral"/>.</param>
/// <param name="Children">Those of each table below, in order.</param>
internal sealed record Entry(Table Table, object?[] Values, List<Entry> Children);
