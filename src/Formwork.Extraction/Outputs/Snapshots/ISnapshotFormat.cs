using Formwork.Extraction.Outputs.Tables;

namespace Formwork.Extraction.Outputs.Snapshots;

/// <summary>A format whose files can only be written whole.</summary>
internal interface ISnapshotFormat
{
    TableSet.Rules Rules { get; }

    /// <summary>Whether each table is a file of its own.</summary>
    bool HasFileForEachTable { get; }

    /// <param name="file">An empty file.</param>
    /// <param name="tables">What goes into it.</param>
    /// <param name="rowsOf">A table's rows with their keys first, as often as they are asked for.</param>
    Task WriteAsync(Stream file, IReadOnlyList<Table> tables, Func<Table, IEnumerable<object?[]>> rowsOf);
}
