using System.Text.Json;
using Formwork.Constraints;
using Microsoft.Extensions.AI;

namespace Formwork.Library.Tests;

public sealed class TypedAnswerTests
{
    private const string Ada =
        """{"fullName": "Ada \"A\" Ström\n😀", "age": 361, "born": "1990-02-03", "skills": ["a, b]", "chess"]}""";

    [Fact]
    public async Task Generate_GivesEachKindOfType()
    {
        await using FormworkModel model = await SampleAsync();
        var options = new ChatOptions { Seed = 1 };

        Assert.NotNull((await model.GenerateAsync<Tree>("a tree", options, Cancellation)).Keeper.Skills);
        Assert.NotNull(
            (await model.GenerateAsync("a person", Generated.Default.Person, options, Cancellation)).FullName
        );
        Assert.InRange((await model.GenerateAsync<Bounded>("bounds", options, Cancellation)).Stars, 1, 5);
        Assert.True(Enum.IsDefined(await model.GenerateAsync<Mood>("a mood", options, Cancellation)));
        Assert.True(await model.GenerateAsync<Figure>("a figure", options, Cancellation) is Circle or Dot);
        Assert.NotNull(await model.GenerateAsync<Dictionary<string, List<int>>>("a table", options, Cancellation));
    }

    [Fact]
    public async Task Stream_GrowsTextAndShowsOtherValuesOnlyWhole()
    {
        await using FormworkModel model = Writing(Ada);

        List<Person> people = await model
            .StreamAsync<Person>("Ada", cancellationToken: Cancellation)
            .ToListAsync(Cancellation);

        Person last = people[^1];
        Assert.Equal(("Ada \"A\" Ström\n😀", 361, new DateOnly(1990, 2, 3)), (last.FullName, last.Age, last.Born));
        Assert.Equal(["a, b]", "chess"], last.Skills);
        Assert.True(people.Select(person => person.FullName).Distinct().Count() > 4);
        Assert.All(people, person =>
            Assert.True(person.Age is 0 or 361 && (person.Born == default || person.Born == last.Born))
        );
        Assert.All(people.Zip(people.Skip(1)), pair =>
            Assert.StartsWith(pair.First.FullName ?? "", pair.Second.FullName ?? "", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Stream_OfRequiredMembersAndOfKinds_HasPartialValues()
    {
        await using FormworkModel sample = await SampleAsync();
        await using FormworkModel model = Writing("""{"$type": "circle", "radius": 2.5}""");

        List<Bounded> values = await sample
            .StreamAsync("bounds", Generated.Default.Bounded, new() { Seed = 1 }, Cancellation)
            .ToListAsync(Cancellation);
        List<Figure> figures = await model
            .StreamAsync<Figure>("a circle", cancellationToken: Cancellation)
            .ToListAsync(Cancellation);

        Assert.Contains(values, value => value is { Stars: > 0, Email: null });
        Assert.Equal([new Circle(0), new Circle(2.5)], figures.Distinct());
    }

    [Theory]
    [InlineData("[]")]
    [InlineData("[ 1 , 22,333 ]")]
    [InlineData("""["a\\", "],\"", {"b": [1, {}]}, [[]], null, true]""")]
    public async Task StreamItems_GivesEachItem(string list)
    {
        await using FormworkModel model = Writing(list);

        List<JsonElement> items = await model
            .StreamItemsAsync<JsonElement>("items", cancellationToken: Cancellation)
            .ToListAsync(Cancellation);

        Assert.Equal(JsonElement.Parse(list).EnumerateArray(), items, JsonElement.DeepEquals);
    }

    [Fact]
    public async Task StreamItems_OfAnEndlessRecursiveList_GivesTheFirstAtOnce()
    {
        string tree =
            $$"""{"owner": null, "keeper": {{Ada}}, "children": [{"owner": {{Ada}}, "keeper": {{Ada}}, "children": []}]}""";
        var log = new Journal();
        await using FormworkModel model = Writing($"[{string.Join(", ", Enumerable.Repeat(tree, 100))}]", log);

        Tree first = await model
            .StreamItemsAsync<Tree>("trees", cancellationToken: Cancellation)
            .FirstAsync(Cancellation);

        Assert.Equal(361, first.Children[0].Owner!.Age);
        Assert.Empty(log.Lines);
    }

    [Fact]
    public async Task TokenLimit_StillGivesAValue_AndIsReported()
    {
        var log = new Journal();
        await using FormworkModel model = Writing("""["one", "two", "three", "four", "five", "six"]""", log);

        Explanation<string[]> answer = await model.ExplainAsync<string[]>(
            "count",
            new() { MaxOutputTokens = 12 },
            Cancellation
        );

        Assert.InRange(answer.Value.Length, 1, 5);
        Assert.Equal(ChatFinishReason.Length, answer.Response.FinishReason);
        Assert.Contains("limit", Assert.Single(log.Lines));
    }

    [Fact]
    public async Task Classify_GivesEveryMembersProbability()
    {
        string prompts = "";
        await using FormworkModel model = Replying(prompt => (prompts = prompt)[..0] + "so-so");

        Classification<Mood> mood = await model.ClassifyAsync<Mood>(
            "It was a day.",
            new FormworkChatOptions { CorrectsBias = false },
            Cancellation
        );

        Assert.Equal(Mood.Neutral, mood.Value);
        Assert.Equal(Mood.Neutral, mood.Probabilities.Keys.First());
        Assert.Equal(3, mood.Probabilities.Count);
        Assert.Equal(1, mood.Probabilities.Values.Sum(), 3);
        Assert.Contains("Happy: Pleased", prompts);
    }

    [Fact]
    public async Task Explain_PlacesAQuoteInTheCallersMessage()
    {
        var script = new ScriptedModel(
            (_, written) => ScriptedModel.Rest("""{"evidence": "a fine day", "mood": "Happy"}""", written)
        )
        {
            Methods = Methods.All,
        };
        await using FormworkModel model = Over(script.Open());
        ChatMessage[] messages =
        [
            new(ChatRole.System, "Judge it."),
            new(ChatRole.User, "😀 It was a fine day, all told."),
        ];

        Explanation<Verdict> answer = await model.ExplainAsync<Verdict>(
            new Prompt(messages),
            new FormworkChatOptions { CorrectsBias = false, Temperature = 0 },
            Cancellation
        );

        Assert.Equal(["/evidence", "/mood"], answer.Fields.Keys);
        (int message, Range range) = answer.Fields["/evidence"].Quote!.Value;
        Assert.Equal("a fine day", messages[message].Text[range]);
        Assert.Equal("\"Happy\"", answer.Fields["/mood"].Options.Keys.First());
        Assert.InRange(answer.Fields["/mood"].Confidence, 0.9, 1);
    }

    [Fact]
    public async Task OwnSchema_ReplacesTheTypes()
    {
        await using FormworkModel model = await SampleAsync();
        static ChatOptions With(string schema) =>
            new() { ResponseFormat = ChatResponseFormat.ForJsonSchema(JsonElement.Parse(schema)) };

        Assert.Equal(7, await model.GenerateAsync<int>("a number", With("""{"const": 7}"""), Cancellation));
        Assert.Contains(
            "cannot be read as Int32",
            await RefusalAsync(() => model.GenerateAsync<int>("a number", With("""{"const": "x"}"""), Cancellation))
        );
        FormworkException fault = await Assert.ThrowsAsync<FormworkException>(() =>
            model.GenerateAsync<int>("a number", With("""{"minimum": "x"}"""), Cancellation)
        );
        Assert.Equal("/minimum", Assert.IsType<SchemaException>(fault.InnerException).Pointer);
    }

    private sealed record Verdict([Quote] string Evidence, Mood Mood);
}
