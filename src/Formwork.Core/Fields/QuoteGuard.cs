using System.Text;
using Formwork.Constraints;
using Formwork.Constraints.Masks;
using Formwork.Constraints.Matching;
using Formwork.Decoding;
using Formwork.Formats;

namespace Formwork.Fields;

/// <summary>
/// Holds the strings that are marked <c>x-quote</c> to spans of the input, and to those alone that their schema
/// accepts.
/// </summary>
internal sealed class QuoteGuard(InputText input, TokenTable table, QuotableSpans spans)
{
    /// <summary>
    /// How far ahead, in bytes, a span's end is looked for when the schema does not let it end at once.
    /// </summary>
    public const int MaxReach = 1024;

    private readonly byte[] _input = input.Escaped;

    /// <summary>Whether bytes that the grammar allows next keep every quote a span that can be finished.</summary>
    public bool Allows(Transcript written, ReadOnlySpan<byte> bytes, Matcher matcher)
    {
        JsonPlace place = written.Place;
        if (!bytes.Contains((byte)'"') && !(place.IsInValueString && place.IsQuoted))
        {
            return true;
        }

        ReadOnlySpan<byte> answer = written.Trial(bytes);
        for (int index = answer.Length - bytes.Length; index < answer.Length; index++)
        {
            JsonPlace before = place;
            place.Read(answer, index);
            if (
                before.IsInValueString
                && !place.IsInValueString
                && before.IsQuoted
                && PreviousSpan(answer[before.StringStart..index], _input.Length) < 0
                && !StartsUnquoted(before, answer[before.StringStart..(index + 1)])
            )
            {
                return false;
            }
        }

        if (!place.IsInValueString || !place.IsQuoted)
        {
            return true;
        }

        ReadOnlySpan<byte> text = answer[place.StringStart..];
        if (StartsUnquoted(place, text))
        {
            return true;
        }

        (VainStates vain, VainStates vainAlone) = (new(), new());

        // In a unique list no search can learn from the last, so spans are first sought as if there were no list.
        Matcher? alone = spans.OpenAlone(place.Schema!);
        if (alone?.TryAcceptBytes(text) == false)
        {
            return false;
        }

        for (int start = PreviousSpan(text, _input.Length); start >= 0; start = PreviousSpan(text, start))
        {
            int next = start + text.Length;
            ReadOnlySpan<byte> rest = _input.AsSpan(next, Math.Min(_input.Length - next, MaxReach));
            if (alone?.Lookahead.CanCloseWithin([], rest, next, vainAlone) == false)
            {
                continue;
            }

            if (matcher.Lookahead.CanCloseWithin(bytes, rest, next, vain))
            {
                return true;
            }

            vainAlone = alone is null ? vainAlone : new();
        }

        return false;
    }

    /// <summary>
    /// Inside a quote, clears all the tokens that neither go on as the input does nor could end the string.
    /// </summary>
    public void Narrow(Transcript written, Span<uint> mask)
    {
        if (written.Place is not { IsInValueString: true, IsQuoted: true })
        {
            return;
        }

        uint[] possible = [.. table.WithQuote];
        ReadOnlySpan<byte> text = written.Bytes[written.Place.StringStart..];
        for (int start = PreviousSpan(text, _input.Length); start >= 0; start = PreviousSpan(text, start))
        {
            table.Vocabulary.MarkTokensAt(_input.AsSpan(start + text.Length), possible);
        }

        foreach (byte[] unquoted in Unquoted(written.Place))
        {
            if (unquoted.AsSpan().StartsWith(text))
            {
                table.Vocabulary.MarkTokensAt(unquoted.AsSpan(text.Length), possible);
            }
        }

        Bits.Intersect(mask, possible);
    }

    /// <summary>The strings that may stand in a quote's place, each as it goes on after its opening mark.</summary>
    private static IEnumerable<byte[]> Unquoted(JsonPlace place) =>
        place.Schema!.UnquotedTexts.Select(text => Encoding.UTF8.GetBytes(JsonText.Quote(text)[1..]));

    private static bool StartsUnquoted(JsonPlace place, ReadOnlySpan<byte> text)
    {
        foreach (byte[] unquoted in Unquoted(place))
        {
            if (unquoted.AsSpan().StartsWith(text))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Where the input last has a text that starts before some place, or -1.</summary>
    private int PreviousSpan(ReadOnlySpan<byte> text, int before)
    {
        int start = before;
        do
        {
            start =
                start == 0 ? -1 : _input.AsSpan(0, Math.Min(_input.Length, start - 1 + text.Length)).LastIndexOf(text);
        } while (start >= 0 && input.IsInsideCharacter(start));

        return start;
    }
}
