using Formwork.Extraction.Answers;
using Formwork.Extraction.Entries;
using Formwork.Extraction.Topics;
using Formwork.Mentions;

namespace Formwork.Extraction.Reading;

/// <summary>
/// Fills the lists that lie across a table, an item for each figure. What else an item says is true of its row, as a
/// unit is, or of its column, as a period is. So the model is asked about all of one row, and only about the first
/// figure of the table's other rows.
/// </summary>
internal sealed class FigureReader(Interview interview)
{
    private readonly Dictionary<(int Table, string Schema), Task<Sheet[]>> _firstRows = [];
    private readonly Lazy<bool> _hasDecimalCommas = new(() => Amounts.HasDecimalCommas(interview.Text));

    public static bool IsFigure(Topic field) => field.Value.HasType("number");

    /// <summary>One thread must start all the calls, in an order that is always the same.</summary>
    public async Task<Value[]> ReadAsync(Outline item, Topic figure, FigureRow row)
    {
        Topic[] others = [.. item.Topics.Except([figure])];
        Task<Sheet> AskAsync(Figure each) => EntryQuestion.AskAsync(interview, item, others, each.Shown);

        (int, string) key = (
            row.Table,
            $"{string.Join(',', row.Figures.Select(each => each.Column))} {item.FormatOf(item.Topics).Schema}"
        );
        bool isFirst = !_firstRows.ContainsKey(key);
        Task<Sheet[]> first = isFirst ? _firstRows[key] = Task.WhenAll(row.Figures.Select(AskAsync)) : _firstRows[key];
        Sheet own = isFirst
            ? (await first.ConfigureAwait(false))[0]
            : await AskAsync(row.Figures[0]).ConfigureAwait(false);
        Sheet[] columns = await first.ConfigureAwait(false);
        return [.. row.Figures.Zip(columns, (each, column) =>
            {
                var sheet = new Sheet(item) { [figure] = Take(each.Cell) };
                foreach (Topic topic in others)
                {
                    int place = Array.IndexOf(item.Topics.ToArray(), topic);
                    Value? ValueIn(Sheet other) => other[other.Outline.Topics[place]];
                    sheet[topic] = ValueIn(
                        columns.Select(other => ValueIn(other)?.ToJson()).Distinct().Count() > 1 ? column : own
                    );
                }

                return sheet.Assemble();
            })];
    }

    private Value Take(Range cell)
    {
        interview.NoteRead(cell);
        return Value.Taken(
            Amounts.Find(interview.Text[cell], _hasDecimalCommas.Value).MaxBy(amount => amount.Weight).Value ?? "null",
            cell
        );
    }
}
