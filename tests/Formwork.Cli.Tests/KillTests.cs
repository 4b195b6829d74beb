using Formwork.Extraction.Tests;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace Formwork.Cli.Tests;

public sealed class KillTests(PostgresServer server) : Sandbox, IClassFixture<PostgresServer>
{
    private const int Count = 600;

    private static readonly string[] Job =
    [
        "extract",
        "tickets.csv",
        "--model",
        "sample",
        "--fields",
        "name, age int, skills list",
        "--out",
    ];

    [Theory]
    [InlineData("jsonl", "csv", "db", "parquet", "xlsx")]
    [InlineData("postgres")]
    public async Task KilledAtRandomMomentsAndResumed_GivesTheRowsOfAnUndisturbedRun(params string[] kinds)
    {
        (string Calm, string Rough)[] outputs =
        [
            .. kinds.Select(kind =>
                kind == "postgres" ? (server.NewUrl(), server.NewUrl()) : ($"calm.{kind}", $"rough.{kind}")
            ),
        ];
        Write(
            "tickets.csv",
            $"id,text\n{string.Concat(Enumerable.Range(0, Count).Select(id => $"{id},Ticket {id}\n"))}"
        );
        Assert.Equal(0, (await RunAsync([.. Job, "whole.jsonl"])).ExitCode);

        await Task.WhenAll(
            outputs.Select(
                async (output, seed) =>
                {
                    var random = new Random(seed);
                    foreach (string signal in (string[])["KILL", "INT", "KILL"])
                    {
                        await InterruptAsync(output.Rough, signal, random);
                    }

                    Outcome last = await RunAsync([.. Job, output.Rough]);
                    Assert.True(last.ExitCode == 0, last.Stderr);
                    Assert.DoesNotContain(PostgresServer.Password, last.Stderr);
                    Assert.Equal(0, (await RunAsync("merge", "whole.jsonl", "--out", output.Calm)).ExitCode);
                    string[] expected = await ContentAsync(output.Calm);
                    Assert.InRange(expected.Length, Count, Count + 1);
                    Assert.Equal(expected, await ContentAsync(output.Rough));
                }
            )
        );
    }

    private static string[] Join(string[] records, string[] skills)
    {
        ILookup<string, string> lists = skills.Select(row => row.Split('|', 3)).ToLookup(row => row[1], row => row[2]);
        return
        [
            .. records
                .Select(row => row.Split('|', 2))
                .Select(row => $"{row[1]} {string.Join(' ', lists[row[0]])}")
                .Order(),
        ];
    }

    // The moments count from a run's first write, so that they fall within its work on a machine of any speed.
    private async Task InterruptAsync(string output, string signal, Random random)
    {
        RunningProgram program = Start([.. Job, output]);
        Task<Outcome> ending = program.WaitAsync();
        long size = SizeOf(output);
        while (SizeOf(output) == size && !ending.IsCompleted)
        {
            await Task.Delay(output.Contains("://", StringComparison.Ordinal) ? 100 : 5);
        }

        await Task.Delay(random.Next(300));
        await program.SignalAsync(signal);
        Assert.Contains((await ending).ExitCode, (int[])[0, 130, 137]);
    }

    private long SizeOf(string output)
    {
        try
        {
            return output.Contains("://", StringComparison.Ordinal)
                ? server.Query(output, "SELECT 1 FROM records").Length
                : new DirectoryInfo(Folder)
                    .GetFiles($"{output}*")
                    .Sum(file =>
                    {
                        file.Refresh();
                        return file.Exists ? file.Length : 0;
                    });
        }
        catch (PostgresException fault) when (fault.SqlState == PostgresErrorCodes.UndefinedTable)
        {
            return 0;
        }
    }

    private async Task<string[]> ContentAsync(string output)
    {
        string path = Path.Combine(Folder, output);
        string[] FromSqlite(string sql)
        {
            using var connection = new SqliteConnection($"Data Source={path};Pooling=False");
            connection.Open();
            using var command = new SqliteCommand(sql, connection);
            using SqliteDataReader reader = command.ExecuteReader();
            return
            [
                .. reader
                    .Cast<System.Data.IDataRecord>()
                    .Select(row => string.Join('|', Enumerable.Range(0, row.FieldCount).Select(row.GetValue))),
            ];
        }

        const string Records = "SELECT * FROM records";
        const string Skills = "SELECT * FROM skills ORDER BY row_id";
        return Path.GetExtension(output) switch
        {
            ".jsonl" or ".csv" => [.. File.ReadLines(path).Order()],
            ".db" => Join(FromSqlite(Records), FromSqlite(Skills)),
            ".xlsx" => Join(TableFiles.Sheet(path, "records"), TableFiles.Sheet(path, "skills")),
            ".parquet" => Join(
                await TableFiles.ParquetAsync(path),
                await TableFiles.ParquetAsync(Path.ChangeExtension(path, "skills.parquet"))
            ),
            _ => Join(server.Query(output, Records), server.Query(output, Skills)),
        };
    }
}
