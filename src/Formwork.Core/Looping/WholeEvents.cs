namespace Formwork.Looping;

/// <summary>For an edge that reads events, but shows nobody a part of the answer.</summary>
internal static class WholeEvents
{
    /// <summary>
    /// The same events without the repeats of loops. Those from the first text on come only once the response is whole.
    /// </summary>
    public static async IAsyncEnumerable<GenerationEvent> TrimLoops(this IAsyncEnumerable<GenerationEvent> events)
    {
        var builder = new ResponseBuilder();
        List<GenerationEvent> held = [];
        await foreach (GenerationEvent item in events.ConfigureAwait(false))
        {
            builder.Add(item);
            if (held.Count == 0 && item is not TextDelta)
            {
                yield return item;
                continue;
            }

            held.Add(item);
            if (item is CandidateFinished { Overruled: [_, ..] } end)
            {
                held = Trim(held, builder.CandidateAt(end.Candidate));
            }
        }

        foreach (GenerationEvent item in held)
        {
            yield return item;
        }
    }

    private static List<GenerationEvent> Trim(List<GenerationEvent> events, Candidate written)
    {
        Candidate answer = LoopTrimmer.Trim(written);
        if (ReferenceEquals(answer, written))
        {
            return events;
        }

        // Only the last text is trimmed. Any other stands before the code that the model ran.
        int index = written.End.Candidate;
        int start = 1 + events.FindLastIndex(item => item is CodeRan ran && ran.Candidate == index);
        IEnumerable<GenerationEvent> others = events[start..^1]
            .Where(item => (item as TextDelta)?.Candidate != index && (item as FieldsExplained)?.Candidate != index);
        GenerationEvent[] notes = answer.Fields.Count > 0 ? [new FieldsExplained(index, answer.Fields)] : [];
        return
        [
            .. events[..start],
            .. others,
            new TextDelta(index, ((TextPart)answer.Parts[^1]).Text, []),
            .. notes,
            answer.End,
        ];
    }
}
