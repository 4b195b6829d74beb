using System.Globalization;
using System.Text.RegularExpressions;
using Formwork.Server.Wire;

namespace Formwork.Server.Files;

/// <summary>Lists, gets, downloads and deletes files.</summary>
internal sealed partial class FileRoutes(FileStore files, ServerOptions options)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (string version in ApiForm.Gemini.Prefixes)
        {
            routes.MapGet($"{version}/files", context => ListAsync(context, version));
            routes.MapGet($"{version}/files/{{id}}", context =>
                context.Response.SendAsync(Describe(Find(context), BaseUrl(context.Request, options) + version))
            );
            routes.MapGet($"{version}/files/{{id}}:download", DownloadAsync);
            routes.MapDelete($"{version}/files/{{id}}", DeleteAsync);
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
            source = "UPLOADED",
        };

    /// <summary>The path of a route for files, without the prefix that a user's app may have put before it.</summary>
    [GeneratedRegex(
        @"(/upload)?/v1[a-z0-9]*/files(:resume|/[^/]+)?/?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex OwnPath();

    private StoredFile Find(HttpContext context) => files.Get(Exchange.Of(context).Owner, context.Request.Route("id"));

    private Task ListAsync(HttpContext context, string version)
    {
        (int size, long? token) = context.Request.Page(usualSize: 10, maxSize: 100);
        List<StoredFile> found = files.List(Exchange.Of(context).Owner, token, size + 1);
        return context.Response.SendAsync(
            new
            {
                files = found.Take(size).Select(file => Describe(file, BaseUrl(context.Request, options) + version)),
                nextPageToken = found.Count > size
                    ? found[size - 1].Position.ToString(CultureInfo.InvariantCulture)
                    : null,
            }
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

    private Task DeleteAsync(HttpContext context)
    {
        files.Remove(Find(context).UploadId);
        return context.Response.SendAsync(new { });
    }
}
