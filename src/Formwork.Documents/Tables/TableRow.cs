using Formwork.Formats;

namespace Formwork.Documents.Tables;

/// <summary>A row of a table, or an object of a JSON file.</summary>
/// <param name="Place">The file and the line, for a message.</param>
/// <param name="Cells">Its values under their names.</param>
/// <param name="Error">Why the row cannot be trusted, with its place.</param>
internal sealed record TableRow(string Place, IReadOnlyList<Cell> Cells, string? Error = null)
{
    /// <summary>The name of the column that has a row's text, unless the user names another.</summary>
    public const string DefaultTextField = "text";

    /// <summary>People and programs change a header's case, and swap its spaces for underscores.</summary>
    public static bool AreSameName(string left, string right) =>
        Plain(left).Equals(Plain(right), StringComparison.OrdinalIgnoreCase);

    public Cell? Find(string name) =>
        Cells.FirstOrDefault(cell => cell.Name == name)
        ?? Cells.FirstOrDefault(cell => AreSameName(cell.Name, name))
        ?? Cells.FirstOrDefault(cell => cell.ShortName is not null && AreSameName(cell.ShortName, name));

    private static string Plain(string name) =>
        name.Trim().Trim('\uFEFF', '\u200B').Replace(' ', '_').Replace('\u00A0', '_').Replace('-', '_');
}

/// <summary>A value of a row.</summary>
/// <param name="Name">Its column or key.</param>
/// <param name="Text">A string as it stands, or any other value as JSON.</param>
/// <param name="IsJson">Whether it is other than a string.</param>
internal sealed record Cell(string Name, string Text, bool IsJson = false)
{
    /// <summary>Under a header of several rows, its name in the last of them.</summary>
    public string? ShortName { get; init; }

    /// <summary>
    /// The JSON of the value that a workbook holds, where its text shows that with a format or a link.
    /// </summary>
    public string? Stored { get; init; }

    public bool IsEmpty => IsJson ? Text == "null" : string.IsNullOrWhiteSpace(Text);

    public string Json => Stored ?? (IsJson ? Text : JsonText.Quote(Text));
}
