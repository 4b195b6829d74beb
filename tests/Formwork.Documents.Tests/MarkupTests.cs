using static Formwork.Documents.Tests.Reading;

namespace Formwork.Documents.Tests;

/// <summary>The formats that mark up their text: HTML, RTF, DOCX, OpenDocument and XLSX.</summary>
public sealed class MarkupTests
{
    [Theory]
    [InlineData(
        "<style>.old{text-decoration:line-through}.no{display:none}</style>Now <b class=old>80</b>65<i class=no>9</i>",
        "Now 65"
    )]
    [InlineData(
        "<style>.tab{display:none}@media(min-width:9px){.on{display:block}}</style><p class='tab on'>Shown",
        "Shown"
    )]
    [InlineData("<ol type=I reversed><li><p>Last<li value=9>Ninth</ol>", "II. Last\nIX. Ninth")]
    [InlineData(
        "<a href='https://www.a.example/'>a.example</a> <a href=#top>Top</a> <a href='tel:+4420'>Call</a>",
        "a.example Top Call (+4420)"
    )]
    [InlineData(
        "The 1<sup>st</sup> H<sub>2</sub>O, 2<sup>n</sup>, 101<sub>2</sub>, 10<sup>-3</sup>",
        "The 1st H2O, 2^n, 101₂, 10⁻³"
    )]
    [InlineData("1<math><mfrac><mn>3</mn><mrow><mi>x</mi><mo>+</mo><mn>8</mn></mrow></mfrac></math>", "1 3/(x+8)")]
    [InlineData("<table><tr><td><h1>Ana</h1><p>Cook<td><p>Skills<p>Soup</table>", "# Ana\n\nCook\n\nSkills\n\nSoup")]
    [InlineData("<table><tr><td><td>A<tr><td>a | b<td>1<br>2</table>", " | A\na \\| b | 1; 2")]
    public void Html_ReadsAsABrowserShowsIt(string html, string text) =>
        Assert.Equal(text, Read(Utf8(html), "a.html").Text);

    [Theory]
    [InlineData(@"{\fonttbl{\f1\fcharset204 Arial;}{\f2\fcharset2 Symbol;}}{\f1\'cc\'e8\'f0} 50 {\f2 m}g", "Мир 50 µg")]
    [InlineData(@"10{\super 4} {\strike 30}45{\v hidden}{\*\unknown no}", "10⁴ 45")]
    [InlineData(@"{\field{\*\fldinst HYPERLINK ""https://a.example/z""}{\fldrslt Me}}", "Me (https://a.example/z)")]
    [InlineData(@"{\mmath{\*\moMath{\mf{\mfPr{\mctrlPr}}{\mnum{\mr 3}}{\mden{\mr 8}}}}}", "3/8")]
    [InlineData(
        @"\trowd\cellx10\cellx900\cellx1800\intbl A\cell B\cell C\cell\row\trowd\cellx900\cellx1800\intbl Fee\cell 55\cell\row\pard End",
        "A | B | C\nFee |  | 55\n\nEnd"
    )]
    [InlineData(@"\fromhtml1{\*\htmltag <table><tr><td>}A\htmlrtf\par\htmlrtf0{\*\htmltag <td>}B", "A | B")]
    public void Rtf_ReadsAsWordShowsIt(string rtf, string text) =>
        Assert.Equal(text, Read(Utf8($@"{{\rtf1\ansi {rtf}}}"), "a.doc").Text);

    [Theory]
    [InlineData(
        "<p><r><fldChar fldCharType='begin'/></r><r><instrText>HYPERLINK \"https://a.example/z\"</instrText></r><r><fldChar fldCharType='separate'/></r><r><t>Me</t></r><r><fldChar fldCharType='end'/></r></p>",
        "Me (https://a.example/z)"
    )]
    [InlineData(
        "<p><r><fldChar fldCharType='begin'><ffData><ddList><result val='1'/><listEntry val='Small'/><listEntry val='Large'/></ddList></ffData></fldChar></r><r><fldChar fldCharType='end'/></r></p>",
        "Large"
    )]
    [InlineData("<p><r><t>Rent 780</t></r><r><footnoteReference id='4'/></r></p>", "Rent 780¹\n\n¹A month")]
    [InlineData("<p><r><rPr><rStyle val='Gone'/></rPr><t>30</t></r><r><t>45</t></r></p>", "45")]
    [InlineData(
        "<tbl><tr><tc><tcPr><vMerge val='restart'/></tcPr><p><r><t>Up</t></r></p></tc><tc><p><r><t>1</t></r></p></tc></tr><tr><tc><tcPr><vMerge/></tcPr><p/></tc><tc><p><r><t>2</t></r></p></tc></tr><tr><trPr><gridBefore val='1'/></trPr><tc><p><r><t>3</t></r></p></tc></tr></tbl>",
        "Up | 1\nUp | 2\n | 3"
    )]
    public void Docx_ReadsAsWordShowsIt(string body, string text) =>
        Assert.StartsWith(
            text,
            Read(
                Zip(
                    ("word/document.xml", $"<document><body>{body}</body></document>"),
                    (
                        "word/styles.xml",
                        "<styles><style styleId='Gone'><basedOn val='Struck'/></style><style styleId='Struck'><rPr><strike/></rPr></style></styles>"
                    ),
                    (
                        "word/footnotes.xml",
                        "<footnotes><footnote id='4'><p><r><t>A month</t></r></p></footnote></footnotes>"
                    )
                ),
                "a.docx"
            ).Text
        );

    [Fact]
    public void OpenDocument_HasItsNumbersLinksAndPowers()
    {
        const string Content = """
            <content><automatic-styles><style name="Up"><text-properties text-position="super 58%"/></style>
            <list-style name="L"><list-level-style-number level="1" num-format="a" num-suffix=")" start-value="2"/></list-style></automatic-styles>
            <body><text><list style-name="L"><list-item><p>10<span style-name="Up">4</span> <a href="https://a.example/z">Me</a></p></list-item></list></text></body></content>
            """;

        Assert.Equal(
            "b) 10⁴ Me (https://a.example/z)",
            Read(Zip(("mimetype", "application/vnd.oasis.opendocument.text"), ("content.xml", Content)), "a.odt").Text
        );
    }

    [Theory]
    [InlineData("0.0%", "0.075", "7.5%", "0.075")]
    [InlineData("00000", "2134", "02134", "\"02134\"")]
    [InlineData("_(&quot;$&quot;* #,##0.00_);_(&quot;$&quot;* \\(#,##0.00\\)", "-1234.5", "$(1,234.50)", "-1234.5")]
    [InlineData("#,##0.00\\ [$€-407]", "12", "12.00 €", "12")]
    [InlineData("(000) 000-0000", "2125550100", "(212) 555-0100", "\"(212) 555-0100\"")]
    [InlineData("dd/mm/yy", "47910", "2031-03-03", "\"2031-03-03\"")]
    [InlineData("mmm yyyy", "47908", "2031-03", "\"2031-03\"")]
    [InlineData("h:mm AM/PM", "0.75", "18:00:00", "\"18:00:00\"")]
    [InlineData("[h]:mm", "1.5", "36:00", "\"36:00\"")]
    [InlineData("General", "12345678901234567890", "12345678901234567890", "12345678901234567890")]
    public void NumberInASheet_ReadsAsItIsShownAndIsCarriedAsItIsHeld(
        string format,
        string value,
        string text,
        string json
    )
    {
        byte[] workbook = Workbook(
            $"<row><c t='str'><v>A</v></c></row><row><c s='1'><v>{value}</v></c></row>",
            (
                "xl/styles.xml",
                $"<styleSheet><numFmts><numFmt numFmtId='164' formatCode='{format}'/></numFmts><cellXfs><xf/><xf numFmtId='164'/></cellXfs></styleSheet>"
            )
        );

        Assert.Equal(
            (text, json),
            Rows(workbook, "a.xlsx").Select(row => (row.Cells[0].Text, row.Cells[0].Json)).Single()
        );
    }

    [Fact]
    public void Sheet_KeepsItsLinksAndNamesWhatItLeavesOut()
    {
        Document sheet = Read(
            Workbook(
                "<row><c t='str'><f>HYPERLINK(\"https://a.example/z\",\"Me\")</f><v>Me</v></c><c><f>1+1</f><v/></c></row>"
            ),
            "a.xlsx"
        );

        Assert.Equal("# Sheet\n\nMe (https://a.example/z)", sheet.Text);
        Assert.Equal(["The text leaves out 1 uncalculated formula."], sheet.Warnings);
    }

    [Fact]
    public void NestingWithoutEnd_IsRefused() =>
        Assert.Contains(
            "nested over",
            Refusal(Zip(("word/document.xml", string.Concat(Enumerable.Repeat("<p>", 100_000)))), "a.docx")
        );
}
