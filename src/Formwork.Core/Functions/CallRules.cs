using System.Buffers;
using Formwork.Formats;

namespace Formwork.Functions;

/// <summary>What can be said of a request's functions and calls without a model.</summary>
internal static class CallRules
{
    public const int MaxNameLength = 128;

    /// <summary>Gemini's own limit.</summary>
    private const int MaxFunctions = 512;

    private static readonly SearchValues<char> NameCharacters = SearchValues.Create(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.:-"
    );

    /// <exception cref="RequestException">Something is malformed, or names a function that is not declared.</exception>
    public static void Check(GenerationRequest request)
    {
        if (request.Functions.Count > MaxFunctions)
        {
            throw new RequestException(
                RequestField.Functions,
                $"There are {request.Functions.Count} functions. Declare at most {MaxFunctions}."
            );
        }

        var declared = new HashSet<string>();
        foreach (FunctionDeclaration function in request.Functions)
        {
            CheckName(RequestField.Functions, function.Name);
            if (!declared.Add(function.Name))
            {
                throw new RequestException(
                    RequestField.Functions,
                    $"The function '{function.Name}' is declared twice. Give each function a name of its own."
                );
            }

            if (function.ResponseSchema is { } schema && JsonText.TryParse(schema) is null)
            {
                throw new RequestException(
                    RequestField.Functions,
                    $"The schema of the result of '{function.Name}' cannot be shown to the model. "
                        + "Make it well-formed JSON and Unicode."
                );
            }
        }

        if (request.Calling.AllowedNames.FirstOrDefault(name => !declared.Contains(name)) is { } unknown)
        {
            CheckName(RequestField.Calling, unknown);
            throw new RequestException(
                RequestField.Calling,
                $"The function '{unknown}' is allowed, but not declared. Declare it, or correct its name."
            );
        }

        if (request.Calling.Mode == CallingMode.Any && declared.Count == 0)
        {
            throw new RequestException(
                RequestField.Calling,
                "The model must call a function, but none is declared. Declare one, or let the model answer."
            );
        }

        foreach (Message message in request.Messages)
        {
            CheckHistory(message);
        }
    }

    private static void CheckHistory(Message message)
    {
        if (message.Role == Role.User ? message.Calls.Count > 0 : message.Results.Count > 0)
        {
            throw new RequestException(
                RequestField.Messages,
                "Put a function's call in a turn of the model's, and its result in a turn of the user's."
            );
        }

        foreach (FunctionCall call in message.Calls)
        {
            CheckName(RequestField.Messages, call.Name);
            if (JsonText.TryParse(call.Arguments)?.ValueKind != System.Text.Json.JsonValueKind.Object)
            {
                throw new RequestException(
                    RequestField.Messages,
                    $"The arguments of an earlier call of '{call.Name}' are not a JSON object. "
                        + "Send the call back as it came."
                );
            }
        }

        foreach (string name in message.Results.Select(result => result.Name).OfType<string>())
        {
            CheckName(RequestField.Messages, name);
        }
    }

    private static void CheckName(RequestField field, string name)
    {
        if (name.Length is 0 or > MaxNameLength || name.AsSpan().ContainsAnyExcept(NameCharacters))
        {
            string shown = name.Length > MaxNameLength ? $"A text of {name.Length} characters" : $"'{name}'";
            throw new RequestException(
                field,
                $"{shown} cannot be a function's name. Use 1 to {MaxNameLength} ASCII letters, digits and _ . : -"
            );
        }
    }
}
