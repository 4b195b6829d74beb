namespace Formwork.Server;

/// <summary>
/// Whom the routes of <see cref="FormworkEndpointRouteBuilderExtensions.MapGeminiApi"/> answer, and where they keep
/// things.
/// </summary>
public sealed class GeminiApiOptions
{
    /// <summary>
    /// The keys that callers must send. With none, everyone whom the app's own authorisation lets in is answered.
    /// </summary>
    public IList<string> ApiKeys { get; } = [];

    /// <summary>
    /// The origins of other sites whose pages may call the routes, or <c>*</c>. The app's own CORS policy must allow
    /// them too.
    /// </summary>
    public IList<string> AllowedOrigins { get; } = [];

    /// <summary>
    /// The folder for uploaded files and stored interactions. Null is <c>formwork/apps/</c> and the app's name, in the
    /// user's data folder.
    /// </summary>
    public string? DataFolder { get; set; }

    /// <summary>Whether callers may have the model run Python. It needs the sandbox add-on.</summary>
    public bool AllowCode { get; set; }
}
