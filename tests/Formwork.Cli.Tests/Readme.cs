namespace Formwork.Cli.Tests;

internal static class Readme
{
    /// <summary>The arguments of the README's first command, with its paths made absolute.</summary>
    public static string[] FirstCommand =>
        [
            .. File.ReadAllText(Path.Combine(Prerequisites.RepositoryRoot, "README.md"))
                .Split('\n')
                .First(line => line.StartsWith("dotnet run", StringComparison.Ordinal))
                .Split(" -- ")[1]
                .Split('"')
                .SelectMany(
                    (part, index) => index % 2 == 1 ? [part] : part.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                )
                .Select(word =>
                    word.StartsWith("examples/", StringComparison.Ordinal)
                        ? Path.Combine(Prerequisites.RepositoryRoot, word)
                        : word
                ),
        ];
}
