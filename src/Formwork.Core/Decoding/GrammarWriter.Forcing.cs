using System.Text;
using Formwork.Choosing;
using Formwork.Constraints.Matching;

namespace Formwork.Decoding;

// Writes the text that the format leaves no choice about.
internal sealed partial class GrammarWriter
{
    /// <summary>How many tokens from the end of forced text a longer token is looked for.</summary>
    private const int MaxHeldBack = 3;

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
                TryForce(Choice.List.Common);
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

        // The token that opens a string is the model's too, which shows whether it meant a string at all.
        if (
            kept == tokens.Length
            && outlook.Forced is [.., (byte)'"']
            && _written.PlaceAfter(outlook.Forced).IsInValueString
        )
        {
            kept--;
        }

        // What does not fit the limit is left to the model, which may spell it shorter.
        if (!TryForce(tokens.AsSpan(0, kept)))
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

    /// <summary>Writes tokens that the format leaves no choice about, and has those within values reviewed.</summary>
    private bool TryForce(ReadOnlySpan<int> tokens)
    {
        if (!IsLed && Choice?.List.IsHidden != true)
        {
            _hindsight?.Note(tokens, Matcher);
        }

        if (TryWrite(tokens))
        {
            return true;
        }

        _hindsight?.Forget();
        return false;
    }
}
