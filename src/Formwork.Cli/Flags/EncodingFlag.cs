using System.CommandLine;
using System.Text;
using Formwork.Text;

namespace Formwork.Cli.Flags;

/// <summary>The option that names the encoding of files that do not show their own.</summary>
internal sealed class EncodingFlag
{
    private readonly Option<string?> encoding = Flag.Text(
        "--encoding",
        "NAME",
        "The encoding of any input that is not Unicode, such as windows-1252 or shift_jis."
    );

    public EncodingFlag(Command command)
    {
        command.Add(encoding);
    }

    public Encoding? Read(ParseResult line) =>
        line.GetValue(encoding) is not { } name
            ? null
            : TextDecoder.FindEncoding(name)
                ?? throw CommandException.Usage(
                    $"{encoding.Name} does not know '{name}'. Give a name such as windows-1252, iso-8859-2, "
                        + "shift_jis or gb18030, or a code page's number."
                );
}
