using Formwork.Grounding;
using Microsoft.Extensions.Logging;

namespace Formwork.Library.Tests;

internal static class Models
{
    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static string RealModel => Prerequisites.Shared("models/smollm2-135m-instruct.gguf");

    public static Task<FormworkModel> SampleAsync() =>
        FormworkModel.OpenAsync("sample", new() { Logger = new Journal() }, Cancellation);

    public static FormworkModel Writing(string answer, Journal? log = null) =>
        Over(ScriptedModel.Writing(answer).Open(), new() { Logger = log ?? new Journal() });

    public static FormworkModel Replying(Func<string, string> reply) =>
        Over(new ScriptedModel((prompt, written) => ScriptedModel.Rest(reply(prompt), written)).Open());

    public static FormworkModel Over(IGenerator engine, FormworkOptions? options = null)
    {
        options ??= new() { Logger = new Journal() };
        return new FormworkModel(
            Pipeline.Around(engine),
            GroundingSources.Open(options.ForGrounding(_ => { })),
            options
        );
    }

    public static async Task<string> RefusalAsync(Func<Task> call)
    {
        FormworkException fault = await Assert.ThrowsAsync<FormworkException>(call);
        Assert.Equal(FormworkFailure.InvalidRequest, fault.Failure);
        return fault.Message;
    }
}

internal sealed class Journal : ILogger
{
    public List<string> Lines { get; } = [];

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    ) => Lines.Add(formatter(state, exception));
}
