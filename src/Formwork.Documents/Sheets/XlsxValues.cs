using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Formwork.Documents.Office;
using Formwork.Documents.Tables;
using Formwork.Documents.Writing;

namespace Formwork.Documents.Sheets;

/// <summary>What the sheets of an XLSX file share, and a cell needs to be shown: the strings and the formats.</summary>
internal sealed partial class XlsxValues
{
    private readonly List<string> _strings = [];
    private readonly CellFormat[] _formats;
    private readonly bool _startsIn1904;

    public XlsxValues(Package package, string stringsPath, string stylesPath, bool startsIn1904)
    {
        _startsIn1904 = startsIn1904;
        using XmlReader? xml = package.Find(stringsPath) is { Length: > 0 } ? package.Read(stringsPath) : null;
        while (xml is { EOF: false })
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "si" })
            {
                _strings.Add(ReadText(xml));
            }
            else
            {
                xml.Read();
            }
        }

        XElement? styles = package.Load(stylesPath);
        Dictionary<string, XElement> own = styles.Child("numFmts").Children("numFmt").By("numFmtId");
        var made = new Dictionary<int, CellFormat>();
        CellFormat Format(int id) =>
            made.GetValueOrDefault(id)
            ?? (
                made[id] = own.TryGetValue($"{id}", out XElement? format)
                    ? new CellFormat(format.Get("formatCode"))
                    : CellFormat.Numbered(id)
            );
        _formats = [.. styles.Child("cellXfs").Children("xf").Select(style => Format(style.Number("numFmtId") ?? 0))];
    }

    /// <summary>Reads a string, which may be runs that are set differently, and goes on to the node after it.</summary>
    public static string ReadText(XmlReader xml)
    {
        var text = new StringBuilder();
        (int depth, bool isEmpty, string? shift, bool isStruck) = (xml.Depth, xml.IsEmptyElement, null, false);
        xml.Read();
        while (!isEmpty && xml.Depth > depth)
        {
            string? name = xml.NodeType == XmlNodeType.Element ? xml.LocalName : null;
            shift =
                name == "r" ? null
                : name == "vertAlign" ? xml.GetAttribute("val")
                : shift;
            isStruck = name == "strike" ? xml.GetAttribute("val") is not ("0" or "false") : isStruck && name != "r";
            if (name == "t")
            {
                int mark = text.Length;
                if (
                    text.Append(xml.ReadElementContentAsString()).Length > mark
                    && shift is "superscript" or "subscript"
                )
                {
                    Scripts.Shift(text, mark, isRaised: shift == "superscript");
                }

                if (isStruck && text.Length > mark)
                {
                    Scripts.Strike(text, mark);
                }
            }
            else if (name == "rPh")
            {
                // How a Japanese word is spoken.
                xml.Skip();
            }
            else
            {
                xml.Read();
            }
        }

        _ = isEmpty || xml.Read();
        return Unescape(text.ToString());
    }

    public Cell Show(string value, string? type, string? style)
    {
        CellFormat format =
            int.TryParse(style ?? "0", CultureInfo.InvariantCulture, out int index)
            && index >= 0
            && index < _formats.Length
                ? _formats[index]
                : CellFormat.General;
        return type switch
        {
            "s" => new Cell("", _strings[int.Parse(value, CultureInfo.InvariantCulture)]),
            "b" => CellFormat.Of(value is "1" or "true"),
            "d"
                when DateTime.TryParse(
                    value,
                    CultureInfo.InvariantCulture,
                    DateTimeStyles.RoundtripKind | DateTimeStyles.NoCurrentDateDefault,
                    out DateTime time
                ) => format.Show(time),

            // Excel rounds to 15 digits, but other programs write every digit of an id.
            null
            or "n"
                when format.IsGeneral
                    && value is [>= '1' and <= '9', ..]
                    && !value.AsSpan().ContainsAnyExceptInRange('0', '9') => new Cell("", value, IsJson: true),
            null
            or "n" when double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) =>
                format.Show(number, _startsIn1904),
            _ => new Cell("", type == "str" ? Unescape(value) : value),
        };
    }

    private static string Unescape(string text) =>
        (
            text.Contains("_x", StringComparison.Ordinal)
                ? Escape().Replace(text, code => ((char)Convert.ToInt32(code.Groups[1].Value, 16)).ToString())
                : text
        ).Replace("\r\n", "\n", StringComparison.Ordinal);

    [GeneratedRegex("_x([0-9A-Fa-f]{4})_")]
    private static partial Regex Escape();
}
