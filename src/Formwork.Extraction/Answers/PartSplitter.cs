using System.Text;
using Formwork.Extraction.Jobs;
using Formwork.Extraction.Topics;

namespace Formwork.Extraction.Answers;

/// <summary>Divides a text that is too long for the model's context into overlapping parts.</summary>
internal sealed class PartSplitter
{
    /// <summary>What is kept free for an answer that has no limit of its own, in a context that has the room.</summary>
    private const int AnswerTokens = 4096;

    /// <summary>With less room than this a part could hardly hold a fact.</summary>
    private const int MinTextTokens = 32;

    /// <summary>
    /// A part repeats this share of the one before it, so that a fact on the border is whole in one of them.
    /// </summary>
    private const int OverlapDivisor = 10;

    private const int MaxOverlap = 2_000;

    /// <summary>The pages of one request, whose pixels are all held at once.</summary>
    private const int MaxPages = 50;

    private static readonly string[] Breaks = ["\n\n", "\n", ". ", "。", " "];

    private readonly IGenerator _generator;
    private readonly Job _job;
    private readonly int _sharedTokens;
    private readonly int _textTokens;

    private PartSplitter(IGenerator generator, Job job, int sharedTokens, int textTokens) =>
        (_generator, _job, _sharedTokens, _textTokens) = (generator, job, sharedTokens, textTokens);

    /// <exception cref="ExtractionException">What all records share leaves no room for a text.</exception>
    public static async Task<PartSplitter> CreateAsync(
        IGenerator generator,
        Job job,
        CancellationToken cancellationToken
    )
    {
        // No question shows more of a wide schema than its longest group.
        if (job.FindOutline() is { } outline)
        {
            job = job with
            {
                Format = Outline
                    .Group(outline.Topics)
                    .Select(group => outline.FormatOf(group))
                    .MaxBy(format => format.Schema.Length)!,
            };
        }

        int shared = await generator.CountTokensAsync(job.Ask("."), cancellationToken).ConfigureAwait(false);
        int room = generator.Model.ContextSize - shared;
        int text =
            room - (job.MaxOutputTokens is { } limit ? Math.Min(limit, room / 2) : Math.Min(AnswerTokens, room / 4));
        return text >= MinTextTokens
            ? new PartSplitter(generator, job, shared, text)
            : throw new ExtractionException(
                $"The instruction, the schema and the examples take {shared} tokens, which leaves no room for "
                    + $"a record in the context of {generator.Model.ContextSize}. "
                    + $"Shorten them, or raise the context with {Setting.ContextSize} if the model allows it."
            );
    }

    /// <summary>
    /// Joins neighbouring pages for as long as they fit. There are none if one does not fit by itself.
    /// </summary>
    public async Task<IReadOnlyList<Part>> JoinAsync(
        string text,
        IEnumerable<Part> pages,
        CancellationToken cancellationToken
    )
    {
        var parts = new List<Part>();
        int room = 0;
        foreach (Part page in pages)
        {
            int tokens =
                await _generator
                    .CountTokensAsync(_job.Ask(text[page.Text], page.Media), cancellationToken)
                    .ConfigureAwait(false) - _sharedTokens;
            if (tokens > _textTokens)
            {
                return [];
            }

            if (parts is [.., var last] && tokens <= room && last.Media.Count < MaxPages)
            {
                parts[^1] = new Part(last.Text.Start..page.Text.End, [.. last.Media, .. page.Media]);
                room -= tokens;
            }
            else
            {
                parts.Add(page);
                room = _textTokens - tokens;
            }
        }

        return parts;
    }

    public async Task<IReadOnlyList<Part>> SplitAsync(string text, CancellationToken cancellationToken)
    {
        var parts = new List<Part>();
        int start = 0;
        while (true)
        {
            int end = await FindEndAsync(text, start, cancellationToken).ConfigureAwait(false);
            parts.Add(new Part(start..end));
            if (end == text.Length)
            {
                return parts;
            }

            int overlap = Math.Min((end - start) / OverlapDivisor, MaxOverlap);
            start = BreakWithin(text, end - (2 * overlap), end - overlap);
        }
    }

    /// <summary>
    /// The last of the strongest breaks in a span, or else its end, but never the middle of a character.
    /// </summary>
    private static int BreakWithin(string text, int start, int end) =>
        Breaks
            .Select(mark =>
                text.AsSpan(start..end).LastIndexOf(mark, StringComparison.Ordinal) is >= 0 and int index
                    ? start + index + mark.Length
                    : 0
            )
            .FirstOrDefault(place => place > 0, char.IsLowSurrogate(text[end]) ? end - 1 : end);

    private async Task<int> FindEndAsync(string text, int start, CancellationToken cancellationToken)
    {
        // Prose has about four characters to a token, and hardly any text over eight.
        int length = (int)Math.Min(text.Length - start, _textTokens * 8L);
        while (true)
        {
            int end =
                start + length == text.Length
                    ? text.Length
                    : BreakWithin(text, start + (length * 3 / 4), start + length);

            // A token has at least a byte, so most records need no count, which may be a call to a server.
            if (Encoding.UTF8.GetByteCount(text.AsSpan(start..end)) <= _textTokens)
            {
                return end;
            }

            int tokens =
                await _generator.CountTokensAsync(_job.Ask(text[start..end]), cancellationToken).ConfigureAwait(false)
                - _sharedTokens;
            if (tokens <= _textTokens)
            {
                return end;
            }

            length = Math.Max(MinTextTokens / 4, (int)((end - start) * 0.97 * _textTokens / tokens));
        }
    }
}
