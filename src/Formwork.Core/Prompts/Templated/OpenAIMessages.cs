using System.Text.Json;
using Formwork.Formats;
using Formwork.Templates;

namespace Formwork.Prompts.Templated;

/// <summary>Runs a template on a client's own messages, with nothing of Formwork's added.</summary>
internal static class OpenAIMessages
{
    /// <param name="layout">The template, and what it takes.</param>
    /// <param name="messages">OpenAI's messages. Whatever other fields they have reach the template too.</param>
    /// <param name="tools">OpenAI's tools, or no array for none.</param>
    /// <param name="variables">Further variables.</param>
    /// <exception cref="RequestException">The template refuses or fails.</exception>
    public static string Render(
        TemplateLayout layout,
        IEnumerable<JsonElement> messages,
        JsonElement tools,
        IEnumerable<(string Name, JsonElement Value)> variables
    )
    {
        try
        {
            return PromptWriter.TextOf(
                layout.Template.Render(
                    TemplateValue.List(messages.Select(message => Read(message, layout.Habits))),
                    tools.Items().Any() ? TemplateValue.Json(tools) : null,
                    variables.Select(variable => KeyValuePair.Create(variable.Name, TemplateValue.Json(variable.Value)))
                )
            );
        }
        catch (TemplateException fault)
        {
            throw ChatTemplate.Refusal(fault);
        }
    }

    private static TemplateValue Read(JsonElement message, TemplateHabits habits)
    {
        OrderedDictionary<string, TemplateValue> fields = FieldsOf(message);
        JsonElement content = message.Member("content");
        fields["content"] = content.ValueKind switch
        {
            // A call's content is null for OpenAI, which most templates would print as None.
            JsonValueKind.Undefined or JsonValueKind.Null => TemplateValue.Text(""),
            JsonValueKind.String when habits.NeedsParts => TemplateValue.List([
                TemplateMessages.Part("text", content.GetString()),
            ]),
            JsonValueKind.Array when !habits.TakesParts => TemplateValue.Text(
                string.Join('\n', content.Items().Select(part => part.Member("text").Text()).OfType<string>())
            ),
            _ => fields["content"],
        };
        if (message.Member("tool_calls").ValueKind == JsonValueKind.Array)
        {
            fields["tool_calls"] = TemplateValue.List(
                message.Member("tool_calls").Items().Select(call => ReadCall(call, habits))
            );
        }

        return TemplateValue.Map(fields);
    }

    private static TemplateValue ReadCall(JsonElement call, TemplateHabits habits)
    {
        OrderedDictionary<string, TemplateValue> fields = FieldsOf(call);
        JsonElement function = call.Member("function");
        if (
            !habits.NeedsArgumentsAsText
            && JsonText.TryParse(function.Member("arguments").Text() ?? "") is { } arguments
        )
        {
            OrderedDictionary<string, TemplateValue> parsed = FieldsOf(function);
            parsed["arguments"] = TemplateValue.Json(arguments);
            fields["function"] = TemplateValue.Map(parsed);
        }

        return TemplateValue.Map(fields);
    }

    private static OrderedDictionary<string, TemplateValue> FieldsOf(JsonElement value)
    {
        var fields = new OrderedDictionary<string, TemplateValue>();
        foreach (JsonProperty member in value.Members())
        {
            fields[member.Name] = TemplateValue.Json(member.Value);
        }

        return fields;
    }
}
