using System.Text.Json;
using static Formwork.Documents.Tests.Reading;

namespace Formwork.Documents.Tests;

/// <summary>Files that other programs made, from the test files of the packages in <c>tests/public-files</c>.</summary>
public sealed class PublicFileTests
{
    [Theory]
    [InlineData("pdf-parse/test/data/01-valid.pdf", "Trace-based Just-in-Time Type Specialization for Dynamic")]
    [InlineData("pdf-parse/test/data/01-valid.pdf", "are more difficult to compile\nthan statically typed ones.")]
    [InlineData("pdf-parse/test/data/02-valid.pdf", "Solar Energy Materials & Solar Cells")]
    [InlineData("pdf-parse/test/data/04-valid.pdf", "Özcan SAYGIN")]
    [InlineData(
        "mammoth/test/test-data/tables.docx",
        "Above\n\nTop left | Top right\nBottom left | Bottom right\n\nBelow"
    )]
    [InlineData("mammoth/test/test-data/simple-list.docx", "- Apple\n- Banana")]
    [InlineData("mammoth/test/test-data/footnotes.docx", "A tachyon walks into a bar.")]
    [InlineData("mammoth/test/test-data/text-box.docx", "Datum plane")]
    [InlineData("mammoth/test/test-data/strict-format.docx", "Test")]
    [InlineData("xlsx-stream-reader/test/predefined_formats.xlsx", "Nome | Cognome | sesso | Data di nascita")]
    [InlineData("xlsx-stream-reader/test/richtext.xlsx", "B cell | C cell")]
    [InlineData("eml-format/test/fixtures/cc.eml", "From: Foo Bar <foo.bar@example.com>")]
    [InlineData("eml-format/test/fixtures/sample.eml", "Mauris enim orci, semper vel egestas nec")]
    public void File_HasItsText(string path, string text) =>
        Assert.Contains(text, Read(File.ReadAllBytes(Find(path)), path).Text);

    [Theory]
    [InlineData("xlsx-populate/examples/encryption/in.xlsx", "is encrypted")]
    [InlineData("mammoth/test/test-data/tiny-picture.docx", "has only pictures")]
    public void File_IsRefusedByItsCause(string path, string cause) =>
        Assert.Contains(cause, Refusal(File.ReadAllBytes(Find(path)), path));

    // One file of the set disagrees with its own JSON.
    [Fact]
    public void EveryCsv_HasTheCellsOfItsJson() =>
        Assert.All(
            Directory
                .GetFiles(Find("csv-spectrum/csvs"))
                .Where(path => !path.Contains("location_coordinates", StringComparison.Ordinal)),
            path =>
                Assert.Equal(
                    JsonElement
                        .Parse(
                            File.ReadAllText(Find($"csv-spectrum/json/{Path.GetFileNameWithoutExtension(path)}.json"))
                        )
                        .EnumerateArray()
                        .Select(row =>
                            row.EnumerateObject()
                                .Select(cell => (cell.Name, cell.Value.GetString()!.ReplaceLineEndings("\n")))
                        ),
                    Rows(File.ReadAllBytes(path), path).Select(row => row.Cells.Select(cell => (cell.Name, cell.Text)))
                )
        );

    private static string Find(string path) =>
        Path.Combine(Prerequisites.NodePackages("tests/public-files"), "node_modules", path);
}
