using System.IO.Pipes;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Formwork.Cli.Terminal;

/// <summary>
/// Results go through here to stdout, at once and as UTF-8 whatever the locale. One thread may write at a time.
/// </summary>
internal static class Output
{
    private static readonly Stream Stdout = Open();

    public static bool IsMidLine { get; private set; }

    public static void WriteLine(string text) => Write(text + "\n");

    public static void EndLine() => Write(IsMidLine ? "\n" : "");

    /// <exception cref="CommandException">The reader has left, or the disk is full.</exception>
    public static void Write(string text)
    {
        if (text.Length == 0)
        {
            return;
        }

        try
        {
            Stdout.Write(Encoding.UTF8.GetBytes(text));
            IsMidLine = text[^1] != '\n';
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Stdout is PipeStream
                ? new CommandException(
                    "The program that was reading the output closed it before the end.",
                    ExitCode.OutputClosed
                )
                : new CommandException($"Cannot write the output: {error.GetBaseException().Message.TrimEnd('.')}.");
        }
    }

    private static Stream Open()
    {
        if (OperatingSystem.IsWindows())
        {
            if (!Console.IsOutputRedirected)
            {
                Console.OutputEncoding = Encoding.UTF8;
            }

            return Console.OpenStandardOutput();
        }

        try
        {
            // The console's own stream ignores a broken pipe, so a model would go on writing for nobody.
            return new AnonymousPipeClientStream(PipeDirection.Out, new SafePipeHandle(1, ownsHandle: false));
        }
        catch (IOException)
        {
            // A terminal or a file.
            return Console.OpenStandardOutput();
        }
    }
}
