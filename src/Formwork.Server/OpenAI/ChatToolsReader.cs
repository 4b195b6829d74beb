using System.Text.Json;
using Formwork.Server.Generation;
using Formwork.Server.Wire;

namespace Formwork.Server.OpenAI;

/// <summary>
/// Reads the functions of a chat completion and the calls in its messages, as <c>tools</c> or in the older form of
/// <c>functions</c>.
/// </summary>
internal sealed class ChatToolsReader(Translation translation)
{
    /// <summary>Gives whether the request is in the older form, which has one call at most.</summary>
    public bool Read(WireObject body)
    {
        (WireValue tools, WireValue functions, WireValue choice, WireValue olderChoice) = (
            body["tools"],
            body["functions"],
            body["tool_choice"],
            body["function_call"]
        );
        if ((tools.IsSet && functions.IsSet) || (choice.IsSet && olderChoice.IsSet))
        {
            throw (functions.IsSet ? functions : olderChoice).Invalid(
                "Use tools and tool_choice, or functions and function_call, but not both."
            );
        }

        foreach (
            WireValue tool in translation.Source(RequestField.Functions, functions.IsSet ? functions : tools).Items()
        )
        {
            WireObject function = functions.IsSet ? tool.Object() : Unwrap(tool.Object());

            // Every schema is enforced, strict or not.
            function.Accept("strict");
            translation.Tools.Declare(function, function["parameters"]);
        }

        ReadSearch(translation.Source(RequestField.Search, body["web_search_options"]));
        CallingOptions calling = ReadChoice(
            translation.Source(RequestField.Calling, olderChoice.IsSet ? olderChoice : choice),
            olderChoice.IsSet
        );
        translation.Tools.Calling = calling with
        {
            AllowsSeveral = body["parallel_tool_calls"].Boolean() != false && calling.AllowsSeveral && !functions.IsSet,
        };
        return functions.IsSet;
    }

    /// <summary>Adds the calls of an assistant's message to the turn in hand.</summary>
    public void ReadCalls(WireValue calls, WireValue olderCall)
    {
        foreach (WireObject call in calls.Items().Select(item => item.Object()))
        {
            (string? id, WireValue extra) = (call["id"].Text(), call["extra_content"]);
            ReadCall(Unwrap(call), id);
            ReadSignature(extra);
        }

        if (olderCall.IsPresent)
        {
            ReadCall(olderCall.Object(), id: null);
        }
    }

    /// <summary>Reads a signature where Google's OpenAI route has it.</summary>
    public void ReadSignature(WireValue extraContent) =>
        translation.Transcript.Sign(extraContent.Object()["google"].Object()["thought_signature"]);

    private static WireObject Unwrap(WireObject tool)
    {
        WireValue type = tool["type"];
        WireValue function = type.Text() is null or "function"
            ? tool["function"]
            : throw type.Unsupported($"tools of the type {ApiException.Quote(type.RequiredText())}");
        tool.RejectUnknown();
        return function.IsPresent ? function.Object() : throw function.Missing();
    }

    private static CallingOptions ReadChoice(WireValue choice, bool isOlder)
    {
        if (choice.Kind != JsonValueKind.Object)
        {
            return new() { Mode = Toolbox.Mode(choice.Choice("auto", "none", "required")) };
        }

        WireObject fields = choice.Object();
        if (fields["type"].Text() != "allowed_tools")
        {
            return new()
            {
                Mode = CallingMode.Any,
                AllowedNames = [(isOlder ? fields : Unwrap(fields))["name"].RequiredText()],
                AllowsSeveral = false,
            };
        }

        WireObject allowed = fields["allowed_tools"].Object();
        (WireValue mode, WireValue tools) = (allowed["mode"], allowed["tools"]);
        fields.RejectUnknown();
        allowed.RejectUnknown();
        return new()
        {
            Mode = Toolbox.Mode(mode.Choice("auto", "required")),
            AllowedNames = tools.IsSet
                ? [.. tools.Items().Select(tool => Unwrap(tool.Object())["name"].RequiredText())]
                : throw tools.Missing(),
        };
    }

    private void ReadSearch(WireValue search)
    {
        WireObject options = search.Object();
        translation.Warnings.NoEffect(options, "search_context_size", "user_location");
        options.RejectUnknown();
        translation.Tools.Search = search.IsPresent ? new SearchRequest() : null;
    }

    private void ReadCall(WireObject function, string? id) =>
        translation.Transcript.Call(
            new FunctionCall(function["name"].RequiredText(), function["arguments"].ArgumentsText(), id)
        );
}
