using System.Reflection;
using Formwork.Server.Generation;
using Formwork.Server.Hosting;
using Formwork.Server.Models;
using Formwork.Server.Wire;
using Microsoft.Extensions.DependencyInjection;

namespace Formwork.Server.Playground;

/// <summary>
/// Serves the playground. Its files hold nothing of the server's and need no key; whatever the page then asks for does.
/// </summary>
internal static class PlaygroundRoutes
{
    /// <summary>The start of the paths, and of the embedded resources' names.</summary>
    public const string Folder = "/playground/";

    /// <summary>
    /// Trusted Types with no policy make the browser refuse any string as markup, so text cannot become anything else.
    /// </summary>
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; "
        + "trusted-types 'none'";

    private static readonly Assembly Assembly = typeof(PlaygroundRoutes).Assembly;

    private static readonly Dictionary<string, string> ContentTypes = new()
    {
        [".html"] = "text/html; charset=utf-8",
        [".css"] = "text/css; charset=utf-8",
        [".js"] = "text/javascript; charset=utf-8",
        [".md"] = "text/plain; charset=utf-8",
        [".svg"] = "image/svg+xml",
    };

    public static void Map(IEndpointRouteBuilder routes)
    {
        foreach (
            string name in Assembly
                .GetManifestResourceNames()
                .Where(name => name.StartsWith(Folder, StringComparison.Ordinal))
        )
        {
            string path = name == $"{Folder}index.html" ? "/" : name;
            routes
                .MapMethods(path, [HttpMethods.Get, HttpMethods.Head], context => SendAsync(context.Response, name))
                .WithMetadata(KeyGuard.Optional);
        }

        var check = new SchemaCheck(routes.ServiceProvider.GetRequiredService<Translator>());
        routes.MapPost($"{Folder}check-schema", check.AnswerAsync);
        routes.MapPost($"{Folder}expand-fields", check.ExpandAsync);

        var features = new { search = routes.ServiceProvider.GetRequiredService<ServedModels>().CanSearch };
        routes.MapGet($"{Folder}features", context => context.Response.SendAsync(features));
    }

    private static async Task SendAsync(HttpResponse response, string name)
    {
        await using Stream content = Assembly.GetManifestResourceStream(name)!;
        response.Describe(ContentTypes[Path.GetExtension(name)]);
        response.Headers.ContentSecurityPolicy = Policy;
        response.Headers["Referrer-Policy"] = "same-origin";
        response.ContentLength = content.Length;
        await content.CopyToAsync(response.Body, response.HttpContext.RequestAborted);
    }
}
