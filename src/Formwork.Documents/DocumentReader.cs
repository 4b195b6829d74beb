using Formwork.Documents.Parsing;
using Formwork.Documents.Scans;
using Formwork.Text;

namespace Formwork.Documents;

/// <summary>
/// Turns a file's bytes into text. Any number of threads may call it at once. Whatever needs a parser is read in a
/// child process, so that no file can crash or hang this one.
/// </summary>
internal static class DocumentReader
{
    /// <summary>Reads a whole file, whose text may turn out empty.</summary>
    /// <param name="bytes">The file.</param>
    /// <param name="name">What an error calls it. Its extension is a hint.</param>
    /// <param name="options">What else is known of it.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="TextException">
    /// It cannot be read. The message names the file, the cause and a remedy.
    /// </exception>
    public static Document Read(byte[] bytes, string name, ReadOptions options, CancellationToken cancellationToken)
    {
        var source = new Source(
            bytes.Length <= Limits.MaxDocumentBytes ? bytes : throw Limits.TooLarge(name),
            name,
            options
        );
        if (Parser.IsPlainText(source))
        {
            return Parser.Read(source);
        }

        var request = new ParserRequest(ParserTask.Read, source) { MissingOcr = Ocr.Missing };
        ParserReply reply = ParserPool.Ask(request, cancellationToken);
        if (reply.ScanRequests.Count > 0)
        {
            foreach (ScanRequest scan in reply.ScanRequests.DistinctBy(scan => scan.Key).Take(Limits.MaxScans))
            {
                request.Scans[scan.Key] = Ocr.Run(scan, cancellationToken);
            }

            reply = ParserPool.Ask(request, cancellationToken);
        }

        return reply.Fault is null ? reply.Document : throw new TextException(reply.Fault);
    }

    /// <summary>The pages or slides that <see cref="Read"/> would find, or zero for a format that has none.</summary>
    /// <exception cref="TextException">It cannot be read.</exception>
    public static int CountPages(byte[] bytes, string name, ReadOptions options, CancellationToken cancellationToken)
    {
        var source = new Source(bytes, name, options);
        return Parser.KindOf(source) switch
        {
            FileKind.Image => PictureFile.CountPages(bytes),
            FileKind.Pdf or FileKind.Slides or FileKind.OpenDocument => ParserPool.Ask(
                new ParserRequest(ParserTask.CountPages, source),
                cancellationToken
            ) switch
            {
                { Fault: { } fault } => throw new TextException(fault),
                var reply => reply.Document.PageStarts.Count,
            },
            _ => 0,
        };
    }
}
