using Formwork.Extraction.Jobs;
using Formwork.Extraction.Outputs;
using Formwork.Extraction.Outputs.Postgres;

namespace Formwork.Extraction.Tests;

/// <summary>The outputs that have tables: SQLite, PostgreSQL, Parquet and XLSX.</summary>
public sealed class TableOutputTests(PostgresServer server) : JobTest, IClassFixture<PostgresServer>
{
    private const string Huge = "123456789012345678901234567890123";

    private static readonly JsonFormat Order = new(
        """
        {"type": "object", "properties": {"name": {"type": "string"}, "count": {"type": "integer"}, "sum": {"type": "number"},
         "lines": {"type": "array", "items": {"type": "object", "properties": {"item": {"type": "string"}, "tags": {"type": "array", "items": {"type": "string"}}}}}}}
        """
    );

    public static TheoryData<string> Kinds => ["db", "postgres", "parquet", "xlsx"];

    public static TheoryData<string> Databases => ["db", "postgres"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task EveryKind_HasTheSameTablesAndEveryDigit(string kind)
    {
        string output = OutputOf(kind);
        Job = new Job(Order) { CarriedFields = ["Shop", "name"] };
        Write("in/a.csv", "id,text,shop,name\n7,one,007,Ana\n8,two,Köln,Bo\n");
        var model = new FakeModel(text =>
            text == "one"
                ? """{"name": "=1+1 _x0041_", "count": 3, "sum": 0.5, "lines": [{"item": "nail", "tags": ["a", "b"]}, {"item": "saw", "tags": ["c"]}]}"""
                : $$"""{"name": "Zoë", "count": {{Huge}}, "sum": 9007199254740993, "lines": [{"item": "glue", "tags": ["d"]}]}"""
        );

        await RunAsync(output, model, "in");

        Assert.Equal(
            ["1|7|007|Ana|=1+1 _x0041_|3|0.5", $"2|8|Köln|Bo|Zoë|{Huge}|9007199254740993"],
            await ReadAsync(output, "records", "row_id", "id", "Shop", "input_name", "name", "count", "sum")
        );
        Assert.Equal(
            ["1|1|0|nail", "2|1|1|saw", "3|2|0|glue"],
            await ReadAsync(output, "lines", "row_id", "parent_id", "position", "item")
        );
        Assert.Equal(
            ["1|0|a", "1|1|b", "2|0|c", "3|0|d"],
            await ReadAsync(output, "lines_tags", "parent_id", "position", "value")
        );
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task SecondRun_DoesOnlyWhatHasChanged(string kind)
    {
        string output = OutputOf(kind);
        Write("in/a.csv", "id,text\n1,one\n2,two\n3,three\n");
        await RunAsync(output, Echo(), "in");
        Write("in/a.csv", "id,text\n1,one\n2,deux\n4,four\n");
        FakeModel model = Echo();

        await RunAsync(output, model, "in");

        Assert.Equal(["deux", "four"], model.Texts);
        Assert.Equal(["1|one", "2|deux", "4|four"], await ReadAsync(output, "records", "id", "said"));
    }

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task EditedRow_IsKeptWithAWarningUntilItIsDeleted(string kind)
    {
        string output = OutputOf(kind);
        Write("in/a.csv", "id,text\n1,one\n2,two\n3,three\n");
        await RunAsync(output, Echo(), "in");
        Sql(output, "ALTER TABLE records ADD COLUMN checked integer DEFAULT 0");
        Sql(
            output,
            "UPDATE records SET said = 'mine' WHERE said = 'one'; UPDATE records SET checked = 1 WHERE said = 'two'"
        );
        Write("in/a.csv", "id,text\n1,un\n2,deux\n3,trois\n");

        await RunAsync(output, Echo(), "in");

        Assert.Equal(["mine", "two", "trois"], await ReadAsync(output, "records", "said"));
        Assert.Equal(2, Warnings.Count(warning => warning.Contains("was edited", StringComparison.Ordinal)));

        using (var store = Store.Open(OutputFile.Of(At("merged.jsonl"))!))
        {
            store.Warn = Warnings.Add;
            ShardMerger.Merge([At(output)], store, Stopping.Token);
            Assert.Contains("without the edits", Warnings[^1]);
        }

        Sql(output, "DELETE FROM records WHERE said = 'mine'");
        await RunAsync(output, Echo(), "in");
        Assert.Equal(["two", "trois", "un"], await ReadAsync(output, "records", "said"));
    }

    [Theory]
    [InlineData("out.xlsx", "out.xlsx")]
    [InlineData("out.parquet", "out.lines.parquet")]
    public async Task EditedFile_IsLeftAsItIs(string output, string edited)
    {
        Job = new Job(Order);
        Write("a.txt", "one");
        await RunAsync(output, new FakeModel(_ => "{}"));
        Write(edited, "mine");

        Assert.Contains("has changed since", await RefusalAsync(output, Echo()));
        Assert.Equal("mine", File.ReadAllText(At(edited)));
    }

    [Fact]
    public async Task ParquetOutputDeleted_StartsAgainWithItsOtherFiles()
    {
        Job = new Job(Order);
        Write("a.txt", "one");
        await RunAsync("out.parquet", new FakeModel(_ => """{"lines": [{"item": "old"}]}"""));
        File.Delete(At("out.parquet"));

        await RunAsync("out.parquet", new FakeModel(_ => """{"lines": [{"item": "new"}]}"""));

        Assert.Equal(["new"], await ReadAsync("out.parquet", "lines", "item"));
    }

    [Fact]
    public async Task TextLongerThanACell_IsWholeInASheetOfItsOwn()
    {
        string text = string.Concat(Enumerable.Range(0, 10_000));
        Write("a.txt", text);

        await RunAsync("out.xlsx", Echo());

        Assert.EndsWith("long_texts]", Assert.Single(await ReadAsync("out.xlsx", "records", "said")));
        Assert.Equal(text, string.Concat(await ReadAsync("out.xlsx", "long_texts", "text")));
    }

    [Fact]
    public async Task Shards_FillOneDatabaseWhichIsMergedOnlyWhenAllAreDone()
    {
        string url = server.NewUrl();
        Write("a.csv", $"id,text\n{string.Concat(Enumerable.Range(10, 40).Select(id => $"{id},t{id}\n"))}");
        long Merge()
        {
            using var store = Store.ToStream(_ => { });
            return ShardMerger.Merge([url], store, Stopping.Token).Rows;
        }

        Shard = new Shard(2, 2);
        await RunAsync(url, Echo());
        Assert.StartsWith("Shard 1/2", Assert.Throws<ExtractionException>(() => Merge()).Message);

        using (var other = Store.Open(OutputFile.Of(url)!))
        {
            other.Begin(JobStamp.Of(Job, "fake", Shard));
            Assert.StartsWith("Another run is writing shard 2/2", await RefusalAsync(url, Echo()));
            Shard = new Shard(1, 2);
            await RunAsync(url, Echo());
        }

        Assert.Equal(["40|40"], server.Query(url, "SELECT count(*), count(DISTINCT said) FROM records"));
        Assert.Equal(40, Merge());
        Shard = new Shard(1, 3);
        Assert.Contains("another shard", await RefusalAsync(url, Echo()));
    }

    [Fact]
    public async Task NamesAndValuesThatPostgresDoesNotTake_AreMadeToFit()
    {
        string url = server.NewUrl();
        string name = new('é', 40);
        Job = new Job(
            new JsonFormat(
                $$$$"""{"properties": {"xmin": {"type": "boolean"}, "{{{{name}}}}1": {"type": "string"}, "{{{{name}}}}2": {"type": "object"}, "it's \\": {"type": "array"}}}"""
            )
        )
        {
            Explains = true,
        };
        Write("a.txt", "one");

        await RunAsync(
            url,
            new FakeModel(_ =>
                $$$"""{"xmin": true, "{{{name}}}1": "a\u0000b", "it's \\": [1], "{{{name}}}2": {"k": 1}}"""
            )
        );

        Assert.Equal(
            ["t|a\uFFFDb|{\"k\":1}"],
            server.Query(url, $"SELECT data_xmin, \"{name[..31]}\", \"data_{name[..29]}\" FROM records")
        );
        Assert.Equal(
            ["4|one"],
            server.Query(url, "SELECT count(*), min(text) FROM fields JOIN texts USING (parent_id)")
        );
    }

    [Fact]
    public async Task TableThatFormworkDidNotWrite_IsLeftAsItIs()
    {
        string url = server.NewUrl();
        server.Query(url, $"CREATE SCHEMA {url.Split('=')[^1]}; CREATE TABLE records AS SELECT 5 AS mine");
        Write("a.txt", "one");

        string refusal = await RefusalAsync(url, Echo());

        Assert.Contains("'records' that Formwork did not write", refusal);
        Assert.DoesNotContain("s3cret", refusal);
        Assert.Equal(["5"], server.Query(url, "SELECT * FROM records"));
    }

    [Theory]
    [InlineData(
        "postgres://ana:p%40ss@db.example:6543/rows?sslmode=verify-full",
        "postgresql://ana@db.example:6543/rows"
    )]
    [InlineData("postgresql://ana:p@s/s?#@[::1]:5432/rows?schema=jobs", "postgresql://ana@[::1]:5432/rows?schema=jobs")]
    [InlineData("postgresql:///rows?host=db&port=1&user=ana&password=p@ss", "postgresql://ana@db:1/rows")]
    public void Url_IsShownWithoutItsPassword(string url, string shown)
    {
        Assert.Equal(shown, OutputFile.Of(url)!.Path);
        Assert.DoesNotMatch("p(@|%40)s", PostgresUrl.Hide($"There is no file '{url}'."));
    }

    private string OutputOf(string kind) => kind == "postgres" ? server.NewUrl() : $"out.{kind}";

    private string[] Sql(string output, string sql) =>
        PostgresUrl.Is(output) ? server.Query(output, sql) : Query(output, sql);

    private async Task<string[]> ReadAsync(string output, string table, params string[] columns)
    {
        if (Path.GetExtension(output) is not (".xlsx" or ".parquet"))
        {
            return Sql(
                output,
                $"SELECT {string.Join(", ", columns.Select(Database.Quote))} FROM {table} ORDER BY row_id"
            );
        }

        string[] rows =
            Path.GetExtension(output) == ".xlsx"
                ? TableFiles.Sheet(At(output), table)
                : await TableFiles.ParquetAsync(At(table == "records" ? output : $"out.{table}.parquet"));
        string[] names = rows[0].Split('|');
        return
        [
            .. rows.Skip(1)
                .Select(row =>
                    string.Join('|', columns.Select(column => row.Split('|')[Array.IndexOf(names, column)]))
                ),
        ];
    }
}
