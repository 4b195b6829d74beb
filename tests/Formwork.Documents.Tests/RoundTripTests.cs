using System.Net;
using UglyToad.PdfPig.Core;
using UglyToad.PdfPig.Fonts.Standard14Fonts;
using UglyToad.PdfPig.Writer;
using static Formwork.Documents.Tests.Reading;

namespace Formwork.Documents.Tests;

/// <summary>Random tables and paragraphs, written in each format, must read back cell for cell.</summary>
public sealed class RoundTripTests
{
    private const int Cases = 150;

    private static readonly string[] Words =
        "fill 1450 Illinois a 11 3,300.75 (7%) office R&D <b> -0.5 2031-03-04 Mill. $12 WWW".Split(' ');

    [Theory]
    [InlineData("pdf")]
    [InlineData("docx")]
    [InlineData("html")]
    [InlineData("xlsx")]
    public void TableBetweenParagraphs_ReadsBackCellForCell(string format)
    {
        for (int seed = 0; seed < Cases; seed++)
        {
            var random = new Random(seed);
            string Phrase(int least, int most) =>
                string.Join(' ', random.GetItems(Words, random.Next(least, most + 1)));
            int columns = random.Next(2, 7);
            string[] Row(int index)
            {
                int filled = random.Next(columns);
                return
                [
                    .. Enumerable
                        .Range(0, columns)
                        .Select(column => index > 0 && column != filled && random.Next(4) == 0 ? "" : Phrase(1, 2)),
                ];
            }

            (string before, string[][] table, string after) = (
                $"Before {Phrase(6, 12)}",
                [.. Enumerable.Range(0, random.Next(3, 12)).Select(Row)],
                $"After {Phrase(6, 12)}"
            );
            byte[] bytes = format switch
            {
                "pdf" => Pdf(before, table, after, random),
                "docx" => Docx(before, table, after),
                "html" => Html(before, table, after),
                _ => Xlsx([
                    [before],
                    .. table,
                    [after],
                ]),
            };

            string[] lines = Read(bytes, $"a.{format}").Text.Split('\n', StringSplitOptions.RemoveEmptyEntries)[
                (format == "xlsx" ? 1 : 0)..
            ];

            string[] expected = [before, .. table.Select(row => string.Join(" | ", row).TrimEnd(' ', '|')), after];
            Assert.True(
                expected.SequenceEqual(lines),
                $"Seed {seed}:\n{string.Join('\n', expected)}\nwas read as\n{string.Join('\n', lines)}"
            );
        }
    }

    private static string Each<T>(IEnumerable<T> items, Func<T, string> write) => string.Concat(items.Select(write));

    private static byte[] Html(string before, string[][] table, string after) =>
        Utf8(
            $"<p>{WebUtility.HtmlEncode(before)}<table>{Each(table, row => $"<tr>{Each(row, cell => $"<td><p>{WebUtility.HtmlEncode(cell)}")}")}</table>{WebUtility.HtmlEncode(after)}"
        );

    // Word breaks a text into runs anywhere.
    private static byte[] Docx(string before, string[][] table, string after)
    {
        static string Paragraph(string text) =>
            $"<w:p>{Each(text.Chunk(3), run => $"<w:r><w:t xml:space='preserve'>{WebUtility.HtmlEncode(new string(run))}</w:t></w:r>")}</w:p>";
        string rows = Each(table, row => $"<w:tr>{Each(row, cell => $"<w:tc>{Paragraph(cell)}</w:tc>")}</w:tr>");
        return Zip(
            (
                "word/document.xml",
                $"<w:document xmlns:w='http://schemas.openxmlformats.org/wordprocessingml/2006/main'><w:body>{Paragraph(before)}<w:tbl>{rows}</w:tbl>{Paragraph(after)}</w:body></w:document>"
            )
        );
    }

    private static byte[] Xlsx(string[][] rows) =>
        Workbook(
            Each(rows.Index(), row =>
                $"<row r='{row.Index + 1}'>{Each(row.Item.Index().Where(cell => cell.Item != ""), cell => $"<c r='{(char)('A' + cell.Index)}{row.Index + 1}' t='inlineStr'><is><t>{WebUtility.HtmlEncode(cell.Item)}</t></is></c>")}</row>"
            )
        );

    /// <summary>In a random font and size, with each column set to its left, its middle or its right.</summary>
    private static byte[] Pdf(string before, string[][] table, string after, Random random)
    {
        var builder = new PdfDocumentBuilder();
        PdfDocumentBuilder.AddedFont font = builder.AddStandard14Font(
            random.GetItems([Standard14Font.Helvetica, Standard14Font.TimesItalic, Standard14Font.Courier], 1)[0]
        );
        PdfPageBuilder page = builder.AddPage(1400, 600);
        double size = random.Next(7, 13);
        double step = size * (1.2 + random.NextDouble());
        double Width(string text) => text == "" ? 0 : page.MeasureText(text, size, default, font)[^1].EndBaseLine.X;
        double[] widths = [.. table[0].Select((_, column) => table.Max(row => Width(row[column])))];
        double[] shares = [.. widths.Select(_ => random.Next(3) / 2.0)];
        page.AddText(before, size, new PdfPoint(40, 560), font);
        foreach ((int index, string[] row) in table.Index())
        {
            double left = 40;
            foreach ((int column, string cell) in row.Index())
            {
                if (cell != "")
                {
                    page.AddText(
                        cell,
                        size,
                        new PdfPoint(left + ((widths[column] - Width(cell)) * shares[column]), 520 - (index * step)),
                        font
                    );
                }

                left += widths[column] + (2 * size);
            }
        }

        page.AddText(after, size, new PdfPoint(40, 490 - (table.Length * step)), font);
        return builder.Build();
    }
}
