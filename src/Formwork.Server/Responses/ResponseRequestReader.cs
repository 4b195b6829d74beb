using System.Text;
using System.Text.Json;
using Formwork.Server.Generation;
using Formwork.Server.Runs;
using Formwork.Server.Wire;

namespace Formwork.Server.Responses;

/// <summary>Reads the body that creates a response.</summary>
internal sealed class ResponseRequestReader(Translation translation, Runner runner)
{
    /// <summary>The fields that a response repeats, and what it says of each where the request did not set it.</summary>
    private static readonly Dictionary<string, object?> Repeated = new()
    {
        ["background"] = false,
        ["instructions"] = null,
        ["max_output_tokens"] = null,
        ["metadata"] = new { },
        ["parallel_tool_calls"] = true,
        ["reasoning"] = null,
        ["store"] = true,
        ["temperature"] = null,
        ["text"] = new { format = new { type = "text" } },
        ["tool_choice"] = "auto",
        ["tools"] = Array.Empty<object>(),
        ["top_p"] = null,
    };

    private readonly ResponseInputReader _input = new(translation, runner);

    public RunRequest Read(WireObject body)
    {
        RefuseOrReport(body);
        ReadTools(translation.Source(RequestField.Functions, body["tools"]));
        CallingOptions calling = ReadChoice(translation.Source(RequestField.Calling, body["tool_choice"]));
        translation.Tools.Calling = calling with
        {
            AllowsSeveral = calling.AllowsSeveral && body["parallel_tool_calls"].Boolean() != false,
        };
        _input.Read(translation.Source(RequestField.Messages, body["input"]));
        (AnswerFormat format, string? description) = ReadFormat(body["text"].Object());
        var request = new GenerationRequest
        {
            SystemInstruction = Message.JoinTexts([body["instructions"].Text(), .. _input.Instructions, description]),
            Messages = translation.Transcript.Messages(),
            Format = format,
            Thinking = ReadReasoning(body["reasoning"].Object()),
            Sampling = translation.Sampling(body),
            MaxOutputTokens = translation.Source(RequestField.MaxOutputTokens, body["max_output_tokens"]).Int32(),
        };
        string settings = Encoding.UTF8.GetString(
            Http.Json(
                Repeated.ToDictionary(
                    field => field.Key,
                    field =>
                        body[field.Key] is { IsPresent: true } given
                            ? JsonElement.Parse(given.Json()!, Http.Deep)
                            : field.Value
                )
            )
        );
        (WireValue model, WireValue previous, bool isStreamed) = (
            body["model"],
            body["previous_response_id"],
            body["stream"].Boolean() == true
        );
        body.RejectUnknown();
        return RunRequest.Of(RunKind.Response, model, translation.Tools.Apply(request), previous, body) with
        {
            IsStreamed = isStreamed,
            Settings = settings,
        };
    }

    private CallingOptions ReadChoice(WireValue choice)
    {
        if (choice.Kind != JsonValueKind.Object)
        {
            return new() { Mode = Toolbox.Mode(choice.Choice("auto", "none", "required")) };
        }

        WireObject fields = choice.Object();
        CallingOptions calling = fields["type"].RequiredText() switch
        {
            "function" => new()
            {
                Mode = CallingMode.Any,
                AllowedNames = [fields["name"].RequiredText()],
                AllowsSeveral = false,
            },
            "allowed_tools" => new()
            {
                Mode = Toolbox.Mode(fields["mode"].Choice("auto", "required")),
                AllowedNames =
                [
                    .. fields["tools"].Items().Select(tool => tool.Object()["name"].Text()).OfType<string>(),
                ],
            },
            "code_interpreter" when translation.Tools is { RunsCode: true, HasFunctions: false } => new()
            {
                Mode = CallingMode.Any,
            },
            string other => throw choice.Unsupported($"choosing the tool {ApiException.Quote(other)}"),
        };
        fields.RejectUnknown();
        return calling;
    }

    private void RefuseOrReport(WireObject body)
    {
        body.Refuse("the Conversations API, but it has previous_response_id", "conversation");
        body.Refuse("stored prompts", "prompt");
        if (body["truncation"].Choice("auto", "disabled") == "auto")
        {
            translation.Warnings.Add(body["truncation"].Path, "Has no effect: a prompt that is too long is refused.");
        }

        // Signatures and outputs are always given, so asking for them is no idle wish.
        foreach (
            WireValue wanted in body["include"]
                .Items()
                .Where(item => item.Text() is not ("reasoning.encrypted_content" or "code_interpreter_call.outputs"))
        )
        {
            translation.Warnings.Add(wanted.Path, "Has no effect in Formwork.");
        }

        translation.Warnings.NoEffect(
            body,
            "context_management",
            "max_tool_calls",
            "moderation",
            "prompt_cache_key",
            "prompt_cache_options",
            "prompt_cache_retention",
            "safety_identifier",
            "service_tier",
            "stream_options",
            "top_logprobs",
            "user"
        );
    }

    private void ReadTools(WireValue tools)
    {
        foreach (WireValue tool in tools.Items())
        {
            WireObject fields = tool.Object();
            switch (fields["type"].RequiredText())
            {
                case "function":
                    // Every schema is enforced, strict or not.
                    fields.Accept("strict");
                    translation.Warnings.NoEffect(fields, "defer_loading", "allowed_callers");
                    translation.Tools.Declare(fields, fields["parameters"], result: fields["output_schema"]);
                    break;
                case "code_interpreter":
                    // The model is shown them as it is any file, ahead of the input.
                    foreach (DocumentPart file in CodeInterpreter.ReadTool(tool, fields, translation))
                    {
                        translation.Transcript.Add(Role.User, file);
                    }

                    break;
                case string type when type.StartsWith("web_search", StringComparison.Ordinal):
                    translation.Source(RequestField.Search, tool);
                    translation.Tools.Search = new SearchRequest();
                    fields["filters"].Object().Refuse("limiting a search to some domains", "allowed_domains");
                    translation.Warnings.NoEffect(
                        fields,
                        "search_context_size",
                        "user_location",
                        "external_web_access"
                    );
                    fields.RejectUnknown();
                    break;
                case string other:
                    throw tool.Unsupported($"tools of the type {ApiException.Quote(other)}");
            }
        }
    }

    private (AnswerFormat Format, string? Description) ReadFormat(WireObject text)
    {
        WireValue value = translation.Source(RequestField.Format, text["format"]);
        translation.Warnings.NoEffect(text, "verbosity");
        text.RejectUnknown();
        WireObject format = value.Object();
        (WireValue type, WireValue schema, WireValue description) = (
            format["type"],
            format["schema"],
            format["description"]
        );
        format.Accept("name", "strict");
        format.RejectUnknown();
        return type.Choice("text", "json_object", "json_schema") switch
        {
            "json_schema" => (schema.IsPresent ? translation.Json(schema) : throw schema.Missing(), description.Text()),
            _ when schema.IsPresent => throw type.Invalid("Set this to json_schema, or remove the schema."),
            "json_object" => (new JsonFormat("""{"type":"object"}"""), null),
            _ => (AnswerFormat.Text, null),
        };
    }

    private ThinkingOptions ReadReasoning(WireObject reasoning)
    {
        ThinkingOptions thinking = translation.Thinking(reasoning["effort"]);
        bool wantsSummary = reasoning["summary"].IsSet | reasoning["generate_summary"].IsSet;
        translation.Warnings.NoEffect(reasoning, "context", "mode");
        reasoning.RejectUnknown();
        return thinking with { IncludeThoughts = wantsSummary };
    }
}
