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
internal sealed class EntryReader(Interview interview, Sheet sheet, Offers offers)
{
    /// <summary>The most sections that the model is asked to name the list of.</summary>
    private const int MaxUnnamed = 12;

    private const int LeastUnnamedEntries = 3;

    /// <summary>In characters: how far above a table it is said what its rows have in common.</summary>
    private const int CaptionLength = 300;

    private readonly Line[] _lines = interview.Finder.Body;

    // With no other list to claim it, a table is this one's whatever its columns are called.
    private readonly Topic? _onlyList = sheet.Outline.Topics.Where(topic => topic.HasList).ToArray() is [var only]
        ? only
        : null;
    private readonly FigureReader _figures = new(interview);

    private Section[] Sections => field ??= [.. Section.Find(_lines)];

    /// <summary>The first section whose heading is a field's name.</summary>
    public Section? SectionOf(Topic topic) =>
        Array.Find(Sections, section =>
            topic.Cue.Name.Count > 0 && topic.Cue.Name.SetEquals(FieldCue.Stems(section.Heading))
        );

    /// <summary>Whether the layout has entries for a list of objects.</summary>
    public bool HasObjects(Topic list) =>
        IsOfObjects(list)
        && (
            FindTables(list).Count > 0
            || SectionsOf(list, [list]).Any(section => SectionEntries.OfObjects(section).Count > 1)
        );

    /// <summary>Fills in the lists that the layout has entries for, and gives the other topics.</summary>
    public async Task<Topic[]> ReadAsync(IReadOnlyList<Topic> topics)
    {
        Topic[] lists = [.. sheet.Outline.Topics.Where(topic => topic.Items is not null)];
        var kinds = lists.CountBy(KindOf).ToDictionary();
        ILookup<Topic, Section> named = await NameSectionsAsync(sheet.Outline, lists, topics).ConfigureAwait(false);
        await Task.WhenAll(
                lists
                    .Intersect(topics)
                    .Select(async list =>
                    {
                        Value[] items = await ReadAsync(
                                list,
                                [.. SectionsOf(list, lists), .. named[list]],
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

    private static bool IsOfObjects(Topic list) => list.Items?.Topics is [{ Path.Length: > 0 }, ..];

    private static bool IsOfStrings(Topic list) =>
        list.Items?.Topics is [{ Path: [], IsStated: true } item] && item.Value.HasType("string");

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

    /// <summary>The tables of a list, or of a list within its items.</summary>
    private List<TableRows> FindTables(Topic list) =>
        TableRows.Find(interview.Finder.Lines, [.. list.Cues.Skip(1)]) is [_, ..] named ? named
        : list == _onlyList ? TableRows.FindAny(interview.Finder.Lines, list.Width)
        : [];

    /// <summary>The sections whose heading names a list better than any other.</summary>
    private List<Section> SectionsOf(Topic list, Topic[] lists)
    {
        List<Section> own = [];
        foreach (
            Section section in Sections.Where(section =>
                section.Fit(list.Cue) > 0 && lists.MaxBy(other => section.Fit(other.Cue)) == list
            )
        )
        {
            if (own is not [.., var last] || last.Lines[^1].End <= section.Start)
            {
                own.Add(section);
            }
        }

        return own;
    }

    /// <summary>
    /// A heading need have no word in common with its list. So where a required list has no section, the model is asked
    /// what each of the other lists in the text is.
    /// </summary>
    private async Task<ILookup<Topic, Section>> NameSectionsAsync(
        Outline outline,
        Topic[] lists,
        IReadOnlyList<Topic> wanted
    )
    {
        Topic[] lacking =
        [
            .. lists
                .Intersect(wanted)
                .Where(list =>
                    (list.IsRequired || list.Items!.Topics.Count > 2)
                    && !list.Items!.Topics.Any(FigureReader.IsFigure)
                    && list.Name.Length > 0
                    && SectionsOf(list, lists).Count == 0
                ),
        ];
        string[] names = [.. outline.Topics.Select(topic => topic.Name).Append("other").Distinct()];
        string listed = string.Join(',', names.Select(JsonText.Quote));
        var format = new JsonFormat($$"""{"description":"What this part of a document lists.","enum":[{{listed}}]}""");
        (Topic? List, Section Section)[] named = await Task.WhenAll(
                Sections
                    .Where(section => lacking.Length > 0 && !lists.Any(list => section.Fit(list.Cue) > 0))
                    .Select(section => (Section: section, Entries: SectionEntries.OfWorks(section)))
                    .Where(each => each.Entries.Count >= LeastUnnamedEntries)
                    .Reverse()
                    .DistinctBy(each => each.Entries[^1])
                    .OrderByDescending(each => each.Entries.Count)
                    .Take(MaxUnnamed)
                    .OrderBy(each => each.Section.Start)
                    .Select(async each =>
                    {
                        var shown = new Excerpt(interview.Text, ($"{each.Section.Heading}\n", each.Entries[0]));
                        Value name = await interview
                            .AskAsync(format, shown, new Question { IsAboutEntry = true })
                            .ConfigureAwait(false);
                        return (Array.Find(lacking, list => list.Name == name.Original.Text()), each.Section);
                    })
            )
            .ConfigureAwait(false);
        return named.Where(each => each.List is not null).ToLookup(each => each.List!, each => each.Section);
    }

    private async Task<Value[]> ReadAsync(Topic list, Section[] sections, bool hasTwin)
    {
        if (IsOfStrings(list))
        {
            Range[] entries =
                list.Cue.Kind != FieldKind.Other ? []
                : FindNames(list) is [_, ..] names ? names
                : [.. sections.SelectMany(section => SectionEntries.OfStrings(interview.Text, section))];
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

        if (!IsOfObjects(list))
        {
            return [];
        }

        Outline item = list.Items!;
        // Where several lists have items of one kind, only its heading tells whose a table is.
        if (
            FindTables(list).FindAll(table => !hasTwin || sections.Any(section => section.Lines.Contains(table.Header)))
            is [_, ..] tables
        )
        {
            return item.Topics.FirstOrDefault(topic => IsOfObjects(topic) && FindTables(topic).Count > 0) is { } inner
                ? JoinRuns(await ReadTablesAsync(item, inner, tables).ConfigureAwait(false), inner)
                : await ReadRowsAsync(item, tables).ConfigureAwait(false);
        }

        if (
            item.Topics.Where(FigureReader.IsFigure).ToArray() is [var figure]
            && FigureRow.Find(interview.Text, _lines, list.Cue, figure.Name) is { } row
        )
        {
            return await _figures.ReadAsync(item, figure, row).ConfigureAwait(false);
        }

        // Prose under a heading that has a figure's name is about the figure, and no list of it.
        return item.Topics.Any(FigureReader.IsFigure) && interview.Text.Length > SmallReader.Short
            ? []
            : await Task.WhenAll(
                    sections
                        .SelectMany(SectionEntries.OfObjects)
                        .Select(entry => AskAsync(item, Excerpt.Of(interview.Text, [entry])))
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

    private Task<Value[]> ReadRowsAsync(Outline item, List<TableRows> tables)
    {
        tables.ForEach(table => interview.NoteRead(table.Header.Start..table.End));
        return Task.WhenAll(
            tables.SelectMany(table => table.Rows.Select(row => AskAsync(item, table.Show(interview.Text, row))))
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
                    Line[] above = [.. _lines.Where(line => line.Start >= start && line.End <= table.Header.Start)];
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

    private async Task<Value> AskAsync(Outline item, Excerpt entry) =>
        (await EntryQuestion.AskAsync(interview, item, item.Topics, entry).ConfigureAwait(false)).Assemble();
}
