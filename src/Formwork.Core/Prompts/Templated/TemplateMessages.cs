using Formwork.Formats;
using Formwork.Functions;
using Formwork.Templates;
using Members = System.Collections.Generic.OrderedDictionary<string, Formwork.Templates.TemplateValue>;

namespace Formwork.Prompts.Templated;

/// <summary>
/// A conversation as the messages that templates read. Only roles and the kinds of parts are trusted.
/// </summary>
internal sealed class TemplateMessages
{
    /// <summary>The names under which templates look for an earlier thought.</summary>
    private static readonly string[] ThoughtKeys = ["reasoning_content", "reasoning", "thinking", "tool_plan"];

    private readonly TemplateHabits _habits;
    private readonly List<TemplateValue> _messages = [];
    private int _calls;

    private TemplateMessages(TemplateHabits habits) => _habits = habits;

    public static TemplateValue Of(Conversation conversation, TemplateHabits habits)
    {
        var writer = new TemplateMessages(habits);
        List<Message> turns =
        [
            .. habits.IsStrict ? conversation.Turns.Select(PromptedDialogue.InPlainText) : conversation.Turns,
        ];
        bool hasSystemTurn = habits.TakesSystem && (habits.KeepsSystemAfterResults || turns[^1].IsQuestion);
        if (turns[0].Role != Role.User && (habits.IsStrict || (conversation.System is not null && !hasSystemTurn)))
        {
            turns.Insert(0, new Message(Role.User, ""));
        }

        if (conversation.System is { } system && hasSystemTurn)
        {
            writer.Add("system", new Message(Role.User, system));
        }
        else if (conversation.System is not null)
        {
            turns[0] = turns[0] with { Parts = [new TextPart(conversation.System), .. turns[0].Parts] };
        }

        writer.AddTurns(turns);
        return TemplateValue.List(writer._messages);
    }

    public static TemplateValue Part(string kind, string? text = null)
    {
        var part = new Members { ["type"] = TemplateValue.Trusted(kind) };
        if (text is not null)
        {
            part["text"] = TemplateValue.Text(text);
        }

        return TemplateValue.Map(part);
    }

    /// <summary>Neighbouring texts are one part, since templates put nothing between two.</summary>
    private static IEnumerable<TemplateValue> PartsOf(Message message)
    {
        var texts = new List<string>();
        foreach (MessagePart part in message.Parts)
        {
            if (part is TextPart text)
            {
                texts.Add(text.Text);
            }
            else if (part is MediaPart media)
            {
                if (texts.Count > 0)
                {
                    yield return Part("text", Message.JoinTexts(texts));
                    texts.Clear();
                }

                yield return Part(media.Kind.ToString().ToLowerInvariant());
            }
        }

        if (texts.Count > 0 || message.Media.Count == 0)
        {
            yield return Part("text", Message.JoinTexts(texts));
        }
    }

    private void AddTurns(List<Message> turns)
    {
        List<FunctionResult> results = [.. turns[0].Results];
        foreach ((int index, Message turn) in turns.Index())
        {
            if (turn.Role == Role.Model)
            {
                results = [.. turns.ElementAtOrDefault(index + 1)?.Results ?? []];
                AddModelTurn(turn, results);
            }
            else if (results.Count > 0)
            {
                // Templates drop a result that follows no call of its own.
                Add(
                    "user",
                    PromptedDialogue.InPlainText(
                        turn with
                        {
                            Parts = [.. turn.Parts.Where(part => part is not FunctionResult), .. results],
                        }
                    )
                );
            }
            else if (turn.IsQuestion || turn.Media.Count > 0)
            {
                Add("user", turn);
            }
        }
    }

    /// <summary>Adds a turn with the results of its calls, and takes those off the list.</summary>
    private void AddModelTurn(Message turn, List<FunctionResult> results)
    {
        if (turn.Calls.Count == 0)
        {
            Add("assistant", turn);
            return;
        }

        Message said = _habits.TakesTextBeforeCalls ? turn : turn.Changing<TextPart>(_ => null);
        foreach (FunctionCall[] group in turn.Calls.Chunk(_habits.TakesSeveralCalls ? turn.Calls.Count : 1))
        {
            (FunctionCall Call, string Id)[] calls = [.. group.Select(call => (call, IdOf(call)))];
            Add(
                "assistant",
                said,
                new() { ["tool_calls"] = TemplateValue.List(calls.Select(each => Describe(each.Call, each.Id))) }
            );
            said = new Message(Role.Model);
            foreach ((FunctionCall call, string id) in calls)
            {
                int found = results.FindIndex(result =>
                    result.Id is null || call.Id is null ? result.Name == call.Name : result.Id == call.Id
                );
                if (found >= 0)
                {
                    Add(
                        "tool",
                        new Message(Role.User, results[found].Content),
                        new() { ["name"] = TemplateValue.Text(call.Name), ["tool_call_id"] = TemplateValue.Text(id) }
                    );
                    results.RemoveAt(found);
                }
            }
        }
    }

    private string IdOf(FunctionCall call) =>
        (_habits.TakesAnyId ? call.Id : null) ?? FormattableString.Invariant($"call{++_calls:D5}");

    private TemplateValue Describe(FunctionCall call, string id) =>
        TemplateValue.Map(
            new Members
            {
                ["id"] = TemplateValue.Text(id),
                ["type"] = TemplateValue.Trusted("function"),
                ["function"] = TemplateValue.Map(
                    new Members
                    {
                        ["name"] = TemplateValue.Text(call.Name),
                        ["arguments"] = _habits.NeedsArgumentsAsText
                            ? TemplateValue.Text(call.Arguments)
                            : TemplateValue.Json(JsonText.Parse(call.Arguments)),
                    }
                ),
            }
        );

    private void Add(string role, Message message, Members? more = null)
    {
        var fields = new Members
        {
            ["role"] = TemplateValue.Trusted(role),
            ["content"] =
                _habits.NeedsParts || message.Media.Count > 0
                    ? TemplateValue.List(PartsOf(message))
                    : TemplateValue.Text(message.Text),
        };
        if (message.Thought is { } thought)
        {
            Array.ForEach(ThoughtKeys, key => fields[key] = TemplateValue.Text(thought));
        }

        _messages.Add(TemplateValue.Map(fields.Concat(more ?? [])));
    }
}
