using static Formwork.Documents.Tests.RawPdf;
using static Formwork.Documents.Tests.Reading;

namespace Formwork.Documents.Tests;

public sealed class PdfTests
{
    public static TheoryData<string, string> Pages =>
        new()
        {
            // Each letter by itself, as browsers print.
            { Draw("o", 50, 700, 10, "I") + Draw("f", 55, 700, 10, "I") + Draw("f", 57.78, 700, 10, "I"), "off" },
            {
                Draw("Total 1,100", 50, 700) + Draw("Body", 50, 600) + Draw("Total 1,100", 50.3, 700.3),
                "Total 1,100\n\nBody"
            },
            { $"1 g {Draw("Halo", 50, 700)} 0 g {Draw("Halo", 50, 700)}", "Halo" },
            { $"{Draw("Seen", 50, 700)} 1 g {Draw("white on white", 50, 680)}", "Seen" },
            { $"0 0 1 rg 40 690 100 25 re f 1 g {Draw("White on blue", 50, 700)}", "White on blue" },
            { $"{Draw("Due 39.00", 50, 700)} 1 g 70 696 40 14 re f 0 g {Draw("46.00", 71.2, 700)}", "Due 46.00" },
            { $"56 600 200 200 re W n {Draw("1450", 50, 700)}{Draw("gone", 300, 700)}", "1450" },
            {
                $"{Draw("Within 30", 50, 700)}{Draw("45 days", 92.3, 700)} 81.1 703 m 92.2 703 l S",
                "Within ~~30~~45 days"
            },
            { $"{Draw("Crossed by a rule", 50, 700)} 20 703 m 500 703 l S", "Crossed by a rule" },
            { $"{Draw("Oak", 50, 700)}{Draw("shelf", 74, 700)} 71 690 m 71 715 l S", "Oak | shelf" },
            {
                Draw("She is self-", 50, 700) + Draw("employed in pre-", 50, 688) + Draw("and postwar art.", 50, 676),
                "She is self-employed\nin pre-\nand postwar art."
            },
            { "BT /F 10 Tf 0 1 -1 0 100 100 Tm (Up the side) Tj ET", "Up the side" },
            {
                Draw("Item", 50, 700)
                    + Draw("Out", 150, 700)
                    + Draw("In", 250, 700)
                    + Draw("Rent", 50, 685)
                    + Draw("9.50", 200, 685)
                    + Draw("Pay", 50, 670)
                    + Draw("24.80", 295, 670),
                "Item | Out | In\nRent | 9.50\nPay |  | 24.80"
            },
            {
                // Cells of several lines, set in the middle of boxes, and one box that spans two rows.
                "40 640 300 80 re 40 700 m 340 700 l 110 660 m 340 660 l 110 640 m 110 720 l 220 640 m 220 720 l S "
                    + Draw("Region", 45, 706)
                    + Draw("Goods", 115, 706)
                    + Draw("Sum", 225, 706)
                    + Draw("Uplands", 45, 667)
                    + Draw("Rope,", 115, 684)
                    + Draw("oiled", 115, 672)
                    + Draw("31", 225, 678)
                    + Draw("Twine", 115, 646)
                    + Draw("64", 225, 646),
                "Region | Goods | Sum\nUplands | Rope, oiled | 31\nUplands | Twine | 64"
            },
        };

    [Theory]
    [MemberData(nameof(Pages))]
    public void Page_ReadsAsItLooks(string content, string text) =>
        Assert.Equal(
            text,
            Read(Of(content), "a.pdf")
                .Text.Replace(
                    text.Contains("\n\n", StringComparison.Ordinal) ? "\0" : "\n\n",
                    "\n",
                    StringComparison.Ordinal
                )
        );

    [Fact]
    public void FieldWithAFormat_GivesWhatItShows()
    {
        byte[] pdf = Of(
            Draw("Rate:", 50, 700),
            "/Annots [5 0 R]",
            "/AcroForm << /Fields [5 0 R] >>",
            "",
            "<< /Type /Annot /Subtype /Widget /FT /Tx /T (rate) /V (0.075) /Rect [100 695 200 715] /F 4 /AP << /N 6 0 R >> /AA << /F << /S /JavaScript /JS (AFPercent_Format\\(1, 0\\);) >> >> >>",
            Stream(
                "/Subtype /Form /BBox [0 0 100 20] /Resources << /Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >>",
                Draw("7.5%", 2, 5)
            )
        );

        Assert.Equal("Rate: | 7.5%", Read(pdf, "a.pdf").Text);
    }

    [Fact]
    public void XfaForm_GivesItsValuesOrIsNamed()
    {
        static byte[] Form(string data) =>
            Of(
                Draw("Please wait...", 50, 700),
                "",
                "/NeedsRendering true /AcroForm << /Fields [] /XFA [(datasets) 5 0 R] >>",
                "",
                Stream(
                    "",
                    $"<xfa:datasets xmlns:xfa='http://www.xfa.org/schema/xfa-data/1.0/'><xfa:data><form>{data}</form></xfa:data></xfa:datasets>"
                )
            );

        Document filled = Read(Form("<holder><name>Wenna</name></holder><sum>12</sum>"), "a.pdf");

        Assert.Equal("holder.name: Wenna\nsum: 12", filled.Text);
        Assert.Contains("XFA", Assert.Single(filled.Warnings));
        Assert.Contains("is an XFA form", Refusal(Form("<sum/>"), "a.pdf"));
    }

    [Fact]
    public void PageThatNeverEnds_CostsOnlyItself()
    {
        // Each form draws the next one ten times.
        string[] forms =
        [
            .. Enumerable
                .Range(6, 12)
                .Select(next =>
                    Stream(
                        $"/Subtype /Form /BBox [0 0 9 9] /Resources << /XObject << /X {next} 0 R >> >>",
                        string.Concat(Enumerable.Repeat("/X Do ", 10))
                    )
                ),
            Stream("/Subtype /Form /BBox [0 0 9 9]", "0 0 1 1 re f"),
        ];

        Assert.Matches("^a.pdf takes over", Refusal(Of("/X Do", "", "", "/XObject << /X 5 0 R >>", forms), "a.pdf"));
        Assert.Equal("Next", Read(Of(Draw("Next", 50, 700)), "b.pdf").Text);
    }
}
