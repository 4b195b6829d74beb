using System.Runtime.InteropServices;
using System.Text;
using System.Threading.Channels;
using Formwork.Fields;

namespace Formwork.Decoding;

/// <summary>
/// What one candidate has written: its tokens and bytes, and the events that carry them to the caller.
/// </summary>
internal sealed class Transcript(AnswerPlan plan, int candidate, ChannelWriter<GenerationEvent> events)
{
    private readonly List<int> _tokens = [.. plan.Prompt];
    private readonly List<byte> _bytes = [];
    private readonly StringBuilder _unsent = new();

    // The earliest comes first.
    private readonly List<Mark> _held = [];
    private readonly List<TokenChoice> _unsentLogprobs = [];
    private readonly FieldNotes? _notes =
        plan.Request.Explains && plan.Format.Grammar is not null ? new(plan.Format, plan.Input) : null;
    private JsonPlace _place = new(plan.IsGuided ? plan.Format.Schema!.Answer : plan.Format.Quotes);
    private AnswerText _text = new(
        plan.Format.TrimsStart && (plan.Format.Grammar is not null || plan.Request.AnswerStart.Length == 0),
        plan.Format.Grammar is null ? plan.Request.StopSequences : []
    );
    private int _length;

    public ReadOnlySpan<int> WithPrompt => CollectionsMarshal.AsSpan(_tokens);

    public ReadOnlySpan<int> Tokens => WithPrompt[plan.Prompt.Length..];

    public ReadOnlySpan<byte> Bytes => CollectionsMarshal.AsSpan(_bytes)[.._length];

    /// <summary>How many of <see cref="WithPrompt"/> can no longer be retracted.</summary>
    public int FirmLength => _held is [var first, ..] ? first.Tokens : _tokens.Count;

    public int Retractions { get; private set; }

    public JsonPlace Place => _place;

    /// <summary>
    /// Whether the model is laying out a JSON container over several lines, and is between two of them. It is left to
    /// do so: a model that is refused a line break takes some odd token instead.
    /// </summary>
    public bool IsIndenting =>
        plan.Format.Schema is not null
        && _place.StringStart == 0
        && Bytes[(Bytes is [.., (byte)','] ? _place.ContainerStart : Bytes.TrimEnd(AnswerText.Whitespace).Length)..]
            .Contains((byte)'\n');

    /// <summary>Null unless the request asked to explain.</summary>
    public FieldNotes? Notes => _notes;

    /// <summary>Whether a stop sequence has ended the text.</summary>
    public bool IsStopped => _text.IsStopped;

    /// <summary>The answer as it would be with more bytes. It lasts until the next call.</summary>
    public ReadOnlySpan<byte> Trial(ReadOnlySpan<byte> bytes)
    {
        CollectionsMarshal.SetCount(_bytes, _length);
        _bytes.AddRange(bytes);
        return CollectionsMarshal.AsSpan(_bytes);
    }

    /// <summary>Where the answer would stand after more bytes.</summary>
    public JsonPlace PlaceAfter(ReadOnlySpan<byte> bytes)
    {
        JsonPlace place = _place;
        place.ReadFrom(Trial(bytes), plan.Format.Schema is null ? int.MaxValue : _length);
        return place;
    }

    /// <summary>Adds a token, whose text goes out with the next <see cref="Send"/>.</summary>
    /// <param name="token">The token.</param>
    /// <param name="choice">How likely it was, if the request asked. Null is certain.</param>
    /// <param name="isLast">Whether it closes the answer.</param>
    public void Append(int token, TokenChoice? choice = null, bool isLast = false)
    {
        ReadOnlySpan<byte> bytes = plan.Table.Vocabulary[token];
        _tokens.Add(token);
        _place = PlaceAfter(bytes);
        _length += bytes.Length;
        if (plan.Request.Logprobs is int top)
        {
            var certain = new TokenLogprob(token, bytes.ToArray(), Logprob: 0);
            _unsentLogprobs.Add(choice ?? new TokenChoice(certain, top > 0 ? [certain] : []));
        }

        // The token that closes a JSON value may go on with a line break.
        _unsent.Append(
            _text.Append(isLast && plan.Format.Schema is not null ? bytes.TrimEnd(AnswerText.Whitespace) : bytes)
        );
    }

    /// <summary>Sends nothing more until <see cref="Release"/> or <see cref="Retract"/>.</summary>
    public Mark Hold()
    {
        _held.Add(new Mark(_tokens.Count, _length, _place, _unsent.Length, _unsentLogprobs.Count));
        return _held[^1];
    }

    public void Release(Mark mark) => _held.RemoveAll(held => ReferenceEquals(held, mark));

    /// <summary>
    /// Takes back all that was written since <see cref="Hold"/>, and ends that hold and any within it.
    /// </summary>
    public void Retract(Mark mark)
    {
        (int tokens, _length, _place, _unsent.Length, int logprobs) = mark;
        CollectionsMarshal.SetCount(_tokens, tokens);
        CollectionsMarshal.SetCount(_unsentLogprobs, logprobs);
        _notes?.Retract(_length);
        _text = new AnswerText(trimsStart: !Bytes.ContainsAnyExcept(AnswerText.Whitespace), stopSequences: []);
        _held.RemoveAll(held => held.Tokens >= tokens);
        Retractions++;
    }

    public void Send(bool isForced)
    {
        if (_unsent.Length > 0 && _held.Count == 0)
        {
            SendNow(isForced);
        }
    }

    /// <summary>Sends what is left, and the last events.</summary>
    public void Finish(CandidateFinished end)
    {
        if (_unsent.Append(_text.Flush()).Length > 0 || _unsentLogprobs.Count > 0)
        {
            SendNow(isForced: false);
        }

        if (_notes is not null)
        {
            string text = Encoding.UTF8.GetString(
                plan.Format.TrimsStart ? Bytes.TrimStart(AnswerText.Whitespace) : Bytes
            );
            events.TryWrite(new FieldsExplained(candidate, _notes.Explain(Bytes, text)));
        }

        events.TryWrite(end);
    }

    public void Abandon(Exception? failure) => events.TryComplete(failure);

    private void SendNow(bool isForced)
    {
        events.TryWrite(
            new TextDelta(candidate, _unsent.ToString(), _unsentLogprobs.ToArray()) { IsForced = isForced }
        );
        _unsent.Clear();
        _unsentLogprobs.Clear();
    }

    /// <summary>
    /// A place in an answer: its tokens with the prompt, its bytes, and its unsent text and log probabilities.
    /// </summary>
    internal sealed record Mark(int Tokens, int Length, JsonPlace Place, int Unsent, int Logprobs);
}
