using Formwork.Server.Files;
using Formwork.Server.Models;
using Formwork.Server.Wire;

namespace Formwork.Server.Generation;

/// <summary>What every edge starts a request with.</summary>
internal sealed class Translator(BodyReader bodies, FileStore files, ServedModels models, ServerOptions options)
{
    public async Task<(WireObject Body, Translation Translation)> BeginAsync(HttpContext context)
    {
        var exchange = Exchange.Of(context);
        var attachments = new Attachments(
            files,
            exchange.Owner,
            options.MaxRequestBytes,
            bytes => bodies.Reserve(context, bytes),
            exchange.Warnings,
            context.RequestAborted
        )
        {
            Media = models.Media,
        };
        WireObject body = await bodies.ReadAsync(context);
        return (body, new Translation(exchange, attachments, Additions.Read(body), options.Lenient));
    }
}
