using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Formwork.Schemas;

namespace Formwork.Extraction.Tests;

/// <summary>
/// A small model is asked about a few lines at a time. This one gives what follows a field's name and a colon.
/// </summary>
public sealed class SmallModelTests : JobTest
{
    private const string Text = """{"type":"string"}""";

    [Fact]
    public async Task TablesAcrossPages_GiveEachRowOnceInItsGroup()
    {
        const string Header = "Rank | Name |  | Time";
        (JsonElement row, _) = await ReadAsync(
            $$"""
            {"type":"object","properties":{"heats":{"type":"array","items":{"type":"object","properties":{"heat":{{Text}},
             "results":{"type":"array","items":{"type":"object","properties":{"rank":{"type":"integer"},"name":{{Text}},"time":{{Text}} } } } } } } } }
            """,
            $"Heat: A\n{Header}\n1 | Ada |  | 9.5\n2 | Bo |  |\n |  |  | 9.7\n\nPrinted today |  | Page 1\n\n3 | Ada |  | 9.9\n"
                + $"Heat: A\n{Header}\n4 | Cy |  | 10.1\nHeat: B\n{Header}\n1 | Di |  | 8.0"
        );

        Assert.Equal(
            """{"heats":[{"heat":"A","results":[{"rank":1,"name":"Ada","time":"9.5"},{"rank":2,"name":"Bo","time":"9.7"},"""
                + """{"rank":3,"name":"Ada","time":"9.9"},{"rank":4,"name":"Cy","time":"10.1"}]},"""
                + """{"heat":"B","results":[{"rank":1,"name":"Di","time":"8.0"}]}]}""",
            row.GetProperty("data").GetRawText()
        );
    }

    [Fact]
    public async Task OnlyList_TakesALongTableWhateverItsColumnsAreCalled()
    {
        string[] names = [.. Enumerable.Range(0, 300).Select(index => index % 100 < 2 ? "Tea" : $"Sort {index}")];

        (JsonElement row, _) = await ReadAsync(
            $$"""{"type":"array","items":{"type":"object","properties":{"thing":{{Text}} } } }""",
            string.Join(
                "\nA page ends.\n\n",
                names
                    .Chunk(70)
                    .Select(page => $"Ware | Preis\n{string.Join('\n', page.Select(name => $"{name} | 3,50"))}")
            ),
            (_, text) => Regex.Match(text, "Ware: (.*)").Groups[1].Value
        );

        Assert.Equal(
            names,
            row.GetProperty("data").EnumerateArray().Select(item => item.GetProperty("thing").GetString())
        );
    }

    [Fact]
    public async Task RowsOfFigures_GiveAnItemForEachFigure()
    {
        const string List =
            """{"type":"array","items":{"type":"object","properties":{"value":{"type":"number"},"year":{"type":"string"}}}}""";
        (JsonElement row, FakeModel model) = await ReadAsync(
            $$"""{"type":"object","properties":{"sales":{{List}},"net_loss":{{List}},"taxes":{{List}} } }""",
            string.Concat(Enumerable.Repeat("A year of much work lies behind us.\n", 100))
                + "Results\n | FY2023 | FY2024\nSales | 1.200,50 | 1.300\nOther sales and fees | 7,10 | 8,20\nNet loss | (30,25) | 4,75",
            (name, text) => name == "year" ? Regex.Match(text, "FY[0-9]+").Value : null
        );

        Assert.Equal(
            """{"sales":[{"value":1200.50,"year":"FY2023"},{"value":1300,"year":"FY2024"}],"""
                + """ "net_loss":[{"value":-30.25,"year":"FY2023"},{"value":4.75,"year":"FY2024"}]}""".TrimStart(),
            row.GetProperty("data").GetRawText()
        );
        Assert.Equal(3, model.Requests.Count);
    }

    [Fact]
    public async Task ListsUnderTheirHeadings_GiveAnItemForEachEntry()
    {
        (JsonElement row, _) = await ReadAsync(
            $$"""
            {"type":"object","properties":{"skills":{"type":"array","items":{{Text}} },"awards":{"type":"array","items":{{Text}} },
             "jobs":{"type":"array","items":{"type":"object","properties":{"first":{{Text}} } } } } }
            """,
            "SKILLS\nC#, Baking (bread, cakes), Chess\n\nJOBS HELD\nBaker\nOak Mill, 2001-2004\nRose early.\nCook\nElm Inn, 2004 - now\n\n"
                + "AWARDS\n• Best loaf of\nthe year\n• Golden spoon",
            (_, text) => text.Split('\n')[0]
        );

        Assert.Equal(
            """{"skills":["C#","Baking (bread, cakes)","Chess"],"awards":["Best loaf of the year","Golden spoon"],"""
                + """ "jobs":[{"first":"Baker"},{"first":"Cook"}]}""".TrimStart(),
            row.GetProperty("data").GetRawText()
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task LinesThatConcernNoField_AreLeftOutAndThatIsSaid(bool readsAll)
    {
        Job = Job with { ReadsAll = readsAll };
        string goods = string.Concat(Enumerable.Range(0, 40).Select(index => $"A tin of beans, size {index}\n"));

        (JsonElement row, FakeModel model) = await ReadAsync(
            $$"""{"type":"object","properties":{"shop":{{Text}},"sum":{"type":"number"} } }""",
            $"Shop: Oak Books\n{goods}Sum: 12.5\n{goods}"
        );

        Assert.Equal("""{"shop":"Oak Books","sum":12.5}""", row.GetProperty("data").GetRawText());
        Assert.Equal(readsAll, Assert.Single(model.Texts).Length > goods.Length);
        Assert.Equal(readsAll, !row.TryGetProperty("warnings", out _));
    }

    [Fact]
    public async Task ShortTextWithAQuestionOfJudgement_IsShownWhole()
    {
        string text = string.Concat(Enumerable.Repeat("The soup came late and cold.\n", 40));

        (_, FakeModel model) = await ReadAsync(
            """{"type":"object","properties":{"happy":{"type":["boolean","null"]}}}""",
            text
        );

        Assert.Equal(text.Trim(), Assert.Single(model.Texts).Trim());
    }

    private static JsonNode? Fill(ValueSchema schema, string name, Func<string, string?> find) =>
        schema.HasType("object")
            ? new JsonObject(
                schema.PropertyNames.Select(key => KeyValuePair.Create(key, Fill(schema.Member(key), key, find)))
            )
        : find(name) is not [_, ..] value ? null
        : schema.HasType("string") ? value
        : JsonNode.Parse(value);

    private async Task<(JsonElement Row, FakeModel Model)> ReadAsync(
        string schema,
        string text,
        Func<string, string, string?>? find = null
    )
    {
        find ??= (name, shown) => Regex.Match(shown, $"(?im)^{name}: (.*)$").Groups[1].Value;
        Job = Job with { Format = new JsonFormat(schema) };
        Write("a.txt", text);
        var model = new FakeModel(_ => "")
        {
            Model = new ModelInfo("small", 100_000) { Methods = Methods.All },
            Answer = request =>
                Fill(ResolvedSchema.Read((JsonFormat)request.Format).Answer, "", name =>
                    find(name, request.Messages[^1].Text)
                )
                    ?.ToJsonString()
                ?? "null",
        };
        await RunAsync("out.jsonl", model);
        return (Assert.Single(Lines("out.jsonl")), model);
    }
}
