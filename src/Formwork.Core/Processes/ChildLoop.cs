using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Formwork.Processes;

/// <summary>The child's side of a <see cref="ChildPool"/>.</summary>
internal static class ChildLoop
{
    /// <summary>The same on every system, and enough for any nesting that a program writes.</summary>
    private const int StackBytes = 16 * 1024 * 1024;

    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(200);

    /// <summary>Answers requests, and ends the process when its parent has gone, even in the midst of one.</summary>
    /// <param name="answer">Makes a reply, which is never empty. It calls the action whenever it has got on.</param>
    public static void Run(Func<byte[], Action, byte[]> answer)
    {
        // Ctrl-C and a service manager signal the whole group, while the parent may still want its replies.
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => signal.Cancel = true);
        using Stream input = Console.OpenStandardInput();
        using Stream output = Console.OpenStandardOutput();
        using var requests = new BlockingCollection<byte[]>();
        Console.SetOut(TextWriter.Null);
        long toldAt = 0;
        void TellProgress()
        {
            if (Stopwatch.GetElapsedTime(toldAt) > ProgressInterval)
            {
                Frames.Write(output, []);
                toldAt = Stopwatch.GetTimestamp();
            }
        }

        void Work()
        {
            while (true)
            {
                Frames.Write(output, answer(requests.Take(), TellProgress));
            }
        }

        new Thread(Work, StackBytes) { IsBackground = true }.Start();
        try
        {
            while (true)
            {
                requests.Add(Frames.Read(input));
            }
        }
        catch (IOException)
        {
            Environment.Exit(0);
        }
    }
}
