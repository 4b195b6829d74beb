using System.Text;
using Microsoft.Extensions.AI;

namespace Formwork.Library.Tests;

public sealed class CodeTests
{
    [Fact]
    public async Task Interpreter_ReadsItsFileAndItsTurnIsSentBack()
    {
        CodingModel.RequireSandbox();
        var coder = new CodingModel(CodingModel.Summing("order.csv"));
        await using FormworkModel model = Over(coder.Open());
        var order = new DataContent(Encoding.UTF8.GetBytes(CodingModel.Order), "text/csv") { Name = "order.csv" };
        var options = new ChatOptions { Tools = [new HostedCodeInterpreterTool { Inputs = [order] }] };
        var question = new ChatMessage(ChatRole.User, "Add up the amounts.");

        Bill bill = await model.GenerateAsync<Bill>(question.Text, options, Cancellation);
        ChatResponse response = await model.GetResponseAsync([question], options, Cancellation);
        ChatResponse next = await model.GetResponseAsync(
            [question, .. response.Messages, new(ChatRole.User, "Again.")],
            cancellationToken: Cancellation
        );

        IList<AIContent> contents = Assert.Single(response.Messages).Contents;
        var result = Assert.IsType<CodeInterpreterToolResultContent>(contents[1]);
        Assert.Equal(122.85m, bill.Total);
        Assert.Equal(Assert.IsType<CodeInterpreterToolCallContent>(contents[0]).CallId, result.CallId);
        Assert.Equal("122.85\n", Assert.IsType<TextContent>(Assert.Single(result.Outputs!)).Text);
        Assert.Equal((CodingModel.Total, CodingModel.Total), (response.Text, next.Text));
        Assert.Contains("DictReader", coder.Prompt);
    }

    private sealed record Bill(decimal Total);
}
