namespace Formwork.Server.Wire;

/// <summary>One of the APIs that the server stands in for, and the paths that its routes start with.</summary>
internal sealed class ApiForm
{
    /// <summary>What stands between a Vertex version and a project's own routes.</summary>
    public const string Project = "/projects/{project}/locations/{location}";

    private ApiForm(params string[] prefixes) => Prefixes = prefixes;

    public static ApiForm Gemini { get; } = new("/v1", "/v1beta", "/v1alpha");

    public static ApiForm Vertex { get; } = new("/v1", "/v1beta1");

    public static ApiForm OpenAI { get; } = new("/v1", "/v1beta/openai");

    public static ApiForm Anthropic { get; } = new("/v1");

    /// <summary>
    /// For the routes that both of Google's APIs have. Vertex without a project has the Gemini API's path, in a version
    /// of its own.
    /// </summary>
    public static IEnumerable<string> GooglePrefixes =>
        Gemini.Prefixes.Union(Vertex.Prefixes).Concat(Vertex.Prefixes.Select(version => version + Project));

    public IReadOnlyList<string> Prefixes { get; }

    /// <summary>
    /// Whose caller it is, on a path that both Gemini and OpenAI have. Only OpenAI's SDKs send a key as a bearer token
    /// there.
    /// </summary>
    public static ApiForm OfCaller(HttpRequest request) =>
        request.HttpContext.GetEndpoint()?.Metadata.GetMetadata<ApiForm>()
        ?? (request.Header("Authorization") is not null && request.Header("x-goog-api-key") is null ? OpenAI : Gemini);

    /// <summary>The groups of a path that both Gemini and OpenAI have. The one that they share is of neither.</summary>
    public static IEnumerable<RouteGroupBuilder> SharedGroups(IEndpointRouteBuilder routes, string path) =>
        Gemini
            .Prefixes.Union(OpenAI.Prefixes)
            .Select(prefix =>
                (Gemini.Prefixes.Contains(prefix), OpenAI.Prefixes.Contains(prefix)) switch
                {
                    (true, true) => routes.MapGroup(prefix + path),
                    (var isGemini, _) => routes.MapGroup(prefix + path).WithMetadata(isGemini ? Gemini : OpenAI),
                }
            );

    /// <summary>The groups that Vertex's models stand under, with a project and without.</summary>
    public static IEnumerable<RouteGroupBuilder> VertexModels(IEndpointRouteBuilder routes) =>
        new[] { "", Project }.SelectMany(place => Vertex.Groups(routes, $"{place}/publishers/google/models"));

    /// <summary>A group for each prefix, with a path after it.</summary>
    public IEnumerable<RouteGroupBuilder> Groups(IEndpointRouteBuilder routes, string path) =>
        Prefixes.Select(prefix => routes.MapGroup(prefix + path).WithMetadata(this));
}
