namespace Formwork.Documents.Tables;

/// <summary>How a table is read.</summary>
/// <param name="File">What is known of its file.</param>
/// <param name="TextFields">The columns that the user says that it has, which help to find its header.</param>
/// <param name="Note">Told of whatever is passed over.</param>
internal sealed record TableOptions(ReadOptions File, IReadOnlyList<string> TextFields, Action<string> Note)
{
    /// <summary>Told of what the rows leave out, or may have wrong.</summary>
    public Action<string> Warn { get; init; } = Note;

    public IReadOnlyList<string> SoughtFields => TextFields.Count > 0 ? TextFields : [TableRow.DefaultTextField];

    public bool IsHeader(IEnumerable<string> names) =>
        SoughtFields.All(field => names.Any(name => TableRow.AreSameName(name, field)));
}
