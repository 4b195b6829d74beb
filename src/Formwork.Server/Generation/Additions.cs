using System.Text;
using System.Text.Json;
using Formwork.Server.Wire;

namespace Formwork.Server.Generation;

/// <summary>
/// What a request asks of Formwork beyond its API, in a field named <c>formwork</c> that every route takes.
/// </summary>
internal sealed record Additions(WireValue Explain, bool CorrectsBias)
{
    public static Additions Read(WireObject body)
    {
        WireObject fields = body["formwork"].Object();
        var additions = new Additions(fields["explain"], fields["correctBias"].Boolean() ?? true);
        fields.RejectUnknown();
        return additions;
    }

    /// <summary>Null where no value was overruled.</summary>
    public static IEnumerable<object>? DescribeOverruled(CandidateFinished? end) =>
        end?.Overruled is [_, ..] fields
            ? fields.Select(field => new
            {
                pointer = field.Pointer,
                cause = JsonNamingPolicy.SnakeCaseUpper.ConvertName(field.Cause.ToString()),
                wanted = field.Wanted,
                callId = field.CallId,
            })
            : null;

    /// <summary>
    /// The <c>formwork</c> field of an answer that was not asked to explain itself, or null for none.
    /// </summary>
    public static object? Describe(CandidateFinished? end) =>
        DescribeOverruled(end) is { } overruled ? new { overruled } : null;

    /// <summary>
    /// A quote's part counts the user's parts through all turns, and its offsets are UTF-8 bytes, as those of citations
    /// are.
    /// </summary>
    public static object Describe(FieldNote note, IReadOnlyList<Message> messages) =>
        new
        {
            pointer = note.Pointer,
            confidence = note.Confidence,
            options = note.Options.Count == 0
                ? null
                : note.Options.Select(option => new { value = option.Value, probability = option.Probability }),
            quote = note.Quote is not { } quote
                ? null
                : new
                {
                    partIndex = messages.Take(quote.Message).Count(message => message.Role == Role.User),
                    startIndex = Encoding.UTF8.GetByteCount(messages[quote.Message].Text.AsSpan(0, quote.Start)),
                    endIndex = Encoding.UTF8.GetByteCount(messages[quote.Message].Text.AsSpan(0, quote.End)),
                },
        };
}
