using System.Collections.Concurrent;
using System.Diagnostics;

namespace Formwork.Tests;

public sealed class TracingTests
{
    [Fact]
    public async Task Request_IsASpanWithItsCountsAndNoText()
    {
        using var parent = new Activity("caller").Start();
        var spans = new ConcurrentQueue<Activity>();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Formwork",
            Sample = (ref options) =>
                options.TraceId == parent.TraceId ? ActivitySamplingResult.AllData : ActivitySamplingResult.None,
            ActivityStopped = spans.Enqueue,
        };
        ActivitySource.AddActivityListener(listener);
        await using IGenerator generator = Pipeline.Around(ScriptedModel.Writing("A private answer.").Open());

        GenerationResponse response = await generator.RespondAsync(Asking.Request("A private question."));
        await generator.RefusalAsync<RequestException>(Asking.Request(limit: 0));

        Activity[] both = [.. spans];
        Assert.Equal(["chat scripted", "chat scripted"], both.Select(span => span.DisplayName));
        Assert.Equal(response.Usage.OutputTokens, both[0].GetTagItem("gen_ai.usage.output_tokens"));
        Assert.Equal(["stop"], (string[])both[0].GetTagItem("gen_ai.response.finish_reasons")!);
        Assert.DoesNotContain("private", string.Concat(both[0].TagObjects));
        Assert.Equal(
            (ActivityStatusCode.Error, "RequestException"),
            (both[1].Status, both[1].GetTagItem("error.type"))
        );
    }
}
