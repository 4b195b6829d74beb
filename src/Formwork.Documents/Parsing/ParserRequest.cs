using Formwork.Documents.Media;
using Formwork.Documents.Scans;
using Formwork.Text;

namespace Formwork.Documents.Parsing;

internal enum ParserTask
{
    Read,

    /// <summary>The reply's document has its pages' number, and perhaps no text.</summary>
    CountPages,

    /// <summary>The reply has the sheets of an XLS file.</summary>
    ReadSheets,

    /// <summary>The reply has the pixels of a picture or of a PDF's pages, or the samples of a sound.</summary>
    DecodeMedia,
}

/// <summary>What a parser's process is asked. Both sides run the same assembly, so the form needs no version.</summary>
internal sealed record ParserRequest(ParserTask Task, Source Source)
{
    /// <summary>How to get OCR, where it is not installed.</summary>
    public string? MissingOcr { get; init; }

    public MediaTarget Target { get; init; }

    /// <summary>What OCR has read of the file so far.</summary>
    public Dictionary<string, Scan> Scans { get; private init; } = [];

    public static ParserRequest Unpack(byte[] frame)
    {
        using BinaryReader wire = Wire.Open(frame);
        var task = (ParserTask)wire.ReadInt32();
        (byte[] bytes, string name) = (wire.ReadBlock(), wire.ReadString());
        var options = new ReadOptions
        {
            LegacyEncoding = wire.ReadOptional() is { } encoding ? TextDecoder.FindEncoding(encoding) : null,
            EncodingExample = wire.ReadString(),
            MediaType = wire.ReadOptional(),
            MainTextOnly = wire.ReadBoolean(),
        };
        var request = new ParserRequest(task, new Source(bytes, name, options))
        {
            MissingOcr = wire.ReadOptional(),
            Target = new(wire.ReadInt32(), wire.ReadInt32(), wire.ReadInt32()),
        };
        for (int count = wire.ReadInt32(); count > 0; count--)
        {
            request.Scans[wire.ReadString()] = new Scan(wire.ReadString(), wire.ReadOptional());
        }

        return request;
    }

    public byte[] Pack() =>
        Wire.Pack(wire =>
        {
            wire.Write((int)Task);
            wire.WriteBlock(Source.Bytes);
            wire.Write(Source.Name);
            wire.WriteOptional(Source.Options.LegacyEncoding is { } encoding ? $"cp{encoding.CodePage}" : null);
            wire.Write(Source.Options.EncodingExample);
            wire.WriteOptional(Source.Options.MediaType);
            wire.Write(Source.Options.MainTextOnly);
            wire.WriteOptional(MissingOcr);
            wire.Write(Target.Area);
            wire.Write(Target.SampleRate);
            wire.Write(Target.Page);
            wire.Write(Scans.Count);
            foreach ((string key, Scan scan) in Scans)
            {
                wire.Write(key);
                wire.Write(scan.Output);
                wire.WriteOptional(scan.Fault);
            }
        });
}
