using Formwork.Steps;

namespace Formwork.Functions;

/// <summary>What a model does next in a turn.</summary>
/// <param name="Function">The function that it calls, or null if its turn is over.</param>
/// <param name="Said">Its answer, or what it said before its first call. That has been sent.</param>
internal sealed record Decision(Callable? Function, Candidate? Said = null);

/// <summary>
/// A way to show a model functions, and to ask it for a call's parts one by one. Any number of threads may share one.
/// </summary>
internal abstract class CallDialogue(Callable[] functions)
{
    /// <summary>The limit of a step that gives a name: a token for each character, and some punctuation.</summary>
    protected const int NameTokens = CallRules.MaxNameLength + 4;

    public Callable[] Functions => functions;

    /// <summary>
    /// The request for the answer, with the functions and the earlier calls as the engine takes them.
    /// </summary>
    public abstract GenerationRequest Answer { get; }

    /// <summary>Whether a call only shows that the model cannot tell that it is done.</summary>
    public virtual bool IsPointless(FunctionCall call, TurnSoFar turn) => false;

    /// <summary>The step that names the first function, if there is any choice.</summary>
    public abstract GenerationRequest? FirstChoice(bool mustCall);

    /// <summary>Lets the model answer or name a function.</summary>
    public abstract Task<Decision> BeginAsync(CandidateSteps steps, bool mustCall);

    /// <summary>Lets the model name one more function, or end its turn.</summary>
    public abstract Task<Callable?> ContinueAsync(CandidateSteps steps, TurnSoFar turn);

    public abstract GenerationRequest Arguments(TurnSoFar turn, Callable function, int limit);

    /// <summary>The answer to <see cref="Arguments"/> as a JSON object.</summary>
    public virtual string ReadArguments(Callable function, string answer) => answer;
}
