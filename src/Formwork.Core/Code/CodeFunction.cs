using Formwork.Formats;

namespace Formwork.Code;

/// <summary>
/// Code as a model meets it: a function that it calls, in the markers that it was trained with, and a result that it
/// gets back.
/// </summary>
internal sealed class CodeFunction
{
    private const int MaxListedFiles = 30;

    private static readonly JsonFormat Parameters = new(
        """{"type":"object","properties":{"code":{"type":"string","minLength":1}},"required":["code"]}"""
    );

    public CodeFunction(GenerationRequest request)
    {
        while (request.Functions.Any(function => function.Name == Name))
        {
            Name += "_";
        }
    }

    /// <summary>No function of the caller's has it.</summary>
    public string Name { get; } = "run_python";

    public static string CodeOf(FunctionCall call) => JsonText.Parse(call.Arguments).Member("code").Text()!;

    /// <summary>The request with this function beside the caller's.</summary>
    public GenerationRequest Offer(GenerationRequest request, IReadOnlyList<CodeFile> files)
    {
        CallingOptions calling = request.Calling;
        IReadOnlyList<FunctionDeclaration> own = calling.Mode == CallingMode.None ? [] : request.Functions;
        return request with
        {
            Functions = [.. own, Declare(files)],
            Calling = new CallingOptions
            {
                Mode = calling.Mode == CallingMode.Any ? CallingMode.Any : CallingMode.Auto,
                AllowedNames = own.Count == 0 || calling.AllowedNames.Count == 0 ? [] : [.. calling.AllowedNames, Name],

                // A second piece of code is better written once the first has its result.
                AllowsSeveral = own.Count > 0 && calling.AllowsSeveral,
            },
        };
    }

    /// <summary>
    /// A turn with its code as calls. Each result is a turn of the user's, so the turn falls into several.
    /// </summary>
    public List<Message> Unfold(Message message)
    {
        if (!message.Parts.Any(part => part is CodePart or CodeResultPart))
        {
            return [message];
        }

        var turns = new List<Message>();
        var parts = new List<MessagePart>();
        foreach ((int index, MessagePart part) in message.Parts.Index())
        {
            if (part is CodePart code)
            {
                var result = message.Parts.ElementAtOrDefault(index + 1) as CodeResultPart;
                string id = $"code_{code.Id}";
                var call = new FunctionCall(Name, $$"""{"code": {{JsonText.Quote(code.Code)}}}""", id);
                turns.Add(new Message(Role.Model, [.. parts, call]));
                turns.Add(new Message(Role.User, new FunctionResult(Name, Describe(result), id)));
                parts.Clear();
            }
            else if (part is not CodeResultPart)
            {
                parts.Add(part);
            }
            else if (index == 0 || message.Parts[index - 1] is not CodePart)
            {
                throw new RequestException(
                    RequestField.Messages,
                    "A result of code does not follow its code. Send the model's turn back as it came."
                );
            }
        }

        return parts.TrueForAll(part => part is TextPart { Text: "" })
            ? turns
            : [.. turns, new Message(Role.Model, [.. parts])];
    }

    private static string Describe(CodeResultPart? result) =>
        result switch
        {
            null => "The code was not run.",
            { Outcome: not CodeOutcome.Ok } => $"Error:\n{result.Output.TrimEnd()}",
            _ when string.IsNullOrWhiteSpace(result.Output) => "The code ran, and printed nothing.",
            _ => result.Output.TrimEnd(),
        };

    private FunctionDeclaration Declare(IReadOnlyList<CodeFile> files) =>
        new(Name)
        {
            Description =
                "Runs Python 3 code, and gives what it prints. Use it for arithmetic, counting, dates and work on "
                + "data, and print the result. It has only the standard library, and no network. Variables last from "
                + "one call to the next."
                + (
                    files.Count == 0
                        ? ""
                        : " The user's files are in its folder, in this order: "
                            + string.Join(", ", files.Take(MaxListedFiles).Select(file => file.Name))
                            + (files.Count > MaxListedFiles ? ", and more." : ".")
                ),
            Parameters = Parameters,
            CodeLanguage = "python",
        };
}
