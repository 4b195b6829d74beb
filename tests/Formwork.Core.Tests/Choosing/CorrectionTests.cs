using System.Text.Json;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Choosing;

/// <summary>A correction may settle what a model is unsure of, and nothing else.</summary>
public class CorrectionTests
{
    [Theory]
    [InlineData("Ola lives in Germany.", "DE", "IN")]
    [InlineData("OLA LIVES IN GERMANY, AND CAN DRIVE.", "DEU", "CAN")]
    [InlineData("Ola vive en Alemania con su gato.", "de", "en")]
    [InlineData("The top floor, paid in lira.", "TRY", "TOP")]
    [InlineData("Her other car is electric.", "battery", "other")]
    public async Task CommonWordsAndCodes_AreNoEvidence(string input, string meant, string rival)
    {
        string answer = await ChooseAsync(input, [meant, rival, null], [0.45, 0.4, 0.01]);

        Assert.Equal($"\"{meant}\"", answer);
    }

    [Theory]
    [InlineData(0.85, "\"Italian\"")]
    [InlineData(0.6, "\"French\"")]
    public async Task MentionOfARival_SwaysOnlyAModelInDoubt(double probability, string expected) =>
        Assert.Equal(
            expected,
            await ChooseAsync(
                "Pizza, in the French quarter.",
                ["Italian", "French", null],
                [probability, 0.1, 0.9 - probability]
            )
        );

    [Fact]
    public async Task SureNull_StandsAgainstAMention() =>
        Assert.Equal("null", await ChooseAsync("Not a pub.", ["pub", "inn", null], [0.14, 0.01, 0.85]));

    [Theory]
    [InlineData(2)]
    [InlineData(40)]
    public async Task SureOption_StandsAgainstTheCorrectionForAnEmptyInput(int count)
    {
        string[] options = [.. Enumerable.Range(10, count).Select(number => $"{number}_kind")];
        await using IGenerator generator = ScriptedModel
            .Believing(prompt =>
                prompt.EndsWith("Go.", StringComparison.Ordinal)
                    ? [("10_kind", 0.82), ("11_kind", 0.09), ("11 kind", 0.09)]
                    : [("10_kind", 0.5), ("10 kind", 0.5)]
            )
            .Open();

        Assert.Equal("10_kind", (await generator.AnswerAsync(Request("Go.", new EnumFormat(options)))).Text);
    }

    private static async Task<string> ChooseAsync(string input, string?[] values, double[] probabilities)
    {
        await using IGenerator generator = ScriptedModel
            .Believing(_ => [.. values.Select(value => JsonSerializer.Serialize(value)).Zip(probabilities)])
            .Open();
        var format = new JsonFormat(JsonSerializer.Serialize(new { @enum = values }));
        return (await generator.AnswerAsync(Request(input, format))).Text;
    }
}
