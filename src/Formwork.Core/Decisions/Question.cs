namespace Formwork.Decisions;

/// <summary>A question that is answered by one of some options.</summary>
/// <param name="Text">What is asked.</param>
/// <param name="Options">
/// Each possible answer, and what it means. The answers differ, and a meaning may be empty.
/// </param>
internal sealed record Question(string Text, IReadOnlyList<(string Answer, string Meaning)> Options)
{
    /// <summary>The longest description that the model answers with. It names a longer one by its number.</summary>
    private const int MaxLevelLength = 80;

    /// <summary>Its first option is yes.</summary>
    public static Question YesOrNo(string text, string whenYes, string whenNo) =>
        new(text, [("Yes", whenYes), ("No", whenNo)]);

    /// <summary>
    /// Its options are the levels, in order. Words tell a model more than numbers, so it answers in them where it can.
    /// </summary>
    public static Question Scale(string text, IReadOnlyList<string> levels)
    {
        bool inWords =
            levels.Distinct().Count() == levels.Count
            && levels.All(level =>
                level.Length is > 0 and <= MaxLevelLength && level == level.Trim() && !level.Contains('\n')
            );
        return new Question(text, [.. levels.Select((level, index) => inWords ? (level, "") : ($"{index}", level))]);
    }

    /// <summary>
    /// A request whose answer's <see cref="FieldNote.Options"/> are the probabilities. The question comes after the
    /// input, so that all questions about one input share the model's reading of it.
    /// </summary>
    public GenerationRequest About(IReadOnlyList<Message> input) =>
        new()
        {
            Messages = [.. input, new Message(Role.User, Wording()) { IsOutsideInput = true }],
            Format = new EnumFormat([.. Options.Select(option => option.Answer)]),
            ShowsFormat = false,
            Explains = true,
            Thinking = ThinkingOptions.Off,
            Sampling = new SamplingOptions { Temperature = 0 },
        };

    /// <summary>The probability of each option, in their order, from the response to <see cref="About"/>.</summary>
    public double[] Probabilities(GenerationResponse response)
    {
        Dictionary<string, double> found = response
            .Candidates[0]
            .Fields[0]
            .Options.ToDictionary(option => option.Value, option => option.Probability);
        return [.. Options.Select(option => found.GetValueOrDefault(option.Answer))];
    }

    private string Wording()
    {
        IEnumerable<string> lines = Options.Select(option =>
            option.Meaning.Length == 0 ? option.Answer : $"{option.Answer}: {option.Meaning}"
        );
        return $"{Text}\nAnswer with exactly one of these, and nothing else:\n{string.Join('\n', lines)}".TrimStart();
    }
}
