using Formwork.Server.Hosting;
using Formwork.Server.Wire;

namespace Formwork.Server.OpenApi;

/// <summary>Serves the description of the API. A test holds it to the routes that the server really has.</summary>
internal static class OpenApiRoutes
{
    private const string Name = "/openapi.json";

    public static void Map(IEndpointRouteBuilder routes) =>
        routes.MapGet(Name, SendAsync).WithMetadata(KeyGuard.Optional);

    private static async Task SendAsync(HttpContext context)
    {
        await using Stream content = typeof(OpenApiRoutes).Assembly.GetManifestResourceStream(Name)!;
        context.Response.Describe("application/json; charset=utf-8");
        await content.CopyToAsync(context.Response.Body, context.RequestAborted);
    }
}
