using System.CommandLine;
using Formwork.Cli.Flags;
using Formwork.Cli.Terminal;
using Formwork.ModelStore;
using Formwork.Sample;

namespace Formwork.Cli.Verbs;

internal sealed class ModelsVerb()
    : Verb("models", "List the models on this machine, and those that can be pulled by name. Reads FORMWORK_MODELS.")
{
    public override Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        var finder = new ModelFinder(ModelStoreOptions.FromEnvironment(), new DownloadDisplay());
        IReadOnlyList<LocalModel> local = finder.List();
        Row[] rows =
        [
            new("NAME", "SIZE", "STATE", "SOURCE"),
            .. local.Select(model => new Row(model.Name, ByteSize.Format(model.Bytes), "ready", model.FullPath)),
            new(SampleModel.Name, "-", "ready", "built in: random values that fit the schema"),
            .. ModelCatalog
                .Models.Except(local.Select(model => model.CatalogEntry).OfType<CatalogModel>())
                .Select(model => new Row(
                    model.Name,
                    ByteSize.Format(model.RoughBytes),
                    "not pulled",
                    model.Source.ToString()
                )),
        ];

        int nameWidth = rows.Max(row => row.Name.Length);
        foreach (Row row in rows)
        {
            Output.WriteLine(
                Diagnostics.Printable($"{row.Name.PadRight(nameWidth)}  {row.Size,8}  {row.State,-10}  {row.Source}")
            );
        }

        Diagnostics.Note(
            "Without --model, Formwork uses "
                + $"{ModelFlags.NameFromEnvironment ?? finder.Preferred()?.Name ?? ModelCatalog.Default.Name}."
        );
        return Task.FromResult(ExitCode.Success);
    }

    private sealed record Row(string Name, string Size, string State, string Source);
}
