using Formwork.Tests;

namespace Formwork.Server.Tests;

/// <summary>A server with an index of invented notes, and a model that answers from them outside ASCII.</summary>
public abstract class GroundedServerTest : ServerTest
{
    private protected const string Question = "Who keeps the lighthouse?";
    private protected const string Fact = "Åse Vøll keeps the lighthouse.";
    private protected const string Answer = $"🌊 Ahoy! {Fact} Farewell!";

    /// <summary>Where the fact stands in the answer, in UTF-8 bytes.</summary>
    private protected const int Start = 11;
    private protected const int End = 43;

    protected GroundedServerTest() => IndexNotes($"# Skerry Light\n\n{Fact}", "# Ferry\n\nThe ferry leaves at noon.");

    private protected Task<Caller> StartAnsweringAsync(string answer = Answer) =>
        StartAsync(new SearchingModel(answer).Open());
}
