namespace Formwork.Remote.Tests;

/// <summary>Starts mocks and opens models on them, and closes both afterwards.</summary>
public abstract class RemoteTest : IAsyncDisposable
{
    private protected const string Person = """
        {"type": "object", "properties": {"name": {"type": "string"}, "age": {"type": "integer", "minimum": 0, "maximum": 120}}, "required": ["name", "age"]}
        """;

    private protected const string Ada = """{"name": "Ada", "age": 36}""";

    private readonly Stack<IAsyncDisposable> _opened = [];

    public static TheoryData<string> Engines => ["vllm", "sglang", "llama-server", "ollama", "gemini", "openai"];

    private protected static Script Good { get; } = new("{\"name\": \"", "Ada", "\", \"age\": ", "36", "}");

    private protected static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private protected RemoteOptions Options { get; set; } =
        new()
        {
            Key = null,
            GoogleKey = null,
            RetryDelay = TimeSpan.FromMilliseconds(1),
        };

    private protected ModelOptions Limits { get; set; } = new();

    public async ValueTask DisposeAsync()
    {
        while (_opened.TryPop(out IAsyncDisposable? opened))
        {
            await opened.DisposeAsync();
        }

        GC.SuppressFinalize(this);
    }

    private protected static GenerationRequest Request(string schema = Person) => Request(new JsonFormat(schema));

    private protected static GenerationRequest Request(AnswerFormat format) =>
        new() { Messages = [new Message(Role.User, "Ada is 36.")], Format = format };

    private protected static Task<GenerationResponse> AskAsync(IGenerator model, GenerationRequest? request = null) =>
        GenerationResponse.CollectAsync(model.GenerateAsync(request ?? Request(), Cancellation));

    private protected static async Task UntilAsync(Func<bool> condition)
    {
        for (int waits = 0; !condition(); waits++)
        {
            Assert.True(waits < 6000, "What was awaited did not come about.");
            await Task.Delay(10, Cancellation);
        }
    }

    private protected async Task<MockEngine> StartAsync(string engine, params Script[] scripts)
    {
        var mock = new MockEngine(engine, scripts);
        _opened.Push(mock);
        await mock.StartAsync();
        return mock;
    }

    private protected Task<IGenerator> OpenAsync(params MockEngine[] mocks) =>
        OpenAsync(string.Join(',', mocks.Select(mock => mock.Url)));

    private protected async Task<IGenerator> OpenAsync(string urls)
    {
        IGenerator model = Pipeline.Around(await RemoteModel.OpenAsync(urls, Limits, Options, Cancellation));
        _opened.Push(model);
        return model;
    }

    private protected async Task<Candidate> AskAsync(MockEngine mock, GenerationRequest? request = null) =>
        Assert.Single((await AskAsync(await OpenAsync(mock), request)).Candidates);
}
