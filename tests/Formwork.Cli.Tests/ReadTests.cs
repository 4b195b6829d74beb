using System.IO.Compression;
using System.Text.Json;

namespace Formwork.Cli.Tests;

public sealed class ReadTests : Sandbox
{
    [Fact]
    public async Task Text_IsExactlyWhatExtractShowsTheModel()
    {
        string path = Example("resumes/priya-raman.pdf");
        Outcome[] runs = await Task.WhenAll(
            RunAsync("read", path),
            RunAsync("extract", path, "--fields", "name", "--model", "sample", "--explain", "--out", "a.db")
        );

        using var connection = new Microsoft.Data.Sqlite.SqliteConnection(
            $"Data Source={Path.Combine(Folder, "a.db")};Pooling=False"
        );
        connection.Open();
        using var command = new Microsoft.Data.Sqlite.SqliteCommand("SELECT text FROM texts", connection);
        Assert.Equal($"{command.ExecuteScalar()}\n", runs[0].Stdout);
    }

    [Fact]
    public async Task SeveralRecords_AreEachNamedAndAFaultDoesNotStopTheRest()
    {
        Outcome outcome = await RunAsync(
            "read",
            Write("a.html", "<p>Now <s>80</s> 65"),
            Write("b.pdf", "%PDF-1.4"),
            Write("c.csv", [.. "id,text\n7,K"u8, 0xF6, .. "ln\n"u8])
        );

        Assert.Equal(
            (3, "==> a.html <==\nNow 65\n\n==> c.csv, id \"7\" <==\nKöln\n"),
            (outcome.ExitCode, outcome.Stdout)
        );
        Assert.Contains("warning: a.html: The text leaves out 1 struck-out passage.", outcome.Stderr);
        Assert.Contains("error: b.pdf is a damaged", outcome.Stderr);
        Assert.Contains("warning: c.csv: It is not UTF-8, and is read as windows-1252", outcome.Stderr);
    }

    [Theory]
    [InlineData(null, "all.zip/a.csv 1,all.zip/a.csv 2,all.zip/cv.pdf all.zip/cv.pdf")]
    [InlineData("page", "all.zip/a.csv 1,all.zip/a.csv 2,all.zip/cv.pdf 1")]
    [InlineData("file", "all.zip all.zip")]
    public async Task Archive_HasARecordForWhatIsAskedFor(string? per, string records)
    {
        using (ZipArchive archive = ZipFile.Open(Path.Combine(Folder, "all.zip"), ZipArchiveMode.Create))
        {
            archive.CreateEntryFromFile(Example("resumes/priya-raman.pdf"), "cv.pdf");
            archive.CreateEntryFromFile(Path.Combine(Folder, Write("a.csv", "text\none\ntwo\n")), "a.csv");
        }

        Outcome outcome = await RunAsync([
            "extract",
            "all.zip",
            "--fields",
            "name",
            "--model",
            "sample",
            .. per is null ? [] : new[] { "--per", per },
        ]);

        Assert.Equal(
            records.Split(','),
            outcome
                .Result()
                .Split('\n')
                .Select(line => JsonElement.Parse(line))
                .Select(row => $"{row.GetProperty("source")} {row.GetProperty("id")}")
        );
    }

    [Fact]
    public async Task CarriedColumnInPlainCsv_IsAsItWas()
    {
        string[] job =
        [
            "extract",
            Write("a.csv", "text,phone\nHello,+44 20\n"),
            "--schema",
            """{"enum": ["-1"]}""",
            "--model",
            "sample",
        ];

        await RunAsync([.. job, "--carry", "phone", "--plain-csv", "--out", "out.csv"]);

        Assert.Equal(
            "source,id,phone,value,error,warnings\r\na.csv,1,+44 20,-1,,\r\n"u8,
            File.ReadAllBytes(Path.Combine(Folder, "out.csv"))
        );
        Assert.Contains("--carry: No row has 'fax'", (await RunAsync([.. job, "--carry", "fax"])).Stderr);
    }
}
