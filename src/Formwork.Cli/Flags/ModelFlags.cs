using System.CommandLine;
using Formwork.Cli.Input;
using Formwork.Cli.Terminal;
using Formwork.Library.Opening;
using Formwork.ModelStore;
using Formwork.Prompts;
using Formwork.Sample;
using Formwork.Text;
using Microsoft.Extensions.Logging;

namespace Formwork.Cli.Flags;

/// <summary>The options of every verb that runs a model.</summary>
internal sealed class ModelFlags
{
    private readonly Option<string?> model = Flag.Text(
        "--model",
        "MODEL",
        "A GGUF file, a name that 'formwork models' lists, OWNER/REPO, sample, or the URLs of remote servers "
            + "with commas between. Default: FORMWORK_MODEL, a model in a model folder, or a download.",
        "-m"
    );

    private readonly Option<string?> fallback = Flag.Choice(
        "--fallback",
        "If the model cannot be had, make up values that fit the schema, and say so.",
        (SampleModel.Name, SampleModel.Name)
    );
    private readonly Option<string?> chatFormat = Flag.Choice(
        "--chat-format",
        "A built-in chat format to use in place of the model's template.",
        [.. ChatFormats.All.Select(format => (format.Name, format.Name))]
    );
    private readonly Option<string?> chatTemplate = Flag.Text(
        "--chat-template",
        "FILE",
        "A Jinja chat template to use in place of the model's own."
    );

    private readonly Option<string?> projector = Flag.Text(
        "--projector",
        "FILE",
        "The file that lets the model see or hear, or none. Default: the one beside the model.",
        "--mmproj"
    );

    private readonly Option<int?> contextSize = Flag.AtLeast(
        1,
        "--context-size",
        "The most tokens of prompt and answer together. Default: the model's own, up to 16384."
    );
    private readonly Option<int?> threads = Flag.AtLeast(
        1,
        "--threads",
        "The threads that compute. Default: chosen by the number of processors."
    );
    private readonly Option<int?> gpuLayers = Flag.AtLeast(
        0,
        "--gpu-layers",
        "The layers to put on the GPU, in a build with a GPU backend. Default: all."
    );
    private readonly RemoteFlags remote;
    private string? templateText;

    public ModelFlags(Command command)
    {
        command.AddAll(model, fallback, projector, chatTemplate, chatFormat, contextSize, threads, gpuLayers);
        model.CompletionSources.Add(_ => KnownNames());
        Pdf = new PdfFlag(command);
        remote = new RemoteFlags(command);
    }

    public PdfFlag Pdf { get; }

    public static string? NameFromEnvironment => EnvironmentVariable.Read("FORMWORK_MODEL");

    /// <summary>Where the models that are opened from now on log.</summary>
    public ILogger? Logger { get; set; }

    /// <summary>The GGUF file that was last opened, if any.</summary>
    public string? OpenedFile { get; private set; }

    /// <summary>The model that the command line or the environment names, if any.</summary>
    public string? Name(ParseResult line) => line.GetValue(model) ?? NameFromEnvironment;

    public ModelOptions Options(ParseResult line) =>
        new()
        {
            ChatFormat = line.GetValue(chatFormat),
            ChatTemplate = line.GetValue(chatTemplate) is { } path ? templateText ??= ReadTemplate(path) : null,
            Projector = line.GetValue(projector),
            ContextSize = line.GetValue(contextSize),
            Threads = line.GetValue(threads),
            GpuLayers = line.GetValue(gpuLayers),
            Methods = Methods.All & ~MethodsLeftOut(),
        };

    /// <summary>Opens the model that the command line asks for.</summary>
    public Task<IGenerator> OpenAsync(ParseResult line, CancellationToken cancellation) =>
        OpenAsync(line, Name(line), Options(line), cancellation);

    /// <summary>
    /// Finds, downloads and opens a model, or falls back if the command line allows it. A null name takes any model.
    /// </summary>
    public async Task<IGenerator> OpenAsync(
        ParseResult line,
        string? name,
        ModelOptions options,
        CancellationToken cancellation
    )
    {
        ModelKind kind = ModelOpener.KindOf(name);
        string idle = string.Join(", ", line.Given(projector, chatTemplate, chatFormat, threads, gpuLayers));
        if (kind == ModelKind.Remote && idle.Length > 0)
        {
            Diagnostics.Note($"A remote model ignores {idle}.");
        }

        var opener = new ModelOpener(options, remote.Read(line), new DownloadDisplay()) { Logger = Logger };
        try
        {
            (IGenerator generator, string? file) = await opener.OpenAsync(name, cancellation);
            OpenedFile = file ?? OpenedFile;
            if (kind == ModelKind.Sample)
            {
                Diagnostics.Note(
                    "Using the sample model: its values are made "
                        + $"up{(idle.Length == 0 ? "" : $", and it ignores {idle}")}."
                );
            }

            return generator;
        }
        catch (Exception error)
            when (error is ModelStoreException or ModelException
                && kind != ModelKind.Sample
                && line.GetValue(fallback) is not null
            )
        {
            Diagnostics.Warning(error.Message);
            Diagnostics.Warning(
                "Falling back to the sample model: the values are made up, and have nothing to do with the prompt."
            );
            return (await opener.OpenAsync(SampleModel.Name, cancellation)).Generator;
        }
        catch (ModelStoreException error) when (name is null)
        {
            throw new CommandException(
                $"{error.Message} You can also give a GGUF file with --model or FORMWORK_MODEL, "
                    + "a folder of them with FORMWORK_MODELS, or --model sample for made-up values."
            );
        }
    }

    // For the benchmarks, which measure what each method is worth on the real program.
    private static Methods MethodsLeftOut() =>
        EnvironmentVariable.Read("FORMWORK_WITHOUT") is not { } names ? Methods.None
        : Enum.TryParse(names, ignoreCase: true, out Methods methods) ? methods
        : throw CommandException.Usage($"FORMWORK_WITHOUT: '{names}' names no methods. Unset it.");

    private static string ReadTemplate(string path) =>
        TextDecoder.Decode(
            new TextSource(legacyEncoding: null).ReadBytes(path),
            TextSource.NameOf(path),
            legacyEncoding: null
        );

    private static IEnumerable<string> KnownNames() =>
        new ModelFinder(ModelStoreOptions.FromEnvironment(), new DownloadDisplay())
            .List()
            .Select(local => local.Name)
            .Concat(ModelCatalog.Models.Select(listed => listed.Name))
            .Append(SampleModel.Name)
            .Distinct();
}
