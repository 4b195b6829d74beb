using Microsoft.AspNetCore.Http.Features;

namespace Formwork.Server.Wire;

/// <summary>
/// What is known of one request beyond HTTP. It holds nothing of the connection, so an answer in the background may
/// keep it.
/// </summary>
internal sealed class Exchange(Func<string, string> word)
{
    /// <summary>The owner of whatever is stored without a key.</summary>
    public const string Anonymous = "";

    /// <summary>Whose files and interactions the request may use.</summary>
    public string Owner { get; set; } = Anonymous;

    /// <summary>Whether it is a line of a batch, which nobody is waiting for.</summary>
    public bool IsBatch { get; init; }

    public Warnings Warnings { get; } = new(word);

    /// <summary>The real name of the model that answered, for the log.</summary>
    public string? Model { get; set; }

    public Usage? Usage { get; set; }

    /// <summary>Set once a stream has begun, when an error can no longer be a status.</summary>
    public Func<ApiException, Task>? FailStreamAsync { get; set; }

    public static Exchange Of(HttpContext context) => context.Features.GetRequiredFeature<Exchange>();
}
