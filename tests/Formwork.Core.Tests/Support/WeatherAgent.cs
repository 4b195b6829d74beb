namespace Formwork.Tests;

/// <summary>
/// What a good model without markers says at each step, when it is asked for the weather in Oslo and Tromsø and has a
/// function <c>weather</c>.
/// </summary>
internal static class WeatherAgent
{
    public const string Thought = "I need the weather in both cities.";
    public const string Answer = """{"colder": "Tromsø"}""";
    public const string Parameters =
        """{"type": "object", "properties": {"city": {"type": "string"}}, "required": ["city"]}""";
    public const string Schema =
        """{"type": "object", "properties": {"colder": {"type": "string"}}, "required": ["colder"]}""";

    public static string Reply(string prompt)
    {
        bool Has(string text) => prompt.Contains(text, StringComparison.Ordinal);

        return prompt.EndsWith("in plain sentences.", StringComparison.Ordinal) ? Thought
            : Has("Write the arguments for the next call") ? """{"city": "Tromsø"}"""
            : Has("Write the arguments") ? """{"city": "Oslo"}"""
            : Has("another call")
                ? Has("""weather({"city":"Tromsø"})""") ? "none"
                    : "weather"
            : Has("Which function")
                ? Has("weather returned") ? "none"
                    : "weather"
            : Answer;
    }
}
