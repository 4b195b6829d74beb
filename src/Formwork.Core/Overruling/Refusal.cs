using System.Text;
using Formwork.Decoding;
using Formwork.Fields;

namespace Formwork.Overruling;

/// <summary>
/// Says which value a refused byte concerns. Layout, keys and the end of an object concern none: a model that is
/// refused one of those can still write every value as it means to.
/// </summary>
internal static class Refusal
{
    /// <summary>The characters of a value that are shown before the token that was refused.</summary>
    private const int MaxShown = 60;

    private const string NumberStarts = "-0123456789";

    /// <summary>Null if no value is concerned.</summary>
    /// <param name="text">An answer, up to the end of a token that cannot be written.</param>
    /// <param name="index">That token's first refused byte. For an end token it is the end of the text.</param>
    /// <param name="place">Where the answer stands before that byte.</param>
    /// <param name="allows">Whether the grammar would take another character in that byte's place.</param>
    public static OverruledField? Blame(ReadOnlySpan<byte> text, int index, JsonPlace place, Func<char, bool> allows)
    {
        char next = index < text.Length ? (char)text[index] : ' ';
        OverruleCause cause = place.IsQuoted ? OverruleCause.Quote : OverruleCause.Schema;
        if (place.IsInValueString || (place.IsInValue && (JsonPlace.IsInWord(next) || !allows(' '))))
        {
            return new(place.Pointer, cause) { Wanted = Show(text[place.ValueStart..]) };
        }

        char last = text[..index].TrimEnd(AnswerText.Whitespace) is [.., byte mark] ? (char)mark : '\0';
        if (place.StringStart > 0 || next <= ' ')
        {
            return null;
        }

        // A list that is to be longer or shorter than it may be.
        if (place.IsItem && (next == ']' ? last != ',' : next == ',' && last is not (',' or '[')))
        {
            return new(place.Step!.Parent?.Pointer ?? "", OverruleCause.Schema);
        }

        // Before the answer, a model may want prose or a fence, and then write the same JSON.
        bool startsValue =
            last == '\0' ? StartsScalar(text[index..]) : last is ':' or '[' || (last == ',' && place.IsItem);
        return startsValue && next is not (']' or '}' or ',') && !IsOnlyForm(next, allows)
            ? new(place.Pointer, cause) { Wanted = Show(text[index..]) }
            : null;
    }

    /// <summary>
    /// Whether the model can say the same in another type, as it can with <c>"true"</c> for a boolean, <c>42</c> for a
    /// string, or an object around either. Null says something else. So may a string where a number must stand, such as
    /// "unknown", unless null is there to say that.
    /// </summary>
    private static bool IsOnlyForm(char wanted, Func<char, bool> allows) =>
        wanted switch
        {
            '{' or '[' => $"\"{{[tf{NumberStarts}".Any(allows),
            '"' => "{[tf".Any(allows) || (allows('n') && NumberStarts.Any(allows)),
            _ => NumberStarts.Contains(wanted) && "\"[".Any(allows) && !NumberStarts.Any(allows),
        };

    private static bool StartsScalar(ReadOnlySpan<byte> text) =>
        text[0] == '"'
        || NumberStarts.Contains((char)text[0])
        || text.StartsWith("null"u8)
        || text.StartsWith("true"u8)
        || text.StartsWith("false"u8);

    private static string Show(ReadOnlySpan<byte> value) =>
        Encoding.UTF8.GetString(value).TrimEnd().TrimEnd(',', '}', ']') is var text && text.Length <= MaxShown
            ? text
            : $"…{string.Concat(text.EnumerateRunes().TakeLast(MaxShown))}";
}
