using System.Globalization;
using System.Xml;
using Formwork.Documents.Office;
using Formwork.Documents.Tables;
using Formwork.Documents.Writing;

namespace Formwork.Documents.Sheets;

/// <summary>Streams the rows of one sheet of an XLSX file.</summary>
internal sealed class XlsxRows(Package package, string path, XlsxValues values, Omissions omissions)
{
    private readonly Dictionary<(int Row, int Column), (int Rows, int Columns)> _merges = [];
    private readonly Dictionary<(int Row, int Column), string> _links = [];

    public IEnumerable<GridRow> Read()
    {
        ReadEnd();
        using XmlReader xml = Open();
        var cells = new List<GridCell>();
        (int row, int column) = (0, -1);
        while (xml.Read() && !(xml.NodeType == XmlNodeType.EndElement && xml.LocalName == "sheetData"))
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                (row, column) = (
                    int.TryParse(xml.GetAttribute("r"), CultureInfo.InvariantCulture, out int number)
                        ? number
                        : row + 1,
                    -1
                );
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                column = xml.GetAttribute("r") is { } name ? Place(name).Column : column + 1;
                if (!xml.IsEmptyElement && ReadCell(xml, row, column) is { IsEmpty: false } cell)
                {
                    (int rows, int columns) = _merges.GetValueOrDefault((row, column), (1, 1));
                    cells.Add(new GridCell(column, cell) { Rows = rows, Columns = columns });
                }
            }
            else if (xml is { NodeType: XmlNodeType.EndElement, LocalName: "row" } && cells.Count > 0)
            {
                cells.Sort((one, other) => one.Column - other.Column);
                yield return new GridRow(row, cells);
                cells = [];
            }
        }
    }

    private static (int Row, int Column) Place(ReadOnlySpan<char> name)
    {
        (int row, int column) = (0, 0);
        foreach (char sign in name)
        {
            column = char.IsAsciiLetter(sign) ? checked((column * 26) + (sign & 31)) : column;
            row = char.IsAsciiDigit(sign) ? checked((row * 10) + sign - '0') : row;
        }

        return (row, column - 1);
    }

    private XmlReader Open() => package.Read(path) ?? throw new InvalidDataException($"{path} is missing.");

    private Cell? ReadCell(XmlReader xml, int row, int column)
    {
        (string? type, string? style, int depth) = (xml.GetAttribute("t"), xml.GetAttribute("s"), xml.Depth);
        (string? value, string? formula) = (null, null);
        xml.Read();
        while (xml.Depth > depth)
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : null)
            {
                case "v":
                    value = xml.ReadElementContentAsString();
                    break;
                case "f":
                    formula = xml.ReadElementContentAsString();
                    break;
                case "is":
                    value = XlsxValues.ReadText(xml);
                    break;
                default:
                    xml.Skip();
                    break;
            }
        }

        // Libraries write formulas, and leave it to Excel to work them out.
        omissions.Add(
            "uncalculated formula",
            formula is not null && (value is null || (value.Length == 0 && type != "str")) ? 1 : 0
        );
        Cell? cell = string.IsNullOrEmpty(value) ? null : values.Show(value, type, style);
        string? target = _links.GetValueOrDefault((row, column))
            ?? (formula?.Split('"') is ["HYPERLINK(", var given, [',' or ')', ..], ..] ? given : null);
        return cell is not null && target is not null && Links.Suffix(cell.Text, target) is [_, ..] suffix
            ? new Cell("", cell.Text + suffix) { Stored = cell.Json }
            : cell;
    }

    // Merged cells and links are listed after the rows.
    private void ReadEnd()
    {
        Dictionary<string, Relation> relations = package.RelationsOf(path);
        foreach (Relation part in relations.Values.Where(part => part.Kind is "comments" or "drawing"))
        {
            using XmlReader? other = package.Read(part.Target);
            while (other?.Read() == true)
            {
                string? thing =
                    other.NodeType != XmlNodeType.Element
                        ? null
                        : other.LocalName switch
                        {
                            "comment" or "chart" => other.LocalName,
                            "pic" => "picture",
                            "txBody" => "text shape",
                            _ => null,
                        };
                omissions.Add(thing ?? "", thing is null ? 0 : 1);
            }
        }

        using XmlReader? xml = MayListAny() ? Open() : null;
        while (xml?.Read() == true)
        {
            if (
                xml is { NodeType: XmlNodeType.Element, LocalName: "mergeCell" or "hyperlink" }
                && xml.GetAttribute("ref")?.Split(':') is { } corners
            )
            {
                ((int Row, int Column) first, (int Row, int Column) last) = (Place(corners[0]), Place(corners[^1]));
                if (xml.LocalName == "mergeCell")
                {
                    _merges[first] = (last.Row - first.Row + 1, last.Column - first.Column + 1);
                }

                while (xml.MoveToNextAttribute())
                {
                    if (xml.LocalName == "id" && relations.TryGetValue(xml.Value, out Relation? link))
                    {
                        _links[first] = link.Target;
                    }
                }
            }
        }
    }

    // To search the bytes is many times quicker than to parse them, and most large sheets have neither.
    private bool MayListAny()
    {
        const int Overlap = 16;
        using Stream bytes = package.Find(path)?.Open() ?? Stream.Null;
        byte[] buffer = new byte[64 * 1024];
        while (
            bytes.ReadAtLeast(buffer.AsSpan(Overlap), buffer.Length - Overlap, throwOnEndOfStream: false)
                is > 0
                    and int count
        )
        {
            ReadOnlySpan<byte> read = buffer.AsSpan(0, Overlap + count);
            if (
                read.IndexOf("mergeCell"u8) >= 0
                || read.IndexOf("hyperlink"u8) >= 0
                || read[Overlap..].Contains((byte)0)
            )
            {
                return true;
            }

            read[^Overlap..].CopyTo(buffer);
        }

        return false;
    }
}
