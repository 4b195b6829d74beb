using System.Globalization;
using System.Text.Json;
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
            return [whole with { Options = whole.Options.Count > 0 ? whole.Options : ShareOut(values, text, whole.Confidence) }];
        }

        var notes = new List<FieldNote>();
        var path = new List<(string Key, int Index)>();
        var place = new JsonPlace(format.QuoteHints);
        int placed = 0;
        int opened = -1;
        for (var reader = new Utf8JsonReader(answer, new JsonReaderOptions { MaxDepth = int.MaxValue }); reader.Read();)
        {
            (int start, int end) = ((int)reader.TokenStartIndex, (int)reader.BytesConsumed);
            switch (reader.TokenType)
            {
                case JsonTokenType.PropertyName:
                    path[^1] = (reader.GetString()!.Replace("~", "~0", StringComparison.Ordinal).Replace("/", "~1", StringComparison.Ordinal), -1);
                    break;
                case JsonTokenType.StartObject or JsonTokenType.StartArray:
                    Count(path);
                    path.Add(("", reader.TokenType == JsonTokenType.StartArray ? 0 : -1));
                    opened = start;
                    continue;
                case JsonTokenType.EndObject or JsonTokenType.EndArray:
                    path.RemoveAt(path.Count - 1);
                    if (opened >= 0)
                    {
                        notes.Add(Note(PointerOf(path), opened, end, ref next));
                    }

                    break;
                default:
                    Count(path);
                    place.ReadFrom(answer[..start], placed);
                    placed = start;

                    // It takes the byte after a number to say that it has no more digits.
                    FieldNote note = Note(PointerOf(path), start, reader.TokenType == JsonTokenType.Number ? end + 1 : end, ref next);
                    notes.Add(reader.TokenType == JsonTokenType.String && place.IsQuoted ? note with { Quote = input.Find(reader.GetString()!) } : note);
                    break;
            }

            opened = -1;
        }

        return notes;
    }

    /// <summary>Where options were not scored whole, only the chosen one's probability is known, and the others share the rest.</summary>
    private static OptionProbability[] ShareOut(IReadOnlyList<string> values, string chosen, double probability) =>
    [
        .. values.Select(value => new OptionProbability(value, value == chosen ? (values.Count == 1 ? 1 : probability) : (1 - probability) / (values.Count - 1)))
            .OrderByDescending(option => option.Probability),
    ];

    private static void Count(List<(string Key, int Index)> path)
    {
        if (path is [.., (_, >= 0 and int index)])
        {
            path[^1] = (index.ToString(CultureInfo.InvariantCulture), index + 1);
        }
    }

    private static string PointerOf(List<(string Key, int Index)> path) => string.Concat(path.Select(step => "/" + step.Key));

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

    private readonly record struct Decision(int Start, int End, double Probability, IReadOnlyList<OptionProbability>? Options);
}
