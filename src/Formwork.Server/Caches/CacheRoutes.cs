using System.Globalization;
using Formwork.Server.Gemini;
using Formwork.Server.Generation;
using Formwork.Server.Models;
using Formwork.Server.Wire;

namespace Formwork.Server.Caches;

/// <summary>Google's <c>cachedContents</c>.</summary>
internal sealed class CacheRoutes(
    ServedModels models,
    Translator translator,
    Dispatcher dispatcher,
    CacheStore store,
    ServerOptions options
)
{
    private const int MaxDisplayName = 128;

    /// <summary>Enough for the shortest arguments of any usual function, which a request with functions must allow.</summary>
    private const int TokensWithFunctions = 256;

    private static readonly TimeSpan UsualLifetime = TimeSpan.FromHours(1);
    private static readonly TimeSpan MaxLifetime = TimeSpan.FromDays(3650);

    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (
            RouteGroupBuilder group in ApiForm.GooglePrefixes.Select(prefix =>
                routes.MapGroup($"{prefix}/cachedContents")
            )
        )
        {
            group.MapPost("", CreateAsync);
            group.MapGet("", ListAsync);
            group.MapGet("/{id}", context => context.Response.SendAsync(Describe(context.Request, Find(context))));
            group.MapPatch("/{id}", UpdateAsync);
            group.MapDelete("/{id}", DeleteAsync);
        }
    }

    private static object Describe(HttpRequest request, StoredCache cache) =>
        new
        {
            name = (
                request.RouteValues.ContainsKey("project")
                    ? $"projects/{request.Route("project")}/locations/{request.Route("location")}/"
                    : ""
            ) + $"cachedContents/{cache.Id}",
            displayName = cache.DisplayName,
            model = $"models/{cache.Model}",
            createTime = Http.Timestamp(cache.Created),
            updateTime = Http.Timestamp(cache.Updated),
            expireTime = Http.Timestamp(cache.Expires),
            usageMetadata = new { totalTokenCount = cache.Tokens },
        };

    private async Task CreateAsync(HttpContext context)
    {
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        IGenerator generator = models.Find(body["model"].RequiredText()).Generator;
        (DateTimeOffset now, WireValue name) = (options.Clock.GetUtcNow(), body["displayName"]);
        var cache = new StoredCache(Http.NewId(), translation.Exchange.Owner, generator.Model.Name, Tokens: 0)
        {
            DisplayName =
                name.Text()?.Length > MaxDisplayName
                    ? throw name.Invalid($"Give at most {MaxDisplayName} characters.")
                    : name.Text(),
            Created = now,
            Updated = now,
            Expires = ReadExpiry(body) ?? now + UsualLifetime,
        };
        GenerationRequest request = new GeminiRequestReader(translation, ApiForm.Gemini).ReadPrompt(body);
        body.RejectUnknown();
        if (request is { Messages.Count: 0, SystemInstruction: "" })
        {
            throw body["contents"].Missing();
        }

        // The model reads it now, so that even the first request that uses it does not have to.
        GenerationResponse reading = await GenerationResponse.CollectAsync(
            dispatcher.GenerateAsync(
                generator,
                request with
                {
                    Messages = [.. request.Messages, new Message(Role.User, "")],
                    Kept = new KeptPrompt(cache.Id, cache.Expires),
                    MaxOutputTokens = request.Functions.Count > 0 ? TokensWithFunctions : 1,
                    Thinking = ThinkingOptions.Off,
                    Calling = request.Calling with { AllowsSeveral = false },
                    Search = null,
                    ReadsUrls = false,
                    RunsCode = false,
                },
                translation,
                context.RequestAborted
            )
        );
        cache = cache with { Tokens = reading.Usage.PromptTokens };
        string tools =
            $$"""{"tools":{{body["tools"].Json() ?? "null"}},"toolConfig":{{body["toolConfig"].Json() ?? "null"}}}""";
        store.Add(cache, new CacheContent(request.SystemInstruction ?? "", request.Messages, tools));
        await context.Response.SendAsync(Describe(context.Request, cache));
    }

    private Task ListAsync(HttpContext context)
    {
        (int size, long? token) = context.Request.Page(usualSize: 10, maxSize: 1000);
        List<StoredCache> found = store.List(Exchange.Of(context).Owner, token, size + 1);
        return context.Response.SendAsync(
            new
            {
                cachedContents = found.Take(size).Select(cache => Describe(context.Request, cache)),
                nextPageToken = Http.NextPage(found, size, cache => cache.Position),
            }
        );
    }

    private async Task UpdateAsync(HttpContext context)
    {
        (WireObject body, _) = await translator.BeginAsync(context);
        DateTimeOffset? expires = ReadExpiry(body);
        body.Accept("name");
        body.RejectUnknown();
        StoredCache cache = store.Extend(
            Find(context),
            expires ?? throw body["ttl"].Invalid("Give a ttl or an expireTime.")
        );
        await context.Response.SendAsync(Describe(context.Request, cache));
    }

    private Task DeleteAsync(HttpContext context)
    {
        store.Remove(Find(context));
        return context.Response.SendAsync(new { });
    }

    private StoredCache Find(HttpContext context) => store.Get(Exchange.Of(context).Owner, context.Request.Route("id"));

    private DateTimeOffset? ReadExpiry(WireObject body)
    {
        (WireValue ttl, WireValue time, DateTimeOffset now) = (
            body["ttl"],
            body["expireTime"],
            options.Clock.GetUtcNow()
        );
        double? seconds = (ttl.Text(), time.Text()) switch
        {
            (null, null) => null,
            ([.. var digits, 's'], null) when double.TryParse(digits, CultureInfo.InvariantCulture, out double given) =>
                given,
            (_, null) => throw ttl.Invalid("Give seconds with an s after them, such as \"300s\"."),
            (null, string text) => DateTimeOffset.TryParse(
                text,
                CultureInfo.InvariantCulture,
                DateTimeStyles.AssumeUniversal,
                out DateTimeOffset given
            )
                ? (given - now).TotalSeconds
                : throw time.Invalid("Give a time such as 2030-01-31T12:00:00Z."),
            _ => throw ttl.Invalid($"Omit this, since {time.Path} is set too."),
        };
        return seconds is not double lifetime ? null
            : lifetime > 0 && lifetime <= MaxLifetime.TotalSeconds ? now.AddMilliseconds(Math.Round(lifetime * 1000, 1))
            : throw (ttl.IsPresent ? ttl : time).Invalid(
                $"A cache must expire in the future, and within {MaxLifetime.Days} days."
            );
    }
}
