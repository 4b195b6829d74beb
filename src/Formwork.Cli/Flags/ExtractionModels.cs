using System.CommandLine;
using Formwork.Code;
using Formwork.Documents.Media;
using Formwork.Extraction.Answers;
using Formwork.Extraction.Jobs;

namespace Formwork.Cli.Flags;

/// <summary>Opens the models of an extraction as the command line asks, and owns them.</summary>
internal sealed class ExtractionModels(ModelFlags flags, ParseResult line) : IAsyncDisposable
{
    private readonly Sandbox _sandbox = new(new SandboxLimits());
    private readonly List<IGenerator> _generators = [];
    private readonly List<Asker> _askers = [];

    public required Action<RequestWarning> Warn { get; init; }

    public async Task<Asker> OpenAsync(string? name, ModelOptions options, Job job, CancellationToken cancellation)
    {
        var generator = new MediaGenerator(
            new CodeLoop(await flags.OpenAsync(line, name, options, cancellation), _sandbox),
            flags.Pdf.Read(line)
        );
        _generators.Add(generator);

        // Twice what is written at once, so that a place that falls free is taken in the same step.
        int inFlight = 2 * options.Parallel * generator.Model.Servers;
        _askers.Add(
            new Asker(generator, job, await PartSplitter.CreateAsync(generator, job, cancellation), inFlight)
            {
                Warn = Warn,
            }
        );
        return _askers[^1];
    }

    /// <summary>The template, the projector and the context that the flags give are the first model's.</summary>
    public Task<Asker> OpenSecondAsync(string name, ModelOptions options, Job job, CancellationToken cancellation) =>
        OpenAsync(
            name,
            options with
            {
                ChatFormat = null,
                ChatTemplate = null,
                Projector = null,
                ContextSize = null,
            },
            job,
            cancellation
        );

    public async ValueTask DisposeAsync()
    {
        _askers.ForEach(asker => asker.Dispose());
        foreach (IGenerator generator in _generators)
        {
            await generator.DisposeAsync();
        }

        _sandbox.Dispose();
    }
}
