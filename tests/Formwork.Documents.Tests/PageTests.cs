using UglyToad.PdfPig.Content;
using UglyToad.PdfPig.Core;
using UglyToad.PdfPig.Fonts.Standard14Fonts;
using UglyToad.PdfPig.Writer;
using static Formwork.Documents.Tests.Reading;

namespace Formwork.Documents.Tests;

public sealed class PageTests
{
    private const string Scan = "tests/Formwork.Documents.Tests/Samples/invoice.png";

    [Fact]
    public void ResumeWithASidebar_IsReadColumnByColumn() =>
        Assert.Matches(
            @"(?s)^Tomas Lindqvist.*Contact.*Stockholm.*Go\nSQL\nKubernetes\n\nWork\nBuilt the ledger service that settles card payments at\nExample Bank.*summers\.\n\n\(An invented",
            Read(Own("examples/resumes/tomas-lindqvist.pdf"), "wrong.txt").Text
        );

    [Fact]
    public void TableDrawnColumnByColumn_IsReadRowByRow()
    {
        byte[] pdf = Pdf([
            ("Nails", 50, 700),
            ("Saw", 50, 685),
            ("Glue", 50, 670),
            ("4.50", 300, 700),
            ("19.00", 300, 685),
            ("3.20", 300, 670),
        ]);

        Assert.Equal("Nails | 4.50\nSaw | 19.00\nGlue | 3.20", Read(pdf, "a.pdf").Text);
    }

    [Fact]
    public void CellOfTwoLines_StaysInItsRowAndCloseNumbersStayApart()
    {
        byte[] pdf = Pdf([
            ("A-1", 50, 694),
            ("Consulting on the billing", 100, 700),
            ("system, on site", 100, 688),
            ("3", 300, 694),
            ("1,200.00", 315, 694),
            ("B-2", 50, 665),
            ("Support", 100, 665),
            ("1", 300, 665),
            ("80.00", 329, 665),
        ]);

        Assert.Equal(
            "A-1 | Consulting on the billing system, on site | 3 | 1,200.00\n\nB-2 | Support | 1 | 80.00",
            Read(pdf, "a.pdf").Text
        );
    }

    [Fact]
    public void Pages_AreKnownForEachPlaceEvenPastABlankOne()
    {
        Document document = Read(Pdf([("One", 50, 700)], [], [("Three", 50, 700)]), "a.pdf");

        Assert.Equal(("One\n\nThree", 1, 3), (document.Text, document.PageAt(2), document.PageAt(5)));
        Assert.Empty(document.Warnings);
    }

    [Fact]
    public void Picture_IsReadByOcr() =>
        Assert.Equal(
            "Invented invoice 2041\nCustomer: Example Bakery\nTotal: 318.50 EUR",
            Read(Own(Scan), "wrong.pdf").Text
        );

    [Fact]
    public void DamagedPicture_IsRefusedByItsCause() =>
        Assert.Contains("damaged or incomplete", Refusal(Own(Scan)[..1500], "a.png"));

    [Fact]
    public void ScannedPageAmongOthers_IsReadByOcrAndSaysSo()
    {
        var builder = new PdfDocumentBuilder();
        builder
            .AddPage(PageSize.A4)
            .AddText("Cover letter", 10, new PdfPoint(50, 700), builder.AddStandard14Font(Standard14Font.Helvetica));
        builder.AddPage(520, 170).AddPng(Own(Scan), new PdfRectangle(0, 0, 520, 170));

        Document document = Read(builder.Build(), "a.pdf");

        Assert.StartsWith("Cover letter\n\n", document.Text);
        Assert.Equal(2, document.PageAt(document.Text.IndexOf("318.50", StringComparison.Ordinal)));
        Assert.StartsWith("OCR read page 2", Assert.Single(document.Warnings));
    }

    private static byte[] Pdf(params (string Text, int X, int Y)[][] pages)
    {
        var builder = new PdfDocumentBuilder();
        PdfDocumentBuilder.AddedFont font = builder.AddStandard14Font(Standard14Font.Helvetica);
        foreach ((string Text, int X, int Y)[] texts in pages)
        {
            PdfPageBuilder page = builder.AddPage(PageSize.A4);
            Array.ForEach(texts, text => page.AddText(text.Text, 10, new PdfPoint(text.X, text.Y), font));
        }

        return builder.Build();
    }
}
