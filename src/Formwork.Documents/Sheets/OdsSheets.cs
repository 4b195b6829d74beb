using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Formwork.Documents.Office;
using Formwork.Documents.Tables;
using Formwork.Documents.Writing;
using Formwork.Text;

namespace Formwork.Documents.Sheets;

/// <summary>Streams the sheets of an ODS file, which has each cell's text as it is shown.</summary>
internal sealed class OdsSheets(XmlReader xml, OpenDocumentText text, string name)
{
    /// <summary>One element can stand for any number of equal cells, and this many are made of all such.</summary>
    private const long MaxRepeatedCells = 20_000_000;

    private long _repeated;

    /// <summary>Each sheet's rows can be read only until the next sheet is asked for.</summary>
    public static IEnumerable<Sheet> Read(Stream stream, string name, Omissions omissions)
    {
        using var package = new Package(stream);
        using XmlReader xml = package.Read("content.xml") ?? throw new InvalidDataException("It has no content.");
        var styles = new OpenDocumentStyles([]);
        OdsSheets? sheets = null;
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "automatic-styles" })
            {
                styles = new OpenDocumentStyles([Package.Load(xml)]);
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "table", Depth: 3, IsEmptyElement: false })
            {
                sheets ??= new OdsSheets(
                    xml,
                    new OpenDocumentText(package, new Composer(name) { Omissions = omissions }, styles),
                    name
                );
                bool isHidden =
                    styles.Find(xml.GetAttribute("style-name", xml.NamespaceURI), "table-properties", "display")
                    == "false";
                yield return new Sheet(xml.GetAttribute("name", xml.NamespaceURI) ?? "", isHidden, sheets.Rows());
            }
        }

        omissions.Add(
            "picture",
            package.Paths.Count(path => path.StartsWith("Pictures/", StringComparison.Ordinal) && !path.EndsWith('/'))
        );
    }

    private IEnumerable<GridRow> Rows()
    {
        long number = 1;
        while (xml.Read() && xml.Depth > 3)
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "table-row" })
            {
                XElement row = Package.Load(xml);
                int repeats = Math.Max(1, row.Number("number-rows-repeated") ?? 1);
                List<GridCell> cells = ReadCells(row);
                Repeat((repeats - 1L) * cells.Count);
                for (int copy = 0; copy < repeats && cells.Count > 0; copy++)
                {
                    yield return new GridRow(checked((int)(number + copy)), cells);
                }

                number += repeats;
            }
        }
    }

    private List<GridCell> ReadCells(XElement row)
    {
        var cells = new List<GridCell>();
        int column = 0;
        foreach (XElement element in row.Elements())
        {
            int repeats = Math.Max(1, element.Number("number-columns-repeated") ?? 1);
            if (element.Name.LocalName == "table-cell" && Show(element) is { IsEmpty: false } cell)
            {
                Repeat(repeats - 1);
                (int columns, int rows) = (
                    element.Number("number-columns-spanned") ?? 1,
                    element.Number("number-rows-spanned") ?? 1
                );
                cells.AddRange(
                    Enumerable
                        .Range(column, repeats)
                        .Select(place => new GridCell(place, cell) { Columns = columns, Rows = rows })
                );
            }

            column = checked(column + repeats);
        }

        return cells;
    }

    private Cell Show(XElement cell)
    {
        string shown = cell.HasElements ? text.ReadCell(cell) : "";
        return cell.Get("value-type") switch
        {
            "float"
            or "percentage"
            or "currency" when double.TryParse(cell.Get("value"), CultureInfo.InvariantCulture, out double number) =>
                CellFormat.Of(
                    number,
                    shown,
                    isCode: number >= 1
                        && double.IsInteger(number)
                        && (shown.StartsWith('0') || shown.Contains('-', StringComparison.Ordinal))
                ),
            "date"
                when DateTime.TryParse(
                    cell.Get("date-value"),
                    CultureInfo.InvariantCulture,
                    DateTimeStyles.RoundtripKind,
                    out DateTime time
                ) => CellFormat.General.Show(time),
            "boolean" => CellFormat.Of(cell.Get("boolean-value") == "true"),
            _ => new Cell("", shown.Length > 0 ? shown : cell.Get("string-value") ?? ""),
        };
    }

    private void Repeat(long cells)
    {
        if ((_repeated += cells) > MaxRepeatedCells)
        {
            throw new TextException(
                $"{name} repeats a value in over {MaxRepeatedCells / 1_000_000} million cells. "
                    + "Clear those that are no part of the table."
            );
        }
    }
}
