using Formwork.Extraction.Outputs.Postgres;

namespace Formwork.Cli.Terminal;

/// <summary>Everything that is not a result goes through here to stderr. Any thread may call it.</summary>
internal static class Diagnostics
{
    private static readonly Lock Gate = new();
    private static int statusWidth;
    private static bool isMidLine;

    public static void Note(string message) => Write(message);

    public static void Warning(string message) => Write($"warning: {message}");

    public static void Error(string message) => Write($"error: {message}");

    /// <summary>Adds to a text that is shown as it comes. The next message ends its line.</summary>
    public static void Stream(string text)
    {
        lock (Gate)
        {
            Send(
                Printable(
                    text.Replace("\r", "", StringComparison.Ordinal).Replace("\t", "    ", StringComparison.Ordinal)
                )
            );
            isMidLine = text.Length == 0 ? isMidLine : text[^1] != '\n';
        }
    }

    /// <summary>
    /// Shows a line on the terminal that the next status or message replaces. An empty one only clears it.
    /// </summary>
    public static void Status(string line)
    {
        lock (Gate)
        {
            Send($"\r{line.PadRight(statusWidth)}{(line.Length == 0 ? "\r" : "")}");
            statusWidth = line.Length;
        }
    }

    /// <summary>Messages quote files and servers, which must not be able to send commands to a terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(
            text.Select(character =>
                char.IsControl(character) && character != '\n' ? $"\\u{(int)character:x4}" : character.ToString()
            )
        );

    private static void Write(string message)
    {
        lock (Gate)
        {
            if (statusWidth > 0)
            {
                Status("");
            }

            bool sharesUnfinishedLine = Output.IsMidLine && !Console.IsOutputRedirected && !Console.IsErrorRedirected;
            Send(
                (isMidLine || sharesUnfinishedLine ? Environment.NewLine : "")
                    + Printable(PostgresUrl.Hide(Flags.Flag.Word(message)))
                    + Environment.NewLine
            );
            isMidLine = false;
        }
    }

    private static void Send(string text)
    {
        try
        {
            Console.Error.Write(text);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // With stderr closed or full there is nowhere left to say so. The result and the exit code still count.
        }
    }
}
