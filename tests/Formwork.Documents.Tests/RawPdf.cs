using System.Text;

namespace Formwork.Documents.Tests;

/// <summary>Writes a PDF of one page from its operators, with Helvetica as /F and slanted Times as /I.</summary>
internal static class RawPdf
{
    public static string Draw(string text, double x, double y, double size = 10, string font = "F") =>
        FormattableString.Invariant($"BT /{font} {size} Tf {x} {y} Td ({text}) Tj ET\n");

    public static string Stream(string entries, string content) =>
        $"<< {entries} /Length {content.Length} >>\nstream\n{content}\nendstream";

    /// <param name="content">The page's operators.</param>
    /// <param name="page">More entries for the page.</param>
    /// <param name="catalog">More entries for the catalog.</param>
    /// <param name="resources">More entries for the page's resources.</param>
    /// <param name="more">Objects, which are numbered from 5.</param>
    public static byte[] Of(
        string content,
        string page = "",
        string catalog = "",
        string resources = "",
        params string[] more
    )
    {
        static string Font(string name) =>
            $"<< /Type /Font /Subtype /Type1 /BaseFont /{name} /Encoding /WinAnsiEncoding >>";
        string[] objects =
        [
            $"<< /Type /Catalog /Pages 2 0 R {catalog} >>",
            "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
            $"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R {page} "
                + $"/Resources << /Font << /F {Font("Helvetica")} /I {Font("Times-Italic")} >> {resources} >> >>",
            Stream("", content),
            .. more,
        ];
        var file = new StringBuilder("%PDF-1.7\n");
        string places = "";
        foreach ((int index, string body) in objects.Index())
        {
            places += $"{file.Length:D10} 00000 n \n";
            file.Append(index + 1).Append(" 0 obj\n").Append(body).Append("\nendobj\n");
        }

        return Encoding.Latin1.GetBytes(
            $"{file}xref\n0 {objects.Length + 1}\n0000000000 65535 f \n{places}"
                + $"trailer\n<< /Size {objects.Length + 1} /Root 1 0 R >>\nstartxref\n{file.Length}\n%%EOF\n"
        );
    }
}
