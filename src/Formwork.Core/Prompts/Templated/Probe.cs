using Formwork.Templates;

namespace Formwork.Prompts.Templated;

/// <summary>
/// Renders small conversations whose every text is a word that no template has. Where those words come out shows what
/// the template does with each.
/// </summary>
internal sealed record Probe(ChatTemplate Template, MarkerSet Markers, TemplateHabits Habits)
{
    public const string Question = "probequestion";
    public const string Answer = "probeanswer";
    public const string Thought = "probethought";
    public const string Key = "probekey";

    private const string System = "probesystem";
    private const string Result = "proberesult";
    private const string Description = "probedescription";

    public static FunctionCall First { get; } = new("probefirst", $$"""{"{{Key}}": "probevalue"}""");

    public static FunctionCall Second { get; } = First with { Name = "probesecond" };

    private static FunctionDeclaration[] Functions { get; } =
    [
        .. new[] { First, Second }.Select(call => new FunctionDeclaration(call.Name)
        {
            Description = Description,
            Parameters = new(
                $$"""
                {"type": "object", "properties": {"{{Key}}": {"type": "string", "description": "A word."} },
                 "required": ["{{Key}}"]}
                """
            ),
        }),
    ];

    /// <summary>Whether the template leaves out what the user says.</summary>
    public bool IsDeaf { get; private init; }

    /// <summary>Whether the template shows the functions, a call and its result.</summary>
    public bool ShowsCalls { get; private init; }

    /// <exception cref="TemplateException">The template fails on the simplest conversation.</exception>
    public static Probe Of(ChatTemplate template, MarkerSet markers)
    {
        var probe = new Probe(template, markers, new TemplateHabits());
        Conversation asked = Asking([]);

        // One that expects a text prints a list of parts as Python would.
        string? fromParts = probe.Try(habits => habits with { NeedsParts = true }).Whole(asked);
        bool takesParts =
            Has(fromParts, Question) && !Has(fromParts, $"'{Question}'") && !Has(fromParts, $"\"{Question}\"");
        probe = probe.Try(habits =>
            habits with
            {
                TakesParts = takesParts,
                NeedsParts = takesParts && !Has(probe.Whole(asked), Question),
            }
        );
        if (!Has(PromptWriter.TextOf(template.Render(asked, probe.Habits)), Question))
        {
            return probe with { IsDeaf = true };
        }

        probe = probe.Try(habits =>
            habits with
            {
                TakesSystem = Has(probe.Whole(asked with { System = System }), System),
            }
        );
        return template.Mentions("tools") ? probe.LearnCalls() : probe;
    }

    /// <summary>The user's question, and some turns after it. With a call among them, it declares functions.</summary>
    public static Conversation Asking(Message[] turns, bool thinking = false) =>
        new(System: null, [new Message(Role.User, Question), .. turns], thinking)
        {
            Functions = turns.Any(turn => turn.Calls.Count > 0) ? Functions : [],
        };

    public static Message Model(params MessagePart[] parts) => new(Role.Model, parts);

    /// <summary>What stands before a word, or null if it is not there.</summary>
    public static string? Before(string? text, string word) =>
        text?.IndexOf(word, StringComparison.Ordinal) is >= 0 and int start ? text[..start] : null;

    public static string? After(string? text, string word) =>
        Before(text, word) is { } before ? text![(before.Length + word.Length)..] : null;

    /// <summary>What follows the question in a prompt.</summary>
    public string? Opening(bool thinking, bool withFunctions = false) =>
        After(Whole(Asking([], thinking) with { Functions = withFunctions ? Functions : [] }), Question);

    /// <summary>What follows the question once the model has had its turn.</summary>
    public string? Turn(Message turn, bool thinking = false) =>
        After(Whole(Asking([turn], thinking), opensAnswer: false), Question);

    /// <summary>Null where the template fails.</summary>
    public string? Whole(Conversation conversation, bool opensAnswer = true)
    {
        try
        {
            return PromptWriter.TextOf(Template.Render(conversation, Habits, opensAnswer));
        }
        catch (TemplateException fault) when (!fault.IsPastLimit)
        {
            return null;
        }
    }

    private static bool Has(string? text, string word) => text?.Contains(word, StringComparison.Ordinal) == true;

    private static Conversation Exchange(params FunctionCall[] calls) =>
        Asking([
            Model(calls),
            new Message(Role.User, [.. calls.Select(call => new FunctionResult(call.Name, Result, call.Id))]),
        ]);

    private Probe Try(Func<TemplateHabits, TemplateHabits> change) => this with { Habits = change(Habits) };

    private Probe LearnCalls()
    {
        // One that expects a text fails on an object, or prints it as Python would.
        string? turn = Turn(Model(First));
        Probe probe = Try(habits => habits with { NeedsArgumentsAsText = !Has(turn, Key) || Has(turn, $"{{'{Key}'") });
        string? exchange = probe.Whole(Exchange(First));
        if (
            !Has(exchange, Description)
            || !Has(exchange, Result)
            || !Has(After(probe.Turn(Model(First)), First.Name), Key)
        )
        {
            return this;
        }

        string? said = probe.Turn(Model(new ThoughtPart(Thought), new TextPart(Answer), First));
        return probe with
        {
            ShowsCalls = true,
            Habits = probe.Habits with
            {
                KeepsSystemAfterResults = Has(probe.Whole(Exchange(First) with { System = System }), System),
                TakesSeveralCalls = Has(After(probe.Turn(Model(First, Second)), First.Name), Second.Name),
                TakesAnyId =
                    probe.Try(habits => habits with { TakesAnyId = true }).Whole(Exchange(First with { Id = "call_1" }))
                        is not null,
                TakesTextBeforeCalls = Has(Before(said, First.Name), Answer),
            },
        };
    }
}
