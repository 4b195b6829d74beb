using System.Runtime.CompilerServices;
using Formwork.ModelStore;
using Formwork.Text;

namespace Formwork.Documents.Media;

/// <summary>
/// Takes any picture, sound, film or PDF, and gives its model what that takes in the file's place: decoded parts, the
/// file as it is, or its text. Where there is nothing, it refuses the request. It owns the generator inside it.
/// </summary>
internal sealed class MediaGenerator(IGenerator inner, PdfView pdf) : IGenerator
{
    /// <summary>The share of the context that a prompt may take with pages that nobody asked for.</summary>
    private const double PagesShare = 0.75;

    private readonly DecodedCache _cache = new();

    public ModelInfo Model { get; } =
        inner.Model with
        {
            Media = MediaKinds.All,
            Pdf = inner.Model.Senses is { Sees: true } ? pdf : PdfView.Text,
        };

    public async IAsyncEnumerable<GenerationEvent> GenerateAsync(
        GenerationRequest request,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        Rewriting rewriting = await RewriteAsync(request, cancellationToken).ConfigureAwait(false);
        await foreach (
            GenerationEvent item in inner.GenerateAsync(rewriting.Request, cancellationToken).ConfigureAwait(false)
        )
        {
            yield return rewriting.InOriginal(item);
        }
    }

    public async ValueTask<Assessment> AssessAsync(
        GenerationRequest request,
        CancellationToken cancellationToken = default
    )
    {
        Rewriting rewriting = await RewriteAsync(request, cancellationToken).ConfigureAwait(false);
        Assessment assessment = await inner.AssessAsync(rewriting.Request, cancellationToken).ConfigureAwait(false);
        return assessment with { Warnings = [.. rewriting.Warnings, .. assessment.Warnings] };
    }

    public async ValueTask<int> CountTokensAsync(
        GenerationRequest request,
        CancellationToken cancellationToken = default
    )
    {
        Rewriting rewriting = await RewriteAsync(request, cancellationToken).ConfigureAwait(false);
        return await inner.CountTokensAsync(rewriting.Request, cancellationToken).ConfigureAwait(false);
    }

    public ValueTask DisposeAsync() => inner.DisposeAsync();

    private async Task<Rewriting> RewriteAsync(GenerationRequest request, CancellationToken cancellationToken)
    {
        MediaPart[] files = [.. request.Messages.SelectMany(message => message.Media)];
        if (files.Length == 0)
        {
            return new Rewriting(request, request, []);
        }

        // Reading blocks, for minutes where there is OCR, and so gets a thread of its own.
        Task<Rewriting> WithAsync(PdfView view) =>
            Task
                .Factory.StartNew(
                    () => Rewrite(request, view, cancellationToken),
                    cancellationToken,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
                .WaitAsync(cancellationToken);
        if (Model.Pdf != PdfView.Auto || !files.Any(file => file is { Kind: MediaKinds.None, Page: null }))
        {
            return await WithAsync(Model.Pdf).ConfigureAwait(false);
        }

        string reason = "since they would not fit the context.";
        try
        {
            Rewriting both = await WithAsync(PdfView.Both).ConfigureAwait(false);
            int tokens = await inner.CountTokensAsync(both.Request, cancellationToken).ConfigureAwait(false);
            if (tokens <= PagesShare * Model.ContextSize)
            {
                return both;
            }
        }
        catch (RequestException fault) when (fault.Field == RequestField.Messages)
        {
            // If the fault is not in the pages, it comes again.
            reason = $"since they cannot be. {fault.Message}";
        }

        Rewriting text = await WithAsync(PdfView.Text).ConfigureAwait(false);
        var warning = new RequestWarning(
            RequestField.Messages,
            $"The model reads each PDF's text, and is not shown its pages, {reason}"
        );
        return text with { Warnings = [warning, .. text.Warnings] };
    }

    private Rewriting Rewrite(GenerationRequest request, PdfView view, CancellationToken cancellationToken)
    {
        var warnings = new List<RequestWarning>();
        (int count, long bytes) = (0, 0);
        IEnumerable<MessagePart> Replace(MessagePart part)
        {
            if (part is not MediaPart file || part is PicturePart or SoundPart)
            {
                return [part];
            }

            string name = file.Name ?? $"Media file {count + 1} ({file.MimeType})";
            count++;
            file = file with { Resolution = file.Resolution ?? request.MediaResolution };
            Decoded decoded = Read(file, name, view, request.CacheScope, cancellationToken);
            warnings.AddRange(
                decoded.Warnings.Select(text => new RequestWarning(RequestField.Messages, $"{name}: {text}"))
            );
            return (bytes += decoded.Bytes) <= MediaLimits.MaxRequestBytes
                ? decoded.Parts
                : throw new RequestException(
                    RequestField.Messages,
                    $"The media decode to over {ByteSize.Format(MediaLimits.MaxRequestBytes)}, which is the limit for "
                        + "a request. Send fewer, or ask for a lower resolution."
                );
        }

        Message[] messages =
        [
            .. request.Messages.Select(turn => turn with { Parts = [.. turn.Parts.SelectMany(Replace)] }),
        ];
        return new Rewriting(request, request with { Messages = messages }, warnings);
    }

    private Decoded Read(MediaPart file, string name, PdfView view, string scope, CancellationToken cancellationToken)
    {
        ModelInfo model = inner.Model;
        if (model.Senses is null && (model.Media & file.Kind) != 0)
        {
            return file.Clip is not null
                    ? throw new RequestException(
                        RequestField.Messages,
                        "A remote model is sent a film as it is. Cut the clip out, and send that without a start, an "
                            + "end or a rate of frames."
                    )
                    {
                        IsUnsupported = true,
                    }
                : file.Resolution is null || file.Kind == MediaKinds.Audio ? new([file])
                : new([file], "The resolution has no effect, since a remote model is sent the file as it is.");
        }

        var reader = new MediaReader(file, name, model, cancellationToken);
        try
        {
            return _cache.Get(scope, file.Data.Span, (file with { Data = default }, view), () => reader.Read(view));
        }
        catch (TextException fault)
        {
            throw new RequestException(RequestField.Messages, fault.Message) { IsUnsupported = !reader.IsTaken };
        }
    }
}
