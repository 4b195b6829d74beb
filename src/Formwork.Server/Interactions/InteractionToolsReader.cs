using System.Text.Json;
using Formwork.Formats;
using Formwork.Server.Generation;
using Formwork.Server.Wire;

namespace Formwork.Server.Interactions;

/// <summary>Reads the tools of an interaction, and the steps in which they were used.</summary>
internal sealed class InteractionToolsReader(Translation translation)
{
    /// <summary>The name by which a tool or a step of some type is refused.</summary>
    public static string Feature(string type) => $"the type {ApiException.Quote(type)}";

    public void Read(WireValue tools, WireValue choice)
    {
        foreach (WireValue tool in translation.Source(RequestField.Functions, tools).Items())
        {
            WireObject fields = tool.Object();
            switch (fields["type"].RequiredText())
            {
                case "function":
                    translation.Warnings.NoEffect(fields, "defer_loading", "short_description");
                    translation.Tools.Declare(fields, fields["parameters"]);
                    break;
                case "google_search":
                    translation.Source(RequestField.Search, tool);
                    ReadSearch(fields);
                    break;
                case "code_execution":
                    translation.Source(RequestField.Code, tool);
                    translation.Tools.RunsCode = true;
                    fields.RejectUnknown();
                    break;
                case "url_context":
                    translation.Source(RequestField.UrlContext, tool);
                    translation.Tools.ReadsUrls = true;
                    fields.RejectUnknown();
                    break;
                case string other:
                    throw tool.Unsupported(Feature(other));
            }
        }

        (WireValue mode, WireValue names) = (translation.Source(RequestField.Calling, choice), default);
        if (choice.Kind == JsonValueKind.Object)
        {
            WireObject config = choice.Object();
            WireObject allowed = config["allowed_tools"].Object();
            (mode, names) = (allowed["mode"], allowed["tools"]);
            config.RejectUnknown();
            allowed.RejectUnknown();
        }

        translation.Tools.Calling = new CallingOptions
        {
            Mode = Toolbox.Mode(mode.Choice("auto", "any", "none", "validated")),
            AllowedNames = names.Texts(),
        };
    }

    public void ReadCall(WireObject step)
    {
        translation.Transcript.Call(
            new FunctionCall(step["name"].RequiredText(), step["arguments"].Arguments(), step["id"].Text())
        );
        translation.Transcript.Sign(step["signature"]);
    }

    public void ReadResult(WireObject step)
    {
        WireValue result = step["result"];
        string content = result.Kind switch
        {
            JsonValueKind.String => result.RequiredText(),
            JsonValueKind.Array when result.IsSet && result.Element.Items().All(IsBlock) => string.Join(
                "\n\n",
                result.Items().Select(ReadBlock)
            ),
            _ => result.Json() ?? throw result.Missing(),
        };
        step.Accept("signature");
        translation.Transcript.Return(
            new FunctionResult(
                step["name"].Text(),
                step["is_error"].Boolean() == true ? $"Error: {content}" : content,
                step["call_id"].Text()
            )
        );
    }

    private void ReadSearch(WireObject tool)
    {
        foreach (WireValue kind in tool["search_types"].Items())
        {
            if (
                kind.Choice("web_search", "image_search", "enterprise_web_search")
                is not (null or "web_search")
                    and { } other
            )
            {
                throw kind.Unsupported(other.Replace('_', ' '));
            }
        }

        translation.Tools.Search = new SearchRequest();
        tool.RejectUnknown();
    }

    /// <summary>Any other list is the function's own data.</summary>
    private static bool IsBlock(JsonElement item) =>
        item.Member("type") is { ValueKind: JsonValueKind.String } type
        && (
            type.ValueEquals("text")
                ? item.Member("text").ValueKind == JsonValueKind.String
                : type.ValueEquals("image") && item.Member("mime_type").ValueKind == JsonValueKind.String
        );

    private static string ReadBlock(WireValue block) =>
        block.Object()["type"].Text() == "text"
            ? block.Object()["text"].RequiredText()
            : throw block.Unsupported("images in a function's result");
}
