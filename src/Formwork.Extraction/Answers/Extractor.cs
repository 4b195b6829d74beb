using Formwork.Constraints;
using Formwork.Documents;
using Formwork.Extraction.Jobs;
using Formwork.Extraction.Outputs;
using Formwork.Extraction.Records;
using Formwork.Formats;
using Formwork.Text;

namespace Formwork.Extraction.Answers;

/// <summary>
/// Turns a record into its row. Any number of threads may call it at once, and take their turns in order.
/// </summary>
/// <param name="generator">The model.</param>
/// <param name="job">What is asked.</param>
/// <param name="splitter">Divides long texts.</param>
/// <param name="options">How documents are read.</param>
/// <param name="inFlight">The most requests that the model is given at once.</param>
internal sealed class Extractor(IGenerator generator, Job job, PartSplitter splitter, ReadOptions options, int inFlight)
    : IDisposable
{
    /// <summary>How often a request is offered to a model that says that it is busy.</summary>
    private const int MaxOffers = 20;

    private readonly SemaphoreSlim _records = new(inFlight + Environment.ProcessorCount);
    private readonly RecordReader _reader = new(options);
    private readonly SemaphoreSlim _requests = new(inFlight);
    private readonly Lazy<Grammar> _grammar = new(() =>
        Grammar.FromJsonSchema(
            job.Format.Schema,
            new GrammarOptions
            {
                Dialect = job.Format.Dialect,
                Lenient = job.Format.Lenient,
                CommonFormats = true,
            }
        )
    );

    /// <summary>Told of each warning about a request, which is likely to be the same for every record.</summary>
    public Action<RequestWarning> Warn { get; init; } = _ => { };

    /// <summary>
    /// Names the <see cref="Setting"/>s in a row's error and warnings, which are stored as they are read.
    /// </summary>
    public Func<string, string> Word { get; init; } = message => message;

    /// <summary>A fault of the record or of the model becomes the row's error.</summary>
    /// <exception cref="RequestException">The job's own options are wrong.</exception>
    public Task<Row> ExtractAsync(Record record, CancellationToken cancellationToken) =>
        InTurnAsync(
            _records,
            async () =>
            {
                var row = new Row(record.Origin, record.Key, record.Hash, record.Source, record.Id)
                {
                    Carried = record.Carried,
                };
                MediaPart? file = null;
                try
                {
                    var showing = new Showing(generator.Model, _reader, splitter);
                    (Document document, IReadOnlyList<Part> parts) = await (
                        (file = showing.FileOf(record)) is null
                            ? SplitAsync(record, cancellationToken)
                            : showing.SplitAsync(record, file, cancellationToken)
                    ).ConfigureAwait(false);
                    row = await AnswerAsync(row, document, parts, cancellationToken).ConfigureAwait(false);
                    return row with { Warnings = [.. row.Warnings.Select(Word)] };
                }
                catch (Exception fault)
                    when (fault
                            is TextException
                                or ModelException
                                or BusyException
                                or RequestException { Field: RequestField.Messages or RequestField.Format }
                    )
                {
                    bool isFilesFault =
                        fault is TextException
                        || (file is not null && fault is RequestException { Field: RequestField.Messages });
                    return row with { Error = Word(fault.Message), IsModelsFault = !isFilesFault };
                }
            },
            cancellationToken
        );

    public void Dispose()
    {
        _records.Dispose();
        _reader.Dispose();
        _requests.Dispose();
    }

    private static async Task<T> InTurnAsync<T>(
        SemaphoreSlim gate,
        Func<Task<T>> work,
        CancellationToken cancellationToken
    )
    {
        await gate.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            return await work().ConfigureAwait(false);
        }
        finally
        {
            gate.Release();
        }
    }

    private static Field[] Explain(Value answer, Document document)
    {
        int[] secondHalves =
        [
            .. Enumerable.Range(0, document.Text.Length).Where(index => char.IsLowSurrogate(document.Text[index])),
        ];
        int? CodePoints(Index? place) =>
            place?.Value is { } units
                ? units - (Array.BinarySearch(secondHalves, units) is var found && found < 0 ? ~found : found)
                : null;
        return
        [
            .. answer
                .Leaves()
                .Select(field => new Field(
                    field.Pointer,
                    field.Leaf.Confidence,
                    field.Leaf.Span is { } span ? document.PageAt(span.Start.Value) : null,
                    CodePoints(field.Leaf.Span?.Start),
                    CodePoints(field.Leaf.Span?.End)
                )),
        ];
    }

    private async Task<(Document Document, IReadOnlyList<Part> Parts)> SplitAsync(
        Record record,
        CancellationToken cancellationToken
    )
    {
        Document document = await _reader.ReadAsync(record, cancellationToken).ConfigureAwait(false);
        return (document, await splitter.SplitAsync(document.Text, cancellationToken).ConfigureAwait(false));
    }

    private async Task<Row> AnswerAsync(
        Row row,
        Document document,
        IReadOnlyList<Part> parts,
        CancellationToken cancellationToken
    )
    {
        string text = document.Text;
        (Candidate Answer, string[] Warnings)[] replies = await Task.WhenAll(
                parts.Select(part =>
                    InTurnAsync(
                        _requests,
                        () => AskAsync(job.Ask(text[part.Text], part.Media), cancellationToken),
                        cancellationToken
                    )
                )
            )
            .ConfigureAwait(false);
        Candidate[] answers = [.. replies.Select(reply => reply.Answer)];
        List<string> warnings =
        [
            .. document.Warnings,
            .. replies.SelectMany(reply => reply.Warnings).Distinct(),
            .. answers
                .Select(answer =>
                    answer.Message
                    ?? (answer.Reason == FinishReason.MaxTokens ? "The answer was cut at the token limit." : null)
                )
                .OfType<string>()
                .Distinct(),
        ];
        if (parts.Count == 1 && !job.Explains)
        {
            return row with { Data = JsonText.Write(JsonText.Parse(answers[0].Text)), Warnings = warnings };
        }

        (Value merged, IEnumerable<string> losses) = PartMerger.Merge(
            answers.Zip(parts, (answer, part) => Value.Of(answer, text, part.Text)),
            _grammar.Value
        );
        warnings.AddRange(
            parts.Count == 1
                ? []
                : losses.Prepend($"The text is longer than the model's context, and was read in {parts.Count} parts.")
        );
        row = row with { Data = merged.ToJson(), Warnings = warnings };
        return job.Explains ? row with { Fields = Field.ToJson(Explain(merged, document)), Text = text } : row;
    }

    /// <summary>Gives the answer, and what is said of the record's own media.</summary>
    private async Task<(Candidate Answer, string[] Warnings)> AskAsync(
        GenerationRequest request,
        CancellationToken cancellationToken
    )
    {
        for (int offers = 1; ; offers++)
        {
            try
            {
                GenerationResponse response = await GenerationResponse
                    .CollectAsync(generator.GenerateAsync(request, cancellationToken))
                    .ConfigureAwait(false);
                ILookup<bool, RequestWarning> isOwn = response.Warnings.ToLookup(warning =>
                    warning.Field == RequestField.Messages && request.Messages[^1].Media.Count > 0
                );
                foreach (RequestWarning warning in isOwn[false])
                {
                    Warn(warning);
                }

                return (response.Candidates[0], [.. isOwn[true].Select(warning => warning.Message)]);
            }
            catch (BusyException busy) when (offers < MaxOffers)
            {
                await Task.Delay(busy.RetryAfter, cancellationToken).ConfigureAwait(false);
            }
        }
    }
}
