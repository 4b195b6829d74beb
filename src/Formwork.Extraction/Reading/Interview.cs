using System.Collections.Concurrent;
using Formwork.Constraints;
using Formwork.Documents;
using Formwork.Extraction.Answers;
using Formwork.Extraction.Passages;
using Formwork.Formats;

namespace Formwork.Extraction.Reading;

/// <summary>
/// The questions that one model is asked about one document. It keeps what was read, and what the row should warn of.
/// Any number of threads may ask at once.
/// </summary>
internal sealed class Interview(Asker asker, Document document, CancellationToken cancellationToken)
{
    /// <summary>More unread pages than this are counted, not named.</summary>
    private const int MaxPagesNamed = 12;

    private readonly ConcurrentQueue<Range> _read = [];
    private readonly ConcurrentQueue<string> _warnings = [];
    private readonly ValueFinder _whole = new(document.Text);

    public Asker Asker => asker;

    public Document Document => document;

    public string Text => document.Text;

    public PassageFinder Finder => field ??= new PassageFinder(Text, document.PageStarts);

    public Excerpt Whole => field ??= Excerpt.Of(Text, [0..Text.Length]);

    public IEnumerable<string> Warnings => _warnings.Distinct();

    /// <summary>Says what no question showed, or null if all was read.</summary>
    public string? Unread
    {
        get
        {
            List<Range> read = Excerpt.Join(Text, _read);
            List<Range> gaps =
            [
                .. read.Select(range => range.End)
                    .Prepend(0)
                    .Zip(read.Select(range => range.Start).Append(Text.Length), (start, end) =>
                        Line.Trim(Text, start..end)
                    )
                    .Where(gap => Text[gap].Any(char.IsLetterOrDigit)),
            ];
            if (gaps.Count == 0)
            {
                return null;
            }

            int percent = Math.Max(1, (int)(100L * gaps.Sum(gap => gap.End.Value - gap.Start.Value) / Text.Length));
            HashSet<int?> seen = [.. read.SelectMany(PagesOf)];
            int[] pages = [.. Enumerable.Range(1, document.PageStarts.Count).Where(page => !seen.Contains(page))];
            string named = pages.Length switch
            {
                0 => "",
                <= MaxPagesNamed => $", with all of {Document.NamePages(pages)}",
                _ => $", with {pages.Length} whole pages",
            };
            return $"The text was searched for each field, and {percent}% of it was not read{named}. "
                + $"{Setting.ReadAll} reads everything.";
        }
    }

    public static Grammar GrammarOf(JsonFormat format) =>
        Grammar.FromJsonSchema(
            format.Schema,
            new GrammarOptions
            {
                Dialect = format.Dialect,
                Lenient = format.Lenient,
                CommonFormats = true,
            }
        );

    public void Warn(string warning) => _warnings.Enqueue(warning);

    /// <summary>
    /// Notes a stretch that values were taken from, or that leads to them, though no model was shown it.
    /// </summary>
    public void NoteRead(Range range) => _read.Enqueue(range);

    /// <summary>Asks about an excerpt, in as many parts as the context needs.</summary>
    public async Task<Value> AskAsync(JsonFormat format, Excerpt excerpt, Question? question = null) =>
        await AskAsync(
                format,
                excerpt,
                await asker.Splitter.SplitAsync(excerpt.Text, cancellationToken).ConfigureAwait(false),
                question
            )
            .ConfigureAwait(false);

    public async Task<Value> AskAsync(
        JsonFormat format,
        Excerpt excerpt,
        IReadOnlyList<Part> parts,
        Question? question = null
    )
    {
        question ??= new Question();
        Excerpt[] shown = [.. parts.Select(part => Show(excerpt, part))];
        (Candidate Answer, string[] Warnings)[] replies = await Task.WhenAll(
                parts.Zip(shown, (part, text) => asker.AskAsync(Ask(format, text, part, question), cancellationToken))
            )
            .ConfigureAwait(false);
        foreach (Range source in shown.SelectMany(text => text.Sources))
        {
            NoteRead(source);
        }

        foreach ((Candidate answer, string[] warnings) in replies)
        {
            Array.ForEach(warnings, Warn);
            if (!question.IsAboutEntry && (answer.Message ?? Cut(answer)) is { } message)
            {
                Warn(message);
            }
        }

        IEnumerable<Value> values = replies.Select(
            (reply, index) => Read(reply.Answer, format, shown[index], parts[index], question)
        );
        if (parts.Count == 1)
        {
            return values.First();
        }

        (Value merged, IEnumerable<string> losses) = PartMerger.Merge(values, GrammarOf(format), Text);
        Warn($"The text is longer than the model's context, and was read in {parts.Count} parts.");
        losses.ToList().ForEach(Warn);
        return merged;
    }

    private static string? Cut(Candidate answer) =>
        answer.Reason == FinishReason.MaxTokens ? "The answer was cut at the token limit." : null;

    private IEnumerable<int?> PagesOf(Range range) =>
        document.PageAt(range.Start.Value) is int first && document.PageAt(range.End.Value) is int last
            ? Enumerable.Range(first, last - first + 1).Cast<int?>()
            : [];

    /// <summary>A part that starts within a table is shown its header too.</summary>
    private Excerpt Show(Excerpt excerpt, Part part)
    {
        Excerpt slice = excerpt.Slice(part.Text);
        return
            part is { Text.Start.Value: > 0, Media: [] }
            && slice.Sources.FirstOrDefault().Start.Value is var start
            && TableHeaders.Above(Finder.Lines, Finder.LineAt(start)) is { } header
            && header.Text.Length <= slice.Text.Length / 8
            ? Excerpt.Of(Text, [header.Range, .. slice.Sources], "\n")
            : slice;
    }

    private GenerationRequest Ask(JsonFormat format, Excerpt shown, Part part, Question question) =>
        (
            asker.Job with
            {
                Format = format,
                Explains = asker.Job.Explains || question.NeedsConfidence,
                MaxOutputTokens = asker.Job.MaxOutputTokens
                    ?? (
                        question.MaxTokens is int extra
                            ? extra + AnyModel.ShortestAnswer(AnyModel.Compile(format))
                            : null
                    ),
            }
        ).Ask(shown.Text, part.Media);

    private Value Read(Candidate answer, JsonFormat format, Excerpt shown, Part part, Question question)
    {
        bool knowsAll = part.Media.Count == 0 && asker.Model.Name != Sample.SampleModel.Name;
        var value = Value.Of(answer, AnyModel.Compile(format).Schema!.Answer, shown, knowsAll ? _whole : null);
        foreach ((string pointer, Value inner) in question.IsAboutEntry ? value.All() : [])
        {
            inner.Overruled = answer.End.Overruled.FirstOrDefault(field => field.Pointer == pointer)?.Cause;
        }

        return value;
    }
}

/// <summary>How one question differs from the job's own.</summary>
internal sealed record Question
{
    /// <summary>Whether its answer is an item of a list, whose place in the row is not known yet.</summary>
    public bool IsAboutEntry { get; init; }

    public bool NeedsConfidence { get; init; }

    /// <summary>How much longer than the shortest its answer may be, where the job sets no limit.</summary>
    public int? MaxTokens { get; init; }
}
