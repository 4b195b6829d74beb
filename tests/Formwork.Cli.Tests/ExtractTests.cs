using System.Text.Json;
using Json.Schema;

namespace Formwork.Cli.Tests;

public sealed class ExtractTests : Sandbox
{
    private static readonly string[] Sample = ["--model", "sample", "--fields", "name, age int, skills list"];

    [Fact]
    public async Task Resumes_BecomeRowsThatFitTheSchema()
    {
        Outcome outcome = await RunAsync(
            "extract",
            Example("resumes"),
            "--schema",
            Example("resume.schema.json"),
            "--model",
            "sample",
            "--report",
            "report.html"
        );

        JsonElement[] rows = Rows(outcome.Result());
        var schema = JsonSchema.FromText(File.ReadAllText(Example("resume.schema.json")));
        Assert.Equal(
            [".txt", ".docx", ".pdf", ".pdf"],
            rows.Select(row => Path.GetExtension(row.GetProperty("source").GetString()))
        );
        Assert.All(rows, row => Assert.True(schema.Evaluate(row.GetProperty("data")).IsValid));
        Assert.Contains("4 succeeded", outcome.Stderr);
        Assert.Contains("City | Chennai", File.ReadAllText(Path.Combine(Folder, "report.html")));
    }

    [Fact]
    public async Task Escalation_IsCountedAndBelongsToTheJob()
    {
        string[] command = ["extract", Write("a.txt", "Ines"), "--out", "rows.db", .. Sample];

        Assert.Contains(
            "sample was asked about 0 fields of 0 records.",
            (await RunAsync([.. command, "--escalate", "sample", "--escalate-below", "0"])).Stderr
        );
        Assert.Contains("another --escalate (sample below 0)", (await RunAsync(command)).Stderr);
        Assert.Contains("needs a model", (await RunAsync([.. command, "--escalate-below", "0.5"])).Stderr);
        Assert.Contains(
            "made-up values",
            (await RunAsync([.. command, "--escalate", "sample", "--fallback", "sample"])).Stderr
        );
    }

    [Fact]
    public async Task RunWithAnotherViewOfPdfs_AddsNoRowsToAnOutput()
    {
        string[] command = ["extract", Write("a.txt", "Ines"), "--out", "rows.db", .. Sample];

        Assert.Contains("1 succeeded", (await RunAsync(command)).Stderr);
        Assert.Contains("another --pdf", (await RunAsync([.. command, "--pdf", "text"])).Stderr);
    }

    [Fact]
    public async Task OverruledValue_IsNamedInItsRowsWarnings()
    {
        // The sample model makes a name up, and is held to the text instead.
        string schema = """{"properties": {"name": {"type": "string", "x-quote": true}}, "required": ["name"]}""";

        Outcome outcome = await RunAsync("extract", Write("a.txt", "Ines"), "--schema", schema, "--model", "sample");

        JsonElement warning = Assert.Single(Rows(outcome.Result())).GetProperty("warnings")[0];
        Assert.StartsWith("Overruled at /name:", warning.GetString());
    }

    [Fact]
    public async Task SomeRecordsFail_TheExitCodeTellsAndTheScoreCountsThem()
    {
        Outcome outcome = await PipeAsync(
            "{\"id\": \"a\", \"text\": \"Hi\", \"label\": \"yes\"}\n{\"id\": 7, \"text\": \"\", \"label\": \"yes\"}\n",
            "extract",
            "--schema",
            """{"enum": ["yes"]}""",
            "--expected",
            "label",
            "--model",
            "sample"
        );

        Assert.Equal(3, outcome.ExitCode);
        Assert.StartsWith(
            """{"source":"stdin","id":"a","data":"yes"}""" + "\n" + """{"source":"stdin","id":7,"error":"stdin:2: """,
            outcome.Stdout
        );
        Assert.Matches(@"1 succeeded, 1 failed.*\nlabel +50\.0% +1 of 2 +1 right +0 wrong +1 missed", outcome.Stderr);
    }

    [Fact]
    public async Task FolderOfExpectedFiles_ScoresItsDocumentsAndIsNoInput()
    {
        Write("a.txt", "Hi");
        Write("a.expected.json", """{"said": "YES", "to": "Bo"}""");
        Write("b.txt", "Hi");
        Write("b.json", """{"said": null}""");
        Write("c.txt", "Hi");
        Write("gone.json", "{}");
        string schema = """{"properties": {"said": {"const": "yes"}}, "required": ["said"], "type": "object"}""";
        string[] line = ["extract", ".", "--schema", schema, "--expected", ".", "--model", "sample"];

        Outcome outcome = await RunAsync(line);

        Assert.Equal(3, Rows(outcome.Result()).Length);
        Assert.Matches(@"belong to no document: \S*gone\.json\.", outcome.Stderr);
        Assert.Matches(@"Not scored.*: \S*c\.txt\.", outcome.Stderr);
        Assert.Matches(@"all fields +33\.3% +1 of 3 +1 right +0 wrong +1 missed +1 invented", outcome.Stderr);
        Assert.Contains("Add --per file.", (await RunAsync([.. line, "--per", "page"])).Stderr);
    }

    [Fact]
    public async Task ScanWithoutTheAddOn_IsAnErrorThatNamesIt()
    {
        Variables["FORMWORK_OCR"] = "off";
        Outcome outcome = await RunAsync([
            "extract",
            Path.Combine(Prerequisites.RepositoryRoot, "tests/Formwork.Documents.Tests/Samples/*.png"),
            .. Sample,
        ]);

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("FORMWORK_OCR", Assert.Single(Rows(outcome.Stdout)).GetProperty("error").GetString());
    }

    [Fact]
    public async Task Generate_ReadsTheTextOfADocument()
    {
        async Task<string> TokensAsync(string path) =>
            (await RunAsync("generate", "--file", path, "--enum", "yes", "--model", "sample", "--stats"))
                .Stderr.Split('\n')
                .Single(line => line.Contains("tokens in", StringComparison.Ordinal))
                .Split(' ')[0];

        Assert.Equal(
            await TokensAsync(Write("a.txt", "Zoë\nKöln")),
            await TokensAsync(Write("a.html", "<script>no()</script><p>Zo&euml;<br>Köln"))
        );
    }

    [Fact]
    public async Task Shards_MergeIntoTheRowsOfOneRun()
    {
        string[] job = ["extract", WriteTickets(20), .. Sample];
        Outcome[] runs = await Task.WhenAll(
            RunAsync(job),
            RunAsync([.. job, "--shard", "1/2", "--out", "1.db"]),
            RunAsync([.. job, "--shard", "2/2", "--out", "2.csv"])
        );

        Assert.Equal(
            runs[0].Result().Split('\n').Order(),
            (await RunAsync("merge", "2.csv", "1.db")).Result().Split('\n').Order()
        );
    }

    [Theory]
    [InlineData("Say what to extract", "a.txt")]
    [InlineData("Did you mean 'int'?", "a.txt", "--fields", "age itn")]
    [InlineData("URL, not 'mysql://ana:***@db/rows'", "a.txt", "--fields", "a", "--out", "mysql://ana:secret@db/rows")]
    [InlineData("--plain-csv is for a CSV output", "a.txt", "--fields", "a", "--plain-csv")]
    [InlineData("--shard takes K/N", "a.txt", "--fields", "a", "--shard", "0/2")]
    [InlineData("--temperature: ", "a.txt", "--fields", "a", "--temperature", "9")]
    public async Task WrongOption_IsNamed(string message, params string[] arguments)
    {
        Write("a.txt", "text");

        Assert.Contains(message, (await RunAsync(["extract", .. arguments, "--model", "sample"])).Error(2));
    }

    [Fact]
    public void ShortForm_MeansItsSchema()
    {
        var schema = JsonSchema.FromText(
            Formats.FieldList.ToSchema(
                "name: in full, age int, born date, scores number list, level junior | team lead"
            )
        );
        bool Fits(string json) =>
            schema.Evaluate(JsonElement.Parse(json), new EvaluationOptions { RequireFormatValidation = true }).IsValid;
        const string Full =
            """{"name": "Ana", "age": 31, "born": "1994-01-31", "scores": [1.5], "level": "team lead"}""";

        Assert.True(Fits(Full));
        Assert.True(Fits("""{"name": null, "age": null, "born": null, "scores": [], "level": null}"""));
        Assert.All(
            [("31,", "1.5,"), ("-01-", "-13-"), ("[1.5]", "[null]"), ("team lead", "boss"), ("name", "nom")],
            change => Assert.False(Fits(Full.Replace(change.Item1, change.Item2, StringComparison.Ordinal)))
        );
    }

    private static JsonElement[] Rows(string lines) =>
        [.. lines.TrimEnd().Split('\n').Select(line => JsonElement.Parse(line))];

    private string WriteTickets(int count) =>
        Write(
            "tickets.csv",
            $"id,text\n{string.Concat(Enumerable.Range(0, count).Select(id => $"{id},Ticket {id}\n"))}"
        );
}
