namespace Formwork.Documents.Media;

/// <summary>A request with other parts in place of its files, and the way back for what is said about it.</summary>
internal sealed record Rewriting(
    GenerationRequest Original,
    GenerationRequest Request,
    IReadOnlyList<RequestWarning> Warnings
)
{
    public GenerationEvent InOriginal(GenerationEvent item) =>
        item switch
        {
            _ when ReferenceEquals(Original, Request) => item,
            GenerationStarted started => started with { Warnings = [.. Warnings, .. started.Warnings] },
            FieldsExplained explained => explained with
            {
                Fields = [.. explained.Fields.Select(note => note with { Quote = InOriginal(note.Quote) })],
            },
            _ => item,
        };

    private static IEnumerable<(TextPart Part, int Start)> Texts(Message message)
    {
        int start = 0;
        foreach (TextPart part in message.Parts.OfType<TextPart>().Where(part => part.Text.Length > 0))
        {
            yield return (part, start);
            start += part.Text.Length + Message.Separator.Length;
        }
    }

    /// <summary>Text that came out of a file has no place in the caller's messages.</summary>
    private Quote? InOriginal(Quote? quote)
    {
        int? ShiftAt(int offset) =>
            Texts(Request.Messages[quote.Message]).LastOrDefault(text => text.Start <= offset) is var shown
            && Texts(Original.Messages[quote.Message]).FirstOrDefault(text => ReferenceEquals(text.Part, shown.Part))
                is { Part: not null } own
                ? own.Start - shown.Start
                : null;
        return quote is not null && ShiftAt(quote.Start) is { } shift && ShiftAt(quote.End) == shift
            ? quote with
            {
                Start = quote.Start + shift,
                End = quote.End + shift,
            }
            : null;
    }
}
