using Formwork.Documents.Writing;

namespace Formwork.Documents.Office;

/// <summary>Gathers a table of an RTF file, where each row says for itself where its cells end.</summary>
internal sealed class RtfTable
{
    /// <summary>Edges that are this many twentieths of a point apart, or fewer, are one.</summary>
    private const int Tolerance = 40;

    private readonly List<(string Text, int Edge, bool Continues)[]> _rows = [];
    private readonly List<(int Edge, bool Continues)> _edges = [];
    private readonly List<string> _texts = [];
    private bool _continues;

    public bool IsEmpty => _rows.Count == 0 && _texts.Count == 0;

    /// <summary>Takes a control word if it describes a row.</summary>
    public void Describe(string word, int? number)
    {
        if (word == "trowd")
        {
            _edges.Clear();
        }
        else if (word == "cellx")
        {
            _edges.Add((number ?? 0, _continues));
        }

        _continues = word == "clvmrg" || (_continues && word is not ("cellx" or "trowd"));
    }

    public void AddCell(string text) => _texts.Add(text);

    public void EndRow()
    {
        _rows.Add([
            .. _texts.Select(
                (text, index) =>
                    (text, _edges.ElementAtOrDefault(index).Edge, _edges.ElementAtOrDefault(index).Continues)
            ),
        ]);
        _texts.Clear();
    }

    /// <summary>
    /// Gives the rows, and starts a new table. A cell spans the columns of the fullest row that it covers.
    /// </summary>
    public TableCell[][] Take()
    {
        EndRow();
        int[] columns = [.. _rows.MaxBy(row => row.Length)!.Select(cell => cell.Edge)];
        int Ending(int edge) => columns.Count(column => column <= edge + Tolerance);
        TableCell[][] rows =
        [
            .. _rows
                .Where(row => row.Length > 0)
                .Select(row =>
                    row.Select(
                            (cell, index) =>
                                new TableCell(
                                    cell.Text,
                                    row.Length == columns.Length || cell.Edge == 0
                                        ? 1
                                        : Ending(cell.Edge) - (index == 0 ? 0 : Ending(row[index - 1].Edge))
                                )
                                {
                                    ContinuesAbove = cell.Continues,
                                }
                        )
                        .ToArray()
                ),
        ];
        _rows.Clear();
        return rows;
    }
}
