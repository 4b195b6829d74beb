namespace Formwork.Functions;

/// <summary>Pairs the results in a conversation with their calls.</summary>
internal static class CallHistory
{
    /// <summary>
    /// Names every result, and puts those that follow each other in the order of their calls, since some models are
    /// shown neither name nor id. Each message keeps its place, because quotes refer to it by its index.
    /// </summary>
    /// <exception cref="RequestException">A result has no name, and no call has its id.</exception>
    public static Message[] Resolve(IReadOnlyList<Message> messages)
    {
        Message[] resolved = [.. messages];
        var calls = new Dictionary<string, (string Name, int Place)>();
        int place = 0;
        for (int start = 0, end; start < resolved.Length; start = end)
        {
            foreach (FunctionCall call in resolved[start].Calls.Where(call => call.Id is not null))
            {
                calls[call.Id!] = (call.Name, place++);
            }

            end = start + 1;
            while (resolved[start].Results.Count > 0 && end < resolved.Length && resolved[end].Results.Count > 0)
            {
                end++;
            }

            var results = new Queue<FunctionResult>(
                InOrder([.. resolved[start..end].SelectMany(message => message.Results)], calls)
            );
            for (int index = start; results.Count > 0; index++)
            {
                resolved[index] = resolved[index].Changing<FunctionResult>(_ => results.Dequeue());
            }
        }

        return resolved;
    }

    private static IEnumerable<FunctionResult> InOrder(
        FunctionResult[] results,
        Dictionary<string, (string Name, int Place)> calls
    )
    {
        bool HasCall(FunctionResult result) => result.Id is not null && calls.ContainsKey(result.Id);

        IEnumerable<FunctionResult> ordered = results.All(HasCall)
            ? results.OrderBy(result => calls[result.Id!].Place)
            : results;
        return ordered.Select(result =>
            result.Name is not null ? result
            : HasCall(result) ? result with { Name = calls[result.Id!].Name }
            : throw new RequestException(
                RequestField.Messages,
                "A function's result has no name, and no earlier call has its id. "
                    + "Send the call before it, or name the function."
            )
        );
    }
}
