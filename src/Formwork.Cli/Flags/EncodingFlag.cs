using System.CommandLine;
using System.Text;

namespace Formwork.Cli.Flags;

/// <summary>The option that names the encoding of files that do not show their own.</summary>
internal sealed class EncodingFlag
{
    private readonly Option<string?> encoding = Flag.Text("--encoding", "NAME", "The encoding of any input that is not Unicode, such as windows-1252 or shift_jis.");

    public EncodingFlag(Command command)
    {
        command.Add(encoding);
    }

    public Encoding? Read(ParseResult line)
    {
        if (line.GetValue(encoding) is not { } name)
        {
            return null;
        }

        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            // .NET knows many code pages by number that it does not know as cp1252 or the like.
            return int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out int codePage)
                ? Encoding.GetEncoding(codePage)
                : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw CommandException.Usage($"{encoding.Name} does not know '{name}'. Give a name such as windows-1252, iso-8859-2, shift_jis or gb18030, or a code page's number.");
        }
    }
}
