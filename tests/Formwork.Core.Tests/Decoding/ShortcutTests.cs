using static Formwork.Tests.Asking;

namespace Formwork.Tests.Decoding;

public class ShortcutTests
{
    private const string Input = "The harbour master of Skerry Point wrote 3 notes about the lighthouse lamp.";

    private const string Written = """
        {"author": "harbour master of Skerry Point", "count": 3, "mood": "calm", "size": 10, "tags": ["lighthouse lamp", "notes"], "place": {"near": null, "coastal": true}}
        """;

    private static readonly JsonFormat Format = new(
        """
        {"type": "object", "required": ["author", "count", "mood", "size", "tags", "place"], "properties": {
          "author": {"type": "string"}, "count": {"type": "integer"}, "mood": {"enum": ["calm", "calmer", "cross"]}, "size": {"enum": [1, 10, 100]},
          "tags": {"type": "array", "items": {"type": "string"}},
          "place": {"type": "object", "required": ["near", "coastal"], "properties": {"near": {"type": ["string", "null"]}, "coastal": {"type": "boolean"}}}}}
        """
    );

    [Fact]
    public async Task EveryMixOfMethods_LeavesTheGreedyAnswerUnchanged()
    {
        for (var methods = Methods.None; methods <= Methods.All; methods++)
        {
            await using IGenerator generator = Scripted(methods).Open();

            Candidate answer = await generator.AnswerAsync(
                Request(Input, Format) with
                {
                    Sampling = new SamplingOptions { Temperature = 0, CorrectsBias = false },
                }
            );

            Assert.Equal((methods, Written, FinishReason.Stop), (methods, answer.Text, answer.Reason));
        }
    }

    [Fact]
    public async Task ModelThatBreaksLinesInAList_IsLeftTo()
    {
        const string Lines = "[\n    {\"a\": 1},\n    {\"a\": 2}\n]";
        await using IGenerator generator = new ScriptedModel((_, written) => ScriptedModel.Rest(Lines, written))
        {
            Methods = Methods.All,
        }.Open();

        Candidate answer = await generator.AnswerAsync(
            Request(
                Input,
                new JsonFormat(
                    """{"type": "array", "items": {"required": ["a"], "properties": {"a": {"type": "integer"}}}}"""
                )
            )
        );

        Assert.Equal(Lines, answer.Text);
    }

    [Fact]
    public async Task ForcedTextAndDrafts_EachSaveSteps()
    {
        var steps = new List<int>();
        foreach (Methods methods in new[] { Methods.None, Methods.ForcedText, Methods.ForcedText | Methods.Drafts })
        {
            ScriptedModel model = Scripted(methods);
            await using IGenerator generator = model.Open();
            await generator.AnswerAsync(Request(Input, Format));
            steps.Add(model.Batches.Count);
        }

        Assert.True(steps[0] > steps[1] + 10 && steps[1] > steps[2] + 10, string.Join(", ", steps));
    }

    [Fact]
    public async Task ForcedText_IsMarkedAndNeverHoldsAValue()
    {
        await using IGenerator generator = Scripted(Methods.ForcedText).Open();

        List<GenerationEvent> events = await generator
            .GenerateAsync(Request(Input, Format), Cancellation)
            .ToListAsync(Cancellation);

        string forced = string.Concat(
            events.OfType<TextDelta>().Where(delta => delta.IsForced).Select(delta => delta.Text)
        );
        Assert.Contains("coast", forced, StringComparison.Ordinal);
        Assert.DoesNotContain("Skerry", forced, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Drafts_LeaveEverySampledAnswerAsItWas()
    {
        (string, double)[] answers =
        [
            ("\"harbour master of Skerry Point\"", 0.4),
            ("\"harbour master of the north\"", 0.3),
            ("\"harbour lamp\"", 0.3),
        ];
        await using IGenerator plain = ScriptedModel.Believing(_ => answers, Methods.ForcedText).Open();
        await using IGenerator drafting = ScriptedModel
            .Believing(_ => answers, Methods.ForcedText | Methods.Drafts)
            .Open();
        var seen = new HashSet<string>();

        for (int seed = 0; seed < 40; seed++)
        {
            GenerationRequest request = Request(Input, new JsonFormat("""{"type": "string"}""")).Seeded(seed);
            string text = (await plain.AnswerAsync(request)).Text;
            Assert.Equal(text, (await drafting.AnswerAsync(request)).Text);
            seen.Add(text);
        }

        Assert.Equal(3, seen.Count);
    }

    [Fact]
    public async Task EveryTokenLimit_GivesAValidAnswerWithinIt()
    {
        await using IGenerator generator = Scripted(Methods.All).Open();
        int least = (await generator.AssessAsync(Request(Input, Format), Cancellation)).LeastTokens;

        for (int limit = least; limit < least + 70; limit++)
        {
            Candidate answer = await generator.AnswerAsync(Request(Input, Format, limit) with { Explains = true });

            Assert.True(
                Json.Schema.JsonSchema.FromText(Format.Schema)
                    .Evaluate(System.Text.Json.JsonElement.Parse(answer.Text))
                    .IsValid,
                answer.Text
            );
            Assert.InRange(answer.Tokens, least, limit);
        }
    }

    private static ScriptedModel Scripted(Methods methods) =>
        new((_, written) => ScriptedModel.Rest(Written, written)) { Methods = methods };
}
