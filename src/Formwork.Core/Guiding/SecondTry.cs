using System.Text;
using Formwork.Choosing;
using Formwork.Constraints.Masks;
using Formwork.Decoding;
using Formwork.Sampling;

namespace Formwork.Guiding;

/// <summary>
/// Holds back a date or an amount, to take it back if it turns out that the model is copying the input's own form, such
/// as 25/12/2018 or 1.234,50. The start of that is valid, and would end as another value.
/// </summary>
internal sealed class SecondTry(AnswerPlan plan, Transcript written, ClosingMatcher grammar, Guide guide)
{
    private (Transcript.Mark Written, ClosingMatcher.Mark Grammar, string Pointer)? _held;
    private Lead[] _offers = [];
    private int _start = -1;

    /// <summary>
    /// Whether a number has just been followed by a comma, as in the input's form of an amount. Only the next token
    /// tells whether that comma ends the member.
    /// </summary>
    public bool IsAtComma =>
        _held is not null
        && _start >= 0
        && !written.Place.IsItem
        && written.Bytes is [.., >= (byte)'0' and <= (byte)'9', (byte)',']
        && !written.Place.IsInValue
        && Spelling([]).Length > 0;

    /// <summary>
    /// Called after each pick. Gives the value's pointer if it was taken back, and the pick is then void.
    /// </summary>
    public string? Review(ReadOnlySpan<float> logits, Sampler sampler)
    {
        _start =
            _held is not null && _start < 0
                ? written.Place is { IsInValue: true } place
                    ? place.ValueStart
                    : -1
                : _start;
        bool isOpen =
            _start < 0
                ? written.Place.Step == _held?.Written.Place.Step
                : written.Place is { IsInValue: true } now && now.ValueStart == _start;
        if (
            _held is var (mark, matcher, pointer)
            && _start >= 0
            && (isOpen || IsAtComma)
            && FindMeant(logits, sampler) is { } meant
        )
        {
            written.Retract(mark);
            grammar.Restore(matcher);
            guide.Insist(meant);
            _held = null;
            return pointer;
        }

        if (_held is { } held && (!isOpen || written.WithPrompt.Length > held.Written.Tokens + Doubt.MaxTokens))
        {
            written.Release(held.Written);
            _held = null;
        }

        if (_held is null && guide.FreshOffers is [_, ..] offers)
        {
            (_held, _offers, _start) = ((written.Hold(), grammar.Save(), written.Place.Pointer), offers, -1);
        }

        return null;
    }

    /// <summary>Lets go of a value that was taken back for another cause.</summary>
    public void Forget()
    {
        if (_held is { } held)
        {
            written.Release(held.Written);
        }

        _held = null;
    }

    private Lead[]? FindMeant(ReadOnlySpan<float> logits, Sampler sampler)
    {
        int wanted = sampler.Likeliest(logits);
        if (
            !Bits.Has(sampler.Mask, wanted)
            && plan.Table.Vocabulary[wanted] is [_, ..] bytes
            && !IsWholeOffer()
            && Spelling(bytes) is [_, ..] meant
        )
        {
            return meant;
        }

        // A small model starts a year as it likes, and then shows that it was not sure of the date after all.
        return plan.Methods.HasFlag(Methods.FirmOffers) && !IsAtComma && guide.HasStrayed ? [] : null;
    }

    /// <summary>
    /// The offers that the input writes in another form, which starts as the value and some bytes do.
    /// </summary>
    private Lead[] Spelling(ReadOnlySpan<byte> next)
    {
        byte[] bytes = [.. written.Bytes[_start..].TrimStart((byte)'"'), .. next];

        // The input's form of a number is known without its sign.
        bool isNegative = bytes is [(byte)'-', ..];
        string text = Encoding.UTF8.GetString(bytes.AsSpan(isNegative ? 1 : 0));
        return Array.FindAll(_offers, offer =>
            offer.Spelling!.StartsWith(text, StringComparison.OrdinalIgnoreCase)
            && (offer.Trail.Bytes[0] == '-') == isNegative
            && !offer.Trail.Bytes.AsSpan().StartsWith(bytes)
        );
    }

    /// <summary>A comma after a number that the input has too may only mean that the model would add a member.</summary>
    private bool IsWholeOffer() =>
        Array.Exists(_offers, offer => offer.IsNumber && offer.After(written.Bytes[_start..]) is { EndWeight: > 0 });
}
