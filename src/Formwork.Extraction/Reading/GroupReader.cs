using Formwork.Extraction.Answers;
using Formwork.Extraction.Passages;
using Formwork.Extraction.Topics;

namespace Formwork.Extraction.Reading;

/// <summary>
/// Has a model fill a schema in groups of fields. A long text is first searched for each group's passages, and is then
/// read whole only for the fields that those did not settle.
/// </summary>
internal sealed class GroupReader(Interview interview, Sheet sheet)
{
    /// <summary>In characters: a shorter text is shown whole to every group.</summary>
    private const int LongText = 16_000;

    /// <summary>The start of a text says what it is, and whose.</summary>
    private const int HeadLength = 3_000;

    private const int PassageLength = 1_000;

    /// <summary>For each field.</summary>
    private const int MaxPassages = 4;

    /// <summary>A list with an item this near the edge of a passage may go on beyond it.</summary>
    private const int NearEdge = 300;

    /// <param name="topics">The topics to fill in.</param>
    /// <param name="parts">The whole text, as the context holds it.</param>
    public async Task ReadAsync(IReadOnlyList<Topic> topics, IReadOnlyList<Part> parts)
    {
        List<Topic[]> groups = Outline.Group(topics);

        // A list may have items anywhere, and to read a text once costs no more than it must.
        bool searches =
            !interview.Asker.Job.ReadsAll
            && interview.Asker.Model.Methods.HasFlag(Methods.Passages)
            && interview.Text.Length > LongText
            && parts.All(part => part.Media.Count == 0)
            && (groups.Count > 1 || (parts.Count > 1 && !topics.Any(topic => topic.HasList)));
        if (searches)
        {
            Topic[][] open = await Task.WhenAll(groups.Select(SearchAsync)).ConfigureAwait(false);
            groups = open.SelectMany(group => group).ToArray() is [_, ..] rest ? Outline.Group(rest) : [];
        }

        await Task.WhenAll(groups.Select(group => SweepAsync(group, parts))).ConfigureAwait(false);
    }

    /// <summary>Gives the topics that the passages did not settle.</summary>
    private async Task<Topic[]> SearchAsync(Topic[] group)
    {
        PassageFinder finder = interview.Finder;
        Range[][] found =
        [
            .. group.Select(topic =>
                topic
                    .Cues.Take(topic.HasList ? 1 : MaxPassages)
                    .SelectMany(cue => finder.Find(cue, PassageLength).Take(MaxPassages))
                    .ToArray()
            ),
        ];

        // Every field has its best passage before any has its second, and a table's row comes with its header.
        IEnumerable<Range> passages = found
            .SelectMany(own => own.Index())
            .OrderBy(passage => passage.Index)
            .Take(Math.Max(group.Length, LongText / PassageLength))
            .SelectMany(passage =>
                TableHeaders.Above(finder.Lines, finder.LineAt(passage.Item.Start.Value)) is { } header
                    ? [header.Range, passage.Item]
                    : new[] { passage.Item }
            )
            .Select(passage => finder.Lines[finder.LineAt(passage.Start.Value - NearEdge)].Start..passage.End);
        var excerpt = Excerpt.Of(interview.Text, passages.Append(finder.Head(HeadLength)));
        sheet.Fill(group, await interview.AskAsync(sheet.Outline.FormatOf(group), excerpt).ConfigureAwait(false));
        return [.. group.Where(topic => !IsSettled(topic, excerpt))];
    }

    private bool IsSettled(Topic topic, Excerpt excerpt) =>
        sheet[topic] is { IsBlank: false } value
        && (
            topic.HasList
                ? !value.Leaves().Any(leaf => leaf.Leaf.Span is { } span && IsAtEdge(span, excerpt))
                    && value.Leaves().Any(leaf => !leaf.Leaf.IsUnfounded)
                : value.Leaves().All(leaf => leaf.Leaf is { IsUnfounded: false, IsBlank: false })
        );

    private bool IsAtEdge(Range span, Excerpt excerpt) =>
        excerpt.Sources.Any(source =>
            (source.Start.Value > NearEdge && span.Start.Value - source.Start.Value is >= 0 and < NearEdge / 2)
            || (
                source.End.Value < interview.Text.TrimEnd().Length
                && source.End.Value - span.End.Value is >= 0 and < NearEdge
            )
        );

    private async Task SweepAsync(Topic[] group, IReadOnlyList<Part> parts)
    {
        Value answer = await interview
            .AskAsync(sheet.Outline.FormatOf(group), interview.Whole, parts)
            .ConfigureAwait(false);

        // A value that is worked out stands nowhere. One from the passages then saw more of what concerns it.
        sheet.Fill(
            group.Where(topic =>
                sheet[topic] is not { IsBlank: false }
                || answer.At(topic.Path) is { IsBlank: false, IsUnfounded: false }
            ),
            answer
        );
    }
}
