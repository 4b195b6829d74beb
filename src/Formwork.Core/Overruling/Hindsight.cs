using Formwork.Constraints;
using Formwork.Decoding;
using Formwork.Fields;
using Formwork.Sampling;
using Formwork.Scheduling;

namespace Formwork.Overruling;

/// <summary>
/// Forced text that lies within a value, such as the quote that ends a string at its greatest length. The model is not
/// asked about such text, but the batch that reads it can tell what the model would have said.
/// </summary>
internal sealed class Hindsight(AnswerPlan plan, Transcript written, Objector objector)
{
    /// <summary>The most tokens before a reading that are looked back on, since one batch must hold them all.</summary>
    private const int MaxDistance = 96;

    private readonly List<int> _positions = [];
    private Matcher? _matcher;
    private Vantage? _start;
    private int _firstToken;

    /// <summary>The positions of the tokens whose logits are wanted.</summary>
    public ReadOnlyMemory<int> Positions => _positions.Count == 0 ? default : _positions.ToArray();

    /// <summary>Notes forced tokens that are about to be written, in place of any that were noted before.</summary>
    public void Note(ReadOnlySpan<int> tokens, Matcher matcher)
    {
        _positions.Clear();
        _firstToken = written.WithPrompt.Length;
        int index = written.Bytes.Length;
        JsonPlace place = written.Place;
        ReadOnlySpan<byte> text = written.Trial(plan.Table.BytesOf([.. tokens]));
        List<JsonSpan> ended = [];
        JsonPlace last = place;
        last.ReadFrom(text, index, ended);

        // A value that is forced from end to end is a constant, unless the input left it only one span.
        List<(int Start, int End)> open = last.IsInValue ? [(last.ValueStart, text.Length)] : [];
        foreach (JsonSpan value in ended.Where(value => value.IsLeaf))
        {
            bool isNumber = value.IsNumberIn(text);
            if ((isNumber || text[value.Start] == '"') && (value.Start < index || value.Schema?.IsQuote == true))
            {
                open.Add((value.Start, isNumber ? value.End + 1 : value.End));
            }
        }

        for (int token = 0; token < tokens.Length && _positions.Count < Reading.MaxEarlier; token++)
        {
            (int start, int end) = (index, index += plan.Table.Vocabulary[tokens[token]].Length);
            if (tokens.Length - token <= MaxDistance && open.Exists(value => value.Start < end && start < value.End))
            {
                _positions.Add(_firstToken + token - 1);
            }
        }

        if (_positions.Count > 0)
        {
            (_matcher ??= matcher.Fork()).Restore(matcher);
            _start = new Vantage(written.Bytes.Length, place, _matcher);
        }
    }

    public void Forget() => _positions.Clear();

    /// <summary>The objections to the noted tokens, as far as a reading has their logits.</summary>
    public List<Objection> Review(in Reading reading, LogitRows logits, Sampler sampler)
    {
        List<Objection> objections = [];
        int firstRow = written.WithPrompt.Length + reading.Tail.Length - reading.Rows;
        foreach (int position in reading.Earlier.Span)
        {
            byte[] path = plan.Table.BytesOf([.. written.WithPrompt[_firstToken..(position + 1)]]);
            int forced = written.WithPrompt[position + 1];
            if (objector.Find(_start!, path, logits[position - firstRow], sampler, forced) is { } objection)
            {
                objections.Add(objection);
            }
        }

        _positions.Clear();
        return objections;
    }
}
