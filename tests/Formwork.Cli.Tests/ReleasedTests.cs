using Microsoft.Data.Sqlite;

namespace Formwork.Cli.Tests;

/// <summary>What the released program wrote, and what it took on its command line.</summary>
public sealed class ReleasedTests : Sandbox
{
    private static readonly string[] Names =
    [
        "Kim Sample",
        "Zoë Example",
        "Alex Specimen",
        "Robin Specimen",
        "Sam Specimen",
        "Jamie Specimen",
        "Charlie Specimen",
        "Åse Specimen",
    ];

    [Theory]
    [InlineData("finished.jsonl", 8)]
    [InlineData("finished.csv", 8)]
    [InlineData("finished.db", 8)]
    [InlineData("cut-off.jsonl", 5)]
    [InlineData("cut-off.csv", 5)]
    [InlineData("cut-off.db", 5)]
    public async Task Extraction_ResumesAndKeepsItsRows(string output, int done)
    {
        Released.Copy("extraction", Folder);

        Outcome outcome = await RunAsync(
            "extract",
            "inputs",
            "--fields",
            "name, age int, skills list",
            "--model",
            "sample",
            "--out",
            output
        );

        Assert.True(outcome.ExitCode == 0, outcome.Stderr);
        Assert.Contains($"Resuming: {done} of 8 records", outcome.Stderr);
        string[] rows = ReadRows(Path.Combine(Folder, output));
        Assert.Equal(8, rows.Length);
        Assert.All(Names.Take(done), (name, index) => Assert.Contains(name, rows[index]));
    }

    [Fact]
    public async Task EveryCommand_StillHasItsFlags()
    {
        foreach (string[] words in File.ReadLines(Released.PathOf("commands.txt")).Select(line => line.Split(' ')))
        {
            string[] help = (await RunAsync(words[0], "--help")).Stdout.Split([' ', ',', '\n', '\r']);

            Assert.Empty(words.Except(help));
        }
    }

    private static string[] ReadRows(string path)
    {
        if (Path.GetExtension(path) != ".db")
        {
            return [.. File.ReadLines(path).Skip(Path.GetExtension(path) == ".csv" ? 1 : 0)];
        }

        using var connection = new SqliteConnection($"Data Source={path};Pooling=False");
        connection.Open();
        using var command = new SqliteCommand("SELECT group_concat(coalesce(name, ''), '|') FROM records", connection);
        return ((string)command.ExecuteScalar()!).Split('|');
    }
}
