using System.Text.Json;
using Formwork.Sampling;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Choosing;

public class WholeOptionTests
{
    private static readonly SamplingOptions Uncorrected = new() { Temperature = 0, CorrectsBias = false };

    // Most of what starts with 1 goes on to something that is no option.
    private static readonly (string, double)[] Misleading = [("11", 0.1), ("19", 0.6), ("22", 0.3)];

    [Theory]
    [InlineData(true, "22")]
    [InlineData(false, "11")]
    public async Task LikelyFirstToken_DoesNotDecideAWholeOption(bool isWhole, string expected)
    {
        await using IGenerator generator = ScriptedModel
            .Believing(_ => Misleading, isWhole ? Methods.All : Methods.ForcedText)
            .Open();

        Assert.Equal(
            expected,
            (
                await generator.AnswerAsync(
                    Request("Go.", new EnumFormat(["11", "22"])) with
                    {
                        Sampling = Uncorrected,
                    }
                )
            ).Text
        );
    }

    [Fact]
    public async Task OptionThatBeginsAnother_CountsOnlyWhereItEnds()
    {
        await using IGenerator generator = ScriptedModel.Believing(_ => [("\"1\"", 0.25), ("\"12\"", 0.75)]).Open();

        Candidate answer = await generator.AnswerAsync(
            Request("Go.", new JsonFormat("""{"enum": ["1", "12"]}""")) with
            {
                Sampling = Uncorrected,
                Explains = true,
                Logprobs = 2,
            }
        );

        Assert.Equal("\"12\"", answer.Text);
        Assert.Equal(
            [("\"12\"", 0.75), ("\"1\"", 0.25)],
            answer.Fields[0].Options.Select(option => (option.Value, Math.Round(option.Probability, 3)))
        );
        Assert.Equal(0.75, Math.Exp(answer.Logprobs.Sum(choice => choice.Chosen.Logprob)), 3);
    }

    [Fact]
    public async Task PrunedSearch_FindsTheLikeliestOfRandomOptions()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var random = new SplitMix(seed);
            (string Answer, double Probability)[] odds =
            [
                .. Enumerable
                    .Range(0, 30)
                    .Select(_ => $"{random.Next(1, 3)}{random.Next(0, 999):000}")
                    .Distinct()
                    .Select(text => (text, Math.Pow(random.NextDouble(), 8))),
            ];
            ScriptedModel model = ScriptedModel.Believing(_ => odds);
            await using IGenerator generator = model.Open();

            Candidate answer = await generator.AnswerAsync(
                Request("Go.", new EnumFormat([.. odds[5..].Select(each => each.Answer)])) with
                {
                    Sampling = Uncorrected,
                }
            );

            Assert.Equal(odds[5..].MaxBy(each => each.Probability).Answer, answer.Text);
            Assert.InRange(model.Batches.Sum(batch => batch.Count(token => token.WantsLogits)), 1, 35);
        }
    }

    [Fact]
    public async Task CorrectedChoice_IsTheSameWhetherOrNotMoreIsReadToReportIt()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new SplitMix(seed);
            string[] options =
            [
                .. Enumerable
                    .Range(0, 20)
                    .Select(_ => $"{random.Next(1, 3)}{random.Next(1, 3)}{random.Next(0, 99):00}")
                    .Distinct(),
            ];
            (string, double)[] Odds() => [.. options.Select(option => (option, Math.Exp(-12 * random.NextDouble())))];
            ((string, double)[] given, (string, double)[] empty) = (Odds(), Odds());
            await using IGenerator generator = ScriptedModel
                .Believing(prompt => prompt.EndsWith("Go.", StringComparison.Ordinal) ? given : empty)
                .Open();
            GenerationRequest request = Request("Go.", new EnumFormat(options));

            Candidate explained = await generator.AnswerAsync(request with { Explains = true });

            Assert.Equal(explained.Fields[0].Options[0].Value, (await generator.AnswerAsync(request)).Text);
            Assert.True(explained.Fields[0].Options[0].Probability > explained.Fields[0].Options[1].Probability);
        }
    }

    [Fact]
    public async Task AtTemperatureOne_OptionsAreDrawnByTheirProbability()
    {
        await using IGenerator generator = ScriptedModel.Believing(_ => Misleading).Open();
        int count = 0;

        for (int seed = 0; seed < 400; seed++)
        {
            var sampling = new SamplingOptions
            {
                Temperature = 1,
                TopP = 1,
                Seed = seed,
                CorrectsBias = false,
            };
            count +=
                (
                    await generator.AnswerAsync(
                        Request("Go.", new EnumFormat(["11", "22"])) with
                        {
                            Sampling = sampling,
                        }
                    )
                ).Text == "11"
                    ? 1
                    : 0;
        }

        Assert.InRange(count, 70, 130);
    }

    [Theory]
    [InlineData(true, """{"k": "2"}""")]
    [InlineData(false, """{"k": "1"}""")]
    public async Task ChoiceThatMustBeMade_IsCorrectedByOneBaselineForAllRequests(bool corrects, string expected)
    {
        int baselines = 0;
        await using IGenerator generator = ScriptedModel
            .Believing(prompt =>
            {
                bool isEmpty = !prompt.EndsWith("Go.", StringComparison.Ordinal);
                baselines += isEmpty ? 1 : 0;
                return [("""{"k": "1"}""", isEmpty ? 0.95 : 0.6), ("""{"k": "2"}""", isEmpty ? 0.05 : 0.4)];
            })
            .Open();
        GenerationRequest request = Request(
            "Go.",
            new JsonFormat("""{"required": ["k"], "properties": {"k": {"enum": ["1", "2"]}}}""")
        ) with
        {
            Sampling = Uncorrected with { CorrectsBias = corrects },
        };

        Candidate[] answers = await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => generator.AnswerAsync(request)));

        Assert.All(answers, answer => Assert.Equal(expected, answer.Text));
        Assert.Equal(corrects ? 1 : 0, baselines);
    }

    [Fact]
    public async Task OptionThatAnEmptyInputSurelyIs_CanStillBeChosen()
    {
        await using IGenerator generator = ScriptedModel
            .Believing(prompt =>
                prompt.EndsWith("Go.", StringComparison.Ordinal) ? [("1", 0.9), ("2", 0.1)] : [("1", 1), ("2", 1e-9)]
            )
            .Open();

        Assert.Equal("1", (await generator.AnswerAsync(Request("Go.", new EnumFormat(["1", "2"])))).Text);
    }

    [Theory]
    [InlineData("A PUB by the river.", 0.25, "\"pub\"")]
    [InlineData("A public house.", 0.7, "null")]
    [InlineData("Is it a pub or an inn?", 0.25, "null")]
    [InlineData("An alehouse.", 0.99, "\"pub\"")]
    public async Task NullableChoice_IsSwayedByTheInputsWordsUnlessTheModelIsSure(
        string input,
        double probability,
        string expected
    )
    {
        await using IGenerator generator = ScriptedModel
            .Believing(_ => [("\"pub\"", probability), ("null", 1 - probability)])
            .Open();

        Assert.Equal(
            expected,
            (await generator.AnswerAsync(Request(input, new JsonFormat("""{"enum": ["pub", "inn", null]}""")))).Text
        );
    }

    [Theory]
    [InlineData("Mill Lane", 0.6, "\"Mill Lane\"")]
    [InlineData("Paris", 0.6, "null")]
    [InlineData("The Anchor", 0.6, "\"The Anchor\"")]
    [InlineData("Paris", 0.85, "\"Paris\"")]
    public async Task DoubtfulString_GivesWayToNullIfInvented(string value, double probability, string expected)
    {
        static string With(string near) => $$"""{"name": "The Anchor", "near": {{near}}, "rooms": {{near.Length}}}""";
        await using IGenerator generator = ScriptedModel
            .Believing(_ => [(With($"\"{value}\""), probability), (With("null"), 1 - probability)])
            .Open();
        var format = new JsonFormat(
            """{"required": ["name", "near", "rooms"], "properties": {"name": {"type": "string"}, "near": {"type": ["string", "null"]}, "rooms": {"type": "integer"}}}"""
        );

        Candidate answer = await generator.AnswerAsync(
            Request("The Anchor is in Mill Lane.", format) with
            {
                Explains = true,
                Logprobs = 0,
            }
        );

        Assert.Equal(With(expected), answer.Text);
        Assert.Equal(answer.Text, string.Concat(answer.Logprobs.Select(choice => choice.Chosen.Text)));
        Assert.Equal(expected == "null" ? 0.87 : probability, answer.Fields[1].Confidence, 2);
    }

    [Fact]
    public async Task LongList_IsNotShownAndIsScoredAsWords()
    {
        string shown = "";
        await using IGenerator generator = ScriptedModel
            .Believing(prompt =>
            {
                shown = prompt;
                return [("\"topic 17\"", 1)];
            })
            .Open();
        string schema = JsonSerializer.Serialize(
            new { type = "string", @enum = Enumerable.Range(10, 40).Select(index => $"TOPIC_{index}") }
        );

        Candidate answer = await generator.AnswerAsync(
            Request("Go.", new JsonFormat(schema)) with
            {
                Sampling = Uncorrected,
            }
        );

        Assert.Equal("\"TOPIC_17\"", answer.Text);
        Assert.DoesNotContain("TOPIC", shown, StringComparison.Ordinal);
    }
}
