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

    /// <summary>
    /// For the routes that both of Google's APIs have. Vertex without a project has the Gemini API's path, in a version
    /// of its own.
    /// </summary>
    public static IEnumerable<string> GooglePrefixes =>
        Gemini.Prefixes.Union(Vertex.Prefixes).Concat(Vertex.Prefixes.Select(version => version + Project));

    public IReadOnlyList<string> Prefixes { get; }

    /// <summary>A group for each prefix, with a path after it.</summary>
    public IEnumerable<RouteGroupBuilder> Groups(IEndpointRouteBuilder routes, string path) =>
        Prefixes.Select(prefix => routes.MapGroup(prefix + path).WithMetadata(this));
}
