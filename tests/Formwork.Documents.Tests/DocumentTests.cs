using System.Text;
using Formwork.Text;
using static Formwork.Documents.Tests.Reading;

namespace Formwork.Documents.Tests;

public sealed class DocumentTests
{
    private const string Word = "xmlns:w='http://schemas.openxmlformats.org/wordprocessingml/2006/main'";

    [Theory]
    [InlineData("a.txt", "Zoë\nKöln", "Zoë\nKöln")]
    [InlineData("wrong.pdf", "# Zoë\n\nKöln", "# Zoë\n\nKöln")]
    [InlineData(
        "a.html",
        "<header><h1>Zoë</h1></header><script>no()</script><table><tr><td>City<td>Köln</table><p hidden>no",
        "# Zoë\n\nCity | Köln"
    )]
    [InlineData("wrong.doc", "<!DOCTYPE html>\n<p>Zoë<br>Köln", "Zoë\nKöln")]
    [InlineData(
        "a.eml",
        "Received: by example.com\nFrom: zoe@example.com\nSubject: Köln\n\nZoë\nwrites",
        "From: zoe@example.com\nSubject: Köln\n\nZoë\nwrites"
    )]
    [InlineData(
        "wrong.txt",
        "MIME-Version: 1.0\nSubject: =?utf-8?Q?K=C3=B6ln?=\nContent-Type: text/html\n\n<p>Zoë",
        "Subject: Köln\n\nZoë"
    )]
    [InlineData("memo.txt", "From: Zoë\nRoom: 4\n\nLunch", "From: Zoë\nRoom: 4\n\nLunch")]
    public void TextAsPeopleSaveIt_ReadsTheSame(string name, string saved, string expected) =>
        Assert.All(Savings(saved), saving => Assert.Equal(expected, Read(saving.Bytes, name, saving.Named).Text));

    [Fact]
    public void CodePage_IsTakenFromAPageThatDeclaresItAndOtherwiseAskedFor()
    {
        Assert.Equal(
            "5 € in Köln",
            Read(TextDecoder.FindEncoding("1252")!.GetBytes("<meta charset=iso-8859-1>5 € in Köln"), "a.html").Text
        );
        Assert.Contains($"{Setting.Encoding}", Refusal(Encoding.Latin1.GetBytes("Köln"), "a.txt"));
        Assert.Contains($"{Setting.Encoding}", Refusal(Encoding.Latin1.GetBytes("Subject: Hello\n\nKöln"), "a.eml"));
    }

    [Fact]
    public void Word_ShowsWhatAReaderSees()
    {
        static string Paragraph(string text) => $"<w:p><w:r><w:t>{text}</w:t></w:r></w:p>";
        byte[] bytes = Zip(
            ("word/header1.xml", $"<w:hdr {Word}>{Paragraph("Zoë Example")}</w:hdr>"),
            ("word/header2.xml", $"<w:hdr {Word}>{Paragraph("Zoë Example")}</w:hdr>"),
            (
                "word/document.xml",
                $"""
                <w:document {Word}><w:body>
                <w:p><w:pPr><w:pStyle w:val="Heading2"/><w:tabs><w:tab w:pos="9"/></w:tabs></w:pPr><w:r><w:t>Pay</w:t></w:r></w:p>
                <w:p><w:del><w:r><w:delText>40</w:delText></w:r></w:del><w:ins><w:r><w:t>50</w:t></w:r></w:ins><w:r><w:rPr><w:vanish/></w:rPr><w:t>secret</w:t></w:r><w:r><w:t xml:space="preserve"> </w:t></w:r><w:r><w:instrText>PAGE</w:instrText><w:t>a day</w:t></w:r></w:p>
                <w:p><w:r><w:ffData><w:checkBox><w:default w:val="0"/><w:checked/></w:checkBox></w:ffData><w:t>Agreed</w:t></w:r></w:p>
                <w:tbl><w:tr><w:tc>{Paragraph("City")}</w:tc><w:tc><w:p/></w:tc><w:tc>{Paragraph(
                    "Köln"
                )}</w:tc></w:tr></w:tbl>
                </w:body></w:document>
                """
            )
        );

        Assert.Equal("Zoë Example\n\n## Pay\n50 a day\n[x] Agreed\n\nCity |  | Köln", Read(bytes, "wrong.txt").Text);
    }

    [Fact]
    public void Email_HasItsAttachmentsReadOrReported()
    {
        static string Attached(string name, byte[] bytes) =>
            $"--b\nContent-Type: application/octet-stream\nContent-Disposition: attachment; filename={name}\nContent-Transfer-Encoding: base64\n\n{Convert.ToBase64String(bytes)}\n";
        Document email = Read(
            Utf8(
                $"Subject: Applying\nContent-Type: multipart/mixed; boundary=b\n\n--b\n\nSee the file.\n{Attached("cv.pdf", Own("examples/resumes/priya-raman.pdf"))}{Attached("work.zip", Zip(("a.txt", "Notes"), ("b.pdf", "%PDF-1.4")))}--b--\n"
            ),
            "a.eml"
        );

        Assert.StartsWith("Subject: Applying\n\nSee the file.\n\n# Attachment: cv.pdf\n\nPriya Raman", email.Text);
        Assert.Contains("work.zip/b.pdf is a damaged", Assert.Single(email.Warnings));
    }

    [Theory]
    [InlineData("{\\rtf1 Hello", "a.doc", "a.doc is a damaged or incomplete RTF document")]
    [InlineData("%PDF-1.7\n1 0 obj", "a.pdf", "a.pdf is a damaged or incomplete PDF")]
    [InlineData("PK\u0003\u0004cut", "a.docx", "a.docx is a damaged or incomplete Office document")]
    [InlineData("\0\0\0\u0018ftypheic", "a.jpg", "a.jpg is a HEIC image")]
    [InlineData("Subject: a\nContent-Type: application/pkcs7-mime\n\nAAAA", "a.eml", "a.eml is encrypted")]
    public void FileThatCannotBeRead_IsRefusedByItsCause(string content, string name, string message) =>
        Assert.StartsWith(message, Refusal(Utf8(content), name));

    [Fact]
    public void SmallFileOfEndlessText_IsRefusedAtTheLimit() =>
        Assert.Contains(
            "over 16 million characters",
            Refusal(
                Zip(
                    (
                        "word/document.xml",
                        $"<w:document {Word}>{string.Concat(Enumerable.Repeat($"<w:r><w:t>{new string('a', 100_000)}</w:t></w:r>", 170))}</w:document>"
                    )
                ),
                "a.docx"
            )
        );

    [Theory]
    [InlineData("examples/resumes/priya-raman.pdf")]
    [InlineData("examples/resumes/elena-rossi.docx")]
    public void FileCutShort_IsReadWholeOrRefused(string path)
    {
        byte[] bytes = Own(path);
        string whole = Read(bytes, path).Text;
        for (int tenths = 1; tenths < 10; tenths++)
        {
            Exception? fault = Record.Exception(() =>
                Assert.Equal(whole, Read(bytes[..(bytes.Length * tenths / 10)], path).Text)
            );
            Assert.True(fault is null or TextException, fault?.ToString());
        }
    }
}
