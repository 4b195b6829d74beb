using System.CommandLine;
using System.CommandLine.Parsing;

namespace Formwork.Cli;

/// <summary>Turns whatever is wrong with a command line into one message.</summary>
internal static class UsageErrors
{
    /// <exception cref="CommandException">The command line is wrong.</exception>
    public static void ThrowIfAny(ParseResult line)
    {
        Command command = line.CommandResult.Command;
        string? fault = (UnknownFlag(line), line.Errors, line.UnmatchedTokens) switch
        {
            ({ } flag, _, _) =>
                $"There is no option {flag}.{Suggest(flag, command.Options.Select(option => option.Name))}",
            (_, [], _) => null,
            (_, _, [string word, ..]) when command is RootCommand =>
                $"There is no command '{word}'.{Suggest(word, command.Subcommands.Select(verb => verb.Name))}",
            (_, _, [string word, ..]) =>
                $"'{word}' is one argument too many. Put quotes around a text that has spaces.",
            (_, [ParseError first, ..], _) => first.Message,
        };
        if (fault is not null)
        {
            throw CommandException.Usage(
                $"{fault} See 'formwork {(command is RootCommand ? "" : command.Name + " ")}--help'."
            );
        }
    }

    // The parser hands a misspelt flag to the first free argument, where it would quietly become the prompt.
    private static string? UnknownFlag(ParseResult line)
    {
        IEnumerable<Token> afterDoubleDash = line.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash);
        return line
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value)
            .Concat(line.UnmatchedTokens)
            .Except(afterDoubleDash.Select(token => token.Value))
            .Select(word => word.Split('=')[0])
            .FirstOrDefault(word =>
                word.StartsWith('-')
                && word.TrimStart('-') is [char first, ..]
                && char.IsAsciiLetter(first)
                && !word.Any(char.IsWhiteSpace)
            );
    }

    private static string Suggest(string word, IEnumerable<string> names)
    {
        // Shared pairs of letters forgive a dropped, doubled or swapped one.
        static HashSet<string> Pairs(string text) =>
            [
                .. $"^{text.TrimStart('-')}".Zip($"{text.TrimStart('-')}$", (first, second) =>
                    $"{first}{second}".ToUpperInvariant()
                ),
            ];
        HashSet<string> typed = Pairs(word);
        double Likeness(string name) => 2.0 * Pairs(name).Count(typed.Contains) / (Pairs(name).Count + typed.Count);

        return names.Where(name => Likeness(name) >= 0.45).MaxBy(Likeness) is { } nearest
            ? $" Did you mean {nearest}?"
            : "";
    }
}
