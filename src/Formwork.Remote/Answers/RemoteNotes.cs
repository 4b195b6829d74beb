using System.Text;
using System.Text.Json;
using Formwork.Fields;
using Formwork.Formats;

namespace Formwork.Remote.Answers;

/// <summary>Says how each value of a JSON answer came about.</summary>
internal static class RemoteNotes
{
    /// <summary>The fault of the first string that is marked <c>x-quote</c> and is no span of the input.</summary>
    public static Miss? FindMisquote(RemotePlan plan, string answer) =>
        plan.Format!.HasQuotes
        && Values(answer).Find(value => IsQuoted(plan, value) && plan.Input.Find(value.Text!) is null) is { } wrong
            ? new Miss(
                $"The string at {(wrong.Pointer.Length == 0 ? "the top level" : wrong.Pointer)} must be "
                    + "copied from the input, letter for letter, and is not."
            )
            : null;

    /// <summary>
    /// A value that none of the model's tokens touch was written by Formwork, and has a confidence of 0.
    /// </summary>
    public static List<FieldNote> Explain(RemotePlan plan, string answer, List<PlacedToken> tokens)
    {
        int first = 0;
        return Values(answer)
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
                        .Select(token => token.Choice.Chosen.Logprob),
                ];
                return new FieldNote(value.Pointer, logprobs.Length == 0 ? 0 : Math.Exp(logprobs.Sum()))
                {
                    Quote = IsQuoted(plan, value) ? plan.Input.Find(value.Text!) : null,
                };
            });
    }

    private static List<JsonLeaf> Values(string answer) =>
        new JsonLeaves(Encoding.UTF8.GetBytes(answer), isWhole: true).Values;

    private static bool IsQuoted(RemotePlan plan, JsonLeaf value) =>
        plan.Format!.HasQuotes
        && value.Text is not null
        && plan.Format.Parts!.At(value.Pointer)
            .Exists(part => part.Member(SchemaHints.QuoteKeyword).ValueKind == JsonValueKind.True);
}
