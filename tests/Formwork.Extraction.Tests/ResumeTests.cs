using Formwork.Extraction.Jobs;
using Formwork.Extraction.Outputs;

namespace Formwork.Extraction.Tests;

public sealed class ResumeTests : JobTest
{
    public static TheoryData<string> Outputs => ["out.jsonl", "out.csv", "out.db"];

    [Theory]
    [MemberData(nameof(Outputs))]
    public async Task SecondRun_DoesOnlyWhatChangedFailedOrIsNew(string output)
    {
        Write("a.txt", "same");
        Write("b.txt", "old");
        Write("c.txt", "fails");
        Write("t.csv", "id,text\n1,one\n2,gone\n3,three\n3,twin\n");
        await RunAsync(
            output,
            new FakeModel(text => text == "fails" ? throw new ModelException("Down.") : $$"""{"said": "{{text}}"}""")
        );
        Write("b.txt", "new");
        Write("t.csv", "id,text\n0,zero\n1,one\n3,three\n3,twin\n");

        FakeModel model = Echo();
        await RunAsync(output, model, "", "a.txt", "*.csv");

        Assert.Equal(["fails", "new", "zero"], model.Texts);
        Assert.Equal(["same", "one", "three", "twin", "new", "fails", "zero"], Said(output));
    }

    [Fact]
    public async Task InputThatIsNotNamedAgainOrCannotBeRead_KeepsItsRows()
    {
        Write("a.csv", "text\none\n");
        Write("b.csv", "text\ntwo\n");
        await RunAsync("out.db", Echo());
        Write("b.csv", "text\n\0");
        await RunAsync("out.db", Echo(), "b.csv");
        Assert.Equal(["one", "two", ""], Said("out.db"));

        Write("b.csv", "text\ntwo\n");
        await RunAsync("out.db", Echo(), "b.csv");
        Assert.Equal(["one", "two"], Said("out.db"));
    }

    [Theory]
    [InlineData("out.jsonl")]
    [InlineData("out.csv")]
    public async Task FileCutOrTorn_IsMadeWholeWithoutTheModel(string output)
    {
        Write("t.csv", "text\n\"Zoë\nsays\"\ntwo\nthree\n");
        await RunAsync(output, Echo());
        byte[] whole = File.ReadAllBytes(At(output));
        var random = new Random(1);
        foreach (
            byte[] left in Enumerable
                .Range(0, 8)
                .Select(_ => whole[..random.Next(whole.Length)])
                .Concat([
                    [],
                    whole[..2],
                    [.. whole[..^5], .. new byte[99]],
                    [.. whole, .. "{\"sou"u8],
                ])
        )
        {
            File.WriteAllBytes(At(output), left);
            FakeModel model = Echo();
            await RunAsync(output, model);

            Assert.Equal(whole, File.ReadAllBytes(At(output)));
            Assert.Empty(model.Requests);
        }
    }

    [Theory]
    [MemberData(nameof(Outputs))]
    public async Task AnotherJob_IsRefusedUntilTheOutputIsDeleted(string output)
    {
        Write("a.txt", "one");
        await RunAsync(output, Echo());
        Job first = Job;

        Assert.Contains(
            "another model (fake)",
            await RefusalAsync(output, new FakeModel(_ => "{}") { Model = new("other", 999) })
        );
        Job = first with { Instruction = "Guess." };
        Assert.Contains("another instruction", await RefusalAsync(output, Echo()));
        Job = first with
        {
            Format = new JsonFormat(
                """{"type": "object", "properties": {"said": {"type": "string", "minLength": 1}}}"""
            ),
        };
        Assert.Contains("another schema", await RefusalAsync(output, Echo()));
        Assert.Equal(["one"], Said(output));

        File.Delete(At(output));
        FakeModel model = Echo();
        await RunAsync(output, model);
        Assert.Equal(["one"], model.Texts);
    }

    [Theory]
    [MemberData(nameof(Outputs))]
    public async Task JobThatOnlyFailed_MayBePutRight(string output)
    {
        Write("t.csv", "id,body\n1,one\n");
        Job = Job with { TextFields = ["bdoy"] };
        await RunAsync(output, Echo());
        Job = Job with { TextFields = ["body"] };
        await RunAsync(output, Echo());

        Assert.Equal(["one"], Said(output));
    }

    [Theory]
    [MemberData(nameof(Outputs))]
    public async Task SomebodyElsesFile_IsLeftAsItIs(string output)
    {
        Write(output, "mine");

        Assert.Contains("Formwork did not write it", await RefusalAsync(output, Echo()));
        Assert.Equal("mine", File.ReadAllText(Assert.Single(Directory.GetFiles(At("")))));
    }

    [Theory]
    [InlineData("one", "ONE")]
    [InlineData("}}\n", "}}\nmine\n")]
    public async Task EditedFile_IsLeftAsItIs(string old, string edit)
    {
        Write("a.txt", "one");
        await RunAsync("out.jsonl", Echo());
        string edited = File.ReadAllText(At("out.jsonl")).Replace(old, edit, StringComparison.Ordinal);
        Write("out.jsonl", edited);
        Write("a.txt", "two");

        Assert.Contains("has changed since", await RefusalAsync("out.jsonl", Echo()));
        Assert.Equal(edited, File.ReadAllText(At("out.jsonl")));
    }

    [Fact]
    public async Task OutputInUseOrOfALaterFormat_IsRefused()
    {
        Write("a.txt", "one");
        await RunAsync("out.db", Echo());
        using (Store.Open(OutputFile.Of(At("out.db"))!))
        {
            Assert.StartsWith("Another run", await RefusalAsync("out.db", Echo()));
        }

        Query("out.db", "PRAGMA user_version = 99");
        Assert.Contains("is in format 99", await RefusalAsync("out.db", Echo()));
    }

    [Fact]
    public async Task OutputOfFormat1_IsResumed()
    {
        Write("t.csv", "id,text\n1,one\n2,two\n");
        Write("out.csv", "\uFEFFsource,id,said,error,warnings\r\nt.csv,1,one,,\r\n");
        Query(
            "out.csv.formwork",
            File.ReadAllText(Path.Combine(Prerequisites.RepositoryRoot, "tests/Formwork.Extraction.Tests/format-1.sql"))
        );
        FakeModel model = Echo();
        await RunAsync("out.csv", model);

        Assert.Equal(["two"], model.Texts);
        Assert.Equal(["one", "two"], Said("out.csv"));
    }

    [Fact]
    public void ModelsOfOneNameAndSize_AreToldApartByTheirBytes()
    {
        Write("1/m.gguf", new string('a', 50_000));
        Write("2/m.gguf", new string('a', 40_000) + new string('b', 10_000));
        Write("3/m.gguf", new string('a', 50_000));
        string Identity(int folder) => ModelIdentity.Of(new ModelInfo("m", 1), At($"{folder}/m.gguf"));

        Assert.NotEqual(Identity(1), Identity(2));
        Assert.Equal(Identity(1), Identity(3));
    }

    [Fact]
    public async Task DiskFullWithinAWrite_LeavesWholeRowsAndSaysSo()
    {
        Job = Job with { Format = new JsonFormat("""{"type": "array", "items": {"type": "string"}}""") };
        static Row RowOf(int key, int items) =>
            new("", $"{key}", "", "a", "1") { Data = $"[{string.Join(',', Enumerable.Repeat("\"item\"", items))}]" };
        OutputFile output = OutputFile.Of(At("out.db"))!;
        using (var store = Store.Open(output))
        {
            store.Begin(JobStamp.Of(Job, "fake", Shard));
            store.Add([RowOf(1, 2)]);
            store.Ledger.Database.Run("PRAGMA max_page_count = 20");

            Exception fault = Assert.ThrowsAny<Exception>(() => store.Add([RowOf(2, 2), RowOf(3, 5000)]));
            Assert.StartsWith("The disk is full", Store.Explain(fault, output).Message);
        }

        Assert.Equal(
            ["1|1|2"],
            Query(
                "out.db",
                "SELECT (SELECT count(*) FROM formwork_rows), (SELECT count(*) FROM records), count(*) FROM items"
            )
        );
        Write("a.txt", "one");
        await RunAsync("out.db", new FakeModel(_ => "[]"));
        Assert.Equal(["2"], Query("out.db", "SELECT count(*) FROM records"));
    }

    [Fact]
    public async Task Cancelled_KeepsWhatWasDoneBehindASlowRecord()
    {
        Write("t.csv", $"text\nslow\n{string.Join('\n', Enumerable.Range(1, 30))}\n");
        var stuck = new FakeModel(text => $$"""{"said": "{{text}}"}""")
        {
            Pause = async (text, cancellation) =>
            {
                await (text == "30" ? Stopping.CancelAsync() : Task.CompletedTask);
                await Task.Delay(text == "slow" ? Timeout.Infinite : 0, cancellation);
            },
        };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => RunAsync("out.jsonl", stuck));
        string[] kept = Said("out.jsonl");
        Stopping = new();
        FakeModel model = Echo();
        await RunAsync("out.jsonl", model);

        Assert.NotEmpty(kept);
        Assert.Empty(model.Texts.Intersect(kept));
        Assert.Equal(31, Said("out.jsonl").Length);
    }

    [Fact]
    public async Task Records_FillTheModelAndComeOutInOrder()
    {
        string[] texts = [.. Enumerable.Range(100, 200).Select(number => $"{number}")];
        Write("t.csv", $"text\n{string.Join('\n', texts)}");
        var full = new TaskCompletionSource();
        int waiting = 0;
        var model = new FakeModel(text => $$"""{"said": "{{text}}"}""")
        {
            Pause = async (text, cancellation) =>
            {
                int now = Interlocked.Increment(ref waiting);
                Assert.InRange(now, 1, InFlight);
                _ = now == InFlight && full.TrySetResult();
                await full.Task.WaitAsync(TimeSpan.FromMinutes(1), cancellation);
                await Task.Delay(text[^1] % 3, cancellation);
                Interlocked.Decrement(ref waiting);
            },
        };
        await RunAsync("out.jsonl", model);

        Assert.Equal(texts, Said("out.jsonl"));
    }

    [Fact]
    public async Task ModelThatIsGone_StopsTheRun()
    {
        Write("t.csv", $"text\n{string.Join('\n', Enumerable.Range(0, 1000))}");

        Assert.EndsWith(
            "The last fault was: Down.",
            await RefusalAsync("out.jsonl", new FakeModel(_ => throw new ModelException("Down.")))
        );
        Assert.Equal(50, Lines("out.jsonl").Length);
    }

    [Fact]
    public async Task Shards_ShareTheRecordsAndMergeOnlyWhenAllAreThere()
    {
        Write("t.csv", $"text\n{string.Join('\n', Enumerable.Range(100, 60))}");
        Array.ForEach([.. Enumerable.Range(160, 12)], number => Write($"notes/{number}.txt", $"{number}"));
        string[] parts = ["1.jsonl", "2.csv", "3.db"];
        foreach ((int index, string part) in parts.Index())
        {
            Shard = new Shard(index + 1, 3);
            await RunAsync(part, Echo());
        }

        void Merge(params string[] names)
        {
            using var store = Store.Open(OutputFile.Of(At("all.db"))!);
            ShardMerger.Merge([.. names.Select(At)], store, Stopping.Token);
        }

        Assert.All(parts, part => Assert.InRange(Said(part).Length, 12, 36));
        Assert.StartsWith(
            "Shard 2/3 is missing",
            Assert.Throws<ExtractionException>(() => Merge("1.jsonl", "3.db")).Message
        );
        Assert.Contains(
            "are both shard 1/3",
            Assert.Throws<ExtractionException>(() => Merge("1.jsonl", "1.jsonl", "3.db")).Message
        );
        Merge(parts);
        Assert.Equal(
            Enumerable.Range(100, 72).Select(number => $"{number}"),
            Said("all.db").Order(StringComparer.Ordinal)
        );

        Shard = Shard.Whole;
        FakeModel model = Echo();
        await RunAsync("all.db", model);
        Assert.Empty(model.Requests);
    }

    // The first 8 bytes of SHA-256("a.csv\n1") and so on, modulo 4, as sha256sum gives them. Shards that ran with
    // different versions must agree.
    [Fact]
    public void Shards_NeverChange() =>
        Assert.Equal(
            [2, 4, 3, 2, 2, 4],
            Enumerable
                .Range(1, 6)
                .Select(id => Enumerable.Range(1, 4).Single(number => new Shard(number, 4).Has("a.csv", $"{id}")))
        );

    private string[] Said(string output) =>
        Path.GetExtension(output) switch
        {
            ".db" => Query(output, "SELECT said FROM records ORDER BY row_id"),
            ".csv" => [.. File.ReadLines(At(output)).Skip(1).Select(line => line.Split(',')[2])],
            _ => [.. Lines(output).Select(row => row.GetProperty("data").GetProperty("said").GetString()!)],
        };
}
