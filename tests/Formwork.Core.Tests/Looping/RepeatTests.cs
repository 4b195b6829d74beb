using Formwork.Looping;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Looping;

/// <summary>Which repeats are a loop, for a model that hesitates and for one that is sure.</summary>
public class RepeatTests
{
    private const string AnyList = """{"type": "array"}""";

    private const double Hesitant = 0.6;

    private static readonly string[] Skills = ["SQL", "Rust", "Excel"];

    public static TheoryData<string, string> Loops =>
        new()
        {
            { ListOf(200, _ => "\"CR\""), """["CR"]""" },
            { ListOf(200, index => $"\"{Skills[index % 3]}\""), """["SQL", "Rust", "Excel"]""" },
            { ListOf(200, index => $"\"{Skills[int.PopCount(index) % 3]}\""), """["SQL", "Rust", "Excel"]""" },
            { ListOf(200, _ => """{"to": "Faro", "by": ["bus"]}"""), """[{"to": "Faro", "by": ["bus"]}]""" },
            { ListOf(200, index => $"\"Stop {index + 1}\""), """["Stop 1", "Stop 2"]""" },
            { $"[\"Version {Times(200, "1.")}\"]", """["Version 1."]""" },
            { $"[\"{Times(200, "I like tea. It is hot. ")}\"]", """["I like tea. It is hot."]""" },
            { $"[{{{ListOf(200, index => $"\"k{index}\": 0")[1..^1]}}}]", """[{"k0": 0, "k1": 0, "k2": 0}]""" },
        };

    public static TheoryData<string, string> CalledFor =>
        new()
        {
            { Times(5, "TEA 1.50\n"), ListOf(5, _ => """{"item": "Tea", "price": 1.5, "unit": "cup"}""") },
            { "Say hello 50 times.", ListOf(50, _ => "\"hello\"") },
            { "Say hello fifty times.", $"[\"{Times(50, "hello ")}\"]" },
            { "A 20x20 matrix of zeros.", ListOf(20, _ => ListOf(20, _ => "0")) },
            { "Count to 60.", ListOf(60, index => $"{index + 1}") },
            { Times(150, "Ana;EUR\n"), ListOf(150, _ => "\"EUR\"") },
            { $"Copy this. {Times(80, "ab")}", $"[\"{Times(80, "ab")}\"]" },
        };

    [Theory]
    [MemberData(nameof(Loops), DisableDiscoveryEnumeration = true)]
    public async Task LoopOfAModelThatHesitates_IsClosedSoonAndItsRepeatsAreTakenOut(string endless, string wanted)
    {
        Candidate answer = await AnswerAsync(endless, Hesitant, Request(format: new JsonFormat(AnyList)));

        Assert.Equal((wanted, FinishReason.Stop), (answer.Text, answer.Reason));
        Assert.Contains(answer.End.Overruled, field => field.Cause == OverruleCause.Loop);
        Assert.InRange(answer.Tokens, 1, 150);
    }

    [Theory]
    [MemberData(nameof(CalledFor), DisableDiscoveryEnumeration = true)]
    public async Task RepeatsThatTheRequestCallsFor_Survive(string prompt, string wanted)
    {
        foreach (double sureness in new[] { Hesitant, 1 })
        {
            Candidate answer = await AnswerAsync(wanted, sureness, Request(prompt, new JsonFormat(AnyList)));

            Assert.Equal((wanted, null), (answer.Text, answer.Message));
        }
    }

    [Theory]
    [InlineData("Go.", 1, 10)]
    [InlineData("Part 7 was checked.\n", 40, 40)]
    public async Task RowsOfAModelThatIsSure_MayBeAFewOrOneForEachLine(string line, int lines, int rows)
    {
        string wanted = ListOf(rows, _ => """{"name": "Hex bolt", "finish": "zinc"}""");

        Candidate answer = await AnswerAsync(wanted, 0.95, Request(Times(lines, line), new JsonFormat(AnyList)));

        Assert.Equal(wanted, answer.Text);
    }

    [Theory]
    [InlineData(Hesitant, 100)]
    [InlineData(1, 600)]
    public async Task PlainTextThatLoops_IsEndedAndSaysSo(double sureness, int most)
    {
        Candidate answer = await AnswerAsync($"Well. {Times(400, "I like tea.\n")}", sureness, Request());

        Assert.Equal(("Well. I like tea.", FinishReason.Stop), (answer.Text, answer.Reason));
        Assert.Contains("repeating", answer.Message, StringComparison.Ordinal);
        Assert.InRange(answer.Tokens, 1, most);
    }

    [Theory]
    [InlineData("Go.", true)]
    [InlineData("Pick one of two 300 times.", false)]
    public async Task FewWordsInNoOrder_AreALoopUnlessTheyWereAskedFor(string prompt, bool isLoop)
    {
        string picks = string.Join('-', Enumerable.Range(0, 300).Select(index => Skills[int.PopCount(index) % 2]));

        Candidate answer = await AnswerAsync(picks, Hesitant, Request(prompt));

        Assert.Equal((isLoop, isLoop), (answer.Text != picks, answer.End.Overruled.Any()));
    }

    [Theory]
    [InlineData("Make up readings.", true)]
    [InlineData("It was 80% full at 900°C, for $75.", true)]
    [InlineData("Make up readings for order 7500.", true)]
    [InlineData("Make up 60 readings.", false)]
    public async Task RowsThatSayNothingNew_AreClosedButStay(string prompt, bool isLoop)
    {
        string rows = ListOf(60, index => $$"""{"kiln": "Alba", "peak": {{1000 + (index * index)}}}""");

        Candidate answer = await AnswerAsync(rows, Hesitant, Request(prompt, new JsonFormat(AnyList)));

        Assert.Equal((isLoop, isLoop), (answer.Text != rows, answer.End.Overruled.Any()));
        Assert.StartsWith(answer.Text[..^1], rows, StringComparison.Ordinal);
        Assert.InRange(answer.Text.Count('{'), 8, 60);
    }

    [Fact]
    public async Task KeysThatGrowByTheSameWord_AreClosed()
    {
        string members = ListOf(40, index => $"\"data{Times(index, "Type")}\": 1")[1..^1];

        Candidate answer = await AnswerAsync($"{{{members}}}", Hesitant, Request(format: AnswerFormat.AnyJson));

        Assert.Equal(FinishReason.Stop, answer.Reason);
        Assert.InRange(answer.Text.Count(':'), 3, 8);
    }

    [Fact]
    public async Task Events_HaveTheRepeatsUnlessTheyAreTrimmed()
    {
        await using IGenerator generator = ScriptedModel.Writing(ListOf(200, _ => "\"CR\"")).Open();
        IAsyncEnumerable<GenerationEvent> Events() =>
            generator.GenerateAsync(Request(format: new JsonFormat(AnyList)), Cancellation);
        static async Task<string> TextOf(IAsyncEnumerable<GenerationEvent> events) =>
            string.Concat(await events.OfType<TextDelta>().Select(delta => delta.Text).ToListAsync(Cancellation));

        Assert.StartsWith("""["CR", "CR", "CR",""", await TextOf(Events()), StringComparison.Ordinal);
        Assert.Equal("""["CR"]""", await TextOf(Events().TrimLoops()));
    }

    [Fact]
    public async Task Trimming_KeepsWhatTheInputHasAndWhatTheSchemaDemands()
    {
        string endless = ListOf(200, _ => "\"CR\"");

        Candidate twice = await AnswerAsync(endless, Hesitant, Request("CR, CR", new JsonFormat(AnyList)));
        Candidate thrice = await AnswerAsync(endless, Hesitant, Request(format: new JsonFormat("""{"minItems": 3}""")));

        Assert.Equal(("""["CR", "CR"]""", """["CR", "CR", "CR"]"""), (twice.Text, thrice.Text));
    }

    [Fact]
    public async Task Trimming_MovesTheNotesOfLaterItems()
    {
        string endless = ListOf(200, index => index == 4 ? "\"new\"" : "\"CR\"");
        GenerationRequest request = Request(format: new JsonFormat(AnyList)) with { Explains = true };

        Candidate answer = await AnswerAsync(endless, 0.85, request);

        Assert.Equal("""["CR", "new"]""", answer.Text);
        Assert.Equal(["/0", "/1"], answer.Fields.Select(note => note.Pointer));
    }

    private static string Times(int count, string text) => string.Concat(Enumerable.Repeat(text, count));

    private static string ListOf(int count, Func<int, string> item) =>
        $"[{string.Join(", ", Enumerable.Range(0, count).Select(item))}]";

    /// <summary>The model means a text, but has some thought of another token in each place.</summary>
    private static async Task<Candidate> AnswerAsync(string text, double sureness, GenerationRequest request)
    {
        IEnumerable<(string, double)> Odds(string prompt, string written) =>
            !text.StartsWith(written, StringComparison.Ordinal) || written == text
                ? [(written.Count('[') > written.Count(']') ? "]" : "", 1)]
                : [(text[written.Length..], sureness), (Rival(text[written.Length..]), 1 - sureness)];
        static string Rival(string rest) =>
            rest is [',', ..] ? "]"
            : rest is ['"' or '}', ',', ..] ? $"{rest[0]}]"
            : "9";
        await using IGenerator generator = new ScriptedModel((_, _) => []) { Odds = Odds }.Open();
        return await generator.AnswerAsync(request with { Sampling = new() { Temperature = 0 } });
    }
}
