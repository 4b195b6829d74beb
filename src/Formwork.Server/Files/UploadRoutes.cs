using System.Globalization;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Formwork.Documents.Media;
using Formwork.Server.Hosting;
using Formwork.Server.Models;
using Formwork.Server.Wire;

namespace Formwork.Server.Files;

/// <summary>
/// Google's resumable upload: one request starts it, and others send its chunks to the URL that it gave.
/// </summary>
internal sealed partial class UploadRoutes(
    FileStore files,
    ServedModels models,
    BodyReader bodies,
    ServerOptions options
)
{
    private const string CommandHeader = "X-Goog-Upload-Command";
    private const string OffsetHeader = "X-Goog-Upload-Offset";
    private const string LengthHeader = "X-Goog-Upload-Header-Content-Length";
    private const string TypeHeader = "X-Goog-Upload-Header-Content-Type";
    private const string UrlHeader = "X-Goog-Upload-URL";
    private const string StatusHeader = "X-Goog-Upload-Status";
    private const string ReceivedHeader = "X-Goog-Upload-Size-Received";
    private const int MaxDisplayName = 512;

    public static IReadOnlyList<string> ResponseHeaders { get; } = [UrlHeader, StatusHeader, ReceivedHeader];

    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (string version in ApiForm.Gemini.Prefixes)
        {
            routes.MapPost($"/upload{version}/files", context => StartAsync(context, version));

            // Google's own example sends chunks without a key: the URL is the secret. That is why it stands in the
            // query, which is not logged.
            routes
                .MapMethods($"/upload{version}/files:resume", [HttpMethods.Post, HttpMethods.Put], context =>
                    ResumeAsync(context, version)
                )
                .WithMetadata(KeyGuard.Optional);
        }
    }

    private static string[] Commands(HttpRequest request) =>
        request
            .Headers[CommandHeader]
            .ToString()
            .ToLowerInvariant()
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static ApiException NoUpload() =>
        ApiException.NotFound("This upload was cancelled or has expired, or its URL is not whole. Start it again.");

    private static string ReadId(WireValue name) =>
        name.Text() is not { Length: > 0 } text ? Http.NewId()
        : FileName().Match(text) is { Success: true } match ? match.Groups[1].Value
        : throw name.Invalid(
            "A file's name is 'files/' and up to 40 lower-case letters, digits and inner dashes. "
                + "Use displayName for any other text."
        );

    [GeneratedRegex(@"^(?:files/)?([a-z0-9](?:[a-z0-9-]{0,38}[a-z0-9])?)\z")]
    private static partial Regex FileName();

    private async Task StartAsync(HttpContext context, string version)
    {
        HttpRequest request = context.Request;
        if (Commands(request) is not ["start"])
        {
            throw ApiException.Unsupported(
                "Formwork supports only resumable uploads. Send X-Goog-Upload-Protocol: "
                    + $"resumable and {CommandHeader}: start, then the bytes to the {UrlHeader} of the response."
            );
        }

        WireObject body = await bodies.ReadAsync(context);
        WireObject fields = body["file"].Object();
        (WireValue mimeType, WireValue displayName) = (fields["mimeType"], fields["displayName"]);
        var file = new StoredFile(
            Exchange.Of(context).Owner,
            ReadId(fields["name"]),
            Http.NewId(),
            MediaTypes.Normalize(
                mimeType.IsSet ? mimeType.RequiredText() : request.Header(TypeHeader) ?? MediaTypes.Unknown
            )
        )
        {
            DisplayName = displayName.Text() ?? request.Header("X-Goog-Upload-File-Name"),
            DeclaredSize = Http.Count(request.Header(LengthHeader), LengthHeader)
                ?? Http.Count(fields["sizeBytes"].Int64()?.ToString(CultureInfo.InvariantCulture), "file.sizeBytes"),
        };
        fields.Accept("sizeBytes");
        fields.RejectUnknown();
        body.RejectUnknown();
        if (MediaTypes.MediaType(file.MimeType) is null)
        {
            MediaTypes.RequireText(file.MimeType, mimeType.IsSet ? mimeType.Path : TypeHeader);
        }

        if (file.DisplayName?.Length > MaxDisplayName)
        {
            throw displayName.Invalid($"Give at most {MaxDisplayName} characters.");
        }

        RequireAllowedSize(file.DeclaredSize ?? 0);
        files.Begin(file);
        context.Response.Headers[UrlHeader] =
            $"{FileRoutes.BaseUrl(request, options)}/upload{version}/files:resume?upload_id={file.UploadId}";
        await ReportAsync(context, file, version);
    }

    private async Task ResumeAsync(HttpContext context, string version)
    {
        // SDKs retry a response that has no status, even an error.
        context.Response.Headers[StatusHeader] = "final";
        StoredFile file = files.FindUpload(context.Request.Parameter("upload_id") ?? "") ?? throw NoUpload();
        string caller = Exchange.Of(context).Owner;
        if (caller != Exchange.Anonymous && caller != file.Owner)
        {
            throw NoUpload();
        }

        // A whole file is only reported again, for a client that lost the last response.
        switch (file.IsWhole ? ["query"] : Commands(context.Request))
        {
            case ["query"]:
                await ReportAsync(context, file, version);
                break;
            case ["cancel"]:
                files.Remove(file.UploadId);
                context.Response.Headers[StatusHeader] = "cancelled";
                await context.Response.SendAsync(new { });
                break;
            case (["upload"] or ["finalize"] or ["upload", "finalize"]) and var commands:
                await ReportAsync(
                    context,
                    await ReceiveAsync(context, file.UploadId, isLast: commands[^1] == "finalize"),
                    version
                );
                break;
            default:
                throw ApiException.Invalid(
                    "Give 'upload', 'upload, finalize', 'finalize', 'query' or 'cancel'.",
                    CommandHeader
                );
        }
    }

    private async Task<StoredFile> ReceiveAsync(HttpContext context, string uploadId, bool isLast)
    {
        try
        {
            return await TakeChunkAsync(context, uploadId, isLast);
        }
        catch (Exception fault) when (FileStore.IsDiskFull(fault))
        {
            // What it wrote would keep the disk full for everybody.
            files.Remove(uploadId);
            context.Response.Headers[StatusHeader] = "final";
            throw;
        }
    }

    private async Task<StoredFile> TakeChunkAsync(HttpContext context, string uploadId, bool isLast)
    {
        StoredFile? file;
        ApiException? fatal = null;
        await using (FileStream stream = files.OpenToWrite(uploadId))
        {
            // Read again now that no other request can be adding to it.
            file = files.FindUpload(uploadId);
            if (file is { IsWhole: false })
            {
                file = await AppendAsync(context, file, stream, isLast);
                bodies.Reserve(context, isLast ? file.Size : 0);
                try
                {
                    file = files.Advance(isLast ? Finalize(file, stream) : file);
                }
                catch (ApiException fault)
                {
                    fatal = fault;
                }
            }
        }

        // An upload that was cancelled meanwhile, or that no other chunk could mend, keeps no space.
        if (file is null || fatal is not null || files.FindUpload(uploadId) is null)
        {
            files.Remove(uploadId);
            context.Response.Headers[StatusHeader] = "final";
            throw fatal ?? NoUpload();
        }

        return file;
    }

    private async Task<StoredFile> AppendAsync(HttpContext context, StoredFile file, FileStream stream, bool isLast)
    {
        SetProgress(context.Response, file);
        long offset = Http.Count(context.Request.Header(OffsetHeader), OffsetHeader) ?? file.Size;
        if (offset > file.Size)
        {
            throw ApiException.Invalid(
                $"The upload has {file.Size} bytes, not {offset}. Go on from there.",
                OffsetHeader
            );
        }

        // Bytes past the recorded size are of a chunk that broke off. A chunk that is sent again is not written twice.
        if (stream.Length != file.Size)
        {
            stream.SetLength(file.Size);
        }
        stream.Position = file.Size;
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = await BodyReader.ReadSomeAsync(context, buffer)) > 0; offset += count)
        {
            RequireAllowedSize(offset + count);
            RequireDeclaredSize(file, offset + count, isLast: false);
            int repeated = (int)Math.Clamp(file.Size - offset, 0, count);
            stream.Write(buffer, repeated, count - repeated);
        }

        RequireDeclaredSize(file, stream.Length, isLast);
        stream.Flush(flushToDisk: true);
        return file with { Size = stream.Length };
    }

    /// <summary>Refuses now a file that no request could use.</summary>
    private StoredFile Finalize(StoredFile file, FileStream stream)
    {
        byte[] bytes = new byte[file.Size];
        stream.Position = 0;
        stream.ReadExactly(bytes);
        _ =
            (bytes.Length > 0 && MediaPart.KindOf(file.MimeType) != MediaKinds.None)
            || (models.ShowsPages && MediaFormats.IsPdf(bytes))
                ? null
                : MediaTypes.ReadFile(
                    bytes,
                    file.DisplayName ?? "file",
                    file.MimeType,
                    field: null,
                    CancellationToken.None
                );
        return file with { Sha256 = Convert.ToBase64String(SHA256.HashData(bytes)) };
    }

    private static void RequireDeclaredSize(StoredFile file, long size, bool isLast)
    {
        if (size > file.DeclaredSize || (isLast && size < file.DeclaredSize))
        {
            throw ApiException.Invalid(
                $"The upload was started with a size of {file.DeclaredSize} bytes, but "
                    + $"{(isLast ? "only" : "at least")} {size} were sent. Send exactly that many."
            );
        }
    }

    private static void SetProgress(HttpResponse response, StoredFile file)
    {
        response.Headers[StatusHeader] = file.IsWhole ? "final" : "active";
        response.Headers[ReceivedHeader] = file.Size.ToString(CultureInfo.InvariantCulture);
    }

    private void RequireAllowedSize(long size)
    {
        if (size > options.MaxRequestBytes)
        {
            throw ApiException.TooLarge("The file", options.MaxRequestBytes);
        }
    }

    private Task ReportAsync(HttpContext context, StoredFile file, string version)
    {
        SetProgress(context.Response, file);
        return context.Response.SendAsync(
            new
            {
                file = file.IsWhole
                    ? FileRoutes.Describe(file, FileRoutes.BaseUrl(context.Request, options) + version)
                    : null,
            }
        );
    }
}
