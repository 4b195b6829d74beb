using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Formwork.Decoding;
using Formwork.Formats;
using Formwork.Prompts;
using Formwork.Remote.Engines;
using Formwork.Thinking;

namespace Formwork.Remote.Answers;

/// <summary>
/// Turns a request into a plan for one engine, or refuses it. Any number of threads may call it at once.
/// </summary>
internal sealed partial class RemotePlanner(Engine engine, int attempts)
{
    /// <summary>The most of the likeliest tokens that every engine gives.</summary>
    private const int MaxAlternatives = 20;

    /// <summary>
    /// The engine's tokens are unknown here. Few words are longer than this, and JSON's punctuation is far shorter.
    /// </summary>
    private const int BytesPerToken = 8;

    private readonly ConditionalWeakTable<CompiledFormat, RemoteFormat> _formats = [];

    public RemotePlan Plan(GenerationRequest request)
    {
        RequestRules.Check(request);
        ThoughtBudget.Check(request.Thinking);
        if (
            request
                .Messages.SelectMany(message => message.Media)
                .FirstOrDefault(part => !engine.Model.Media.HasFlag(part.Kind)) is
            { } unread
        )
        {
            throw new RequestException(
                RequestField.Messages,
                $"The remote model takes no {unread.MimeType} input. Send text, or use a model that does."
            );
        }

        CompiledFormat compiled = AnyModel.Compile(request.Format);
        RemoteFormat? format = compiled.Grammar is null
            ? null
            : _formats.GetValue(compiled, _ => new RemoteFormat(request.Format, compiled, engine.Schemas));
        if (request.AnswerStart.Length > 0 && (format is not null || !engine.Continues))
        {
            throw new RequestException(
                RequestField.Messages,
                $"The last turn is the model's, and {engine.Model.Kind.Name} cannot go on from "
                    + $"{(engine.Continues ? "a JSON or enum answer" : "it")}. End with a turn of the user's."
            );
        }

        int limit = request.MaxOutputTokens ?? Planner.DefaultMaxTokens;
        if (format is not null && !(format.ShortestAnswer / BytesPerToken <= limit))
        {
            throw new RequestException(
                RequestField.MaxOutputTokens,
                $"The shortest valid answer has {format.ShortestAnswer ?? RemoteFormat.MaxEnding} bytes or "
                    + $"more, but the token limit is {limit}. Raise the limit, or ask for less in the schema."
            );
        }

        string system = Conversations.Instruction(request, compiled) ?? "";
        bool hasMarkers =
            engine.ReadsMarkers
            && request.Messages.Select(message => message.Text).Append(system).Any(text => Marker().IsMatch(text));
        int wanted = ThoughtBudget.Wanted(request.Thinking, thinksUnasked: true);
        var question = new Question(
            Defuse(system),
            Message.Alternating([
                .. request.Messages.Select(message =>
                    message.Changing<TextPart>(part => part with { Text = Defuse(part.Text) })
                ),
            ])
        )
        {
            Start = Defuse(request.AnswerStart),
            CacheScope = request.CacheScope,
            Sampling = request.Sampling,
            MaxTokens = request.MaxOutputTokens ?? (engine.HasOwnLimit ? null : limit),
            Stops = format is null ? request.StopSequences : [],
            Thinking =
                request.Thinking == new ThinkingOptions() ? null
                : wanted == 0 && !engine.KeepsBudget ? ThinkingOptions.Off
                : request.Thinking,
            Logprobs =
                format is not null && (request.Explains || request.Logprobs is not null)
                    ? MaxAlternatives
                    : request.Logprobs,
        };
        var plan = new RemotePlan(request, format, question, attempts)
        {
            ThoughtLimit = engine.KeepsBudget
                ? null
                : ThoughtBudget.Granted(wanted, new Assessment(PromptTokens: 0, limit, LeastTokens: 1, [])),
        };
        plan.Warn(compiled.RequestWarnings);
        plan.Warn([.. RequestRules.FindOptionsWithoutEffect(request), .. engine.FindOptionsWithoutEffect(request)]);
        plan.Warn(
            hasMarkers
                ?
                [
                    new(
                        RequestField.Messages,
                        "The prompt has chat markers, which the remote server would obey. "
                            + "Each was sent with a zero-width space in it, so that it stays text."
                    ),
                ]
                : []
        );
        return plan;
    }

    [GeneratedRegex(
        @"<[|｜][^<>\s]{1,60}>|<[a-z_]{1,30}\|>|</?(?:think|tool_call|tool_response)>|<(?:(?:start|end)_of_[a-z]{1,10}|bos|eos|/s)>|\[/?(?:INST|THINK|SYSTEM_PROMPT|TOOL_[A-Z]{1,10})\]"
    )]
    private static partial Regex Marker();

    private string Defuse(string text) =>
        engine.ReadsMarkers ? Marker().Replace(text, marker => marker.Value.Insert(1, "\u200B")) : text;
}
