using Formwork.Extraction.Answers;
using Formwork.Extraction.Passages;
using Formwork.Extraction.Topics;
using Formwork.Guiding;

namespace Formwork.Extraction.Reading;

/// <summary>Asks a small model for the fields of one item of a list.</summary>
internal static class EntryQuestion
{
    /// <summary>
    /// An optional value is asked for though the model might have left it out. Below this, it is left out.
    /// </summary>
    private const double LeastConfidence = 0.25;

    /// <summary>The room of an answer for each field, besides that to copy the entry.</summary>
    private const int FieldTokens = 64;

    public static async Task<Value> AnswerAsync(Interview interview, Outline item, Excerpt entry) =>
        (await AskAsync(interview, item, item.Topics, entry).ConfigureAwait(false)).Assemble();

    public static async Task<Sheet> AskAsync(
        Interview interview,
        Outline item,
        IReadOnlyList<Topic> topics,
        Excerpt entry
    )
    {
        var sheet = new Sheet(item);
        Topic[] asked = [.. topics.Where(topic => topic.IsRequired || MayHave(entry.Text, topic))];
        if (asked.Length > 0)
        {
            var question = new Question
            {
                IsAboutEntry = true,
                NeedsConfidence = true,
                MaxTokens = (FieldTokens * asked.Length) + entry.Text.Length,
            };
            Value answer = await interview
                .AskAsync(item.FormatOf(asked, asksForAll: true), entry, question)
                .ConfigureAwait(false);
            Array.ForEach(asked, topic => sheet[topic] = Keep(topic, answer.At(topic.Path)));
        }

        return sheet;
    }

    /// <summary>A value as it goes into its object, or null if the object is to have no such key.</summary>
    public static Value? Keep(Topic topic, Value? value) =>
        topic.IsRequired
        || (value is { IsBlank: false } && !value.Leaves().All(each => each.Leaf.Confidence < LeastConfidence))
            ? value
            : null;

    /// <summary>
    /// False where a text has no link for a link, none of the listed values for a list of them, and so on.
    /// </summary>
    public static bool MayHave(string text, Topic topic) =>
        topic.HasList && topic.Value.Item(0).Values.ToArray() is [_, ..] listed
            ? listed.Any(value => new ValueFinder(text).Find(value) is not null)
            : topic.Cue.Kind is not (FieldKind.Email or FieldKind.Link or FieldKind.Phone)
                || new Offers(text).Rank(topic.Cue, topic.HasList ? topic.Value.Item(0) : topic.Value).Any();
}
