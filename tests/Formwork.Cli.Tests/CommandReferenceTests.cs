using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Formwork.Cli.Tests;

/// <summary>Writes the reference of commands from the parser's own definitions.</summary>
public sealed partial class CommandReferenceTests
{
    private const string Introduction = """
        # Commands and options

        This page lists every command and option of `formwork`, as `--help` does. [The command line](cli.md) explains how
        they work together. `eng/update-command-reference` writes this page from the program, so do not edit it by hand.

        """;

    [Fact]
    public void Page_IsWhatTheProgramDefines()
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        string path = Path.Combine(Prerequisites.RepositoryRoot, "docs", "commands.md");
        string page = Introduction + string.Concat(Program.CreateCommands().Subcommands.Select(Section));
        if (Environment.GetEnvironmentVariable("FORMWORK_UPDATE_REFERENCE") == "1")
        {
            File.WriteAllText(path, page);
        }

        Assert.True(File.ReadAllText(path) == page, "docs/commands.md is stale. Run eng/update-command-reference.");
    }

    private static string Section(Command verb)
    {
        string[] rows =
        [
            .. verb.Arguments.Select(argument => Row(argument.Name, argument.Description)),
            .. verb.Options.Select(option => Row(Usage(option), option.Description)),
        ];
        string usage =
            string.Concat(verb.Arguments.Select(argument => $" {Usage(argument)}"))
            + (verb.Options.Count > 0 ? " [options]" : "");
        return $"\n## {verb.Name}\n\n{Escape(verb.Description)}\n\n```\nformwork {verb.Name}{usage}\n```\n"
            + (rows.Length > 0 ? $"\n| Argument or option | Meaning |\n|---|---|\n{string.Concat(rows)}" : "");
    }

    private static string Usage(Argument argument)
    {
        string name = argument.Name + (argument.Arity.MaximumNumberOfValues > 1 ? "..." : "");
        return argument.Arity.MinimumNumberOfValues == 0 ? $"[{name}]" : name;
    }

    private static string Usage(Option option) =>
        $"{string.Join(", ", option.Aliases.Prepend(option.Name))} {option.HelpName}".TrimEnd();

    private static string Row(string name, string? description) => $"| `{name}` | {Escape(description)} |\n";

    private static string Escape(string? text) => Markup().Replace(text ?? "", @"\$0");

    [GeneratedRegex(@"[\\|*<$]")]
    private static partial Regex Markup();
}
