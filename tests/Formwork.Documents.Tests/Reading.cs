using System.IO.Compression;
using System.Text;
using Formwork.Documents.Tables;
using Formwork.Text;

namespace Formwork.Documents.Tests;

internal static class Reading
{
    public static Document Read(byte[] bytes, string name, string? encoding = null) =>
        DocumentReader.Read(bytes, name, Options(encoding), TestContext.Current.CancellationToken);

    public static string Refusal(byte[] bytes, string name) =>
        Assert.Throws<TextException>(() => Read(bytes, name)).Message;

    public static TableRow[] Rows(byte[] bytes, string name, string? textField = null, string? encoding = null) =>
        [
            .. TableReader.Read(
                new MemoryStream(bytes),
                name,
                new TableOptions(Options(encoding), textField is null ? [] : [textField], _ => { })
            ) ?? throw new InvalidOperationException($"{name} is no table."),
        ];

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static byte[] Own(string path) => File.ReadAllBytes(Path.Combine(Prerequisites.RepositoryRoot, path));

    public static byte[] Zip(params (string Name, string Text)[] entries)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in entries)
            {
                using Stream entry = archive.CreateEntry(name).Open();
                entry.Write(Utf8(text));
            }
        }

        return bytes.ToArray();
    }

    /// <summary>An XLSX file of one sheet.</summary>
    public static byte[] Workbook(string rows, params (string Name, string Text)[] more) =>
        Zip([
            ("xl/workbook.xml", "<workbook xmlns:r='r'><sheets><sheet name='Sheet' r:id='a'/></sheets></workbook>"),
            (
                "xl/_rels/workbook.xml.rels",
                "<Relationships><Relationship Id='a' Target='worksheets/sheet1.xml'/></Relationships>"
            ),
            ("xl/worksheets/sheet1.xml", $"<worksheet><sheetData>{rows}</sheetData></worksheet>"),
            .. more,
        ]);

    /// <summary>
    /// Each encoding and line ending in which people save a text, with the name that the user must give for it, if any.
    /// </summary>
    public static IEnumerable<(byte[] Bytes, string? Named)> Savings(string text) =>
        from ending in new[] { "\n", "\r\n", "\r" }
        from way in new (string Encoding, string Mark)[]
        {
            ("utf-8", ""),
            ("utf-8", "\uFEFF"),
            ("utf-16", "\uFEFF"),
            ("utf-16", ""),
            ("utf-16BE", "\uFEFF"),
            ("utf-32", "\uFEFF"),
            ("windows-1252", ""),
        }
        select (
            TextDecoder.FindEncoding(way.Encoding)!.GetBytes(way.Mark + text.ReplaceLineEndings(ending)),
            way.Encoding.StartsWith("utf", StringComparison.Ordinal) ? null : way.Encoding
        );

    private static ReadOptions Options(string? encoding) =>
        new() { LegacyEncoding = encoding is null ? null : TextDecoder.FindEncoding(encoding) };
}
