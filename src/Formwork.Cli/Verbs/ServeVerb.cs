using System.CommandLine;
using System.Text.RegularExpressions;
using Formwork.Cli.Flags;
using Formwork.Cli.Terminal;
using Formwork.Grounding;
using Formwork.Server;
using Formwork.Server.Models;
using Formwork.Server.Storage;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;

namespace Formwork.Cli.Verbs;

internal sealed partial class ServeVerb : Verb
{
    private readonly Option<string[]> aliases = Flag.Repeatable(
        "--alias",
        "NAME=MODEL",
        "Serve a model under a name too. Without --model, the first is the default."
    );
    private readonly Option<int?> parallel = Flag.Between(
        1,
        256,
        "--parallel",
        "The most answers that a model writes at once. Default: 8."
    );
    private readonly Option<int?> queueLimit = Flag.Between(
        0,
        1_000_000,
        "--queue-limit",
        "The most answers that wait for a model. Past it, a request gets 429. Default: 256."
    );
    private readonly Option<LogLevel?> logLevel = Flag.Choice<LogLevel?>(
        "--log-level",
        "What is logged to stderr. Default: info.",
        ("debug", LogLevel.Debug),
        ("info", LogLevel.Information),
        ("warning", LogLevel.Warning),
        ("error", LogLevel.Error)
    );

    private readonly ModelFlags models;
    private readonly ServerFlags server;
    private readonly GroundingFlags grounding;
    private readonly CodeFlag code;
    private readonly Settings settings;

    public ServeVerb()
        : base(
            "serve",
            "Answer Google's and OpenAI's SDKs over HTTP. "
                + "Each option is also a variable, as FORMWORK_QUEUE_LIMIT is --queue-limit."
        )
    {
        models = new ModelFlags(this);
        this.AddAll(aliases, parallel, queueLimit);
        server = new ServerFlags(this);
        grounding = new GroundingFlags(this, "to serve embeddings and to search the index by meaning too");
        code = CodeFlag.ToAllow(this);
        Add(logLevel);
        settings = new Settings(this);
    }

    /// <summary>The server keeps to its own drain time, which is not known yet when this is asked.</summary>
    public override TimeSpan GracePeriod => TimeSpan.FromSeconds(ServerFlags.MaxDrainSeconds + 60);

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        line = await settings.CompleteAsync(line, cancellation);
        ServerOptions options = server.Read(line) with { AllowCode = code.Read(line) };
        (string Name, string Model)[] named = ReadAliases(line);

        // Before the models, which may take minutes to download.
        using var data = DataFolder.Open(options.DataFolder);
        using GroundingSources sources = grounding.Open(line);
        using ILoggerFactory loggers = LoggerFactory.Create(logging => AddConsole(logging, line.GetValue(logLevel)));
        models.Logger = loggers.CreateLogger(nameof(Formwork));
        var opened = new Dictionary<string, IGenerator>();
        try
        {
            ServedModels served = await OpenAsync(line, named, sources, opened, cancellation);
            await using FormworkServer running = await FormworkServer.StartAsync(options, served, data, logging =>
                AddConsole(logging, line.GetValue(logLevel))
            );
            Output.WriteLine($"Serving {string.Join(", ", served.All.Select(model => model.Name))} at {running.Url}");
            await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Diagnostics.Note(
                $"Stopping. Answers in hand get up to {options.DrainTime.TotalSeconds} seconds; Ctrl-C again "
                    + "stops at once."
            );
            return ExitCode.Success;
        }
        finally
        {
            foreach (IGenerator generator in opened.Values)
            {
                await generator.DisposeAsync();
            }
        }
    }

    private static void AddConsole(ILoggingBuilder logging, LogLevel? level) =>
        logging
            .SetMinimumLevel(level ?? LogLevel.Information)
            .AddSimpleConsole(format =>
            {
                format.SingleLine = true;
                format.UseUtcTimestamp = true;
                format.TimestampFormat = "yyyy-MM-ddTHH:mm:ssZ ";
                format.ColorBehavior = LoggerColorBehavior.Disabled;
            })
            .AddConsole(console =>
            {
                console.LogToStandardErrorThreshold = LogLevel.Trace;

                // A log that nobody reads must not stop the answers.
                console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
            });

    [GeneratedRegex(@"^([A-Za-z0-9][A-Za-z0-9._:@-]*)\s*=\s*(.+)\z")]
    private static partial Regex Alias();

    private (string Name, string Model)[] ReadAliases(ParseResult line)
    {
        (string Name, string Model)[] named =
        [
            .. (line.GetValue(aliases) ?? []).Select(text =>
                Alias().Match(text) is { Success: true, Groups: var groups }
                    ? (groups[1].Value, groups[2].Value)
                    : throw CommandException.Usage(
                        $"{aliases.Name} takes NAME=MODEL, with a name of letters, digits and . _ : "
                            + $"@ -, such as gemini-2.5-pro=big.gguf, not '{text}'."
                    )
            ),
        ];
        return
            named
                .CountBy(alias => alias.Name, StringComparer.OrdinalIgnoreCase)
                .FirstOrDefault(count => count.Value > 1)
                .Key
                is { } twice
            ? throw CommandException.Usage($"{aliases.Name} gives the name '{twice}' twice. Keep one.")
            : named;
    }

    /// <summary>Opens each model once, however many names it has.</summary>
    private async Task<ServedModels> OpenAsync(
        ParseResult line,
        (string Name, string Model)[] named,
        GroundingSources sources,
        Dictionary<string, IGenerator> opened,
        CancellationToken cancellation
    )
    {
        ModelOptions options = models.Options(line);
        options = options with
        {
            Parallel = line.GetValue(parallel) ?? options.Parallel,
            QueueLimit = line.GetValue(queueLimit) ?? options.QueueLimit,
        };
        IGenerator first = await OpenOnceAsync(models.Name(line) ?? named.FirstOrDefault().Model);
        // A projector belongs to one model. The others take those beside them.
        options = options with { Projector = null };
        var served = new List<ServedModel>();
        foreach ((string name, string model) in named)
        {
            served.Add(new ServedModel(name, await OpenOnceAsync(model)));
        }

        return new ServedModels(first, served) { Embedder = sources.Embedder, CanSearch = sources.CanSearch };

        async Task<IGenerator> OpenOnceAsync(string? name)
        {
            string key = File.Exists(name) ? Path.GetFullPath(name) : name ?? "";
            return opened.GetValueOrDefault(key)
                ?? opened.Values.FirstOrDefault(generator => generator.Model.Name == name)
                ?? (
                    opened[key] = sources.Wrap(
                        await models.OpenAsync(line, name, options, cancellation),
                        models.Pdf.Read(line)
                    )
                );
        }
    }
}
