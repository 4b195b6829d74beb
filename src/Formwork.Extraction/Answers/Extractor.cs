using Formwork.Documents;
using Formwork.Extraction.Outputs;
using Formwork.Extraction.Reading;
using Formwork.Extraction.Records;
using Formwork.Extraction.Topics;
using Formwork.Text;

namespace Formwork.Extraction.Answers;

/// <summary>
/// Turns a record into its row. Any number of threads may call it at once, and take their turns in order.
/// </summary>
/// <param name="asker">The model and its job.</param>
/// <param name="options">How documents are read.</param>
internal sealed class Extractor(Asker asker, ReadOptions options) : IDisposable
{
    private readonly SemaphoreSlim _records = new(asker.InFlight + Environment.ProcessorCount);
    private readonly RecordReader _reader = new(options);
    private readonly RecordAnswerer _answerer = new(asker.Job);

    /// <summary>Whether rows have each field's confidence and place.</summary>
    public bool Explains { get; init; } = asker.Job.Explains;

    public Escalation? Escalation { get; init; }

    /// <summary>
    /// Names the <see cref="Setting"/>s in a row's error and warnings, which are stored as they are read.
    /// </summary>
    public Func<string, string> Word { get; init; } = message => message;

    /// <summary>A fault of the record or of the model becomes the row's error.</summary>
    /// <exception cref="RequestException">The job's own options are wrong.</exception>
    public async Task<Row> ExtractAsync(Record record, CancellationToken cancellationToken)
    {
        var row = new Row(record.Origin, record.Key, record.Hash, record.Source, record.Id)
        {
            Carried = record.Carried,
        };
        MediaPart? file = null;
        await _records.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            file = new Showing(asker.Model, _reader, asker.Splitter).FileOf(record);
            (Document document, IReadOnlyList<Part> parts) = await SplitAsync(asker, record, file, cancellationToken)
                .ConfigureAwait(false);
            var interview = new Interview(asker, document, cancellationToken);
            Value answer = await _answerer.AnswerAsync(interview, parts).ConfigureAwait(false);
            List<string?> warnings = [.. document.Warnings, .. interview.Warnings, interview.Unread];
            if (Escalation is not null)
            {
                answer = await EscalateAsync(record, interview, answer, warnings, cancellationToken)
                    .ConfigureAwait(false);
            }

            return row with
            {
                Data = answer.ToJson(),
                Warnings = [.. warnings.Concat(Field.FindWarnings(answer)).OfType<string>().Distinct().Select(Word)],
                Fields = Explains ? Field.ToJson(Field.AllOf(answer, document)) : null,
                Text = Explains ? document.Text : null,
            };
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
        finally
        {
            _records.Release();
        }
    }

    public void Dispose()
    {
        _records.Dispose();
        _reader.Dispose();
    }

    private async Task<(Document Document, IReadOnlyList<Part> Parts)> SplitAsync(
        Asker model,
        Record record,
        MediaPart? file,
        CancellationToken cancellationToken
    )
    {
        if (file is not null)
        {
            return await new Showing(model.Model, _reader, model.Splitter)
                .SplitAsync(record, file, cancellationToken)
                .ConfigureAwait(false);
        }

        Document document = await _reader.ReadAsync(record, cancellationToken).ConfigureAwait(false);
        return (document, await model.Splitter.SplitAsync(document.Text, cancellationToken).ConfigureAwait(false));
    }

    /// <summary>The second model is shown the record in its own way, which may be as pages or in fewer parts.</summary>
    private async Task<Value> EscalateAsync(
        Record record,
        Interview first,
        Value answer,
        List<string?> warnings,
        CancellationToken cancellationToken
    )
    {
        (Asker second, _) = Escalation!;
        bool wasAllRead = first.Unread is null;
        Topic[]? doubtful = _answerer.Outline is { } outline
            ? Escalation.FindDoubtful(outline, answer, wasAllRead)
            : null;
        if (doubtful is [] || (doubtful is null && !Escalation.Doubts(answer, wasAllRead)))
        {
            return answer;
        }

        MediaPart? file = new Showing(second.Model, _reader, second.Splitter).FileOf(record);
        (Document document, IReadOnlyList<Part> parts) =
            file is null && first.Text.Length > 0
                ? (
                    first.Document,
                    await second.Splitter.SplitAsync(first.Text, cancellationToken).ConfigureAwait(false)
                )
                : await SplitAsync(second, record, file, cancellationToken).ConfigureAwait(false);
        HashSet<Value> own = [.. answer.All().Select(each => each.Value)];
        var interview = new Interview(second, document, cancellationToken);
        answer = await _answerer
            .AnswerAsync(interview, parts, doubtful is null ? null : (answer, doubtful))
            .ConfigureAwait(false);
        foreach ((_, Value leaf) in answer.Leaves())
        {
            leaf.IsEscalated = !own.Contains(leaf);
        }

        Escalation.Count(doubtful?.Length ?? 1);
        warnings.AddRange([.. interview.Warnings, interview.Unread]);
        return answer;
    }
}
