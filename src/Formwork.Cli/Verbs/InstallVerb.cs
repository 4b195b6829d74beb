using System.CommandLine;
using Formwork.AddOns;
using Formwork.Cli.AddOns;
using Formwork.Cli.Terminal;

namespace Formwork.Cli.Verbs;

internal sealed class InstallVerb : Verb
{
    private readonly Argument<string> name = new("ADD-ON")
    {
        Description = string.Join(" ", AddOn.All.Select(addOn => $"'{addOn.Name}' is to {addOn.Purpose}.")),
    };

    public InstallVerb()
        : base("install", "Download and build an add-on, and print its folder. Reads FORMWORK_ADD_ONS.")
    {
        name.CompletionSources.Add([.. AddOn.All.Select(addOn => addOn.Name)]);
        Add(name);
    }

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        string wanted = line.GetRequiredValue(name);
        AddOn addOn = AddOn.All.FirstOrDefault(addOn => addOn.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            ?? throw CommandException.Usage($"There is no add-on '{wanted}'. {name.Description}");
        Diagnostics.Note($"Downloading the libraries of the {addOn.Name} add-on, and building it.");
        await AddOnInstaller.InstallAsync(addOn, cancellation);
        Output.WriteLine(addOn.Folder);
        return ExitCode.Success;
    }
}
