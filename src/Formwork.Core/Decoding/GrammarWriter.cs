using System.Text;
using Formwork.Choosing;
using Formwork.Constraints;
using Formwork.Constraints.Matching;
using Formwork.Sampling;

namespace Formwork.Decoding;

/// <summary>
/// Writes a JSON or enum answer. It writes forced text itself, and asks the model only where there is a choice.
/// </summary>
internal sealed class GrammarWriter : Writer
{
    private const string LoopMessage = "A string or list kept repeating itself, so it was brought to an end.";

    /// <summary>How many tokens from the end of forced text a longer token is looked for.</summary>
    private const int MaxHeldBack = 3;

    private readonly AnswerPlan _plan;
    private readonly Transcript _written;
    private readonly SamplingState _sampling;
    private readonly ClosingMatcher _grammar;
    private readonly TokenPicker _picker;
    private readonly Chooser _chooser;
    private readonly LoopBreaker? _loops;
    private Doubt? _doubt;
    private bool _hasBegun;
    private bool _hadLoop;

    // An option was chosen, but the token that ends it is not written yet. That token also holds what comes next.
    private bool _endsValue;

    public GrammarWriter(AnswerPlan plan, Grammar grammar, Transcript written, SamplingState sampling)
    {
        (_plan, _written, _sampling) = (plan, written, sampling);
        _grammar = new ClosingMatcher(grammar, plan);
        _picker = new TokenPicker(plan, written, _grammar.Matcher, sampling);
        _chooser = new Chooser(plan, written, _grammar, _picker);
        _loops = plan.Format.Schema is null ? null : new LoopBreaker(plan);
    }

    public override string? Message
    {
        get
        {
            string? limit =
                Reason == FinishReason.Stop
                    ? null
                    : $"The answer was closed early to fit the limit of {_plan.MaxTokens} tokens. "
                        + "It is valid, but its last values are cut short or are placeholders.";
            return _hadLoop ? $"{LoopMessage} {limit}".TrimEnd() : limit;
        }
    }

    private Matcher Matcher => _grammar.Matcher;

    private Vocabulary Vocabulary => _plan.Table.Vocabulary;

    public override void Choose(ReadOnlySpan<float> logits, Sampler sampler)
    {
        int token = _picker.Pick(logits, sampler, _endsValue);
        int start = _written.Bytes.Length;
        TokenChoice? choice =
            _plan.Request.Logprobs is not null || _written.Notes is not null
                ? sampler.Describe(logits, sampler.Mask, token, _plan.Request.Logprobs ?? 0)
                : null;
        _doubt ??=
            _plan.WeighsEvidence && _plan.Format.Schema is not null
                ? Doubt.About(token, logits, _plan, _written, _grammar)
                : null;
        bool isEnd = Vocabulary.IsEndToken(token);
        if (!isEnd && !_grammar.TryAccept(token))
        {
            Close();
            return;
        }

        // After a whole option this token says nothing of the value, only of what follows it.
        _written.Notes?.Add(
            _endsValue ? start + 1 : start,
            start + Math.Max(1, Vocabulary[token].Length),
            Math.Exp(choice!.Chosen.Logprob)
        );
        if (isEnd)
        {
            Reason = FinishReason.Stop;
            return;
        }

        Append(token, choice, isLast: Matcher.IsClosed);
        SettleDoubt();
        _written.Send(isForced: false);
        if (
            _loops?.FindExit(_written.Tokens, Matcher) is { } exit
            && _picker.KeepsQuotes(_plan.Table.BytesOf(exit))
            && TryWrite(exit)
        )
        {
            _hadLoop = true;
        }

        WriteForced();
    }

    public override void Advance(Sampler sampler)
    {
        if (!_hasBegun)
        {
            _hasBegun = true;
            TryWrite(_plan.Start);
            WriteForced();
        }

        if (Choice is { } choice && choice.IsReady())
        {
            Choice = null;
            WriteOption(choice, sampler);
        }
    }

    private void SettleDoubt()
    {
        if (_doubt is not { } doubt)
        {
            return;
        }

        double? probability = doubt.Weigh(_written, _plan);
        if (probability > 0.5)
        {
            _written.Retract();
            _grammar.Restore(doubt.Grammar);
            _grammar.TryAccept(doubt.Null);
            Array.ForEach(doubt.Null, token => Append(token));
            _written.Notes?.Add(doubt.Start, _written.Bytes.Length, probability.Value);
        }

        if (probability is not null || _written.WithPrompt.Length > doubt.Written.Tokens + Doubt.MaxTokens)
        {
            _doubt = null;
            _written.Release();
        }
    }

    private void WriteOption(Choice choice, Sampler sampler)
    {
        (int option, double[] probabilities) = choice.Decide(sampler, _sampling);
        int[] tokens = choice.List.Tails[option];
        if (!_grammar.TryAccept(tokens))
        {
            Close();
            return;
        }

        int start = _written.Bytes.Length;
        TokenChoice[]? logprobs = _plan.Request.Logprobs is int top
            ? [.. choice.Describe(option, probabilities, top)]
            : null;
        for (int index = 0; index < tokens.Length; index++)
        {
            Append(tokens[index], logprobs?[index]);
        }

        _written.Send(isForced: false);
        _written.Notes?.Add(
            Math.Min(start, _written.Bytes.Length - 1),
            _written.Bytes.Length,
            probabilities[option],
            [
                .. choice
                    .List.Values.Zip(probabilities, (value, probability) => new OptionProbability(value, probability))
                    .OrderByDescending(each => each.Probability),
            ]
        );
        if (Matcher.IsComplete)
        {
            Reason = FinishReason.Stop;
            return;
        }

        _endsValue = true;
        WriteForced();
    }

    /// <summary>Writes up to the next choice, and begins that if it is among whole options.</summary>
    private void WriteForced()
    {
        Expected = default;
        if (_written.Bytes.Length > 0 && Matcher.IsClosed)
        {
            Reason = FinishReason.Stop;
        }
        else if (_plan.Methods.HasFlag(Methods.ForcedText) && !_written.IsIndenting)
        {
            Outlook outlook = LookAhead();
            if (outlook.Options is { } options && (Choice = _chooser.Begin(outlook.Forced, options)) is not null)
            {
                TryWrite(Choice.List.Common);
            }
            else if (
                outlook.Forced.Length > 0
                && _picker.KeepsQuotes(outlook.Forced)
                && _plan.Table.Tokenizer.EncodePiece(outlook.Forced) is { } tokens
            )
            {
                WriteForced(outlook, tokens);
            }
        }
    }

    private void WriteForced(Outlook outlook, int[] tokens)
    {
        // The model may spell the last bytes and the start of its choice as one token, so those are only expected of
        // it.
        int kept = tokens.Length;
        int held = 0;
        for (int count = 1, length = 0; !outlook.IsEnd && count <= Math.Min(MaxHeldBack, tokens.Length); count++)
        {
            length += Vocabulary[tokens[^count]].Length;
            (kept, held) = Vocabulary.HasTokenLongerThan(outlook.Forced.AsSpan(^length))
                ? (tokens.Length - count, length)
                : (kept, held);
        }

        // What does not fit the limit is left to the model, which may spell it shorter.
        if (!TryWrite(tokens.AsSpan(0, kept)))
        {
            return;
        }

        Reason = outlook.IsEnd ? FinishReason.Stop : null;
        Expected = outlook.MayOpenString
            ? _plan.Table.Tokenizer.EncodePiece([.. outlook.Forced.AsSpan(^held), (byte)'"'])
            : null;
    }

    private Outlook LookAhead()
    {
        int maxOptions = _plan.Options is null ? 0 : OptionList.MaxCount;
        byte[] opening = _written.Bytes.IsEmpty ? Encoding.UTF8.GetBytes(_plan.Opening) : [];
        if (_plan.Format.Values is not { } values)
        {
            return Matcher.Lookahead.Find(_endsValue && Matcher.IsInString ? "\""u8 : opening, maxOptions);
        }

        return _written.Bytes.IsEmpty && values.Count > 1 && values.Count <= maxOptions
            ? new Outlook(opening, [.. values.Select(Encoding.UTF8.GetBytes)])
            : Matcher.Lookahead.Find(owed: [], maxOptions: 0);
    }

    /// <summary>Writes tokens that the model had no say in, if they leave room for an ending.</summary>
    private bool TryWrite(ReadOnlySpan<int> tokens)
    {
        if (!tokens.IsEmpty && !_grammar.TryAccept(tokens))
        {
            return false;
        }

        foreach (int token in tokens)
        {
            Append(token);
        }

        // A string that ends in forced text had few ways to go, and stands.
        if (_doubt?.Weigh(_written, _plan) is not null)
        {
            _doubt = null;
            _written.Release();
        }

        _written.Send(isForced: true);
        return true;
    }

    private void Close()
    {
        int start = _written.Bytes.Length;
        Array.ForEach(_grammar.SpellEnding(), token => Append(token));
        _written.Send(isForced: true);
        _written.Notes?.Add(start, _written.Bytes.Length + 1, probability: 0);
        Reason = FinishReason.MaxTokens;
    }

    private void Append(int token, TokenChoice? choice = null, bool isLast = false)
    {
        _endsValue = false;
        _sampling.Record(token);
        _written.Append(token, choice, isLast);
    }
}
