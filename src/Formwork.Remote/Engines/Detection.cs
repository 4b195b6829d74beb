using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Formwork.Formats;
using Formwork.Remote.Transport;

namespace Formwork.Remote.Engines;

/// <summary>Asks one server what it is, and what it runs.</summary>
internal sealed partial class Detection(Fleet fleet, RemoteAddress address, CancellationToken cancellationToken)
{
    /// <summary>For a server that does not say. Few models that are served today have less.</summary>
    private const int UsualContext = 32_768;

    /// <summary>
    /// Ollama sets memory aside for all of a context, so it is asked for no more than a local model gets.
    /// </summary>
    private const int MaxOllamaContext = 16_384;

    private const string Formwork = "formwork";

    private static readonly Version FirstOllamaThatKeepsFormat = new(0, 31, 2);

    private static readonly TimeSpan MaxSilence = TimeSpan.FromSeconds(15);

    /// <exception cref="ModelException">
    /// The server does not answer, is of no known kind, or lacks the model.
    /// </exception>
    public static async Task<ServedModel> RunAsync(
        RemoteAddress address,
        RemoteOptions options,
        CancellationToken cancellationToken
    )
    {
        var brief = new RemoteOptions
        {
            Key = options.Key,
            GoogleKey = options.GoogleKey,
            RetryDelay = options.RetryDelay,
            Timeout = options.Timeout < MaxSilence ? options.Timeout : MaxSilence,
        };
        await using var fleet = new Fleet([address], new ModelOptions(), brief) { IsPatient = false };
        try
        {
            var detection = new Detection(fleet, address, cancellationToken);
            return await (
                address.Kind == EngineKind.Gemini ? detection.AskGeminiAsync() : detection.AskAsync()
            ).ConfigureAwait(false);
        }
        catch (Exception fault) when (fault is RefusalException or BusyException or InvalidOperationException)
        {
            throw new ModelException(((fault as RefusalException)?.Explain() ?? fault).Message, fault);
        }
    }

    private static MediaKinds MediaOf(Func<string, bool> has) =>
        (has("vision") ? MediaKinds.Image : 0)
        | (has("audio") ? MediaKinds.Audio : 0)
        | (has("video") ? MediaKinds.Video : 0);

    private static bool? Flag(JsonElement value) =>
        value.ValueKind is JsonValueKind.True or JsonValueKind.False ? value.GetBoolean() : null;

    [GeneratedRegex(@"enable_thinking|<think>|\[THINK\]|<\|channel\|?>|reasoning_content")]
    private static partial Regex ThinkingTemplate();

    /// <summary>
    /// Ollama has a parser built in for the model. That of gpt-oss needs a thought, which always comes.
    /// </summary>
    [GeneratedRegex("^PARSER (?!harmony)", RegexOptions.Multiline)]
    private static partial Regex OwnParser();

    private async Task<ServedModel> AskAsync()
    {
        JsonElement list =
            address.Kind == EngineKind.Ollama
                ? default
                : await FindAsync(new Call(server => ChatEngine.PathOf(server, "/models"))).ConfigureAwait(false);
        JsonElement[] models = [.. list.Member("data").Items()];
        string? owner = models.FirstOrDefault().Member("owned_by").Text();
        EngineKind? kind = address.Kind
            ?? EngineKind.All.FirstOrDefault(known => known.Owner is not null && known.Owner == owner);

        // Ollama's own route is the only one that can forbid it to cut a long prompt.
        if (
            kind == EngineKind.Ollama
            || (
                kind is null
                && owner != Formwork
                && !address.IsGoogle
                && (await FindAsync(new Call(_ => "/api/version")).ConfigureAwait(false)).Member("version").Text()
                    is not null
            )
        )
        {
            return await AskOllamaAsync().ConfigureAwait(false);
        }

        if (kind is null && list.Member("data").ValueKind != JsonValueKind.Array)
        {
            throw new ModelException(
                $"{address.Root} lists no models, so its kind is not known. "
                    + $"Check the URL, or name the engine and the model, as in vllm+{address.Root}#NAME."
            );
        }

        string id = Choose(
            models.Take(owner == Formwork ? 1 : models.Length).Select(model => model.Member("id").Text())
        );
        JsonElement entry = models.FirstOrDefault(model => model.Member("id").Text() == id, models.FirstOrDefault());
        var served = new ServedModel(
            kind ?? EngineKind.OpenAI,
            id,
            entry.Member("max_model_len").Whole() ?? entry.Member("inputTokenLimit").Whole() ?? UsualContext
        );
        return kind == EngineKind.LlamaServer ? await AskLlamaServerAsync(served).ConfigureAwait(false)
            : owner == Formwork ? served with { IsFormwork = true, Thinks = true }
            : served;
    }

    private async Task<ServedModel> AskLlamaServerAsync(ServedModel served)
    {
        JsonElement settings = await FindAsync(new Call(_ => $"/props?model={Uri.EscapeDataString(served.Id)}"))
            .ConfigureAwait(false);
        JsonElement modalities = settings.Member("modalities");
        return served with
        {
            ContextSize = settings.Member("default_generation_settings").Member("n_ctx").Whole() is > 0 and int size
                ? size
                : served.ContextSize,
            Media =
                modalities.ValueKind == JsonValueKind.Object
                    ? MediaOf(name => Flag(modalities.Member(name)) == true)
                    : served.Media,
            Thinks =
                settings.Member("chat_template").Text() is { } template && !ThinkingTemplate().IsMatch(template)
                    ? false
                    : null,
        };
    }

    private async Task<ServedModel> AskOllamaAsync()
    {
        JsonElement tags = address.Model is null
            ? await FindAsync(new Call(_ => "/api/tags")).ConfigureAwait(false)
            : default;
        string id = Choose(tags.Member("models").Items().Select(model => model.Member("name").Text()));
        JsonElement shown = await FindAsync(new Call(_ => "/api/show", new JsonObject { ["model"] = id }))
            .ConfigureAwait(false);
        if (shown.ValueKind != JsonValueKind.Object)
        {
            throw new ModelException(
                $"Ollama at {address.Root} has no model '{id}'. Check the name, or run: ollama pull {id}"
            );
        }

        JsonElement version = await FindAsync(new Call(_ => "/api/version")).ConfigureAwait(false);
        HashSet<string?> abilities = [.. shown.Member("capabilities").Items().Select(JsonText.Text)];
        int? trained = shown
            .Member("model_info")
            .Members()
            .Where(fact => fact.Name.EndsWith(".context_length", StringComparison.Ordinal))
            .Max(fact => fact.Value.Whole());
        return new ServedModel(EngineKind.Ollama, id, Math.Min(trained ?? UsualContext, MaxOllamaContext))
        {
            Media = MediaOf(abilities.Contains),
            Thinks = abilities.Contains("thinking"),
            AwaitsThought =
                abilities.Contains("thinking")
                && (shown.Member("modelfile").Text() is not { } recipe || OwnParser().IsMatch(recipe))
                && Version.TryParse(version.Member("version").Text()?.Split('-')[0], out Version? number)
                && number < FirstOllamaThatKeepsFormat,
        };
    }

    private async Task<ServedModel> AskGeminiAsync()
    {
        if (address.IsGoogle && address.Model is null)
        {
            throw new ModelException($"Name the Gemini model after the URL, as in {address.Root}#gemini-2.5-flash.");
        }

        JsonElement list = address.Model is null
            ? await FindAsync(GeminiEngine.CallOf("/models")).ConfigureAwait(false)
            : default;
        string id = Choose(list.Member("models").Items().Select(model => model.Member("name").Text()));
        id = id.StartsWith("models/", StringComparison.Ordinal) ? id["models/".Length..] : id;
        JsonElement model = await FindAsync(GeminiEngine.CallOf($"/models/{Uri.EscapeDataString(id)}"))
            .ConfigureAwait(false);
        JsonElement others = address.IsGoogle
            ? default
            : await FindAsync(new Call(_ => "/v1/models") { KeyHeader = GeminiEngine.KeyHeader }).ConfigureAwait(false);
        bool isFormwork = others.Member("data").Items().Any(other => other.Member("owned_by").Text() == Formwork);
        return new ServedModel(EngineKind.Gemini, id, model.Member("inputTokenLimit").Whole() ?? UsualContext)
        {
            IsFormwork = isFormwork,
            Thinks = isFormwork || model.ValueKind != JsonValueKind.Object || Flag(model.Member("thinking")) == true,
        };
    }

    private string Choose(IEnumerable<string?> listed) =>
        address.Model
        ?? listed.OfType<string>().ToArray() switch
        {
            [string only] => only,
            [] => throw new ModelException(
                $"{address.Root} lists no model. Load one, or name it after the URL, as in {address.Root}#NAME."
            ),
            string[] several => throw new ModelException(
                $"{address.Root} has {several.Length} models: "
                    + $"{string.Join(", ", several.Take(10))}{(several.Length > 10 ? " and more" : "")}. "
                    + $"Name one after the URL, as in {address.Root}#{several[0]}."
            ),
        };

    /// <summary>A route's JSON, or an undefined element if the server has no such route.</summary>
    private async Task<JsonElement> FindAsync(Call call)
    {
        try
        {
            return await fleet.GetAsync(call, cancellationToken).ConfigureAwait(false);
        }
        catch (Exception fault)
            when (fault is BrokenReplyException or RefusalException { IsAboutKey: false, Status: >= 400 })
        {
            return default;
        }
    }
}
