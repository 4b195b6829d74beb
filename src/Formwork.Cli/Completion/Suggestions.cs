using System.CommandLine;
using Formwork.Cli.Terminal;

namespace Formwork.Cli.Completion;

/// <summary>
/// Answers the completion scripts, which run <c>formwork [complete] WORD... CURRENT</c>. Where it prints nothing, the
/// shell offers files.
/// </summary>
internal static class Suggestions
{
    public const string Directive = "[complete]";

    /// <param name="root">The program's commands.</param>
    /// <param name="words">
    /// The words after the program's name, and last the one being typed, behind a colon so that no shell drops an empty
    /// one.
    /// </param>
    public static ExitCode Print(RootCommand root, string[] words)
    {
        string typed = words is [.., [':', .. var rest]] ? rest : "";
        foreach (
            string word in Candidates(root, words is [] ? [] : words[..^1], typed)
                .Where(word => word.StartsWith(typed, StringComparison.Ordinal))
                .Order(StringComparer.Ordinal)
        )
        {
            Output.WriteLine(Diagnostics.Printable(word));
        }

        return ExitCode.Success;
    }

    private static IEnumerable<string> Candidates(RootCommand root, string[] before, string typed)
    {
        Command? command = before is [] ? root : root.Subcommands.FirstOrDefault(verb => verb.Name == before[0]);
        if (command is null || before.Contains("--"))
        {
            return [];
        }

        if (
            before is [_, .., string last]
            && command.Options.FirstOrDefault(option => option.Name == last || option.Aliases.Contains(last))
                is { Arity.MaximumNumberOfValues: > 0 } valued
        )
        {
            return ValuesOf(valued);
        }

        return typed.StartsWith('-')
                ? command
                    .Options.Concat(root.Options.Where(option => option.Recursive))
                    .Select(option => option.Name)
                    .Distinct()
            : command == root ? root.Subcommands.Select(verb => verb.Name)
            : command.Arguments.SelectMany(ValuesOf);
    }

    private static IEnumerable<string> ValuesOf(Symbol symbol) =>
        symbol.GetCompletions(System.CommandLine.Completions.CompletionContext.Empty).Select(item => item.Label);
}
