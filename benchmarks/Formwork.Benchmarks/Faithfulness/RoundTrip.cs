using System.Text;
using System.Text.Json;
using Formwork.Constraints;
using Formwork.Fields;
using Formwork.Formats;

namespace Formwork.Benchmarks.Faithfulness;

/// <summary>What became of a valid value that a model was sure of.</summary>
internal enum Fate
{
    Unchanged,

    /// <summary>The schema was refused before anything was generated.</summary>
    SchemaRefused,

    /// <summary>It has a key that its object's schema allows but does not declare.</summary>
    UndeclaredKey,

    /// <summary>Its keys are not in the order that binds an answer.</summary>
    KeyOrder,

    /// <summary>It breaks a format that only generation enforces, as text that is not base64 breaks <c>byte</c>.</summary>
    CommonFormat,

    /// <summary>It is longer than the default limit, and the answer says so.</summary>
    TokenLimit,

    /// <summary>It repeats itself for hundreds of tokens where the prompt does not, and the answer says so.</summary>
    Loop,

    /// <summary>A fault: even the grammar with default options refuses it.</summary>
    RefusedByEngine,

    /// <summary>A fault: only the grammar for generation refuses it.</summary>
    RefusedByNarrowing,

    /// <summary>A fault: the grammar takes it, and another value came back.</summary>
    ChangedByDecoder,

    /// <summary>A fault: it came back, but was reported as overruled.</summary>
    FalselyReported,
}

/// <summary>One value's way through the whole decoder, with default options.</summary>
/// <param name="Fate">What became of it.</param>
/// <param name="Answer">What came back, or the refusal.</param>
/// <param name="Detail">Where it went wrong.</param>
internal sealed record RoundTrip(Fate Fate, string Answer, string Detail = "")
{
    private const int Shown = 60;

    public bool IsFault => Fate >= Fate.RefusedByEngine;

    /// <param name="model">The model.</param>
    /// <param name="generator">What it has opened.</param>
    /// <param name="schema">A schema.</param>
    /// <param name="json">A value that fits it.</param>
    public static async Task<RoundTrip> MakeAsync(SureModel model, IGenerator generator, string schema, string json)
    {
        model.Mean(json);
        var format = new JsonFormat(schema);
        var request = new GenerationRequest
        {
            Messages = [new Message(Role.User, "Go.")],
            Format = format,
            Sampling = new SamplingOptions { Seed = 1 },
        };
        Candidate answer;
        try
        {
            answer = (await GenerationResponse.CollectAsync(generator.GenerateAsync(request))).Candidates[0];
        }
        catch (Exception refusal) when (refusal is SchemaException or RequestException)
        {
            return new(Fate.SchemaRefused, "", refusal.Message);
        }

        if (answer.Text == json || JsonElement.DeepEquals(JsonText.Parse(answer.Text), JsonText.Parse(json)))
        {
            return answer.Text == json && answer.Message is not null
                ? new(Fate.FalselyReported, answer.Text, answer.Message)
                : new(Fate.Unchanged, answer.Text);
        }

        int same = json.AsSpan().CommonPrefixLength(answer.Text);
        string Around(string text) => text[Math.Max(0, same - Shown)..Math.Min(text.Length, same + Shown)];
        return new(Explain(format, json, answer), answer.Text, $"{Around(json)} => {Around(answer.Text)}");
    }

    private static Fate Explain(JsonFormat format, string json, Candidate answer)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(json);
        CompiledFormat compiled = AnyModel.Compile(format);
        if (compiled.Grammar!.Accepts(bytes))
        {
            return answer.End.Overruled.Any(field => field.Cause == OverruleCause.Loop) ? Fate.Loop
                : answer.Reason == FinishReason.MaxTokens && answer.Tokens > Decoding.Planner.DefaultMaxTokens / 2
                    ? Fate.TokenLimit
                : Fate.ChangedByDecoder;
        }

        var unordered = Grammar.FromJsonSchema(
            format.Schema,
            format.GrammarOptions with
            {
                PropertyOrder = PropertyOrder.Any,
            }
        );
        if (unordered.Accepts(bytes))
        {
            return Fate.KeyOrder;
        }

        bool Accepts(GrammarOptions options) => Grammar.FromJsonSchema(format.Schema, options).Accepts(bytes);
        return HasUndeclaredKeyWhereRefused(compiled, unordered, bytes) ? Fate.UndeclaredKey
            : !Accepts(new()) ? Fate.RefusedByEngine
            : !Accepts(new() { CommonFormats = true }) ? Fate.CommonFormat
            : Fate.RefusedByNarrowing;
    }

    private static bool HasUndeclaredKeyWhereRefused(CompiledFormat format, Grammar grammar, byte[] json)
    {
        Matcher matcher = AnyModel.CreateMatcher(grammar);
        int refused = json.TakeWhile(next => matcher.TryAccept(next)).Count();
        var place = new JsonPlace(format.Schema!.Answer);
        place.ReadFrom(json.AsSpan(0, Math.Min(refused + 1, json.Length)), 0);
        if (place.IsInValue || place.IsItem)
        {
            return false;
        }

        for (int index = refused + 1; place.Key is null && index < json.Length; index++)
        {
            place.Read(json, index);
        }

        return place.Step is { Key: { } key } step
            && !(step.Parent?.Schema ?? format.Schema.Answer).PropertyNames.Contains(key);
    }
}
