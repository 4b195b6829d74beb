using System.Runtime.InteropServices;
using System.Threading.Channels;
using Formwork.Constraints;
using Formwork.Sampling;

namespace Formwork.Decoding;

/// <summary>One candidate as it is written: takes the model's logits, chooses tokens, and sends their text. One thread may use it at a time.</summary>
internal sealed class Answer(AnswerPlan plan, int candidate, ChannelWriter<GenerationEvent> events)
{
    private const string LoopMessage = "A string or list kept repeating itself, so it was brought to an end.";

    private readonly Vocabulary _vocabulary = plan.Table.Vocabulary;
    private readonly SamplingState _sampling = new(plan.Request.Sampling, plan.SeedOf(candidate));
    private readonly ClosingMatcher? _grammar = plan.Format.Grammar is { } grammar ? new(grammar, plan) : null;
    private readonly LoopBreaker? _loops = plan.Format.Schema is null ? null : new(plan);
    private readonly AnswerText _text = new(plan.Format.TrimsStart, plan.Format.Grammar is null ? plan.Request.StopSequences : []);
    private readonly uint[] _textMask = plan.Table.TextMaskWith(plan.ClosingMarker);
    private readonly List<int> _tokens = [];
    private readonly List<TokenChoice> _unsentLogprobs = [];
    private FinishReason? _reason;
    private Exception? _failure;
    private bool _hadLoop;

    public AnswerPlan Plan => plan;

    public int Candidate => candidate;

    public ReadOnlySpan<int> Tokens => CollectionsMarshal.AsSpan(_tokens);

    public bool IsFinished => _reason is not null || _failure is not null;

    /// <summary>Adds one token or more, or finishes.</summary>
    public void Advance(ReadOnlySpan<float> logits, Sampler sampler)
    {
        try
        {
            Choose(logits, sampler);
        }
        catch (Exception failure)
        {
            // It is this request's to hear of, and no reason to end the others in the batch.
            Fail(failure);
        }
    }

    public void Fail(Exception failure) => _failure ??= _reason is null ? failure : null;

    /// <summary>Sends the last event of a finished answer, or its failure.</summary>
    public void Report()
    {
        if (_reason is not FinishReason reason)
        {
            events.TryComplete(_failure);
            return;
        }

        string rest = _text.Flush();
        if (rest.Length > 0 || _unsentLogprobs.Count > 0)
        {
            Send(rest);
        }

        string? limit = reason == FinishReason.Stop ? null
            : _grammar is null ? $"The answer was cut off at the limit of {plan.MaxTokens} tokens."
            : $"The answer was closed early to fit the limit of {plan.MaxTokens} tokens. It is valid, but its last values are cut short or are placeholders.";
        events.TryWrite(new CandidateFinished(candidate, reason, _hadLoop ? $"{LoopMessage} {limit}".TrimEnd() : limit, _tokens.Count));
    }

    private void Choose(ReadOnlySpan<float> logits, Sampler sampler)
    {
        _grammar?.Matcher.FillMask(sampler.Mask);
        uint[] mask = _grammar is null ? _textMask : sampler.Mask;
        int token = sampler.Pick(logits, mask, _sampling);
        if (_vocabulary.IsEndToken(token) || token == plan.ClosingMarker)
        {
            _reason = FinishReason.Stop;
            return;
        }

        if (_grammar is not null && !_grammar.TryAccept(token))
        {
            AppendOwn(_grammar.SpellEnding());
            _reason = FinishReason.MaxTokens;
            return;
        }

        Append(token, plan.Request.Logprobs is int top ? sampler.Describe(logits, mask, token, top) : null, isLast: _grammar?.Matcher.IsClosed == true);
        if (_grammar is null)
        {
            _reason = _text.IsStopped ? FinishReason.Stop : _tokens.Count == plan.MaxTokens ? FinishReason.MaxTokens : null;
            return;
        }

        if (_loops?.FindExit(Tokens, _grammar.Matcher) is { } exit && _grammar.TryAccept(exit))
        {
            AppendOwn(exit);
            _hadLoop = true;
        }

        _reason = _grammar.Matcher.IsClosed ? FinishReason.Stop : null;
    }

    /// <summary>Appends tokens that the model had no say in.</summary>
    private void AppendOwn(int[] tokens)
    {
        foreach (int token in tokens)
        {
            var certain = new TokenLogprob(token, _vocabulary[token].ToArray(), Logprob: 0);
            Append(token, plan.Request.Logprobs is int top ? new TokenChoice(certain, top > 0 ? [certain] : []) : null, isLast: false);
        }
    }

    private void Append(int token, TokenChoice? choice, bool isLast)
    {
        _tokens.Add(token);
        _sampling.Record(token);
        if (choice is not null)
        {
            _unsentLogprobs.Add(choice);
        }

        // The token that closes a JSON value may go on with a line break.
        ReadOnlySpan<byte> bytes = _vocabulary[token];
        string text = _text.Append(isLast && plan.Format.Schema is not null ? bytes.TrimEnd(AnswerText.Whitespace) : bytes);
        if (text.Length > 0)
        {
            Send(text);
        }
    }

    private void Send(string text)
    {
        events.TryWrite(new TextDelta(candidate, text, _unsentLogprobs.ToArray()));
        _unsentLogprobs.Clear();
    }
}
