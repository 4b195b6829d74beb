using System.Text.Json;
using static Formwork.Documents.Tests.Reading;

namespace Formwork.Documents.Tests;

/// <summary>Files that other programs made, from the test files of other projects.</summary>
public sealed class PublicFileTests
{
    [Theory]
    [InlineData("pdf/multicolumn.pdf", "This is a sample document with two columns filled\nwith Lorem Ipsum text.")]
    [InlineData("pdf/multicolumn.pdf", "Belgium | 11.5 | 30,689 | Brussels | Dutch, French, German")]
    [InlineData("pdf/ICML03-081.pdf", "Naive Bayes is often used as a baseline in\ntext classification because it is fast and easy")]
    [InlineData("pdf/2006_Swedish_Touring_Car_Championship.pdf", "3 | Mantorp Park | 18 June | Richard Göransson | Flash Engineering")]
    [InlineData("pdf/google-doc-document.pdf", "Capital | Jakarta | Berlin | Vienna | Paris | Vatican City")]
    [InlineData("pdf/Single Page Simple - from google drive.pdf", "This is the document title")]
    [InlineData("pdf/SinglePage90ClockwiseRotation - from PdfPig.pdf", "Hello World!\nThis is some further text")]
    [InlineData("pdf/libreoffice-form.pdf", "First Name Alice")]
    [InlineData("pdf/libreoffice-form.pdf", "( ) Female ( ) Male")]
    [InlineData("docx/tables.docx", "Above\n\nTop left | Top right\nBottom left | Bottom right\n\nBelow")]
    [InlineData("docx/simple-list.docx", "- Apple\n- Banana")]
    [InlineData("docx/footnotes.docx", "A tachyon walks into a bar.")]
    [InlineData("docx/text-box.docx", "Datum plane")]
    [InlineData("docx/strict-format.docx", "Test")]
    [InlineData("excel/TestUnicodeChars.xlsx", "éЗ | àç | ţş")]
    [InlineData("excel/Test_googlesourced.xlsx", "9583638582 | 49.99 | 69.99")]
    [InlineData("excel/roo_1904_base.xlsx", "2009-06-15")]
    [InlineData("excel/Test_num_double_date_bool_string.xls", "next value is null | 2009-05-07 11:01:02")]
    [InlineData("email/japanese_iso_2022.eml", "Subject: まみむめも\n\nすみません。")]
    [InlineData("email/example01.eml", "From: John Doe <jdoe@machine.example>")]
    public void File_HasItsText(string path, string text) => Assert.Contains(text, Read(Shared(path), path).Text);

    [Theory]
    [InlineData("pdf/libreoffice-writer-password.pdf", "is encrypted")]
    [InlineData("excel/agile_AES256_SHA512_CBC_pwd_password.xlsx", "is encrypted")]
    [InlineData("excel/Test_git_issue_242_std_rc4_pwd_password.xls", "is encrypted")]
    [InlineData("excel/Test10x10.xlsb", "is a binary workbook")]
    [InlineData("excel/strict-Test10x10.xlsx", "Strict Open XML")]
    [InlineData("docx/tiny-picture.docx", "has only pictures")]
    public void File_IsRefusedByItsCause(string path, string cause) => Assert.Contains(cause, Refusal(Shared(path), path));

    [Fact]
    public void EveryEmail_IsReadWithoutItsMarkup() => Assert.All(Directory.GetFiles(Prerequisites.Shared("data/documents/email")), path =>
        Assert.Matches(@"^(From|To|Date|Subject): (?![\s\S]*(=\?\S+\?[BQ]\?|Content-Transfer-Encoding: base64))", Read(File.ReadAllBytes(path), path).Text));

    // One file of the set disagrees with its own JSON.
    [Fact]
    public void EveryCsv_HasTheCellsOfItsJson() => Assert.All(Directory.GetFiles(Prerequisites.Shared("data/documents/csv"), "*.csv").Where(path => !path.Contains("location_coordinates", StringComparison.Ordinal)), path =>
        Assert.Equal(
            JsonElement.Parse(File.ReadAllText(Path.ChangeExtension(path, "json"))).EnumerateArray().Select(row => row.EnumerateObject().Select(cell => (cell.Name, cell.Value.GetString()!.ReplaceLineEndings("\n")))),
            Rows(File.ReadAllBytes(path), path).Select(row => row.Cells.Select(cell => (cell.Name, cell.Text)))));
}
