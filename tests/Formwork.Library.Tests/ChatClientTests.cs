using System.Text.Json;
using Formwork.Grounding;
using Microsoft.Extensions.AI;

namespace Formwork.Library.Tests;

public sealed class ChatClientTests
{
    [Fact]
    public async Task TypedResponse_WorksForObjectsAndForWrappedValues()
    {
        await using FormworkModel model = await SampleAsync();

        ChatResponse<Person> person = await model.GetResponseAsync<Person>(
            "a person",
            new ChatOptions { Seed = 1 },
            cancellationToken: Cancellation
        );
        ChatResponse<Mood> mood = await model.GetResponseAsync<Mood>("a mood", cancellationToken: Cancellation);

        Assert.NotNull(person.Result.FullName);
        Assert.True(Enum.IsDefined(mood.Result));
        Assert.Equal(("sample", ChatFinishReason.Stop), (person.ModelId, person.FinishReason));
        Assert.Equal(person.Usage!.TotalTokenCount, person.Usage.InputTokenCount + person.Usage.OutputTokenCount);
    }

    [Fact]
    public async Task Stream_HasTheThoughtAndThenTheText()
    {
        await using FormworkModel model = Replying(WeatherAgent.Reply);

        List<ChatResponseUpdate> updates = await model
            .GetStreamingResponseAsync(
                "Which is colder?",
                new() { Reasoning = new() { Effort = ReasoningEffort.Low } },
                Cancellation
            )
            .ToListAsync(Cancellation);

        ChatMessage message = Assert.Single(updates.ToChatResponse().Messages);
        Assert.Equal(WeatherAgent.Thought, Assert.IsType<TextReasoningContent>(message.Contents[0]).Text);
        Assert.Equal(WeatherAgent.Answer, message.Text);
        Assert.True(updates.Count(update => update.Text.Length > 0) > 2);
    }

    [Fact]
    public async Task FunctionMiddleware_RunsTheCalls_AndEndsInATypedAnswer()
    {
        List<string> cities = [];
        using IChatClient client = Replying(WeatherAgent.Reply).AsBuilder().UseFunctionInvocation().Build();
        var options = new FormworkChatOptions
        {
            ThinkingBudget = 100,
            Tools = [AIFunctionFactory.Create((string city) => cities.Add(city), "weather")],
        };

        ChatResponse<Comparison> response = await client.GetResponseAsync<Comparison>(
            "Is Oslo or Tromsø colder?",
            options,
            cancellationToken: Cancellation
        );

        Assert.Equal(["Oslo", "Tromsø"], cities);
        Assert.Equal("Tromsø", response.Result.Colder);
        Assert.True(response.Usage!.ReasoningTokenCount > 0);
    }

    [Fact]
    public async Task SearchTool_CitesCharactersOfTheAnswer()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("formwork-");
        string index = Path.Combine(folder.FullName, "notes.index");
        File.WriteAllText(Path.Combine(folder.FullName, "ferry.md"), "The invented ferry to Öland leaves at seven.");
        IndexWriter.Update(index, [folder.FullName], cancellationToken: Cancellation);
        var script = new SearchingModel("Så så. The ferry to Öland leaves at seven.")
        {
            Queries = """{"queries":["ferry"]}""",
        };
        ChatResponse response;
        await using (FormworkModel model = Over(script.Open(), new() { SearchIndex = index }))
        {
            response = await model.GetResponseAsync(
                "When does the ferry leave?",
                new() { Tools = [new HostedWebSearchTool()] },
                Cancellation
            );
        }

        folder.Delete(recursive: true);
        CitationAnnotation citation = Assert.Single(
            response.Messages[0].Contents.SelectMany(content => content.Annotations ?? []).OfType<CitationAnnotation>()
        );
        var region = (TextSpanAnnotatedRegion)citation.AnnotatedRegions![0];
        Assert.Equal(
            "The ferry to Öland leaves at seven.",
            response.Text[region.StartIndex!.Value..region.EndIndex!.Value]
        );
        Assert.EndsWith("ferry.md", citation.Url!.AbsolutePath);
    }

    [Fact]
    public async Task InstructionsAndDocuments_ReachTheModel()
    {
        string seen = "";
        await using FormworkModel model = Replying(prompt => (seen = prompt)[..0] + "ok");
        var file = new DataContent(
            File.ReadAllBytes(Path.Combine(Prerequisites.RepositoryRoot, "examples", "resumes", "priya-raman.pdf")),
            "application/pdf"
        );

        await model.GetResponseAsync(
            [new(ChatRole.System, "Be brief."), new(ChatRole.User, [new TextContent("Who?"), file])],
            new() { Instructions = "Be kind." },
            Cancellation
        );

        Assert.Matches(@"(?s)Be kind\.\s+Be brief\..*Who\?.*Priya", seen);
    }

    [Fact]
    public async Task WhatCannotBeHonoured_IsRefusedOrReported()
    {
        await using FormworkModel model = await SampleAsync();
        Task<string> AskAsync(ChatOptions options) =>
            RefusalAsync(() => model.GetResponseAsync("hi", options, Cancellation));
        Task<string> SendAsync(AIContent content) =>
            RefusalAsync(() =>
                model.GetResponseAsync([new(ChatRole.User, [content])], cancellationToken: Cancellation)
            );

        Assert.Contains("not 2.1", await AskAsync(new() { Temperature = 2.1f }));
        Assert.Contains("ConversationId", await AskAsync(new() { ConversationId = "1" }));
        Assert.Contains("HostedFileSearchTool", await AskAsync(new() { Tools = [new HostedFileSearchTool()] }));
        Assert.Contains("FormworkOptions.SearchIndex", await AskAsync(new() { Tools = [new HostedWebSearchTool()] }));
        Assert.Contains("UriContent", await SendAsync(new UriContent("https://example.invalid/a.png", "image/png")));
        Assert.Contains("audio/wav", await SendAsync(new DataContent(new byte[4], "audio/wav")));
        Assert.Contains("has no text", await SendAsync(new DataContent(" "u8.ToArray(), "text/plain")));
        Assert.Contains(
            "UseFunctionInvocation",
            await RefusalAsync(() =>
                model.GenerateAsync<JsonElement>(
                    "hi",
                    new() { Tools = [AIFunctionFactory.Create(() => 1, "one")] },
                    Cancellation
                )
            )
        );
        ChatResponse response = await model.GetResponseAsync("hi", new() { ModelId = "other" }, Cancellation);
        Assert.Contains("'other' has no effect", Assert.Single((string[])response.AdditionalProperties!["warnings"]!));
    }

    private sealed record Comparison(string Colder);
}
