using System.Collections.Concurrent;
using Formwork.Grounding;
using Formwork.Sample;
using Formwork.Server.Models;
using Formwork.Server.Storage;
using Microsoft.Extensions.Logging;

namespace Formwork.Server.Tests;

/// <summary>
/// Starts real servers in this process, on free loopback ports. Each test has its own data folder and clock.
/// </summary>
public abstract class ServerTest : IAsyncDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("formwork-");
    private readonly Stack<Func<ValueTask>> _stops = [];

    protected ServerTest() =>
        Options = new ServerOptions
        {
            Port = 0,
            Word = message => Setting.Word(message, setting => $"--{setting.Name.Replace(' ', '-')}"),
            DataFolder = _folder.FullName,
            Clock = Clock,
            DrainTime = TimeSpan.Zero,
        };

    private protected TestClock Clock { get; } = new();

    private protected ServerOptions Options { get; set; }

    private protected GroundingOptions Sources { get; set; } = new();

    /// <summary>The one that was started last.</summary>
    private protected FormworkServer? Server { get; private set; }

    /// <summary>Every line that is logged, at any level.</summary>
    private protected ConcurrentQueue<string> Log { get; } = new();

    /// <summary>The last prompt that a model of <see cref="Writing"/> read.</summary>
    private protected string Prompt { get; private set; } = "";

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    private protected ScriptedModel Writing(string answer) => Replying(_ => answer);

    private protected ScriptedModel Replying(Func<string, string> answerTo) =>
        new(
            (prompt, written) =>
            {
                Prompt = prompt;
                return ScriptedModel.Rest(answerTo(prompt), written);
            }
        );

    /// <summary>A model that writes slowly, and never ends by itself before a test does.</summary>
    private protected static ScriptedModel Endless() =>
        new(
            (_, _) =>
            {
                Thread.Sleep(10);
                return [(byte)'a'];
            }
        );

    /// <summary>Gives the servers that start from now on an index of invented notes, each of them Markdown.</summary>
    private protected void IndexNotes(params string[] notes)
    {
        string folder = _folder.CreateSubdirectory("notes").FullName;
        foreach ((int number, string note) in notes.Index())
        {
            File.WriteAllText(Path.Combine(folder, $"{number}.md"), note);
        }

        Sources = Sources with { IndexPath = Path.Combine(folder, "notes.index") };
        IndexWriter.Update(Sources.IndexPath, [folder]);
    }

    private protected Task<Caller> StartWritingAsync(string answer) => StartAsync(Writing(answer).Open());

    /// <summary>Serves a model, or else <c>sample</c>, and disposes of it at the end.</summary>
    private protected async Task<Caller> StartAsync(IGenerator? model = null, params ServedModel[] aliases)
    {
        var sources = GroundingSources.Open(Sources);
        DisposeAtStop(sources);
        var piped = new Dictionary<IGenerator, IGenerator>();
        IGenerator Piped(IGenerator engine) =>
            piped[engine] = piped.GetValueOrDefault(engine) ?? sources.Wrap(Pipeline.Around(engine));

        var models = new ServedModels(
            Piped(model ?? SampleModel.Open()),
            [.. aliases.Select(alias => alias with { Generator = Piped(alias.Generator) })]
        )
        {
            Embedder = sources.Embedder,
            CanSearch = sources.CanSearch,
        };
        foreach (IGenerator generator in models.All.Select(served => served.Generator).Distinct())
        {
            _stops.Push(generator.DisposeAsync);
        }

        var data = DataFolder.Open(Options.DataFolder);
        DisposeAtStop(data);
        FormworkServer server = await FormworkServer.StartAsync(Options, models, data, logging =>
            logging.SetMinimumLevel(LogLevel.Trace).AddProvider(new QueueLogger(Log))
        );
        _stops.Push(server.DisposeAsync);
        Server = server;
        return new Caller(server.Url, Options.ApiKeys is [string key, ..] ? key : null);
    }

    private protected async Task StopAsync()
    {
        while (_stops.TryPop(out Func<ValueTask>? stop))
        {
            await stop();
        }
    }

    private void DisposeAtStop(IDisposable part) =>
        _stops.Push(() =>
        {
            part.Dispose();
            return ValueTask.CompletedTask;
        });

    private sealed class QueueLogger(ConcurrentQueue<string> lines) : ILoggerProvider, ILogger
    {
        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        ) => lines.Enqueue($"{logLevel}: {formatter(state, exception)} {exception}");

        public void Dispose() { }
    }
}
