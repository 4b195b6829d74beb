using System.Text.Json;
using Formwork.Formats;
using Formwork.Steps;

namespace Formwork.Functions;

/// <summary>
/// For any other model: functions, calls and results are plain text, and each step is a question in a turn of the
/// user's.
/// </summary>
internal sealed class PromptedDialogue(GenerationRequest request, Callable[] functions, bool canBeginAnswers)
    : CallDialogue(functions)
{
    private const string Fence = "```";

    private readonly bool _hasJustGotResults =
        request.Messages.LastOrDefault(message => !message.IsOutsideInput)?.Results.Count > 0;

    private readonly FunctionCall[] _callsSinceQuestion =
    [
        .. request
            .Messages.Reverse()
            .TakeWhile(message => message.IsOutsideInput || !message.IsQuestion)
            .SelectMany(message => message.Calls),
    ];

    /// <summary>The choice that calls nothing. No function's name has a space.</summary>
    private readonly string _nothing = functions.Any(function => function.Name == "none") ? "no function" : "none";

    // The functions come before the instruction, so that the prompt is the same whether or not a step has added the
    // schema to it.
    public override GenerationRequest Answer { get; } =
        request with
        {
            SystemInstruction =
                functions.Length == 0
                    ? request.SystemInstruction
                    : $"You can call these functions:\n{string.Join('\n', functions.Select(Describe))}\n\n{request.SystemInstruction}".TrimEnd(
                        '\n'
                    ),
            Messages = [.. request.Messages.Select(InPlainText)],
            Functions = [],
        };

    /// <summary>
    /// Asked whether it needs a call, a small model says yes for ever, and clients run every call that they get.
    /// </summary>
    public override bool IsPointless(FunctionCall call, TurnSoFar turn) =>
        _callsSinceQuestion
            .Concat(turn.Calls)
            .Any(earlier => earlier.Name == call.Name && AreSame(earlier.Arguments, call.Arguments));

    public override GenerationRequest? FirstChoice(bool mustCall) =>
        !mustCall
            ? Choice(
                $"Which function must be called for this? Answer \"{_nothing}\" if you can reply with what you have.",
                mayStop: true,
                _hasJustGotResults
            )
        : Functions.Length > 1 ? Choice("Which function do you call for this?", mayStop: false, usuallyStops: false)
        : null;

    public override async Task<Decision> BeginAsync(CandidateSteps steps, bool mustCall)
    {
        Callable? function = FirstChoice(mustCall) is { } choice
            ? await ChooseAsync(steps, choice).ConfigureAwait(false)
            : Functions[0];
        return new(function, function is null ? await steps.TakeAsync(Answer, steps.Send).ConfigureAwait(false) : null);
    }

    public override Task<Callable?> ContinueAsync(CandidateSteps steps, TurnSoFar turn) =>
        ChooseAsync(
            steps,
            Choice(
                $"{Recall(turn)}Does my request need another call besides? Answer \"{_nothing}\" if it does not.",
                mayStop: true,
                usuallyStops: true
            )
        );

    public override GenerationRequest Arguments(TurnSoFar turn, Callable function, int limit) =>
        WritesCodeBlock(function)
            ? CodeBlock(turn, function, limit)
            : Answer
                .Aside(function.Arguments!, limit)
                .Uncorrected()
                .Saying(
                    Role.User,
                    $"{Recall(turn)}Write the arguments for {(turn.Calls.Count > 0 ? "the next" : "a")} call of "
                        + $"{function.Name}, as a JSON object."
                );

    public override string ReadArguments(Callable function, string answer) =>
        WritesCodeBlock(function) ? $$"""{"code": {{JsonText.Quote(answer.TrimEnd())}}}""" : answer;

    private static bool AreSame(string left, string right)
    {
        try
        {
            return JsonElement.DeepEquals(JsonText.Parse(left), JsonText.Parse(right));
        }
        catch (ArgumentOutOfRangeException)
        {
            // A number's exponent is too large to compare.
            return left == right;
        }
    }

    private static string Describe(Callable function)
    {
        FunctionDeclaration declared = function.Declaration;
        return $"- {declared.Name}{(string.IsNullOrEmpty(declared.Description) ? "" : $": {declared.Description}")}"
            + (function.Arguments is null ? "" : $"\n  Arguments: {SchemaText.Write(declared.Parameters!)}")
            + (declared.ResponseSchema is { } result ? $"\n  Result: {SchemaText.Write(new JsonFormat(result))}" : "");
    }

    private static string Describe(FunctionCall call) => $"{call.Name}({call.Arguments})";

    private static string Recall(TurnSoFar turn) =>
        turn.Calls.Count == 0
            ? ""
            : "These calls are made, and their results will come "
                + $"later:\n{string.Join('\n', turn.Calls.Select(call => Describe(call with { Arguments = JsonText.Write(JsonText.Parse(call.Arguments)) })))}\n";

    /// <summary>The message's own text stays first, so that a quote's offsets hold.</summary>
    public static Message InPlainText(Message message)
    {
        string[] lines =
        [
            .. message.Calls.Select(call => $"I call {Describe(call)}"),
            .. message.Results.Select(result => $"The function {result.Name} returned: {result.Content}"),
        ];
        return lines.Length == 0
            ? message
            : message
                .Changing<MessagePart>(part => part is FunctionCall or FunctionResult ? null : part)
                .WithText(string.Join('\n', message.Text.Length == 0 ? lines : [message.Text, .. lines])) with
            {
                IsOutsideInput = message.IsOutsideInput || message.Text.Length == 0,
            };
    }

    /// <summary>A model that was not trained to call ends a JSON string where its code's first line ends.</summary>
    private bool WritesCodeBlock(Callable function) => canBeginAnswers && function.Declaration.CodeLanguage is not null;

    private GenerationRequest CodeBlock(TurnSoFar turn, Callable function, int limit) =>
        Answer
            .Aside(AnswerFormat.Text, limit)
            .Saying(Role.User, $"{Recall(turn)}Write the code for {function.Name}. It must print its result.") with
        {
            AnswerStart = $"{Fence}{function.Declaration.CodeLanguage}\n",
            StopSequences = [$"\n{Fence}"],
        };

    private GenerationRequest Choice(string question, bool mayStop, bool usuallyStops)
    {
        string[] names = [.. Functions.Select(function => function.Name)];
        string[] values = mayStop ? [.. names, _nothing] : names;
        GenerationRequest choice = Answer.Aside(
            new EnumFormat(values) { Usual = usuallyStops ? [_nothing] : names },
            NameTokens
        );

        // A model that was not trained to call is unsure of this choice, and a draw among its doubts would make calls
        // at random.
        return choice.Saying(Role.User, $"{question} Answer with exactly one of: {string.Join(", ", values)}") with
        {
            Sampling = new SamplingOptions
            {
                Temperature = 0,
                Seed = choice.Sampling.Seed,
                CorrectsBias = false,
            },
        };
    }

    private async Task<Callable?> ChooseAsync(CandidateSteps steps, GenerationRequest choice)
    {
        string name = (await steps.TakeAsync(choice).ConfigureAwait(false)).Text;
        return Array.Find(Functions, function => function.Name == name);
    }
}
