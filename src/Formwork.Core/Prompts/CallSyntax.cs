namespace Formwork.Prompts;

/// <summary>How a family of models was trained to see functions, calls and results.</summary>
internal abstract class CallSyntax
{
    /// <summary>The marker with which the model opens a call.</summary>
    public abstract string Marker { get; }

    /// <summary>
    /// The marker with which it hands over after its last call, where that is not the end of its turn.
    /// </summary>
    public virtual string? Handover => null;

    /// <summary>
    /// What the model writes right after a function's name, which tells a name from a longer one that starts with it.
    /// </summary>
    public abstract string NameEnding { get; }

    /// <summary>
    /// Whether results stand within the model's own turn, which goes on after them. Otherwise they are a turn of the
    /// user's.
    /// </summary>
    public abstract bool HasResultsInTurn { get; }

    /// <summary>Ends the system turn's text with the functions.</summary>
    public abstract void Declare(PromptWriter prompt, IReadOnlyList<FunctionDeclaration> functions, bool followsText);

    /// <summary>Writes a call up to its name.</summary>
    public abstract void OpenCall(PromptWriter prompt, bool followsText);

    /// <summary>Goes on from there up to the arguments.</summary>
    public abstract void Name(PromptWriter prompt, string name);

    /// <summary>Goes on from there to the call's end.</summary>
    public abstract void CloseCall(PromptWriter prompt, string arguments);

    public abstract void WriteResults(PromptWriter prompt, IReadOnlyList<FunctionResult> results);
}
