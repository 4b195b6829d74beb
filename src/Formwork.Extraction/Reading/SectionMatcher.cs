using Formwork.Extraction.Answers;
using Formwork.Extraction.Entries;
using Formwork.Extraction.Passages;
using Formwork.Extraction.Topics;
using Formwork.Formats;
using Formwork.Guiding;

namespace Formwork.Extraction.Reading;

/// <summary>Says which of a document's sections a field is filled from.</summary>
internal sealed class SectionMatcher(Interview interview)
{
    /// <summary>The most sections that the model is asked to name the list of.</summary>
    private const int MaxUnnamed = 12;

    private const int LeastUnnamedEntries = 3;

    private Section[] Sections => field ??= [.. Section.Find(interview.Finder.Body)];

    /// <summary>The first section whose heading is a field's name.</summary>
    public Section? NamedAs(Topic topic) =>
        Array.Find(Sections, section =>
            topic.Cue.Name.Count > 0 && topic.Cue.Name.SetEquals(FieldCue.Stems(section.Heading))
        );

    /// <summary>The sections whose heading names a list better than any other.</summary>
    public List<Section> Of(Topic list, Topic[] lists)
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
    /// A heading need have no word in common with its list. So where a list that is required, or has rich items, has no section, the model is asked
    /// what each of the other lists in the text is.
    /// </summary>
    public async Task<ILookup<Topic, Section>> NameAsync(Outline outline, Topic[] lists, IReadOnlyList<Topic> wanted)
    {
        Topic[] lacking =
        [
            .. lists
                .Intersect(wanted)
                .Where(list =>
                    (list.IsRequired || list.Items!.Topics.Count > 2)
                    && !list.Items!.Topics.Any(FigureReader.IsFigure)
                    && list.Name.Length > 0
                    && Of(list, lists).Count == 0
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
}
