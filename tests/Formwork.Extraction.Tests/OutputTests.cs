using System.Text.Json;
using Formwork.Extraction.Jobs;
using Formwork.Extraction.Outputs;
using Formwork.Extraction.Reports;
using Formwork.Extraction.Scoring;
using Microsoft.VisualBasic.FileIO;

namespace Formwork.Extraction.Tests;

public sealed class OutputTests : JobTest
{
    private const string Invoice = """
        {"type": "object", "$defs": {"line": {"type": "object", "properties": {"sum": {"type": "number"}, "tags": {"type": "array", "items": {"type": "string"}}}}},
         "properties": {"id": {"type": "string"}, "ID": {"type": "INTEGER"}, "a \"b\"; drop": {"anyOf": [{"type": "boolean"}, {"type": "null"}]},
           "to": {"type": "object", "properties": {"city": {"enum": ["Faro", null]}}}, "records": {"type": "array", "items": {"$ref": "#/$defs/line"}},
           "extra": {"type": "object", "additionalProperties": {"type": "integer"}}, "parent": {"$ref": "#"}}}
        """;

    private const string Answer = """
        {"id": "007", "ID": 7, "a \"b\"; drop": true, "to": {"city": "Faro"}, "records": [{"sum": -2, "tags": ["x", "y"]}, {"sum": 1.5, "tags": []}], "extra": {"k": 1}, "parent": {"id": "6"}}
        """;

    [Fact]
    public async Task Sqlite_HasTypedColumnsAndATableForEachList()
    {
        Job = Job with { Format = new JsonFormat(Invoice) };
        Write("t.jsonl", """{"id": 5, "text": "old"}""");
        await RunAsync("out.db", new FakeModel(_ => Answer));
        Write("t.jsonl", """{"id": 5, "text": "new"}""");
        await RunAsync("out.db", new FakeModel(_ => Answer));

        Assert.Equal(
            ["data_id|TEXT", "data_ID_2|INTEGER", "a \"b\"; drop|INTEGER", "to_city|TEXT", "extra|TEXT", "parent|"],
            Query("out.db", "SELECT name, type FROM pragma_table_info('records') WHERE cid > 4")
        );
        Assert.Equal(
            ["""5|007|7|1|Faro|{"k":1}|{"id":"6"}"""],
            Query("out.db", """SELECT id, data_id, data_ID_2, "a ""b""; drop", to_city, extra, parent FROM records""")
        );
        Assert.Equal(
            ["0|-2|real|x", "0|-2|real|y", "1|1.5|real|"],
            Query(
                "out.db",
                """
                SELECT line.position, sum, typeof(sum), value FROM data_records line LEFT JOIN
                data_records_tags tag ON tag.parent_id = line.row_id ORDER BY 1, tag.position
                """
            )
        );
        Assert.Equal(["records"], Query("out.db", "SELECT \"table\" FROM pragma_foreign_key_list('data_records')"));
        Assert.Empty(Query("out.db", "PRAGMA foreign_key_check"));
    }

    [Theory]
    [InlineData("""{"enum": ["a", "b"]}""", "\"a\"", "SELECT value FROM records", "a")]
    [InlineData("""{"type": "array", "items": {"type": "integer"}}""", "[4]", "SELECT value FROM items", "4")]
    [InlineData("{}", """{"a": [1]}""", "SELECT value FROM records", """{"a":[1]}""")]
    [InlineData(
        """{"properties": {"a": {}}, "additionalProperties": true}""",
        """{"a": 1, "b": 2}""",
        "SELECT a, value FROM records",
        """1|{"a":1,"b":2}"""
    )]
    [InlineData(
        """{"oneOf": [{"properties": {"a": {"const": 1}}, "required": ["a"]}, {"properties": {"b": {"type": "string"}}, "required": ["b"]}]}""",
        """{"b": "x"}""",
        "SELECT a, b FROM records",
        "|x"
    )]
    [InlineData(
        """{"properties": {"to": {"$ref": "#at"}}, "$defs": {"a": {"$anchor": "at", "properties": {"city": {}}}}}""",
        """{"to": {"city": "Faro"}}""",
        "SELECT to_city FROM records",
        "Faro"
    )]
    public async Task Sqlite_HoldsAnAnswerOfAnyShape(string schema, string answer, string query, string expected)
    {
        Job = Job with { Format = new JsonFormat(schema) };
        Write("a.txt", "text");
        await RunAsync("out.db", new FakeModel(_ => answer));

        Assert.Equal([expected], Query("out.db", query));
    }

    [Fact]
    public async Task OutputOfTheFirstLayout_GoesOnWithItsOwnColumns()
    {
        Job = Job with
        {
            Format = new JsonFormat(
                """{"properties": {"to": {"$ref": "#at"}}, "$defs": {"a": {"$anchor": "at", "properties": {"city": {}}}}}"""
            ),
        };
        var model = new FakeModel(_ => """{"to": {"city": "Faro"}}""");
        using (var store = Store.Open(OutputFile.Of(At("out.db"))!))
        {
            IReadOnlyDictionary<string, string> settings = JobStamp.Of(Job, model.Model.Name, Shard).Settings;
            store.Begin(new JobStamp(settings.Where(setting => setting.Key != "layout").ToDictionary()));
        }

        Write("a.txt", "text");
        await RunAsync("out.db", model);

        Assert.Equal(["""{"city":"Faro"}"""], Query("out.db", "SELECT \"to\" FROM records"));
    }

    [Fact]
    public async Task Csv_KeepsFormulasAsTextAndNumbersAsNumbers()
    {
        Job = Job with
        {
            Format = new JsonFormat(
                """{"properties": {"=key": {"type": "string"}, "n": {"type": "number"}, "list": {"type": "array"}}}"""
            ),
        };
        string[] values = ["=1+1", " +44 20", "@a", "-x", "Zoë; \"says\",\nno"];
        Write(
            "t.jsonl",
            string.Join(
                '\n',
                values.Select((_, index) => JsonSerializer.Serialize(new { id = "=id", text = $"{index}" }))
            )
        );
        await RunAsync(
            "out.csv",
            new FakeModel(text =>
                $$"""{"=key": {{JsonSerializer.Serialize(values[text[0] - '0'])}}, "n": -1.5, "list": ["a"]}"""
            )
        );

        using var parser = new TextFieldParser(At("out.csv")) { Delimiters = [","], TrimWhiteSpace = false };
        Assert.Equal([0xEF, 0xBB, 0xBF], File.ReadAllBytes(At("out.csv"))[..3]);
        Assert.Equal(["source", "id", "'=key", "n", "list", "error", "warnings"], parser.ReadFields()!);
        Assert.All(["'=1+1", "' +44 20", "'@a", "'-x", values[4]], value =>
            Assert.Equal(["'=id", value, "-1.5", "[\"a\"]", ""], parser.ReadFields()![1..^1])
        );
    }

    [Fact]
    public async Task UnreadableInputs_BecomeErrorRowsAndTheRunGoesOn()
    {
        Write("a.pdf", "%PDF-1.7");
        Write("b.txt", "");
        Write("c.txt", " \n");
        Write("d.csv", "id,text\n");
        Write("e.csv", "id,text\n7,\n");
        using (FileStream large = File.Create(At("f.txt")))
        {
            large.SetLength(100_000_001);
        }

        Write("g.txt", "fine");
        Write("~$g.docx", "lock");
        await RunAsync("out.jsonl", Echo());

        JsonElement[] rows = Lines("out.jsonl");
        string[] causes =
        [
            "damaged",
            "is empty",
            "is empty",
            "has no rows",
            "e.csv:2: This row has no text",
            "larger than 100 MB",
        ];
        Assert.All(causes.Zip(rows), pair => Assert.Contains(pair.First, pair.Second.GetProperty("error").GetString()));
        Assert.Equal(["source", "id", "error"], rows[0].EnumerateObject().Select(member => member.Name));
        Assert.Equal(
            ["source", "id", "data"],
            Assert.Single(rows[causes.Length..]).EnumerateObject().Select(member => member.Name)
        );
    }

    [Fact]
    public async Task TextSavedInDecomposedFormOrWithOddSpaces_ReachesTheModelAsACleanOne()
    {
        Write("a.txt", "Zoe\u0308\u00A0Nguye\u0302\u0303n \t\n\u1112\u1161\u11AB \u304B\u3099");
        FakeModel model = Echo();
        await RunAsync("out.jsonl", model);

        Assert.Equal(["Zoë Nguyễn\n한 が"], model.Texts);
    }

    [Fact]
    public async Task Explained_OffsetsCutTheValueOutOfTheStoredText()
    {
        Job = Job with { Format = new JsonFormat("{}"), Explains = true };
        Write("a.txt", "🙂 Annabel and ANNA\n  Lee paid 11,200.50 or 1,200.50. Pay pay.");
        await RunAsync(
            "out.db",
            new FakeModel(_ => """{"name": "Anna Lee", "sum": 1200.5, "made/up": "Oslo", "quoted": "pay"}""")
            {
                Notes = text =>
                    [new("/name", 0.25), new("/quoted", 1) { Quote = new Quote(0, text.Length - 4, text.Length - 1) }],
            }
        );

        Assert.Equal(
            ["/name|0.25|14|ANNA\n  Lee", "/sum||43|1,200.50", "/made~1up|||", "/quoted|1|57|pay"],
            Query(
                "out.db",
                """SELECT pointer, confidence, start, substr(text, start + 1, "end" - start) FROM fields JOIN texts USING (parent_id) ORDER BY fields.rowid"""
            )
        );
    }

    [Fact]
    public async Task Explained_HasThePageOfAPdf()
    {
        Job = Job with { Explains = true };
        File.Copy(Path.Combine(Prerequisites.RepositoryRoot, "examples/resumes/priya-raman.pdf"), At("a.pdf"));
        await RunAsync("out.jsonl", new FakeModel(_ => """{"said": "Priya"}""") { Notes = _ => [new("/said", 0.5)] });

        Assert.Equal(
            """{"/said":{"confidence":0.5,"page":1,"start":0,"end":5}}""",
            Lines("out.jsonl")[0].GetProperty("fields").GetRawText()
        );
    }

    [Fact]
    public async Task Report_PutsTheLeastConfidentFirstAndKeepsTextAsText()
    {
        Job = Job with { Explains = true };
        Write("a.txt", "sure <script>alert(1)</script>");
        Write("b&b.txt", "<b> unsure");
        var model = new FakeModel(text => $$"""{"said": "{{text.Split(' ')[0]}}"}""")
        {
            Notes = text => [new("/said", text[0] == 's' ? 0.9 : 0.2)],
        };
        (_, string report) = await RunAsync("out.jsonl", model);

        Assert.Matches(
            "(?s)b&amp;b.txt.*20%.*<mark[^>]*>&lt;b&gt;</mark> unsure.*a.txt.*90%.*<mark[^>]*>sure</mark> &lt;script&gt;",
            report
        );
        Write("report.html", report);
        Write("mine.html", "<p>Mine");
        ReportFile.Claim(At("report.html"));
        Assert.Throws<ExtractionException>(() => ReportFile.Claim(At("mine.html")));
    }

    [Fact]
    public async Task Labels_AreScoredByFieldOverEarlierRowsTooAndNeverShown()
    {
        LabelFields = ["expected"];
        Write(
            "t.jsonl",
            """
            {"body": "1", "expected": {"name": " ANA ", "age": 31.0, "tags": ["b", "a"], "to": {"city": null}}}
            {"body": "2", "expected": {"name": "Bo", "age": null, "tags": ["a"], "to": {"city": "Faro"}}}
            {"body": "", "expected": {"name": "Ana", "age": null}}
            """
        );
        var model = new FakeModel(_ => """{"name": "Ana", "age": 31, "tags": ["a", "b"]}""");
        await RunAsync("out.jsonl", model);
        (Score score, _) = await RunAsync("out.jsonl", model);

        Assert.Equal(["1", "2"], model.Texts);
        Assert.Equal(
            [
                ("name", new Tally(Right: 1, Wrong: 1, Missed: 1)),
                ("age", new Tally(Right: 1, Invented: 1, Unanswered: 1)),
                ("tags", new Tally(Right: 3, Invented: 1)),
                ("to.city", new Tally(Missed: 1, RightlyEmpty: 1)),
            ],
            score.Fields.Select(field => (field.Key, field.Value))
        );
    }

    [Fact]
    public async Task LabelsInTheColumnsOfACsv_AreScoredAgainstFieldsOfThoseNames()
    {
        LabelFields = ["Age", "paid"];
        Write("t.csv", "text,age,paid\na,31.0,TRUE\nb,,false\n");
        (Score score, _) = await RunAsync(
            "out.jsonl",
            new FakeModel(text => text == "a" ? """{"age": 31, "paid": true}""" : """{"age": null, "paid": true}""")
        );

        Assert.Equal(new Tally(Right: 2, Wrong: 1, RightlyEmpty: 1), score.Total);
    }
}
