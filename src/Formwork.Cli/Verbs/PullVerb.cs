using System.CommandLine;
using Formwork.Cli.Terminal;
using Formwork.ModelStore;

namespace Formwork.Cli.Verbs;

internal sealed class PullVerb : Verb
{
    private readonly Argument<string> name = new("NAME")
    {
        Description =
            "A name that 'formwork models' lists, OWNER/REPO, OWNER/REPO:QUANTIZATION, OWNER/REPO/FILE.gguf "
            + "or a huggingface.co address.",
        DefaultValueFactory = _ => ModelCatalog.Default.Name,
    };

    public PullVerb()
        : base(
            "pull",
            "Download a model, check it and print its path. Reads FORMWORK_MODELS, HF_ENDPOINT and HF_TOKEN."
        ) => Add(name);

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        var finder = new ModelFinder(ModelStoreOptions.FromEnvironment(), new DownloadDisplay());
        Output.WriteLine(await finder.PullAsync(line.GetRequiredValue(name), cancellation));
        return ExitCode.Success;
    }
}
