using System.Text;
using System.Text.Json;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Looping;

public class LoopTests
{
    private const string Schema =
        """{"type":"object","required":["chant","language"],"properties":{"chant":{},"language":{"type":"string"}}}""";
    private const string Tail = """, "language": "English"}""";

    [Theory]
    [InlineData("\"", "heave ho, ", "\"")]
    [InlineData("\"", "🦔\\n", "\"")]
    [InlineData("[", "0, ", "]")]
    [InlineData("[\"", "heave\",\"", "\"]")]
    [InlineData("[", "{\"call\": \"heave\", \"times\": [1, 2]},\n", "}]")]
    public async Task EndlessRepetition_IsEndedAndLaterFieldsAreWritten(string opening, string unit, string closing)
    {
        await using IGenerator generator = new ScriptedModel(
            (_, written) => Loop("{\"chant\": " + opening, unit, written)
        ).Open();

        Candidate answer = await generator.AnswerAsync(Request(format: new JsonFormat(Schema), limit: 300));

        SchemaSpread.AssertValid(Schema, answer.Text);
        Assert.EndsWith(closing + Tail, answer.Text, StringComparison.Ordinal);
        Assert.Equal(FinishReason.Stop, answer.Reason);
        Assert.Contains("repeating", answer.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task LoopInEveryField_StillLeavesRoomForTheLast()
    {
        const string Fields =
            """{"type":"object","required":["a","b","c"],"properties":{"a":{"type":"string"},"b":{"type":"string"},"c":{"type":"string"}}}""";
        string[] leads = ["{\"a\":\"", ",\"b\":\"", ",\"c\":\"", "}"];
        await using IGenerator generator = new ScriptedModel(
            (_, written) =>
            {
                string text = Encoding.UTF8.GetString(written);
                int quotes = text.Count('"');
                byte[] lead = Encoding.UTF8.GetBytes(
                    text[(text.LastIndexOf("river\"", StringComparison.Ordinal) is >= 0 and int end ? end + 6 : 0)..]
                );
                return quotes % 4 == 3 ? " river"u8.ToArray() : ScriptedModel.Rest(leads[quotes / 4], lead);
            }
        ).Open();

        Candidate answer = await generator.AnswerAsync(Request(format: new JsonFormat(Fields), limit: 300));

        Assert.Equal(FinishReason.Stop, answer.Reason);
        Assert.All(JsonElement.Parse(answer.Text).EnumerateObject(), field =>
            Assert.Equal(" river", field.Value.GetString())
        );
    }

    [Fact]
    public async Task EndlessNesting_IsEnded()
    {
        await using IGenerator generator = new ScriptedModel((_, _) => "["u8.ToArray()).Open();

        Candidate answer = await generator.AnswerAsync(Request(format: AnswerFormat.AnyJson, limit: 4000));

        SchemaSpread.AssertValid("{}", answer.Text);
        Assert.Contains("repeating", answer.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(100, 0, 0)]
    [InlineData(400, 400, 0)]
    [InlineData(400, 0, 400)]
    public async Task RepetitionThatIsShortOrInThePromptOrDemanded_IsLeftAlone(
        int items,
        int itemsInPrompt,
        int minItems
    )
    {
        string wanted = JsonSerializer.Serialize(Enumerable.Repeat(7, items));
        await using IGenerator generator = ScriptedModel.Writing(wanted).Open();
        string prompt = "Readings: " + string.Concat(Enumerable.Repeat("seven; ", itemsInPrompt));

        Candidate answer = await generator.AnswerAsync(
            Request(prompt, new JsonFormat($$"""{"type":"array","minItems":{{minItems}}}"""))
        );

        Assert.Equal((wanted, null), (answer.Text, answer.Message));
    }

    /// <summary>Repeats a unit for as long as it is let, and then writes the next field.</summary>
    private static byte[] Loop(string opening, string unit, byte[] written)
    {
        byte[] endless = Encoding.UTF8.GetBytes(opening + string.Concat(Enumerable.Repeat(unit, 400)));
        int kept = endless.AsSpan().CommonPrefixLength(written);
        int tailStart = Array.IndexOf(written, (byte)',', kept);
        return kept == written.Length
            ? endless[kept..]
            : ScriptedModel.Rest(Tail, tailStart < 0 ? [] : written[tailStart..]);
    }
}
