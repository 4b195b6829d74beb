using System.Text;
using Formwork.Documents.Tables;
using Formwork.Text;
using static Formwork.Documents.Tests.Reading;

namespace Formwork.Documents.Tests;

public sealed class TableTests
{
    private static readonly (string, string)[] Expected =
    [
        ("1", "Zoë pays 5 €, in Köln"),
        ("2", "She said \"no\"; twice"),
    ];

    public static TheoryData<string, string> Layouts =>
        new()
        {
            { "a.csv", "id,text\n1,\"Zoë pays 5 €, in Köln\"\n2,\"She said \"\"no\"\"; twice\"\n" },
            { "semicolons.csv", "id;text\n1;Zoë pays 5 €, in Köln\n2;\"She said \"\"no\"\"; twice\"" },
            { "declared.csv", "sep=|\nid|text\n1|Zoë pays 5 €, in Köln\n2|She said \"no\"; twice\n" },
            {
                "titled.csv",
                "Tickets, March;;\n;;\n ID ; Text ;\n\n1;Zoë pays 5 €, in Köln;\n;;\n2;\"She said \"\"no\"\"; twice\";\n;;\n"
            },
            { "spaced.csv", "id, text\n1, \"Zoë pays 5 €, in Köln\"\n2, \"She said \"\"no\"\"; twice\"\n" },
            { "joined.tsv", "id\ttext\n1\tZoë pays 5 €, in Köln\nid\ttext\n2\tShe said \"no\"; twice\n" },
            { "excel.txt", "id\ttext\n1\tZoë pays 5 €, in Köln\n2\tShe said \"no\"; twice\n" },
            { "wrong.xls", "id\ttext\n1\tZoë pays 5 €, in Köln\n2\tShe said \"no\"; twice\n" },
            {
                "a.jsonl",
                "{\"id\": 1, \"text\": \"Zoë pays 5 €, in Köln\"}\n\n{\"ID\": 2, \"Text\": \"She said \\\"no\\\"; twice\"}\n"
            },
            {
                "lines.json",
                "{\"id\": 1, \"text\": \"Zoë pays 5 €, in Köln\"}\n{\"id\": 2, \"text\": \"She said \\\"no\\\"; twice\"}"
            },
            {
                "list.jsonl",
                "// March\n[\n {\"id\": 1, \"text\": \"Zoë pays 5 €, in Köln\"}, // first\n {\"id\": 2, \"text\": \"She said \\\"no\\\"; twice\"},\n]"
            },
            {
                "indented.jsonl",
                "{\n \"id\": 1,\n \"text\": \"Zoë pays 5 €, in Köln\"\n}\n{\n \"id\": 2,\n \"text\": \"She said \\\"no\\\"; twice\"\n}\n"
            },
            {
                "stdin",
                "{\"count\": 2, \"results\": [{\"id\": 1, \"text\": \"Zoë pays 5 €, in Köln\"}, {\"id\": 2, \"text\": \"She said \\\"no\\\"; twice\"}]}"
            },
        };

    [Theory]
    [MemberData(nameof(Layouts))]
    public void TableAsPeopleSaveIt_GivesTheSameRows(string name, string text)
    {
        foreach ((byte[] bytes, string? encoding) in Savings(text))
        {
            TableRow[] rows = Rows(bytes, name, "text", encoding);

            Assert.All(rows, row => Assert.Null(row.Error));
            Assert.Equal(Expected, rows.Select(row => (row.Find("id")!.Text, row.Find("text")!.Text)));
        }
    }

    [Fact]
    public void CodePageFarDownAndNotWestern_IsRefusedWithItsLineBeforeAnyRow()
    {
        byte[] bytes = TextDecoder
            .FindEncoding("1251")!
            .GetBytes($"id,text\n{string.Concat(Enumerable.Repeat("1,plain\n", 20_000))}2,Москва\n");

        Assert.Matches(
            $@"^a\.csv:20002: .*{Setting.Encoding}",
            Assert
                .Throws<TextException>(() =>
                    TableReader.Read(new MemoryStream(bytes), "a.csv", new(new(), [], _ => { }))
                )
                .Message
        );
    }

    [Theory]
    [InlineData("1252", "Zoë Müller zahlt 5 € in Köln, Straße 3")]
    [InlineData("1252", "José’s café – “São João”, £12, 20°C, 5 m², ½ price")]
    [InlineData("1252", "Søren Åberg, Niccolò, François, ÉCOLE, Peña, ¿Qué?, nº 4, Liège, crèche")]
    [InlineData("macintosh", "Zoë Müller, José, café in Köln")]
    [InlineData("850", "Zoë Müller, José, café in Köln")]
    public void CsvInAWesternCodePage_IsReadWithAWarningThatNamesIt(string codePage, string text)
    {
        Encoding encoding = TextDecoder.FindEncoding(codePage)!;
        byte[] bytes = encoding.GetBytes($"id;text\r\n1;{text}\r\n");
        var warnings = new List<string>();

        TableRow row = Assert.Single(TableReader.Read(new MemoryStream(bytes), "a.csv", new(new(), [], warnings.Add))!);

        Assert.Equal(text, row.Find("text")!.Text);
        Assert.Contains(encoding.WebName, Assert.Single(warnings));
        Assert.Contains(text, Read(bytes, "a.csv").Text);
    }

    [Theory]
    [InlineData("1250", "Michał Wałęsa, Łódź")]
    [InlineData("1250", "Jiří Dvořák, Plzeň")]
    [InlineData("1254", "Ayşe Yılmaz, Muğla")]
    [InlineData("1251", "Анна Иванова")]
    [InlineData("1253", "Νίκος Αθήνα")]
    [InlineData("1255", "שלום עולם")]
    [InlineData("932", "山田太郎 東京都")]
    [InlineData("936", "张伟 北京市")]
    public void CsvInAnotherCodePage_IsRefused(string codePage, string text) =>
        Assert.Contains(
            "name its encoding",
            Assert
                .Throws<TextException>(() =>
                    Rows(TextDecoder.FindEncoding(codePage)!.GetBytes($"id;text\n1;{text}\n"), "a.csv")
                )
                .Message
        );

    [Fact]
    public void NamelessText_IsATableOnlyIfItStartsWithAHeader()
    {
        Assert.Equal(2, Rows(Utf8("id,text\n1,a\n2,b\n"), "stdin").Length);
        Assert.Null(
            TableReader.Read(
                new MemoryStream(Utf8("Dear Ana,\nsend pictures, text, anything.\n")),
                "stdin",
                new(new(), [], _ => { })
            )
        );
    }

    [Fact]
    public void OneColumn_KeepsItsCommas() =>
        Assert.Equal(
            ["Late, again", "Broken, and dirty", "Fine"],
            Rows(Utf8("text\nLate, again\nBroken, and dirty\nFine\n"), "a.csv").Select(row => row.Cells.Single().Text)
        );

    [Fact]
    public void TitleAboveAHeaderOfUnknownNames_IsPassedOver() =>
        Assert.Equal(
            "Ana",
            Rows(Utf8("Export of 3 March\nname,city,age\nAna,Faro,31\nBo,Umeå,40\n"), "a.csv")[0].Find("name")!.Text
        );

    [Theory]
    [InlineData("a.csv", "id,text\n1,fine\n2,late, again\n3,fine\n", "a.csv:3: This row has 3 cells", 3)]
    [InlineData("a.csv", "id,text\n1,fine\n2,\"late\n3,fine\n4,fine\n", "a.csv:3: A quote", 2)]
    [InlineData(
        "a.jsonl",
        "{\"text\": \"fine\"}\n{\"text\": \"cut\n{\"text\": \"fine\"}\n",
        "a.jsonl:2: This is not valid JSON",
        3
    )]
    [InlineData("a.jsonl", "{\"text\": \"cut\n{\"text\": \"fine\"}\n", "a.jsonl:1: This is not valid JSON", 2)]
    [InlineData("a.jsonl", "{\"text\": \"\\ud83d\"}\n{\"text\": \"fine\"}\n", "a.jsonl:1: A string has half", 2)]
    public void FaultyRow_IsAnErrorOfItsOwn(string name, string text, string error, int count)
    {
        TableRow[] rows = Rows(Utf8(text), name);

        Assert.StartsWith(error, Assert.Single(rows, row => row.Error is not null).Error);
        Assert.Equal(count, rows.Length);
    }

    [Fact]
    public void JsonListCutShort_NamesItsLine() =>
        Assert.StartsWith(
            "a.json:3: ",
            Assert.Throws<TextException>(() => Rows(Utf8("[\n{\"text\": \"a\"},\n{\"text\": "), "a.json")).Message
        );

    [Fact]
    public void HeaderOfTwoRowsSavedAsCsv_NamesEachColumnByBoth()
    {
        TableRow row = Rows(
            Utf8("Shop,Spring,,Autumn,\n,Units,Returns,Units,Returns\nQuay,1,2,3,4\nHill,5,6,7,8\n"),
            "a.csv"
        )[0];

        Assert.Equal(
            ["Shop", "Spring Units", "Spring Returns", "Autumn Units", "Autumn Returns"],
            row.Cells.Select(cell => cell.Name)
        );
        Assert.Equal("4", row.Find("autumn_returns")!.Text);
    }

    [Fact]
    public void InvoiceWithAListOfLines_IsOneRecord() =>
        Assert.Equal(
            "7",
            Assert
                .Single(Rows(Utf8("""{"number": 7, "lines": [{"item": "nail"}, {"item": "saw"}]}"""), "a.json"))
                .Find("number")!
                .Text
        );

    [Fact]
    public void Sheet_HasItsHeaderFoundAndItsNumbersAsShown()
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        static string Words(string text) => $"<c t='inlineStr'><is><t>{text}</t></is></c>";
        byte[] workbook = Zip(
            (
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><sheets><sheet name='Cover' sheetId='2' r:id='b'/><sheet name='Tickets' sheetId='1' r:id='a'/></sheets></workbook>"
            ),
            (
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'><Relationship Id='a' Target='worksheets/sheet1.xml'/><Relationship Id='b' Target='worksheets/sheet2.xml'/></Relationships>"
            ),
            (
                "xl/worksheets/sheet2.xml",
                $"<worksheet {Main}><sheetData><row r='1'>{Words("About")}</row><row r='2'>{Words("An export")}</row></sheetData></worksheet>"
            ),
            (
                "xl/worksheets/sheet1.xml",
                $"<worksheet {Main}><sheetData><row r='1'>{Words("March")}</row><row r='3'>{Words("ID")}{Words("Ticket Body")}{Words("Sum")}</row>"
                    + $"<row r='4'><c><v>1234567890123456</v></c>{Words("Late")}<c><v>0.30000000000000004</v></c></row></sheetData></worksheet>"
            )
        );

        TableRow row = Assert.Single(Rows(workbook, "wrong.csv", "ticket_body"));

        Assert.Equal(["1234567890123456", "\"Late\"", "0.3"], row.Cells.Select(cell => cell.Json));
        Assert.Equal("wrong.csv, sheet 'Tickets', row 4", row.Place);
    }
}
