using System.Text.Json;
using Formwork.Formats;
using Formwork.Server.Runs;
using Formwork.Server.Wire;

namespace Formwork.Server.Responses;

/// <summary>Sends a run as the events of the Responses API.</summary>
/// <param name="context">The request that watches.</param>
/// <param name="run">The run.</param>
/// <param name="after">The sequence number of the last event that the client has.</param>
internal sealed class ResponseEvents(HttpContext context, LiveRun run, long after = -1)
{
    private readonly ResponseStream _stream = new(context.Response);

    // Only a background response can be resumed. Its text moves the number on by its length, so that the numbers
    // are the same whether the answer is still being written or comes whole from the database.
    private readonly bool _isResumable = IsResumable(run.Begun);

    private readonly List<MessagePart> _pieces = [];
    private long _number = -1;
    private int _index = -1;
    private bool _hasSummary;

    private ResponseItem Item => new(run.Begun, _index, _pieces[0]);

    public static bool IsResumable(Run run) =>
        ResponseWriter.SettingsOf(run).Member("background").ValueKind == JsonValueKind.True;

    public async Task SendAsync()
    {
        await _stream.BeginAsync(ResponseStream.EventsType, error =>
            SendAsync(
                "error",
                ("code", error.Status.ToLowerInvariant()),
                ("message", error.Message),
                ("param", error.Field)
            )
        );
        object begun = ResponseWriter.Describe(
            run.Begun with
            {
                Status = RunStatus.InProgress,
                Output = null,
                Usage = null,
                Message = null,
            }
        );
        await SendAsync("response.created", ("response", begun));
        await SendAsync("response.in_progress", ("response", begun));
        await foreach (MessagePart piece in run.FollowAsync(context.RequestAborted))
        {
            if (piece is not CodeResultPart && !ResponseBuilder.Continues(piece, _pieces.LastOrDefault()))
            {
                await CloseItemAsync(run.Begun with { Status = RunStatus.Completed });
                await OpenItemAsync(piece);
            }

            _pieces.Add(piece);
            await SendPieceAsync(piece);
        }

        Run ended = await run.Ended;
        if (ended.Output is not null)
        {
            await CloseItemAsync(ended);
        }

        // The text of an answer that did not end is not stored, so a client may have seen more than there is now.
        _number = ended.Output is null ? Math.Max(_number, after) : _number;
        string ending = ended.Status == RunStatus.Cancelled ? RunStatus.Incomplete : ResponseWriter.StatusOf(ended);
        await SendAsync($"response.{ending}", ("response", ResponseWriter.Describe(ended)));
    }

    private async Task OpenItemAsync(MessagePart piece)
    {
        var item = new ResponseItem(run.Begun, ++_index, piece);
        _hasSummary = false;
        await SendAsync(
            "response.output_item.added",
            ("output_index", _index),
            ("item", item.Describe(RunStatus.InProgress))
        );
        if (piece is TextPart)
        {
            await SendAsync(
                item,
                "content_part.added",
                ("content_index", 0),
                ("part", ResponseItem.DescribeText(new("")))
            );
        }
    }

    private async Task SendPieceAsync(MessagePart piece)
    {
        switch (piece)
        {
            case TextPart text:
                await SendDeltaAsync(
                    "output_text",
                    text.Text,
                    ("content_index", 0),
                    ("logprobs", Array.Empty<object>())
                );
                break;
            case ThoughtPart { Text.Length: > 0 } thought:
                if (!_hasSummary)
                {
                    _hasSummary = true;
                    await SendAsync(
                        Item,
                        "reasoning_summary_part.added",
                        ("summary_index", 0),
                        ("part", ResponseItem.DescribeSummary(""))
                    );
                }

                await SendDeltaAsync("reasoning_summary_text", thought.Text, ("summary_index", 0));
                break;
            case FunctionCall call:
                await SendDeltaAsync("function_call_arguments", call.Arguments);
                break;
            case CodePart code:
                await SendAsync(Item, "code_interpreter_call.in_progress");
                await SendDeltaAsync("code_interpreter_call_code", code.Code);
                await SendAsync(Item, "code_interpreter_call_code.done", ("code", code.Code));
                await SendAsync(Item, "code_interpreter_call.interpreting");
                break;
            case CodeResultPart:
                await SendAsync(Item, "code_interpreter_call.completed");

                // The model's next step may take long.
                await CloseItemAsync(run.Begun);
                break;
        }
    }

    private async Task CloseItemAsync(Run state)
    {
        if (_pieces.Count == 0)
        {
            return;
        }

        ResponseItem item = ResponseItem.Of(run.Begun, [.. ResponseBuilder.Join(_pieces)]).Single() with
        {
            Index = _index,
        };
        _pieces.Clear();
        switch (item.Part)
        {
            case TextPart text:
                foreach ((int place, object annotation) in ResponseItem.Annotations(text).Index())
                {
                    await SendAsync(
                        item,
                        "output_text.annotation.added",
                        ("content_index", 0),
                        ("annotation_index", place),
                        ("annotation", annotation)
                    );
                }

                await SendAsync(
                    item,
                    "output_text.done",
                    ("content_index", 0),
                    ("text", text.Text),
                    ("logprobs", Array.Empty<object>())
                );
                await SendAsync(
                    item,
                    "content_part.done",
                    ("content_index", 0),
                    ("part", ResponseItem.DescribeText(text))
                );
                break;
            case ThoughtPart { Text.Length: > 0 } thought:
                await SendAsync(item, "reasoning_summary_text.done", ("summary_index", 0), ("text", thought.Text));
                await SendAsync(
                    item,
                    "reasoning_summary_part.done",
                    ("summary_index", 0),
                    ("part", ResponseItem.DescribeSummary(thought.Text))
                );
                break;
            case FunctionCall call:
                await SendAsync(
                    item,
                    "function_call_arguments.done",
                    ("name", call.Name),
                    ("arguments", call.Arguments)
                );
                break;
            case SearchPart:
                await SendAsync(item, "web_search_call.completed");
                break;
        }

        await SendAsync(
            "response.output_item.done",
            ("output_index", _index),
            ("item", item.Describe(ResponseWriter.StatusOf(state, item.Part)))
        );
    }

    private Task SendDeltaAsync(string kind, string text, params (string, object?)[] fields)
    {
        if (text.Length == 0)
        {
            return Task.CompletedTask;
        }

        string unseen = text[(int)Math.Clamp(after - _number, 0, text.Length)..];
        _number += _isResumable ? text.Length - 1 : 0;
        return SendAsync(Item, $"{kind}.delta", [.. fields, ("delta", unseen)]);
    }

    private Task SendAsync(ResponseItem item, string type, params (string, object?)[] fields) =>
        SendAsync($"response.{type}", [("item_id", item.Id), ("output_index", item.Index), .. fields]);

    private Task SendAsync(string type, params (string, object?)[] fields) =>
        ++_number <= after
            ? Task.CompletedTask
            : _stream.SendEventAsync(type, [("type", type), ("sequence_number", _number), .. fields]);
}
