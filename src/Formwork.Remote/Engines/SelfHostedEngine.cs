using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Formwork.Formats;
using Formwork.Remote.Schemas;
using Formwork.Remote.Transport;

namespace Formwork.Remote.Engines;

/// <summary>What vLLM, SGLang and llama-server all add to OpenAI's chat completions.</summary>
internal abstract class SelfHostedEngine(Fleet fleet, ServedModel model) : ChatEngine(fleet, model)
{
    public override bool Continues => true;

    /// <summary>The route that counts a chat's tokens, and the field of its reply.</summary>
    protected abstract (string Path, string Field) Counter { get; }

    /// <summary>The top-k that keeps every token.</summary>
    protected virtual int AllTokens => -1;

    protected virtual string RepeatPenalty => "repetition_penalty";

    public override IEnumerable<RequestWarning> FindOptionsWithoutEffect(GenerationRequest request) => [];

    public override async Task<int> CountTokensAsync(Question question, CancellationToken cancellationToken)
    {
        try
        {
            JsonElement reply = await Fleet
                .GetAsync(new Call(_ => Counter.Path, WritePrompt(question)), cancellationToken)
                .ConfigureAwait(false);
            if (reply.Member(Counter.Field).Whole() is int count)
            {
                return count;
            }
        }
        catch (RefusalException refusal) when (!refusal.IsAboutContext)
        {
            // Older versions lack the route, and gateways hide it.
        }

        return await base.CountTokensAsync(question, cancellationToken).ConfigureAwait(false);
    }

    protected override void Extend(JsonObject body, Question question)
    {
        body["top_k"] = question.Sampling.TopK == 0 ? AllTokens : question.Sampling.TopK;
        body["reasoning_effort"] = question.Effort;
        body[RepeatPenalty] = NoRepeatPenalty;

        // Templates differ in the name of the switch, and ignore the other.
        body["chat_template_kwargs"] = question is { Thinks: bool thinks, SetsTemplateSwitch: true }
            ? new JsonObject { ["enable_thinking"] = thinks, ["thinking"] = thinks }
            : null;
        if (question.Start.Length > 0)
        {
            // A grammar would start again from its root, in the middle of the answer.
            body.Remove("response_format");
        }
    }
}

internal class VllmEngine(Fleet fleet, ServedModel model) : SelfHostedEngine(fleet, model)
{
    public override SchemaSupport Schemas => SchemaSupport.Vllm;

    protected override (string Path, string Field) Counter => ("/tokenize", "count");

    protected override void Extend(JsonObject body, Question question)
    {
        base.Extend(body, question);

        // Only requests with the same salt share the cache, so that not even its speed tells of another's prompt.
        body["cache_salt"] =
            question.CacheScope.Length == 0
                ? null
                : Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes($"cache salt {question.CacheScope}")));
    }

    protected override JsonObject WriteMedia(MediaPart part) =>
        part.Kind == MediaKinds.Audio
            ? Part("audio_url", new JsonObject { ["url"] = DataUrl(part) })
            : base.WriteMedia(part);
}

internal sealed class SglangEngine(Fleet fleet, ServedModel model) : VllmEngine(fleet, model)
{
    public override SchemaSupport Schemas => SchemaSupport.XGrammar;

    protected override (string Path, string Field) Counter => ("/v1/tokenize", "count");
}

internal sealed class LlamaServerEngine(Fleet fleet, ServedModel model) : SelfHostedEngine(fleet, model)
{
    public override SchemaSupport Schemas => SchemaSupport.LlamaCpp;

    public override bool RefusesSpareTokens => false;

    protected override (string Path, string Field) Counter => ("/v1/chat/completions/input_tokens", "input_tokens");

    protected override int AllTokens => 0;

    protected override string RepeatPenalty => "repeat_penalty";

    protected override void Extend(JsonObject body, Question question)
    {
        base.Extend(body, question);

        // Asked for none of the likeliest tokens, it leaves out the chosen one too.
        body["top_logprobs"] = question.Logprobs is int count ? Math.Max(count, 1) : null;
    }
}
