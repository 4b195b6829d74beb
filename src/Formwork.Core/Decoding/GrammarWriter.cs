using Formwork.Choosing;
using Formwork.Constraints;
using Formwork.Fields;
using Formwork.Guiding;
using Formwork.Looping;
using Formwork.Overruling;
using Formwork.Sampling;
using Formwork.Scheduling;

namespace Formwork.Decoding;

/// <summary>
/// Writes a JSON or enum answer. It writes forced text itself, and asks the model only where there is a choice.
/// </summary>
internal sealed partial class GrammarWriter : Writer
{
    private readonly AnswerPlan _plan;
    private readonly Transcript _written;
    private readonly SamplingState _sampling;
    private readonly ClosingMatcher _grammar;
    private readonly TokenPicker _picker;
    private readonly Chooser _chooser;
    private readonly LoopBreaker? _loops;
    private readonly SecondTry? _secondTry;
    private readonly OverruleLog _overruled = new();

    // Null where the model was not shown the values that it has to choose from.
    private readonly Objector? _objector;
    private readonly Hindsight? _hindsight;
    private Doubt? _doubt;
    private bool _hasBegun;

    // An option was chosen, but the token that ends it is not written yet. That token also holds what comes next.
    private bool _endsValue;

    // That option is of a list that the model was not shown, so it cannot know how the option ends.
    private bool _endsHiddenOption;

    public GrammarWriter(AnswerPlan plan, Grammar grammar, Transcript written, SamplingState sampling)
    {
        (_plan, _written, _sampling) = (plan, written, sampling);
        _grammar = new ClosingMatcher(grammar, plan);
        _picker = new TokenPicker(plan, written, _grammar.Matcher, sampling);
        _objector =
            plan.Format.Schema is not null || plan.Request is { ShowsFormat: true, Turn.Next: TurnStep.Answer }
                ? new Objector(plan, written)
                : null;
        _hindsight = plan.Format.Schema is null ? null : new Hindsight(plan, written, _objector!);
        _chooser = new Chooser(plan, written, _grammar, _picker, _objector);
        _secondTry = _picker.Guide is { } guide ? new SecondTry(plan, written, _grammar, guide) : null;
        _loops = plan.Format.Schema is null ? null : new LoopBreaker(plan, written);
    }

    public override string? Message =>
        Reason == FinishReason.Stop
            ? OverruledField.Describe(Overruled)
            : $"The answer was closed early to fit the limit of {_plan.MaxTokens} tokens, and is valid."
                + $" {OverruledField.Describe(Overruled)}".TrimEnd();

    public override IReadOnlyList<OverruledField> Overruled => _overruled.Fields;

    public override ReadOnlySpan<byte> Offered => _picker.Guide is { } guide ? guide.Rest : [];

    public override ReadOnlyMemory<int> Unreviewed => _hindsight?.Positions ?? default;

    /// <summary>
    /// Whether the model cannot know how the value goes on, so that what it would write means nothing.
    /// </summary>
    private bool IsLed => _endsHiddenOption || _picker.Guide?.IsLeading == true;

    private Matcher Matcher => _grammar.Matcher;

    private Vocabulary Vocabulary => _plan.Table.Vocabulary;

    public override void Choose(ReadOnlySpan<float> logits, Sampler sampler)
    {
        ReadOnlySpan<float> weighed = logits;
        int token = _picker.Pick(ref weighed, sampler, _endsValue);
        bool wasAtComma = _secondTry?.IsAtComma == true;
        if (_secondTry?.Review(logits, sampler) is { } pointer)
        {
            (_doubt, _endsValue, Expected) = (null, false, default);
            _overruled.Retract(pointer);
            return;
        }

        if (wasAtComma)
        {
            WriteForced();
            return;
        }
        if (Object(logits, sampler, token) is { Share: > Objection.Most, IsInNumber: true } && !_endsValue)
        {
            // The model's second choice would be a digit that it never meant, as in 125 for 12.5.
            int[] rest = _grammar.SpellRestOfNumber();
            if (rest.Length == 0)
            {
                token = _picker.Pick(ref weighed, sampler, endsValue: true);
            }
            else if (TryEndNumber(rest))
            {
                return;
            }
        }

        if (TryLeaveLoop(token, logits, sampler))
        {
            return;
        }

        int start = _written.Bytes.Length;
        TokenChoice? choice =
            _plan.Request.Logprobs is not null || _written.Notes is not null
                ? sampler.Describe(weighed, sampler.Mask, token, _plan.Request.Logprobs ?? 0)
                : null;
        _doubt ??=
            _plan.WeighsEvidence && _plan.Format.Schema is not null
                ? Doubt.About(token, logits, _plan, _written, _grammar)
                : null;
        double confidence = _written.Notes is null
            ? 1
            : TokenConfidence.Of(choice!.Chosen, weighed, sampler, _plan.Table, _written.Place, _picker.Guide);
        bool isEnd = Vocabulary.IsEndToken(token);
        if (!isEnd && !_grammar.TryAccept(token))
        {
            Close();
            return;
        }

        // After a whole option this token says nothing of the value, only of what follows it.
        _written.Notes?.Add(_endsValue ? start + 1 : start, start + Math.Max(1, Vocabulary[token].Length), confidence);
        if (isEnd)
        {
            Reason = FinishReason.Stop;
            return;
        }

        Append(token, choice, isLast: Matcher.IsClosed);
        SettleDoubt();
        _written.Send(isForced: false);
        Expected = default;
        if (_secondTry?.IsAtComma != true)
        {
            WriteForced();
        }
    }

    public override void Review(in Reading reading, LogitRows logits, Sampler sampler) =>
        _hindsight?.Review(reading, logits, sampler).ForEach(_overruled.Weigh);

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

    /// <summary>Notes what the format refused of the model, where it picked a token.</summary>
    private Objection? Object(ReadOnlySpan<float> logits, Sampler sampler, int token)
    {
        var here = new Vantage(_written.Bytes.Length, _written.Place, Matcher, bytes => _picker.KeepsQuotes(bytes));
        Objection? objection = IsLed ? null : _objector?.Find(here, [], logits, sampler, token);
        _overruled.Weigh(objection);
        return objection;
    }

    private bool TryEndNumber(int[] rest)
    {
        int start = _written.Bytes.Length;
        if (!TryWrite(rest))
        {
            return false;
        }

        _written.Notes?.Add(start, _written.Bytes.Length, probability: 0);
        EndValue();
        return true;
    }

    /// <summary>Goes on after a value to which the model may add nothing.</summary>
    private void EndValue()
    {
        if (Matcher.IsComplete)
        {
            Reason = FinishReason.Stop;
            return;
        }

        _endsValue = true;
        WriteForced();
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
            _written.Retract(doubt.Written);
            _secondTry?.Forget();
            _overruled.Retract(doubt.Pointer);
            _grammar.Restore(doubt.Grammar);
            _grammar.TryAccept(doubt.Null);
            Array.ForEach(doubt.Null, token => Append(token));
            _written.Notes?.Add(doubt.Start, _written.Bytes.Length, probability.Value);
        }

        if (probability is not null || _written.WithPrompt.Length > doubt.Written.Tokens + Doubt.MaxTokens)
        {
            _doubt = null;
            _written.Release(doubt.Written);
        }
    }

    private void WriteOption(Choice choice, Sampler sampler)
    {
        (int option, double[] probabilities) = choice.Decide(sampler, _sampling);
        int[] tokens = choice.List.Tails[option];
        _overruled.Weigh(choice.Objection);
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
            choice.FindConfidence(option, probabilities),
            [
                .. choice
                    .List.Values.Zip(probabilities, (value, probability) => new OptionProbability(value, probability))
                    .OrderByDescending(each => each.Probability),
            ]
        );
        _endsHiddenOption = choice.List.IsHidden;
        EndValue();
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
            _written.Release(_doubt.Written);
            _doubt = null;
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
        _overruled.Add(
            _plan.Format.Schema is null ? [new("", OverruleCause.CutShort)] : OwnEndings.AtLimit(_written.Bytes, start)
        );

        // Listing a quote's spans changes what a oneOf or a not around it lets through, and an ending is held to no
        // span.
        if (_plan.Format.Unnarrowed?.Accepts(_written.Bytes) == false)
        {
            throw new RequestException(
                RequestField.MaxOutputTokens,
                $"The answer cannot be closed within {_plan.MaxTokens} tokens. Raise the limit."
            );
        }
        Reason = FinishReason.MaxTokens;
    }

    private void Append(int token, TokenChoice? choice = null, bool isLast = false)
    {
        (_endsValue, _endsHiddenOption) = (false, false);
        _sampling.Record(token);
        _written.Append(token, choice, isLast);
    }
}
