using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Formwork.Formats;
using Formwork.Server.OpenAI;
using Formwork.Server.Wire;

namespace Formwork.Server.Files;

/// <summary>
/// Lists, gets, downloads and deletes files. Under <c>/v1</c> Gemini's paths are OpenAI's too, so a caller who may be
/// OpenAI's SDK gets the fields of both.
/// </summary>
internal sealed partial class FileRoutes(FileStore files, ServerOptions options)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (string version in ApiForm.Gemini.Prefixes.Union(ApiForm.OpenAI.Prefixes))
        {
            RouteGroupBuilder group = routes.MapGroup($"{version}/files");
            group.MapGet("", context => ListAsync(context, version));
            group.MapGet("/{id}", context => GetAsync(context, version));
            group.MapDelete("/{id}", context => DeleteAsync(context, version));
        }

        foreach (string version in ApiForm.Gemini.Prefixes)
        {
            routes.MapGet($"{version}/files/{{id}}:download", DownloadAsync);
            routes.MapGet($"/download{version}/files/{{id}}:download", DownloadAsync);
        }

        foreach (RouteGroupBuilder group in ApiForm.OpenAI.Groups(routes, "/files"))
        {
            group.MapGet("/{id}/content", DownloadAsync);
        }
    }

    /// <summary>The server as its client knows it.</summary>
    public static string BaseUrl(HttpRequest request, ServerOptions options) =>
        options.PublicUrl?.GetLeftPart(UriPartial.Path).TrimEnd('/')
        ?? $"{request.Scheme}://{request.Headers.Host}{request.PathBase}{OwnPath().Replace(request.Path.ToUriComponent(), "")}";

    public static object Describe(StoredFile file, string versionUrl) =>
        new
        {
            name = file.Name,
            displayName = file.DisplayName,
            mimeType = file.MimeType,
            sizeBytes = file.Size.ToString(CultureInfo.InvariantCulture),
            createTime = Http.Timestamp(file.Created),
            updateTime = Http.Timestamp(file.Created),
            expirationTime = Http.Timestamp(file.Expires),
            sha256Hash = file.Sha256,
            uri = $"{versionUrl}/{file.Name}",
            downloadUri = $"{versionUrl}/{file.Name}:download?alt=media",
            state = "ACTIVE",
            source = file.Purpose == FilePurposes.BatchOutput ? "GENERATED" : "UPLOADED",
        };

    /// <summary>The path of a route for files, without the prefix that a user's app may have put before it.</summary>
    [GeneratedRegex(
        @"(/upload)?/v1[a-z0-9]*/files(:resume|/[^/]+)?/?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex OwnPath();

    /// <summary>Sends Gemini's form of an answer, OpenAI's, or the fields of both.</summary>
    private static Task SendAsync(
        HttpContext context,
        string version,
        Func<object> forGemini,
        Func<Dictionary<string, object?>> forOpenAI
    )
    {
        bool isGemini = ApiForm.Gemini.Prefixes.Contains(version);
        Dictionary<string, object?> fields =
            !isGemini
            || (ApiForm.OpenAI.Prefixes.Contains(version) && ApiForm.OfCaller(context.Request) == ApiForm.OpenAI)
                ? forOpenAI()
                : [];
        foreach (JsonProperty field in isGemini ? JsonElement.Parse(Http.Json(forGemini())).Members() : [])
        {
            fields[field.Name] = field.Value;
        }

        return context.Response.SendAsync(fields);
    }

    private Task GetAsync(HttpContext context, string version)
    {
        StoredFile file = Find(context);
        return SendAsync(
            context,
            version,
            () => Describe(file, BaseUrl(context.Request, options) + version),
            () => OpenAIFileRoutes.Describe(file)
        );
    }

    private StoredFile Find(HttpContext context) => files.Get(Exchange.Of(context).Owner, context.Request.Route("id"));

    private Task ListAsync(HttpContext context, string version)
    {
        (int size, long? token) = context.Request.Page(usualSize: 10, maxSize: 100);
        (string owner, string? purpose) = (Exchange.Of(context).Owner, context.Request.Parameter("purpose"));
        List<StoredFile> found = files.List(owner, token, size + 1);
        return SendAsync(
            context,
            version,
            () =>
                new
                {
                    files = found
                        .Take(size)
                        .Select(file => Describe(file, BaseUrl(context.Request, options) + version)),
                    nextPageToken = Http.NextPage(found, size, file => file.Position),
                },
            () =>
                CursorPage.Of(
                    context.Request,
                    files
                        .List(owner, before: null, int.MaxValue)
                        .Where(file => purpose is null || purpose == (file.Purpose ?? FilePurposes.UserData))
                        .Reverse(),
                    file => file.Id,
                    OpenAIFileRoutes.Describe,
                    usualSize: 10_000
                )
        );
    }

    private async Task DownloadAsync(HttpContext context)
    {
        StoredFile file = Find(context);
        await using FileStream bytes = files.OpenToRead(file);

        // An uploaded page must not run as a page of this server.
        context.Response.Headers.ContentDisposition = "attachment";
        context.Response.Describe(file.MimeType);
        context.Response.ContentLength = file.Size;
        await bytes.CopyToAsync(context.Response.Body, context.RequestAborted);
    }

    private Task DeleteAsync(HttpContext context, string version)
    {
        StoredFile file = Find(context);
        files.Remove(file.UploadId);
        return SendAsync(
            context,
            version,
            () => new { },
            () =>
                new()
                {
                    ["id"] = file.Id,
                    ["object"] = "file",
                    ["deleted"] = true,
                }
        );
    }
}
