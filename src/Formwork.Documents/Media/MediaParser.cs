using Formwork.Documents.Media.Pictures;
using Formwork.Documents.Media.Sounds;
using Formwork.Documents.Parsing;

namespace Formwork.Documents.Media;

/// <summary>What a file is decoded to.</summary>
/// <param name="Area">The most pixels of a picture.</param>
/// <param name="SampleRate">The samples a second of a sound.</param>
/// <param name="Page">The one page of a PDF or a TIFF file, from 1, or zero for all.</param>
internal readonly record struct MediaTarget(int Area = 0, int SampleRate = 0, int Page = 0);

/// <summary>The part of decoding that is done in a parser's process, which a damaged file may crash or hang.</summary>
internal static class MediaParser
{
    /// <summary>Has no media for a sound in a codec that only ffmpeg reads.</summary>
    public static ParserReply Decode(Source source, MediaTarget target)
    {
        if (target.SampleRate > 0)
        {
            SoundPart? sound = FileKinds.Guard(source.Name, "sound", () => SoundFile.Decode(source, target.SampleRate));
            return new() { Media = sound is null ? [] : [sound] };
        }

        var warnings = new List<string>();
        return new()
        {
            Media =
                Parser.KindOf(source) == FileKind.Pdf
                    ? FileKinds.Guard(source.Name, "PDF", () => PdfPictures.Draw(source, target))
                    : FileKinds.Guard(source.Name, "picture", () => Picture.Decode(source, target, warnings)),
            Document = new Document(null, "") { Warnings = warnings },
        };
    }

    public static void Write(BinaryWriter wire, MediaPart part)
    {
        wire.Write((part as PicturePart)?.Width ?? 0);
        wire.Write(part.Data.Length);
        wire.Write(part.Data.Span);
    }

    public static MediaPart Read(BinaryReader wire)
    {
        (int width, byte[] data) = (wire.ReadInt32(), wire.ReadBlock());
        return width == 0 ? new SoundPart(data) : new PicturePart(width, data.Length / 3 / width, data);
    }
}
