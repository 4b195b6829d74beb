using Formwork.Documents.Media;
using Formwork.Documents.Scans;
using Formwork.Documents.Sheets;
using Formwork.Documents.Tables;

namespace Formwork.Documents.Parsing;

/// <summary>What a parser's process answers.</summary>
internal sealed record ParserReply
{
    /// <summary>Why the file cannot be read.</summary>
    public string? Fault { get; init; }

    public Document Document { get; init; } = new(null, "");

    /// <summary>If there are any, the file is to be sent again with their answers.</summary>
    public IReadOnlyList<ScanRequest> ScanRequests { get; init; } = [];

    public IReadOnlyList<Sheet> Sheets { get; init; } = [];

    public IReadOnlyList<MediaPart> Media { get; init; } = [];

    public static ParserReply Unpack(byte[] frame)
    {
        using BinaryReader wire = Wire.Open(frame);
        GridCell ReadCell() =>
            new(wire.ReadInt32(), new Cell("", wire.ReadString(), wire.ReadBoolean()) { Stored = wire.ReadOptional() })
            {
                Columns = wire.ReadInt32(),
                Rows = wire.ReadInt32(),
            };
        return new ParserReply
        {
            Fault = wire.ReadOptional(),
            Media = wire.ReadList(() => MediaParser.Read(wire)),
            Document = new Document(wire.ReadOptional(), wire.ReadString())
            {
                PageStarts = wire.ReadList(wire.ReadInt32),
                Warnings = wire.ReadList(wire.ReadString),
            },
            ScanRequests = wire.ReadList(() => new ScanRequest(wire.ReadBlock(), wire.ReadList(wire.ReadInt32))),
            Sheets = wire.ReadList(() =>
                new Sheet(
                    wire.ReadString(),
                    wire.ReadBoolean(),
                    wire.ReadList(() => new GridRow(wire.ReadInt32(), wire.ReadList(ReadCell)))
                )
            ),
        };
    }

    public byte[] Pack() =>
        Wire.Pack(wire =>
        {
            wire.WriteOptional(Fault);
            wire.WriteList(Media, part => MediaParser.Write(wire, part));
            wire.WriteOptional(Document.Title);
            wire.Write(Document.Text);
            wire.WriteList(Document.PageStarts, wire.Write);
            wire.WriteList(Document.Warnings, wire.Write);
            wire.WriteList(ScanRequests, request =>
            {
                wire.WriteBlock(request.Bytes);
                wire.WriteList(request.Pages, wire.Write);
            });
            wire.WriteList(Sheets, sheet =>
            {
                wire.Write(sheet.Name);
                wire.Write(sheet.IsHidden);
                wire.WriteList([.. sheet.Rows], row => Write(wire, row));
            });
        });

    private static void Write(BinaryWriter wire, GridRow row)
    {
        wire.Write(row.Number);
        wire.WriteList(row.Cells, cell =>
        {
            wire.Write(cell.Column);
            wire.Write(cell.Value.Text);
            wire.Write(cell.Value.IsJson);
            wire.WriteOptional(cell.Value.Stored);
            wire.Write(cell.Columns);
            wire.Write(cell.Rows);
        });
    }
}
