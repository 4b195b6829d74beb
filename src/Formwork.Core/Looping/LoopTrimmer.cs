using System.Text;
using Formwork.Fields;
using Formwork.Formats;

namespace Formwork.Looping;

/// <summary>Takes the repeats that loops have left out of a whole answer, as far as its schema allows.</summary>
internal static class LoopTrimmer
{
    private const string Remark = "The repeats were taken out.";

    /// <summary>
    /// The answer with its notes and reports moved to their new places. One that has log probabilities or citations
    /// stays as it is, since those count in the text as it was written.
    /// </summary>
    public static Candidate Trim(Candidate answer)
    {
        OverruledField[] loops = [.. answer.End.Overruled.Where(field => field is { Junk: not null, CallId: null })];
        if (
            loops.Length == 0
            || answer.Logprobs.Count + answer.Supports.Count > 0
            || answer.Parts is not [.., TextPart last]
        )
        {
            return answer;
        }

        var draft = new Draft(last.Text, answer.Fields, answer.End.Overruled);

        // An inner value goes first, while the indexes of the outer ones still hold.
        foreach (OverruledField loop in loops.OrderByDescending(field => field.Pointer.AsSpan().Count('/')))
        {
            draft = (loop.Junk!.Fits is null ? TrimPlain(draft, loop.Junk) : TrimJson(draft, loop)) ?? draft;
        }

        if (draft.Text == last.Text)
        {
            return answer;
        }

        string? message = answer.Message?.Replace(
            OverruledField.Describe(answer.End.Overruled)!,
            OverruledField.Describe(draft.Overruled),
            StringComparison.Ordinal
        );
        CandidateFinished end = answer.End with
        {
            Message = $"{message} {Remark}".TrimStart(),
            Overruled = [.. draft.Overruled.Select(field => field with { Junk = null })],
        };
        return new Candidate([.. answer.Parts.SkipLast(1), last with { Text = draft.Text }], end)
        {
            Fields = draft.Fields,
        };
    }

    // The white space before an answer may not have been sent.
    private static Draft? TrimPlain(Draft draft, Junk junk) =>
        junk.Kept!.TrimStart() is [_, ..] kept && draft.Text.TrimStart().StartsWith(kept, StringComparison.Ordinal)
            ? draft with
            {
                Text = draft.Text[..(draft.Text.Length - draft.Text.TrimStart().Length + kept.Length)],
            }
            : null;

    private static Draft? TrimJson(Draft draft, OverruledField loop)
    {
        byte[] json = Encoding.UTF8.GetBytes(draft.Text);
        List<JsonSpan> values = [];
        new JsonPlace(null).ReadFrom(json, 0, values);
        if (values.Find(value => value.Pointer == loop.Pointer) is not { } whole)
        {
            return null;
        }

        Junk junk = loop.Junk!;
        if (junk.Kept is { } kept)
        {
            byte[] shorter =
            [
                .. json[..whole.Start],
                .. Encoding.UTF8.GetBytes(JsonText.Quote(kept)),
                .. json[whole.End..],
            ];
            FieldNote Shorten(FieldNote note) =>
                note.Pointer == loop.Pointer && note.Quote is { } quote
                    ? note with
                    {
                        Quote = quote with { End = quote.Start + kept.Length },
                    }
                    : note;
            return junk.Fits!(shorter)
                ? draft with
                {
                    Text = Encoding.UTF8.GetString(shorter),
                    Fields = [.. draft.Fields.Select(Shorten)],
                }
                : null;
        }

        // Where the schema demands more items than are left, some of the junk stays.
        List<JsonSpan> items = values.FindAll(value => value.Step?.ContainerStart == whole.Start);
        for (int spared = 0; spared < junk.Items.Length; spared += 1 + (spared / 8))
        {
            int[] dropped = junk.Items[spared..];
            if (Without(json, items, dropped) is var shorter && junk.Fits!(shorter))
            {
                return Moved(draft with { Text = Encoding.UTF8.GetString(shorter) }, loop.Pointer, items, dropped);
            }
        }

        return null;
    }

    // The first item is never junk, so each that goes takes with it what stands between it and the one before.
    private static byte[] Without(byte[] json, List<JsonSpan> items, int[] dropped)
    {
        List<byte> kept = [];
        int from = 0;
        foreach (int index in dropped)
        {
            kept.AddRange(json.AsSpan(from..items[index - 1].End));
            from = items[index].End;
        }

        return [.. kept, .. json.AsSpan(from)];
    }

    private static Draft Moved(Draft draft, string container, List<JsonSpan> items, int[] dropped)
    {
        Dictionary<string, string?> places = [];
        int count = 0;
        foreach ((int index, JsonSpan item) in items.Index())
        {
            places[item.Pointer] =
                Array.BinarySearch(dropped, index) >= 0 ? null
                : item.Step!.IsItem ? JsonPointer.Append(container, count++)
                : item.Pointer;
        }

        string? Move(string pointer)
        {
            if (pointer == container || !JsonPointer.IsWithin(pointer, container))
            {
                return pointer;
            }

            int end = pointer.IndexOf('/', container.Length + 1) is >= 0 and int slash ? slash : pointer.Length;
            return places.GetValueOrDefault(pointer[..end]) is { } place ? place + pointer[end..] : null;
        }

        return draft with
        {
            Fields =
            [
                .. from note in draft.Fields
                let place = Move(note.Pointer)
                where place is not null
                select note with
                {
                    Pointer = place,
                },
            ],
            Overruled =
            [
                .. from report in draft.Overruled
                let place = report.CallId is null ? Move(report.Pointer) : report.Pointer
                where place is not null
                select report with
                {
                    Pointer = place,
                },
            ],
        };
    }

    private sealed record Draft(string Text, IReadOnlyList<FieldNote> Fields, IReadOnlyList<OverruledField> Overruled);
}
