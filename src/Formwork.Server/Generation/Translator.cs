using Formwork.Server.Files;
using Formwork.Server.Models;
using Formwork.Server.Wire;

namespace Formwork.Server.Generation;

/// <summary>What every edge starts a request with.</summary>
internal sealed class Translator(
    BodyReader bodies,
    FileStore files,
    Caches.CacheStore caches,
    ServedModels models,
    ServerOptions options
)
{
    public async Task<(WireObject Body, Translation Translation)> BeginAsync(HttpContext context)
    {
        WireObject body = await bodies.ReadAsync(context);
        return (
            body,
            Begin(Exchange.Of(context), body, bytes => bodies.Reserve(context, bytes), context.RequestAborted)
        );
    }

    public Translation Begin(
        Exchange exchange,
        WireObject body,
        Action<long> reserveMemory,
        CancellationToken cancellationToken
    )
    {
        var attachments = new Attachments(
            files,
            exchange.Owner,
            options.MaxRequestBytes,
            reserveMemory,
            exchange.Warnings,
            cancellationToken
        )
        {
            ShowsPages = models.ShowsPages,
        };
        return new Translation(exchange, attachments, Additions.Read(body), caches, options.Lenient);
    }
}
