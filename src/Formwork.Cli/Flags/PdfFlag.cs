using System.CommandLine;

namespace Formwork.Cli.Flags;

/// <summary>The option that says what a model that sees is given of a PDF.</summary>
internal sealed class PdfFlag
{
    private readonly Option<PdfView?> option = Flag.Choice<PdfView?>(
        "--pdf",
        "What a model that sees is given of a PDF. Default: both where they fit, or else its text.",
        ("text", PdfView.Text),
        ("pages", PdfView.Pages),
        ("both", PdfView.Both)
    );

    public PdfFlag(Command command) => command.Add(option);

    public PdfView Read(ParseResult line) => line.GetValue(option) ?? PdfView.Auto;
}
