using System.Text;
using Formwork.Documents.Media;
using Formwork.Documents.Pdf;
using Formwork.Documents.Scans;
using Formwork.Documents.Sheets;
using Formwork.ModelStore;
using Formwork.Processes;
using Formwork.Text;

namespace Formwork.Documents.Parsing;

/// <summary>The processes that parse files, one for each processor at most, and what they do.</summary>
internal static class ParserPool
{
    /// <summary>Null in an app that cannot start itself again, which then parses in its own process.</summary>
    private static readonly Lazy<ChildPool?> Children = new(() =>
        DotnetCommand.OfHook(typeof(ParserPool).Assembly) is { } command
            ? new ChildPool(() => command, Math.Min(Environment.ProcessorCount, Limits.MaxParsers))
            : null
    );

    /// <exception cref="TextException">The parser crashed, or went past a limit.</exception>
    public static ParserReply Ask(ParserRequest request, CancellationToken cancellationToken)
    {
        if (Children.Value is not { } children)
        {
            return Answer(request, cancellationToken.ThrowIfCancellationRequested);
        }

        string name = request.Source.Name;
        ChildLimits limits = Limits.ForParser(request.Source.Bytes.Length);
        try
        {
            return ParserReply.Unpack(children.Ask(request.Pack(), limits, cancellationToken));
        }
        catch (ChildException fault)
        {
            const string Remedy = "It may be damaged. Open it and save a copy, or split it.";
            throw new TextException(
                fault.Fault switch
                {
                    ChildFault.Time => $"{name} takes over {limits.SilentWork.TotalSeconds:0} s for one page or part, "
                        + $"or over {limits.Time.TotalMinutes} minutes in all. {Remedy}",
                    ChildFault.Memory =>
                        $"{name} takes over {ByteSize.Format(limits.MemoryBytes)} of memory to read. {Remedy}",
                    ChildFault.Ended =>
                        $"{name} crashed its parser. {Remedy}{(fault.Message.Length > 0 ? $" ({fault.Message})" : "")}",
                    _ => $"{name} is read in a process of its own, which cannot be started: {fault.Message}",
                }
            );
        }
    }

    /// <summary>What a child does, until its parent has gone.</summary>
    public static void Serve() =>
        ChildLoop.Run((frame, progress) => Answer(ParserRequest.Unpack(frame), progress).Pack());

    private static ParserReply Answer(ParserRequest request, Action progress)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        Source source = request.Source with
        {
            Scans = new ScanDesk(request.MissingOcr, request.Scans),
            Progress = progress,
        };
        ParserReply reply;
        try
        {
            reply = request.Task switch
            {
                ParserTask.DecodeMedia => MediaParser.Decode(source, request.Target),
                ParserTask.ReadSheets => new()
                {
                    Sheets = FileKinds.Guard(source.Name, Workbook.Kind, () => XlsSheets.Read(source)),
                },
                ParserTask.CountPages when Parser.KindOf(source) == FileKind.Pdf => new()
                {
                    Document = Document.OfPages(Enumerable.Repeat("", PdfText.CountPages(source))),
                },
                _ => new() { Document = Parser.Read(source) },
            };
        }
        catch (TextException fault)
        {
            reply = new() { Fault = fault.Message };
        }

        return reply with
        {
            ScanRequests = source.Scans.Requests,
        };
    }
}
