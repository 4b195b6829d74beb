using System.Xml.Linq;
using Formwork.Documents.Office;
using Formwork.Documents.Writing;

namespace Formwork.Documents.Sheets;

/// <summary>
/// Lists the sheets of an XLSX file, in either of its forms. It is read here, and not by a library, so that the time
/// follows the cells that are filled, wherever they stand, and so that links are kept.
/// </summary>
internal static class XlsxSheets
{
    public static IEnumerable<Sheet> Read(Stream stream, Omissions omissions)
    {
        using var package = new Package(stream);
        string main = package.MainPart("xl/workbook.xml");
        XElement workbook = package.Load(main) ?? throw new InvalidDataException("It has no list of sheets.");
        Dictionary<string, Relation> relations = package.RelationsOf(main);
        string Part(string kind) =>
            relations.Values.FirstOrDefault(part => part.Kind == kind)?.Target ?? $"xl/{kind}.xml";
        var values = new XlsxValues(
            package,
            Part("sharedStrings"),
            Part("styles"),
            workbook.Child("workbookPr").Get("date1904") is "1" or "true"
        );
        foreach (XElement sheet in workbook.Child("sheets").Children("sheet"))
        {
            Relation? part = sheet.Follow(relations);
            omissions.Add("chart", part?.Kind == "chartsheet" ? 1 : 0);
            yield return new Sheet(
                sheet.Get("name") ?? "",
                sheet.Get("state") is "hidden" or "veryHidden",
                part is null || part.Kind == "chartsheet"
                    ? []
                    : new XlsxRows(package, part.Target, values, omissions).Read()
            );
        }
    }
}
