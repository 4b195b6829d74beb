using Formwork.Formats;

namespace Formwork.Fields;

/// <summary>Notes the choices of an answer as it is written, and at its end shares them out among its values.</summary>
internal sealed class FieldNotes(CompiledFormat format, InputText input)
{
    private readonly List<Decision> _decisions = [];

    /// <summary>Notes a choice, in the order of the answer.</summary>
    /// <param name="start">Where the bytes start that it decided.</param>
    /// <param name="end">Where they end.</param>
    /// <param name="probability">How likely it was.</param>
    /// <param name="options">What it was made among, if that was a list.</param>
    public void Add(int start, int end, double probability, IReadOnlyList<OptionProbability>? options = null) =>
        _decisions.Add(new Decision(start, end, probability, options));

    /// <summary>Forgets the choices from a byte on.</summary>
    public void Retract(int start) => _decisions.RemoveAll(decision => decision.Start >= start);

    /// <param name="answer">The whole answer.</param>
    /// <param name="text">The text that was sent for it.</param>
    public List<FieldNote> Explain(ReadOnlySpan<byte> answer, string text)
    {
        int next = 0;
        if (format.Values is { } values)
        {
            FieldNote whole = Note("", 0, int.MaxValue, ref next);
            return
            [
                whole with
                {
                    Options = whole.Options.Count > 0 ? whole.Options : ShareOut(values, text, whole.Confidence),
                },
            ];
        }

        var notes = new List<FieldNote>();
        foreach (JsonSpan leaf in JsonSpan.LeavesOf(answer, format.Quotes))
        {
            // It takes the byte after a number to say that it has no more digits.
            FieldNote note = Note(
                leaf.Pointer,
                leaf.Start,
                leaf.IsNumberIn(answer) ? leaf.End + 1 : leaf.End,
                ref next
            );
            notes.Add(leaf.QuoteIn(answer) is { } quote ? note with { Quote = input.Find(quote) } : note);
        }

        return notes;
    }

    /// <summary>
    /// Where options were not scored whole, only the chosen one's probability is known, and the others share the rest.
    /// </summary>
    private static OptionProbability[] ShareOut(IReadOnlyList<string> values, string chosen, double probability) =>
        [
            .. values
                .Select(value => new OptionProbability(
                    value,
                    value == chosen ? (values.Count == 1 ? 1 : probability) : (1 - probability) / (values.Count - 1)
                ))
                .OrderByDescending(option => option.Probability),
        ];

    private FieldNote Note(string pointer, int start, int end, ref int next)
    {
        while (next < _decisions.Count && _decisions[next].End <= start)
        {
            next++;
        }

        double confidence = 1;
        IReadOnlyList<OptionProbability> options = [];
        for (int index = next; index < _decisions.Count && _decisions[index].Start < end; index++)
        {
            confidence *= _decisions[index].Probability;
            options = _decisions[index].Options ?? options;
        }

        return new FieldNote(pointer, confidence) { Options = options };
    }

    private readonly record struct Decision(
        int Start,
        int End,
        double Probability,
        IReadOnlyList<OptionProbability>? Options
    );
}
