using System.Text;
using System.Text.Json;
using Formwork.Constraints;
using Formwork.Formats;

namespace Formwork.Remote.Answers;

/// <summary>
/// Puts the keys of a valid answer in the order that the request asks for, by trying them on a matcher that knows it.
/// </summary>
internal sealed class KeyOrder
{
    // Past these an answer keeps the engine's order. Ordering an object takes time in the square of its keys.
    private const int MaxDepth = 256;
    private const int MaxKeys = 500;

    private KeyOrder(Matcher matcher) => Matcher = matcher;

    private Matcher Matcher { get; }

    /// <summary>The answer as it is if it is in order, or if no order is found. Either way it is still valid.</summary>
    public static string Apply(RemoteFormat format, string answer)
    {
        Matcher asItIs = format.CreateOrderedMatcher();
        if (asItIs.TryAcceptBytes(Encoding.UTF8.GetBytes(answer)) && asItIs.IsComplete)
        {
            return answer;
        }

        try
        {
            var order = new KeyOrder(format.CreateOrderedMatcher());
            return
                order.Write(JsonElement.Parse(answer, new JsonDocumentOptions { MaxDepth = MaxDepth })) is { } ordered
                && order.Matcher.IsComplete
                ? ordered
                : answer;
        }
        catch (JsonException)
        {
            return answer;
        }
    }

    private bool Take(string text) => Matcher.TryAcceptBytes(Encoding.UTF8.GetBytes(text));

    private string? Write(JsonElement value)
    {
        if (Take(value.GetRawText()))
        {
            return value.GetRawText();
        }

        switch (value.ValueKind)
        {
            case JsonValueKind.Object when value.GetPropertyCount() <= MaxKeys && Take("{"):
                return WriteMembers([.. value.Members()]);
            case JsonValueKind.Array when Take("["):
                string?[] items =
                [
                    .. value.Items().Select((item, index) => index == 0 || Take(",") ? Write(item) : null),
                ];
                return !items.Contains(null) && Take("]") ? $"[{string.Join(',', items)}]" : null;
            default:
                return null;
        }
    }

    private string? WriteMembers(List<JsonProperty> unwritten)
    {
        var output = new StringBuilder("{");

        // Each value is ordered once, or the time would multiply with each level.
        Dictionary<string, string?> values = [];
        string? WriteOnce(KeyOrder trial, JsonProperty member) =>
            !values.TryGetValue(member.Name, out string? text) ? values[member.Name] = trial.Write(member.Value)
            : text is not null && trial.Take(text) ? text
            : null;

        for (string comma = ""; unwritten.Count > 0; comma = ",")
        {
            // Of the keys that may come next, the earliest is the one that each of the others may still follow.
            (int Index, string Text, Matcher After)? first = null;
            for (int index = 0; index < unwritten.Count; index++)
            {
                string key = $"{JsonText.Quote(unwritten[index].Name)}:";
                var trial = new KeyOrder(Matcher.Fork());
                if (
                    trial.Take(comma + key)
                    && !(first is { } earlier && new KeyOrder(earlier.After.Fork()).Take($",{key}"))
                    && WriteOnce(trial, unwritten[index]) is { } value
                )
                {
                    first = (index, comma + key + value, trial.Matcher);
                }
            }

            if (first is not { } next)
            {
                return null;
            }

            output.Append(next.Text);
            Matcher.Restore(next.After);
            unwritten.RemoveAt(next.Index);
        }

        return Take("}") ? output.Append('}').ToString() : null;
    }
}
