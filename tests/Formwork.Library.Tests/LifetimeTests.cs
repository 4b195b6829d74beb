namespace Formwork.Library.Tests;

public sealed class LifetimeTests
{
    [Fact]
    public async Task MissingModel_FailsWithItsName()
    {
        FormworkException fault = await Assert.ThrowsAsync<FormworkException>(() =>
            FormworkModel.OpenAsync("missing.gguf", cancellationToken: Cancellation)
        );

        Assert.Equal(FormworkFailure.Model, fault.Failure);
        Assert.Contains("missing.gguf", fault.Message);
    }

    [Fact]
    public async Task LongPrompt_NamesTheOptionAndNoFlag()
    {
        await using FormworkModel model = await FormworkModel.OpenAsync(
            "sample",
            new() { ContextSize = 64 },
            Cancellation
        );

        Assert.Contains(
            "FormworkOptions.ContextSize",
            await RefusalAsync(() => model.GenerateAsync<int>(new string('x', 500), cancellationToken: Cancellation))
        );
    }

    [Fact]
    public async Task Cancelling_EndsTheCall_AndDisposalFreesTheModelOnce()
    {
        var script = ScriptedModel.Writing("12");
        FormworkModel model = Over(script.Open());
        using var cancellation = new CancellationTokenSource();
        script.Pause();

        Task<int> call = model.GenerateAsync<int>("a number", cancellationToken: cancellation.Token);
        await script.Reached.Task;
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call);
        script.Resume();
        Assert.Equal(12, await model.GenerateAsync<int>("a number", cancellationToken: Cancellation));

        await model.DisposeAsync();
        model.Dispose();
        Assert.True(script.IsDisposed);
        await Assert.ThrowsAsync<ObjectDisposedException>(() =>
            model.GenerateAsync<int>("a number", cancellationToken: Cancellation)
        );
    }
}
