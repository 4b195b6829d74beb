using System.Text.RegularExpressions;

namespace Formwork.Prompts.Templated;

/// <summary>Learns from a template what stands around its model's thoughts and before its answers.</summary>
internal static partial class ThoughtFrames
{
    /// <summary>For templates that never print an earlier thought, and only open one or cut one out.</summary>
    private static readonly (string Opening, string Closing)[] UsualTags =
    [
        ("<think>", "</think>"),
        ("<thought>", "</thought>"),
        ("<seed:think>", "</seed:think>"),
        ("[THINK]", "[/THINK]"),
        ("<|channel>thought", "<channel|>"),
        ("<|inner_prefix|>", "<|inner_suffix|>"),
    ];

    /// <summary>
    /// The markers that open an answer, where the prompt stops short of them and leaves the model a choice.
    /// </summary>
    public static string FindAnswerOpening(Probe probe) =>
        probe.Opening(thinking: true) is { } prompt
        && Probe.Before(probe.Turn(Probe.Model(new TextPart(Probe.Answer)), thinking: true), Probe.Answer) is { } before
        && before.StartsWith(prompt, StringComparison.Ordinal)
        && before[prompt.Length..] is var opening
        && probe.Markers.Leading(opening) is not null
        && !UsualTags.Any(tags => opening.Contains(tags.Closing, StringComparison.Ordinal))
        && !ClosingTag().IsMatch(opening)
        && !opening.Contains("THINK", StringComparison.OrdinalIgnoreCase)
            ? opening
            : "";

    /// <summary>Null for a model that does not think in a way of its own.</summary>
    public static ThoughtFrame? Find(Probe probe, string answerOpening)
    {
        string prompt = probe.Opening(thinking: true) ?? "";
        if ((FromHistory(probe, prompt, answerOpening) ?? FromTags(probe, prompt)) is not var (opening, closing))
        {
            return null;
        }

        string? marker = probe.Markers.Leading(closing);
        var frame = new ThoughtFrame(opening, closing, marker ?? closing.Trim());
        if (EndsWith(prompt, opening))
        {
            return frame;
        }

        // A fine-tune may borrow a template without having its markers.
        if (marker is null || (answerOpening.Length == 0 && EndsWith(prompt, closing)))
        {
            return null;
        }

        return answerOpening.Length > 0
            || probe.Whole(Probe.Asking([], thinking: true)) != probe.Whole(Probe.Asking([]))
                ? frame
            : probe.Markers.Contains(opening.Trim()) ? frame with { IsOptional = true }
            : null;
    }

    /// <summary>Whether a text ends with the opening or the closing of a frame, whitespace aside.</summary>
    public static bool EndsWith(string text, string side) =>
        text.AsSpan().TrimEnd().EndsWith(side.Trim(), StringComparison.Ordinal);

    private static (string Opening, string Closing)? FromHistory(Probe probe, string prompt, string answerOpening)
    {
        var thought = new ThoughtPart(Probe.Thought);
        string? turn = probe.Turn(Probe.Model(thought, new TextPart(Probe.Answer)), thinking: true);
        string? closing = Probe.Before(Probe.After(turn, Probe.Thought), Probe.Answer);
        if (closing is not null && closing.EndsWith(answerOpening, StringComparison.Ordinal))
        {
            closing = closing[..^answerOpening.Length];
        }
        else if (closing is null && probe.ShowsCalls)
        {
            // Some print a thought only before a call.
            turn = probe.Turn(Probe.Model(thought, Probe.First), thinking: true);
            string rest = Probe.After(turn, Probe.Thought) ?? "";
            closing = probe.Markers.Leading(rest) is { } marker
                ? rest[..^Probe.After(rest, marker)!.TrimStart().Length]
                : null;
        }

        if (string.IsNullOrWhiteSpace(closing) || Probe.Before(turn, Probe.Thought) is not { } before)
        {
            return null;
        }

        int common = probe.Markers.CommonLength(before, prompt);
        int tag = ClosingTag().Match(closing) is { Success: true } match
            ? before.LastIndexOf(match.Value.Remove(1, 1), StringComparison.Ordinal)
            : -1;
        string opening =
            tag >= 0 && (common > tag || !string.IsNullOrWhiteSpace(before[common..tag])) ? before[tag..]
            : common < before.Length ? before[common..]
            : prompt[common..];
        return string.IsNullOrWhiteSpace(opening) ? null : (opening, closing);
    }

    private static (string Opening, string Closing)? FromTags(Probe probe, string prompt)
    {
        foreach ((string opening, string closing) in UsualTags)
        {
            if (EndsWith(prompt, opening) || (probe.Template.HasText(closing) && probe.Markers.Contains(closing)))
            {
                string gap =
                    EndsWith(prompt, opening) ? prompt[prompt.TrimEnd().Length..]
                    : opening is "<think>" or "<|channel>thought" ? "\n"
                    : "";
                return (
                    opening + gap,
                    gap + closing + (closing.StartsWith("</", StringComparison.Ordinal) ? gap + gap : "")
                );
            }
        }

        return null;
    }

    [GeneratedRegex(@"</[\w:]+>|\[/\w+\]")]
    private static partial Regex ClosingTag();
}
