namespace Formwork.Cli.Terminal;

/// <summary>Everything that is not a result goes through here to stderr. Any thread may call it.</summary>
internal static class Diagnostics
{
    private static readonly Lock Gate = new();
    private static int statusWidth;

    public static void Note(string message) => Write(message);

    public static void Warning(string message) => Write($"warning: {message}");

    public static void Error(string message) => Write($"error: {message}");

    /// <summary>Shows a line on the terminal that the next status or message replaces. An empty one only clears it.</summary>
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
        string.Concat(text.Select(character => char.IsControl(character) && character != '\n' ? $"\\u{(int)character:x4}" : character.ToString()));

    private static void Write(string message)
    {
        lock (Gate)
        {
            if (statusWidth > 0)
            {
                Status("");
            }

            bool sharesUnfinishedLine = Output.IsMidLine && !Console.IsOutputRedirected && !Console.IsErrorRedirected;
            Send((sharesUnfinishedLine ? Environment.NewLine : "") + Printable(message) + Environment.NewLine);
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
