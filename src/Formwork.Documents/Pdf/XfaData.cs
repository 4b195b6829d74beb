using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using static Formwork.Documents.Pdf.Pdfium;

namespace Formwork.Documents.Pdf;

/// <summary>What was filled into an XFA form, whose pages only Adobe's programs lay out.</summary>
internal static partial class XfaData
{
    /// <summary>Each value after its field's name, on a line of its own.</summary>
    public static unsafe string Read(nint document)
    {
        IEnumerable<string> packets = Enumerable
            .Range(0, Math.Max(0, FPDF_GetXFAPacketCount(document)))
            .Select(index =>
                Encoding.UTF8.GetString(
                    Bytes(
                        (buffer, length) =>
                            FPDF_GetXFAPacketContent(document, index, buffer, length, out CULong size) != 0
                                ? size
                                : default
                    )
                )
            );
        if (packets.Select(packet => Datasets().Match(packet)).LastOrDefault(match => match.Success) is not { } found)
        {
            return "";
        }

        XElement? data = XElement.Parse(found.Value).Elements().FirstOrDefault(part => part.Name.LocalName == "data");
        return string.Join(
            '\n',
            from field in data?.Descendants() ?? []
            where !field.HasElements && !string.IsNullOrWhiteSpace(field.Value)
            let path = field
                .AncestorsAndSelf()
                .TakeWhile(part => part != data)
                .Reverse()
                .Select(part => part.Name.LocalName)
            select $"{string.Join('.', path.Count() > 1 ? path.Skip(1) : path)}: {field.Value.Trim()}"
        );
    }

    [GeneratedRegex(@"<xfa:datasets\b.*</xfa:datasets\s*>", RegexOptions.Singleline)]
    private static partial Regex Datasets();
}
