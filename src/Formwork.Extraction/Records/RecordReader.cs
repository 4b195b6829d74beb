using Formwork.Documents;
using Formwork.Documents.Inputs;
using Formwork.Documents.Writing;
using Formwork.Text;

namespace Formwork.Extraction.Records;

/// <summary>Gives a record's text as the model is shown it. Any number of threads may call it at once.</summary>
internal sealed class RecordReader(ReadOptions options) : IDisposable
{
    private readonly SemaphoreSlim _readers = new(Environment.ProcessorCount);

    /// <summary>
    /// The last documents that have a record for each page, so that each is read once. It is also the lock.
    /// </summary>
    private readonly OrderedDictionary<(string Source, string Hash), Task<Document>> _paged = [];

    /// <exception cref="TextException">It is faulty, or has no text.</exception>
    public async Task<Document> ReadAsync(Record record, CancellationToken cancellationToken)
    {
        if (record.Error is not null || record.Text is not null)
        {
            return TidyText.Of(new Document(null, record.Text ?? throw new TextException(record.Error!)));
        }

        Document document = record.Page is { } page
            ? (await SharedAsync(record, cancellationToken).ConfigureAwait(false)).Page(page)
            : await ReadFileAsync(record, cancellationToken).ConfigureAwait(false);
        return !string.IsNullOrWhiteSpace(document.Text)
            ? document
            : throw new TextException(
                record.Page is null
                    ? string.Join(
                        ' ',
                        document
                            .Warnings.DefaultIfEmpty("Check how it was saved or copied.")
                            .Prepend($"{record.Source} is empty.")
                    )
                    : string.Join(' ', document.Warnings.Prepend($"Page {record.Page} of {record.Source} has no text."))
            );
    }

    public void Dispose() => _readers.Dispose();

    private Task<Document> SharedAsync(Record record, CancellationToken cancellationToken)
    {
        lock (_paged)
        {
            if (!_paged.TryGetValue((record.Source, record.Hash), out Task<Document>? reading))
            {
                _paged[(record.Source, record.Hash)] = reading = ReadFileAsync(record, cancellationToken);
            }

            if (_paged.Count > 2 * Environment.ProcessorCount)
            {
                _paged.RemoveAt(0);
            }

            return reading;
        }
    }

    // Reading blocks, for minutes where there is OCR, and so gets a thread that a cancelled run can leave behind.
    private async Task<Document> ReadFileAsync(Record record, CancellationToken cancellationToken)
    {
        await _readers.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            return await Task
                .Factory.StartNew(
                    () =>
                        TidyText.Of(
                            DocumentReader.Read(
                                record.Bytes ?? new InputFile(record.Source, "").ReadBytes(),
                                record.Source,
                                options,
                                cancellationToken
                            )
                        ),
                    cancellationToken,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
                .WaitAsync(cancellationToken)
                .ConfigureAwait(false);
        }
        finally
        {
            _readers.Release();
        }
    }
}
