using Formwork.Documents.Media;
using Formwork.Server.Files;
using Formwork.Server.Models;
using Formwork.Server.Wire;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace Formwork.Server.OpenAI;

/// <summary>OpenAI's way to upload a file, and its form of one. <see cref="FileRoutes"/> has the paths that it shares with Gemini.</summary>
internal sealed class OpenAIFileRoutes(FileStore files, ServedModels models, BodyReader bodies, ServerOptions options)
{
    private const int MaxFields = 16;
    private const int MaxNameLength = 512;

    public static Dictionary<string, object?> Describe(StoredFile file) =>
        new()
        {
            ["id"] = file.Id,
            ["object"] = "file",
            ["bytes"] = file.Size,
            ["created_at"] = file.Created.ToUnixTimeSeconds(),
            ["expires_at"] = file.Expires.ToUnixTimeSeconds(),
            ["filename"] = file.DisplayName ?? file.Id,
            ["purpose"] = file.Purpose ?? FilePurposes.UserData,
            ["status"] = "processed",
        };

    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (RouteGroupBuilder group in ApiForm.OpenAI.Groups(routes, "/files"))
        {
            group.MapPost("", UploadAsync);
        }
    }

    /// <summary>SDKs label most files as plain bytes. Those of a document tell its kind, but media need their name.</summary>
    private static string TypeOf(string? label, string name) =>
        label is not (null or "" or MediaTypes.Unknown) ? MediaTypes.Normalize(label)
        : new FileExtensionContentTypeProvider().TryGetContentType(name, out string? type)
        && (type == "text/html" || MediaPart.KindOf(type) is MediaKinds.Image or MediaKinds.Audio)
            ? type
        : MediaFormats.TypeOf(name) ?? MediaTypes.Unknown;

    private async Task UploadAsync(HttpContext context)
    {
        Dictionary<string, Field> form = await ReadFormAsync(context);
        Field Required(string name) =>
            form.GetValueOrDefault(name) ?? throw ApiException.Invalid("This field is required.", name);
        (Field upload, string purpose) = (Required("file"), Required("purpose").Text);
        var file = new StoredFile(
            Exchange.Of(context).Owner,
            $"file-{Http.NewId()}",
            Http.NewId(),
            TypeOf(upload.Type, upload.FileName ?? "")
        )
        {
            DisplayName =
                upload.FileName?.Length > MaxNameLength
                    ? throw ApiException.Invalid($"Give a name of at most {MaxNameLength} characters.", "file")
                    : upload.FileName,
            Purpose = FilePurposes.Uploaded.Contains(purpose)
                ? purpose
                : throw ApiException.Invalid(
                    $"{ApiException.Quote(purpose)} is not one of {string.Join(", ", FilePurposes.Uploaded)}.",
                    "purpose"
                ),
            DeclaredSize = upload.Bytes.Length,
            Expires = options.Clock.GetUtcNow() + options.FileLifetime,
        };
        if (form.GetValueOrDefault("expires_after[seconds]") is { } lifetime)
        {
            long seconds = Math.Min(
                Http.Count(lifetime.Text, "expires_after.seconds") ?? 0,
                (long)options.FileLifetime.TotalSeconds
            );
            file = file with { Expires = options.Clock.GetUtcNow().AddSeconds(seconds) };
        }

        if (
            MediaTypes.MediaType(file.MimeType) is null
            && !(models.ShowsPages && MediaFormats.IsPdf(upload.Bytes))
            && purpose != FilePurposes.Batch
        )
        {
            MediaTypes.RequireText(file.MimeType, "file");
            _ = MediaTypes.ReadFile(
                upload.Bytes,
                file.DisplayName ?? "file",
                file.MimeType,
                "file",
                context.RequestAborted
            );
        }

        await context.Response.SendAsync(Describe(files.Put(file, [upload.Bytes])));
    }

    private async Task<Dictionary<string, Field>> ReadFormAsync(HttpContext context)
    {
        const string Remedy = "Send multipart/form-data with the fields file and purpose.";
        if (
            !MediaTypeHeaderValue.TryParse(context.Request.ContentType, out MediaTypeHeaderValue? type)
            || HeaderUtilities.RemoveQuotes(type.Boundary).Value is not { Length: > 0 and <= 128 } boundary
        )
        {
            throw ApiException.Invalid($"The body is not a form. {Remedy}");
        }

        using var body = new MemoryStream((await bodies.ReadBytesAsync(context)).ToArray());
        var reader = new MultipartReader(boundary, body);
        var form = new Dictionary<string, Field>();
        try
        {
            while (form.Count < MaxFields && await reader.ReadNextSectionAsync(context.RequestAborted) is { } section)
            {
                ContentDispositionHeaderValue place = section.GetContentDispositionHeader()
                    ?? throw new InvalidDataException();
                using var bytes = new MemoryStream();
                await section.Body.CopyToAsync(bytes, context.RequestAborted);
                string? fileName = place.FileNameStar.Value ?? HeaderUtilities.RemoveQuotes(place.FileName).Value;
                string name = HeaderUtilities.RemoveQuotes(place.Name).ToString();
                if (!form.TryAdd(name, new Field(bytes.ToArray(), section.ContentType, fileName)))
                {
                    throw ApiException.Invalid("This field is given twice. Keep one.", ApiException.Shorten(name, 80));
                }
            }
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException)
        {
            throw ApiException.Invalid($"The form is cut short or malformed. {Remedy}");
        }

        return form;
    }

    private sealed record Field(byte[] Bytes, string? Type, string? FileName)
    {
        public string Text => System.Text.Encoding.UTF8.GetString(Bytes);
    }
}
