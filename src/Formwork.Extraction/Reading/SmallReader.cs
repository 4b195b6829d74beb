using Formwork.Extraction.Answers;
using Formwork.Extraction.Passages;
using Formwork.Extraction.Topics;
using Formwork.Guiding;

namespace Formwork.Extraction.Reading;

/// <summary>
/// Has a small model fill a schema. Such a model loses its way in a page of text or a dozen fields, so each question is
/// about a few fields and the lines that concern them, or about one entry of a list.
/// </summary>
internal sealed class SmallReader(Interview interview, Sheet sheet)
{
    /// <summary>The most values that are asked for in one answer about a short text.</summary>
    private const int MaxWhole = 12;

    /// <summary>The same where the schema has more. About a long text, each field is asked alone.</summary>
    private const int MaxGroup = 4;

    /// <summary>In characters: a text of up to this length is never searched.</summary>
    private const int Tiny = 400;

    /// <summary>One of up to this length is searched only for values that it states in one place.</summary>
    public const int Short = 3_000;

    /// <summary>A short text is shown whole unless a search leaves out at least this share.</summary>
    private const double LeastSaving = 0.3;

    /// <summary>
    /// The limit of a list that has no entries to go by. A small model that goes on longer has lost its way.
    /// </summary>
    private const int MaxListTokens = 300;

    /// <summary>The places that are shown for a number or a list. Half as many are for a date or an address.</summary>
    private const int MaxOffers = 4;

    // In characters: how much of a text's start is shown, and of a passage.
    private const int ShortHead = 80;
    private const int LongHead = 500;
    private const int PassageLength = 300;

    private Question ListQuestion => new() { NeedsConfidence = true, MaxTokens = IsShort ? null : MaxListTokens };

    private EntryReader Lists => field ??= new EntryReader(interview, sheet, Offers, Sections);

    private SectionMatcher Sections => field ??= new SectionMatcher(interview);

    private Offers Offers => field ??= new Offers(interview.Finder.WithoutRunningLines());

    /// <summary>Figures take a token for each digit, and lead a small model astray. Prose does neither.</summary>
    private bool IsMostlyFigures =>
        2 * interview.Finder.Lines.Count(line => line.Text.Any(char.IsDigit)) >= interview.Finder.Lines.Length;

    private bool IsShort => interview.Text.Length <= Short;

    public async Task ReadAsync(IReadOnlyList<Topic> topics)
    {
        if (IsShort && topics.Sum(topic => topic.Width) <= MaxWhole && !topics.Any(Lists.HasObjects))
        {
            sheet.Fill(
                topics,
                await interview.AskAsync(sheet.Outline.FormatOf(topics), Search(topics)).ConfigureAwait(false)
            );
            return;
        }

        Topic[] rest = await Lists.ReadAsync(topics).ConfigureAwait(false);
        await Task.WhenAll(
                rest.Where(topic => !topic.HasList)
                    .GroupBy(topic => string.Join('/', topic.Path.SkipLast(1)))
                    .SelectMany(members => Outline.Group(members, IsShort ? MaxGroup : 1))
                    .Select(group => AskAsync(group, Search(group), new Question { NeedsConfidence = true }))
                    .Concat(rest.Where(topic => topic.HasList).Select(AskForListAsync))
            )
            .ConfigureAwait(false);
    }

    private async Task AskForListAsync(Topic list)
    {
        bool isNamed = list.Cue.Kind is FieldKind.Other or FieldKind.Date
            ? interview.Finder.Lines.Any(line => list.Cue.Name.IsSubsetOf(line.Stems))
            : Offered(list).Any();

        // A list of figures that no table has would be made up.
        if (!list.IsRequired && (!isNamed || (!IsShort && list.Items?.Topics.Any(FigureReader.IsFigure) == true)))
        {
            return;
        }

        Excerpt shown = Search([list]);

        // Of a long text's objects it can give the names, and hardly more.
        if (
            !IsShort
            && list.Items?.Topics.Where(topic => topic.IsRequired).ToArray() is [{ Path: [_], IsStated: true } name]
        )
        {
            Value names = await interview
                .AskAsync(list.Items.ListOf(name, list.Name), shown, ListQuestion)
                .ConfigureAwait(false);
            var value = Value.ListOf(
                names.At([list.Name])!.Items!.Select(item => Value.EmptyObject().With(name.Path, item))
            );
            if (sheet.TrySet(list, value))
            {
                return;
            }
        }

        await AskAsync([list], shown, ListQuestion).ConfigureAwait(false);
    }

    private async Task AskAsync(Topic[] group, Excerpt shown, Question question)
    {
        Value answer = await interview
            .AskAsync(sheet.Outline.FormatOf(group, asksForAll: true), shown, question)
            .ConfigureAwait(false);
        foreach (Topic topic in group)
        {
            sheet[topic] = EntryQuestion.Keep(topic, answer.At(topic.Path));
        }
    }

    private IEnumerable<Mentions.Mention> Offered(Topic topic) =>
        topic.Stated.SelectMany(value =>
            Offers.FindPlaces(
                value.Cue,
                value.Schema,
                value.Cue.Kind == FieldKind.Other || topic.HasList ? MaxOffers : MaxOffers / 2
            )
        );

    private Excerpt Search(IReadOnlyList<Topic> topics)
    {
        if (interview.Text.Length <= Tiny || (IsShort && !(IsMostlyFigures && topics.All(topic => topic.IsStated))))
        {
            return interview.Whole;
        }

        Line[] lines = [.. topics.SelectMany(FindLines).Distinct()];
        var excerpt = Excerpt.Of(interview.Text, lines.Select(line => line.Range));
        return excerpt.Text.Length > (1 - LeastSaving) * interview.Text.Length ? interview.Whole : excerpt;
    }

    /// <summary>
    /// The lines with values of a field's kind, or else its section, or else the head and its best passage.
    /// </summary>
    private IEnumerable<Line> FindLines(Topic topic)
    {
        PassageFinder finder = interview.Finder;
        Line[] offered = [.. Offered(topic).SelectMany(offer => finder.LinesOf(offer.Start..offer.End))];
        if (IsShort)
        {
            IEnumerable<Line> named = finder.Lines.Where(line => line.Stems.Overlaps(topic.Cue.Name)).Take(2);
            return finder.LinesOf(finder.Head(ShortHead)).Concat(offered.Length > 0 ? offered : named);
        }

        if (offered.Length > 0)
        {
            return offered;
        }

        if (Sections.NamedAs(topic) is { } section)
        {
            return section
                .Lines.TakeWhile(
                    (line, index) => index == 0 || (!line.StartsParagraph && line.End - section.Start < Short)
                )
                .Prepend(finder.Lines[finder.LineAt(section.Start - 1)]);
        }

        Range[] passage = [.. finder.Find(topic.Cue, PassageLength).Take(1)];
        bool isNamed =
            passage is [var best]
            && topic.Cue.Name.Count > 1
            && finder.LinesOf(best).Any(line => topic.Cue.Name.IsSubsetOf(line.Stems));
        return passage.Concat(isNamed ? [] : [finder.Head(LongHead)]).SelectMany(finder.LinesOf);
    }
}
