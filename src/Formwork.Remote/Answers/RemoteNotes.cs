using System.Text;
using Formwork.Fields;
using Formwork.Overruling;

namespace Formwork.Remote.Answers;

/// <summary>Says how each value of a JSON answer came about.</summary>
internal static class RemoteNotes
{
    /// <summary>The fault of the first string that is marked <c>x-quote</c> and is no span of the input.</summary>
    public static Miss? FindMisquote(RemoteFormat format, InputText input, string answer)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(answer);
        return
            format.Compiled.Quotes is { } quotes
            && JsonSpan
                .LeavesOf(bytes, quotes)
                .Find(value => value.QuoteIn(bytes) is { } quote && input.Find(quote) is null)
                is { } wrong
            ? new Miss(
                $"The string at {(wrong.Pointer.Length == 0 ? "the top level" : wrong.Pointer)} must be "
                    + "copied from the input, letter for letter, and is not."
            )
            : null;
    }

    /// <summary>The values that Formwork cut or wrote, where it closed an answer after some characters.</summary>
    public static List<OverruledField> FindOverruled(RemoteFormat format, string answer, int length) =>
        format.Spellings is null
            ? OwnEndings.AtLimit(Encoding.UTF8.GetBytes(answer), Encoding.UTF8.GetByteCount(answer.AsSpan(0, length)))
            : [new("", OverruleCause.CutShort)];

    /// <summary>
    /// A value that none of the model's tokens touch was written by Formwork, and has a confidence of 0.
    /// </summary>
    public static List<FieldNote> Explain(RemotePlan plan, string answer, List<PlacedToken> tokens)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(answer);
        int first = 0;
        return JsonSpan
            .LeavesOf(bytes, plan.Format!.Compiled.Quotes)
            .ConvertAll(value =>
            {
                while (first < tokens.Count && tokens[first].End <= value.Start)
                {
                    first++;
                }

                double[] logprobs =
                [
                    .. tokens
                        .Skip(first)
                        .TakeWhile(token => token.Start < value.End)
                        .Select(token => token.CautiousLogprob),
                ];
                return new FieldNote(value.Pointer, logprobs.Length == 0 ? 0 : Math.Exp(logprobs.Sum()))
                {
                    Quote = value.QuoteIn(bytes) is { } quote ? plan.Input.Find(quote) : null,
                };
            });
    }
}
