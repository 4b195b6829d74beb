using Formwork.Extraction.Answers;
using Formwork.Extraction.Topics;

namespace Formwork.Extraction.Reading;

/// <summary>A second model, which is asked only about what the first leaves in doubt.</summary>
/// <param name="Asker">The second model.</param>
/// <param name="Below">The confidence under which a value is in doubt.</param>
internal sealed record Escalation(Asker Asker, double Below)
{
    public const double DefaultBelow = 0.5;

    private int _records;
    private int _fields;

    /// <summary>What tells it from another in a job's stamp.</summary>
    public string Identity => FormattableString.Invariant($"{Asker.Model.Name} below {Below}");

    /// <summary>How many records, and how many of their fields, the second model has been asked about.</summary>
    public (int Records, int Fields) Asked => (_records, _fields);

    public void Count(int fields)
    {
        Interlocked.Increment(ref _records);
        Interlocked.Add(ref _fields, fields);
    }

    /// <summary>
    /// Whether a value has a part that is unsure or stands nowhere in the document. One that the first model did not
    /// give is in doubt only if that model did not read everything.
    /// </summary>
    public bool Doubts(Value? value, bool wasAllRead) =>
        (value is not { IsBlank: false } && !wasAllRead)
        || value?.Leaves().Any(each => each.Leaf.IsUnfounded || each.Leaf.Confidence < Below) == true;

    public Topic[] FindDoubtful(Outline outline, Value answer, bool wasAllRead) =>
        [.. outline.Topics.Where(topic => Doubts(answer.At(topic.Path), wasAllRead))];
}
