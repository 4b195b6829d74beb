using Formwork.Documents.Scans;
using Formwork.Text;

namespace Formwork.Documents.Parsing;

/// <summary>A file for a parser to read, and what the parser may call on.</summary>
internal sealed record Source(byte[] Bytes, string Name, ReadOptions Options)
{
    /// <summary>Files within files, such as an archive that is attached to a message.</summary>
    private const int MaxDepth = 16;

    public ScanDesk Scans { get; init; } = new("OCR is not used here.", new Dictionary<string, Scan>());

    /// <summary>Called at each page or part. A parser that works for long without it is taken to be stuck.</summary>
    public Action Progress { get; init; } = () => { };

    private int Depth { get; init; }

    public MemoryStream Open() => new(Bytes, writable: false);

    /// <summary>A file within this one.</summary>
    /// <exception cref="TextException">They are nested too deep.</exception>
    public Source Inner(byte[] bytes, string name)
    {
        Progress();
        return Depth < MaxDepth
            ? this with
            {
                Bytes = bytes,
                Name = name,
                Options = Options with { MediaType = null },
                Depth = Depth + 1,
            }
            : throw new TextException(
                $"{Name} has files within files over {MaxDepth} deep. Save the inner one by itself."
            );
    }
}
