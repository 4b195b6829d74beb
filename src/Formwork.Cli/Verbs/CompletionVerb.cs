using System.CommandLine;
using Formwork.Cli.Terminal;

namespace Formwork.Cli.Verbs;

/// <summary>
/// Prints a script that asks the program's own parser for completions, so that it never goes out of date.
/// </summary>
internal sealed class CompletionVerb : Verb
{
    private readonly Argument<string> shell = new("SHELL") { Description = "bash, zsh, fish or powershell." };

    public CompletionVerb()
        : base("completion", "Print the script that completes commands and options in a shell.")
    {
        Add(shell.AcceptOnlyFromAmong("bash", "zsh", "fish", "powershell"));
    }

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        using var script = new StreamReader(
            typeof(CompletionVerb).Assembly.GetManifestResourceStream(line.GetRequiredValue(shell))!
        );
        Output.Write(await script.ReadToEndAsync(cancellation));
        return ExitCode.Success;
    }
}
