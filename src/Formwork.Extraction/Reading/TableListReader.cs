using Formwork.Extraction.Answers;
using Formwork.Extraction.Entries;
using Formwork.Extraction.Passages;
using Formwork.Extraction.Topics;
using Formwork.Formats;

namespace Formwork.Extraction.Reading;

/// <summary>Fills a list from tables, an item for each row.</summary>
internal sealed class TableListReader(Interview interview, Outline outline)
{
    /// <summary>In characters: how far above a table it is said what its rows have in common.</summary>
    private const int CaptionLength = 300;

    // With no other list to claim it, a table is this one's whatever its columns are called.
    private readonly Topic? _onlyList = outline.Topics.Where(topic => topic.HasList).ToArray() is [var only]
        ? only
        : null;

    /// <summary>The tables of a list, or of a list within its items.</summary>
    public List<TableRows> Find(Topic list) =>
        TableRows.Find(interview.Finder.Lines, [.. list.Cues.Skip(1)]) is [_, ..] named ? named
        : list == _onlyList ? TableRows.FindAny(interview.Finder.Lines, list.Width)
        : [];

    public async Task<Value[]> ReadAsync(Outline item, List<TableRows> tables) =>
        item.Topics.FirstOrDefault(topic => topic.IsOfObjects && Find(topic).Count > 0) is { } inner
            ? JoinRuns(await ReadTablesAsync(item, inner, tables).ConfigureAwait(false), inner)
            : await ReadRowsAsync(item, tables).ConfigureAwait(false);

    /// <summary>Items whose own fields agree are one item, whose table went on.</summary>
    private static Value[] JoinRuns(Value[] items, Topic inner)
    {
        string Identity(Value item) =>
            string.Join(
                '\n',
                item.Leaves()
                    .Where(leaf => !JsonPointer.IsWithin(leaf.Pointer, inner.Path.Aggregate("", JsonPointer.Append)))
                    .Select(leaf => leaf.Leaf.ToJson())
            );
        List<Value> joined = [];
        foreach (Value item in items)
        {
            if (joined is [.., var last] && Identity(last) == Identity(item) && last.At(inner.Path)?.Items is { } rows)
            {
                rows.AddRange(item.At(inner.Path)?.Items ?? []);
            }
            else
            {
                joined.Add(item);
            }
        }

        return [.. joined];
    }

    private Task<Value[]> ReadRowsAsync(Outline item, List<TableRows> tables)
    {
        tables.ForEach(table => interview.NoteRead(table.Header.Range));
        return Task.WhenAll(
            tables.SelectMany(table =>
                table.Rows.Select(row => EntryQuestion.AnswerAsync(interview, item, table.Show(interview.Text, row)))
            )
        );
    }

    /// <summary>
    /// An item for each table, which has its rows as a list, and its other fields from the lines above it.
    /// </summary>
    private Task<Value[]> ReadTablesAsync(Outline item, Topic inner, List<TableRows> tables) =>
        Task.WhenAll(
            tables.Select(
                async (table, index) =>
                {
                    int start = Math.Max(index == 0 ? 0 : tables[index - 1].End, table.Header.Start - CaptionLength);
                    Line[] above =
                    [
                        .. interview.Finder.Body.Where(line => line.Start >= start && line.End <= table.Header.Start),
                    ];
                    Sheet outer = await EntryQuestion
                        .AskAsync(
                            interview,
                            item,
                            [.. item.Topics.Except([inner])],
                            Excerpt.Of(interview.Text, above.Select(line => line.Range))
                        )
                        .ConfigureAwait(false);
                    outer[inner] = Value.ListOf(await ReadRowsAsync(inner.Items!, [table]).ConfigureAwait(false));
                    return outer.Assemble();
                }
            )
        );
}
