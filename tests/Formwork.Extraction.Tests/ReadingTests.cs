using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace Formwork.Extraction.Tests;

/// <summary>What a sure, correct model gets back, when a schema is wide or a document long.</summary>
public sealed class ReadingTests : JobTest
{
    private const string Text = """{"type":["string","null"]}""";

    private static readonly string Filler = string.Concat(
        Enumerable.Repeat("The parties went on about the weather, as they had on many a day.\n", 300)
    );

    [Fact]
    public async Task WideSchema_IsFilledInGroupsThatEachFitTheContext()
    {
        string[] names = [.. Enumerable.Range(0, 200).Select(index => $"f{index}")];
        string Section(string[] own) =>
            $$"""{"type":"object","required":["{{own[0]}}"],"properties":{{{string.Join(',', own.Select(name => $$"""
                "{{name}}":{"$ref":"#/$defs/value"}
                """))}}} }""";
        string schema = $$"""
            {"type":"object","required":["a","b"],"properties":{"a":{{Section(names[..120])}},"b":{{Section(
                names[120..]
            )}} },
             "$defs":{"value":{"type":"string","pattern":"^v[0-9]+;$"} } }
            """;
        JsonObject Values(string[] own) =>
            new(own.Select(name => KeyValuePair.Create(name, (JsonNode?)$"v{name[1..]};")));
        var truth = new JsonObject { ["a"] = Values(names[..120]), ["b"] = Values(names[120..]) };

        (JsonElement row, FakeModel model) = await ReadAsync(
            schema,
            string.Join('\n', names.Select(name => $"{name}: v{name[1..]};")),
            truth.ToJsonString()
        );

        Assert.Equal(truth.ToJsonString(), row.GetProperty("data").GetRawText());
        Assert.True(JsonSchema.FromText(schema).Evaluate(row.GetProperty("data")).IsValid);
        Assert.False(row.TryGetProperty("warnings", out _));
        Assert.Equal(5, model.Requests.Count);
    }

    [Theory]
    [InlineData("""  "minProperties":1  """)]
    [InlineData("""  "dependentRequired":{"f0":["f99"]}  """)]
    [InlineData("""  "additionalProperties":{"$ref":"#"}  """)]
    public async Task WideSchemaWithARuleAcrossItsFields_IsAskedWhole(string rule)
    {
        string members = string.Join(',', Enumerable.Range(0, 100).Select(index => $"\"f{index}\":{Text}"));

        (JsonElement row, FakeModel model) = await ReadAsync(
            $$"""{"type":"object","properties":{{{members}}},{{rule}} }""",
            "x y",
            """{"f0":"x","f99":"y"}"""
        );

        Assert.Equal("""{"f0":"x","f99":"y"}""", row.GetProperty("data").GetRawText());
        Assert.Equal(Job.Format, Assert.Single(model.Requests).Format);
    }

    [Theory]
    [InlineData("The governing law is that of Norway.", false, false)]
    [InlineData("The courts of Norway decide.", false, true)]
    [InlineData("The governing law is that of Norway.", true, true)]
    public async Task LongText_IsSearchedAndThenReadWholeForWhatIsMissing(string clause, bool readsAll, bool isAllRead)
    {
        Job = Job with { ReadsAll = readsAll };
        const string Truth = """{"seller":"Ola Berg","governing_law":"Norway"}""";

        (JsonElement row, FakeModel model) = await ReadAsync(
            $$"""{"type":"object","properties":{"seller":{{Text}},"governing_law":{{Text}} } }""",
            $"Sale by Ola Berg\n{Filler}{Filler}{clause}\n{Filler}",
            Truth,
            contextSize: 6_000
        );

        Assert.Equal(Truth, row.GetProperty("data").GetRawText());
        Assert.Equal(isAllRead, model.Texts.Sum(text => text.Length) > 3 * Filler.Length);
        Assert.Equal(
            !isAllRead,
            row.GetProperty("warnings").ToString().Contains("% of it was not read", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task LongTable_GivesEveryRowAsOftenAsTheTextHasIt_UnderItsHeader()
    {
        (string Item, int Price)[] rows =
        [
            .. Enumerable
                .Range(0, 400)
                .Select(index => index % 150 == 7 ? ("Coffee", 350) : ($"Thing-{index:000}", 1000 + index)),
        ];
        Job = Job with { Format = new JsonFormat("""{"type":"array","items":{"type":"object"}}""") };
        Write("a.txt", $"Item | Price\n{string.Join('\n', rows.Select(row => $"{row.Item} | {row.Price}"))}");
        var model = new FakeModel(
            text =>
                JsonSerializer.Serialize(
                    text.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                        .Skip(1)
                        .Select(line => line.Split(" | "))
                        .Select(cells => new { item = cells[0], price = JsonElement.Parse(cells[1]) })
                ),
            contextSize: 400
        );

        await RunAsync("out.jsonl", model);

        Assert.Equal(
            rows,
            Lines("out.jsonl")[0]
                .GetProperty("data")
                .EnumerateArray()
                .Select(row => (row.GetProperty("item").GetString()!, row.GetProperty("price").GetInt32()))
        );
        Assert.InRange(model.Requests.Count, 6, 12);
        Assert.All(model.Texts, text => Assert.StartsWith("Item | Price\n", text, StringComparison.Ordinal));
    }

    [Fact]
    public async Task GroupWhoseRowsGoOnInTheNextPart_IsOneGroup()
    {
        var groups = new[] { "Juniors", "Seniors" }
            .Select(name => new
            {
                name,
                rows = Enumerable.Range(100, 90).Select(index => new { who = $"{name[0]}-{index}" }),
            })
            .ToArray();
        string truth = JsonSerializer.Serialize(new { groups });

        (JsonElement row, FakeModel model) = await ReadAsync(
            $$"""
            {"type":"object","properties":{"groups":{"type":"array","items":{"type":"object","properties":{"name":{{Text}},
             "rows":{"type":"array","items":{"type":"object","properties":{"who":{{Text}} } } } } } } } }
            """,
            string.Join(
                '\n',
                groups.Select(group => $"{group.name}\n{string.Join('\n', group.rows.Select(each => each.who))}")
            ),
            truth,
            contextSize: 100
        );

        Assert.Equal(truth, row.GetProperty("data").GetRawText());
        Assert.InRange(model.Requests.Count, 4, 9);
    }

    [Fact]
    public async Task ListInAWideSchema_IsReadBeyondItsPassages()
    {
        string[] guests = [.. Enumerable.Range(1000, 600).Select(number => $"Name-{number}")];
        string others = string.Join(',', Enumerable.Range(0, 90).Select(index => $"\"f{index}\":{Text}"));

        (JsonElement row, _) = await ReadAsync(
            $$"""{"type":"object","properties":{"guests":{"type":"array","items":{"type":"string"} },{{others}} } }""",
            $"{Filler}Guests\n{string.Join('\n', guests)}\n{Filler}",
            JsonSerializer.Serialize(new { guests })
        );

        Assert.Equal(
            guests,
            row.GetProperty("data").GetProperty("guests").EnumerateArray().Select(guest => guest.GetString())
        );
    }

    [Fact]
    public async Task ValueThatStandsNowhere_IsMarked_AndOneInAnotherFormIsNot()
    {
        Job = Job with { Format = new JsonFormat("""{"properties":{"kind":{"enum":["sale"]}}}"""), Explains = true };
        Write("a.txt", "Oak  Books,\nLEEDS\n25/12/2018\nSumme 1.234,50 €");

        await RunAsync(
            "out.jsonl",
            new FakeModel(_ =>
                """{"shop":"Oak Books, Leeds","day":"2018-12-25","sum":1234.5,"unit":"EUR","kind":"sale","paid":true,"clerk":"Ada","tax":234.5}"""
            )
        );

        JsonElement row = Lines("out.jsonl")[0];
        Assert.Equal(
            ["/clerk", "/tax"],
            row.GetProperty("fields")
                .EnumerateObject()
                .Where(field => field.Value.TryGetProperty("found", out _))
                .Select(field => field.Name)
        );
        Assert.Equal("""["Not found in the text: clerk, tax."]""", row.GetProperty("warnings").GetRawText());
    }

    private async Task<(JsonElement Row, FakeModel Model)> ReadAsync(
        string schema,
        string text,
        string truth,
        int contextSize = 100_000
    )
    {
        Job = Job with { Format = new JsonFormat(schema) };
        Write("a.txt", text);
        FakeModel model = SureModel.Knowing(truth, contextSize);
        await RunAsync("out.jsonl", model);
        return (Assert.Single(Lines("out.jsonl")), model);
    }
}
