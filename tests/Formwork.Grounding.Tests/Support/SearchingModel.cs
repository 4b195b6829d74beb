namespace Formwork.Tests;

/// <summary>A scripted model that is also told what to say when it is asked whether to search, and what for.</summary>
internal sealed class SearchingModel(string answer)
{
    /// <summary>From the prompt that asks whether to search, the word to write.</summary>
    public Func<string, string> Decide { get; init; } = _ => "yes";

    public string Queries { get; init; } = """{"queries":["zzz"]}""";

    /// <summary>What to write to any other prompt, where that is not the answer.</summary>
    public Func<string, string?> Otherwise { get; init; } = _ => null;

    public int ContextSize { get; init; } = 8192;

    /// <summary>The last prompt that asked for the answer itself.</summary>
    public string Prompt { get; private set; } = "";

    public IGenerator Open() =>
        new ScriptedModel((prompt, written) => ScriptedModel.Rest(Choose(prompt), written))
        {
            ContextSize = ContextSize,
        }.Open();

    private string Choose(string prompt)
    {
        if (prompt.Contains("Would a search help", StringComparison.Ordinal))
        {
            return Decide(prompt);
        }

        if (prompt.Contains("search queries", StringComparison.Ordinal))
        {
            return Queries;
        }

        Prompt = prompt;
        return Otherwise(prompt) ?? answer;
    }
}
