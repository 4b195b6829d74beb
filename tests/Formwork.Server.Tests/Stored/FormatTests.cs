using Microsoft.Data.Sqlite;

namespace Formwork.Server.Tests;

public sealed class FormatTests : ServerTest
{
    private string DatabasePath => Path.Combine(Options.DataFolder, "server.db");

    /// <summary>The dump is of a real server, and is never edited: it stands for what users have stored.</summary>
    [Fact]
    public async Task FolderOfFormat1_OpensWhole()
    {
        Execute(
            File.ReadAllText(
                Path.Combine(Prerequisites.RepositoryRoot, "tests", "Formwork.Server.Tests", "Stored", "format-1.sql")
            )
        );
        Directory.CreateDirectory(Path.Combine(Options.DataFolder, "files"));
        File.WriteAllText(Path.Combine(Options.DataFolder, "files", "btp7a788ady6sdyfijpm1axf"), "Zoë keeps bees.");
        Options = Options with { ApiKeys = ["format-one"] };
        Caller caller = await StartWritingAsync("Yes.");
        Reply file = await caller.GetAsync("/v1beta/files/notes");

        Assert.Equal(("Notes", "text/plain", "16"), (file.Ok()["displayName"], file["mimeType"], file["sizeBytes"]));
        Assert.Equal("wasps", (await caller.GetAsync($"{InteractionsPath}/eq74kaibjle5as46guci7rip")).Answer);
        (
            await caller.PostAsync(
                InteractionsPath,
                "{model: 'scripted', previous_interaction_id: 'eq74kaibjle5as46guci7rip', input: {type: 'document', uri: 'files/notes'}}"
            )
        ).Ok();
        Assert.Matches("(?s)What does Zoë keep\\?.+bees.+And what not\\?.+wasps.+Zoë keeps bees\\.", Prompt);
    }

    [Theory]
    [InlineData("PRAGMA application_id = 0x46777376; PRAGMA user_version = 99", "has format 99, from a newer Formwork")]
    [InlineData("CREATE TABLE guests (name)", "is not a Formwork server's database")]
    [InlineData(null, "file is not a database")]
    public async Task DatabaseThatCannotBeRead_IsRefusedAndLeftAsItIs(string? sql, string expected)
    {
        if (sql is null)
        {
            File.WriteAllText(DatabasePath, "These are my notes, and no database at all.");
        }
        else
        {
            Execute(sql);
        }

        byte[] before = File.ReadAllBytes(DatabasePath);

        Assert.Contains(expected, (await Assert.ThrowsAsync<ServerException>(() => StartAsync())).Message);
        Assert.Equal(before, File.ReadAllBytes(DatabasePath));
        Assert.Equal([DatabasePath], Directory.GetFileSystemEntries(Options.DataFolder));
    }

    private void Execute(string sql)
    {
        using var connection = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = DatabasePath, Pooling = false }.ToString()
        );
        connection.Open();
        using SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }
}
