using Formwork.Extraction.Answers;
using Formwork.Extraction.Entries;
using Formwork.Extraction.Passages;
using Formwork.Extraction.Topics;
using Formwork.Formats;
using Formwork.Guiding;

namespace Formwork.Extraction.Reading;

/// <summary>
/// Fills lists by the layout of some lines: an item for each row of a table, each figure of a row, or each entry under
/// a heading. So a small model need not keep count, and every entry comes once.
/// </summary>
internal sealed class EntryReader(Interview interview, Sheet sheet, Offers offers, SectionMatcher sections)
{
    private readonly TableListReader _tables = new(interview, sheet.Outline);
    private readonly FigureReader _figures = new(interview);

    /// <summary>Whether the layout has entries for a list of objects.</summary>
    public bool HasObjects(Topic list) =>
        list.IsOfObjects
        && (
            _tables.Find(list).Count > 0
            || sections.Of(list, [list]).Any(section => SectionEntries.OfObjects(section).Count > 1)
        );

    /// <summary>Fills in the lists that the layout has entries for, and gives the other topics.</summary>
    public async Task<Topic[]> ReadAsync(IReadOnlyList<Topic> topics)
    {
        Topic[] lists = [.. sheet.Outline.Topics.Where(topic => topic.Items is not null)];
        var kinds = lists.CountBy(KindOf).ToDictionary();
        ILookup<Topic, Section> named = await sections.NameAsync(sheet.Outline, lists, topics).ConfigureAwait(false);
        await Task.WhenAll(
                lists
                    .Intersect(topics)
                    .Select(async list =>
                    {
                        Value[] items = await ReadAsync(
                                list,
                                [.. sections.Of(list, lists), .. named[list]],
                                hasTwin: kinds[KindOf(list)] > 1
                            )
                            .ConfigureAwait(false);
                        sheet.TrySet(list, Value.ListOf(items.Where(item => !item.IsBlank)));
                    })
            )
            .ConfigureAwait(false);
        return [.. topics.Where(topic => sheet[topic] is null)];
    }

    private static string KindOf(Topic list) => string.Join('\n', list.Items!.Topics.Select(topic => topic.Name));

    private static bool IsOfStrings(Topic list) =>
        list.Items?.Topics is [{ Path: [], IsStated: true } item] && item.Value.HasType("string");

    private async Task<Value[]> ReadAsync(Topic list, Section[] own, bool hasTwin)
    {
        if (IsOfStrings(list))
        {
            Range[] entries =
                list.Cue.Kind != FieldKind.Other ? []
                : FindNames(list) is [_, ..] names ? names
                : [.. own.SelectMany(section => SectionEntries.OfStrings(interview.Text, section))];
            Array.ForEach(entries, interview.NoteRead);
            return
            [
                .. entries.Select(entry =>
                    Value.Taken(
                        JsonText.Quote(
                            string.Join(
                                ' ',
                                interview.Text[entry].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                            )
                        ),
                        entry
                    )
                ),
            ];
        }

        if (!list.IsOfObjects)
        {
            return [];
        }

        Outline item = list.Items!;

        // Where several lists have items of one kind, only its heading tells whose a table is.
        if (
            _tables.Find(list).FindAll(table => !hasTwin || own.Any(section => section.Lines.Contains(table.Header)))
            is [_, ..] tables
        )
        {
            return await _tables.ReadAsync(item, tables).ConfigureAwait(false);
        }

        if (
            item.Topics.Where(FigureReader.IsFigure).ToArray() is [var figure]
            && FigureRow.Find(interview.Text, interview.Finder.Body, list.Cue, figure.Name) is { } row
        )
        {
            return await _figures.ReadAsync(item, figure, row).ConfigureAwait(false);
        }

        // Prose under a heading that has a figure's name is about the figure, and no list of it.
        return item.Topics.Any(FigureReader.IsFigure) && interview.Text.Length > SmallReader.Short
            ? []
            : await Task.WhenAll(
                    own.SelectMany(SectionEntries.OfObjects)
                        .Select(entry =>
                            EntryQuestion.AnswerAsync(interview, item, Excerpt.Of(interview.Text, [entry]))
                        )
                )
                .ConfigureAwait(false);
    }

    /// <summary>The names that the text gives a list's name as their role, each once.</summary>
    private Range[] FindNames(Topic list) =>
        [
            .. offers
                .Rank(list.Cue, list.Value.Item(0))
                .OrderBy(name => name.Start)
                .DistinctBy(name => string.Concat(name.Value.Where(char.IsLetter)).ToUpperInvariant())
                .Select(name => name.Start..name.End),
        ];
}
