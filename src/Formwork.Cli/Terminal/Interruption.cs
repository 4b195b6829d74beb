using System.Runtime.InteropServices;

namespace Formwork.Cli.Terminal;

/// <summary>Turns Ctrl-C and SIGTERM into cancellation.</summary>
internal static class Interruption
{
    /// <summary>
    /// Runs some work. After a signal it has a grace period to end in its own way; a second signal ends the process at
    /// once.
    /// </summary>
    /// <exception cref="CommandException">A signal cut the work short.</exception>
    public static async Task<ExitCode> RunAsync(Func<CancellationToken, Task<ExitCode>> work, TimeSpan gracePeriod)
    {
        var signal = new TaskCompletionSource<PosixSignal>(TaskCreationOptions.RunContinuationsAsynchronously);
        void Handle(PosixSignalContext context) => context.Cancel = signal.TrySetResult(context.Signal);
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle);
        using var cancellation = new CancellationTokenSource();

        // On another thread, since a read of stdin or a call into llama.cpp cannot always be cancelled.
        Task<ExitCode> running = Task.Run(() => work(cancellation.Token));
        if (await Task.WhenAny(running, signal.Task) == running)
        {
            return await running;
        }

        _ = cancellation.CancelAsync();
        try
        {
            return await running.WaitAsync(gracePeriod);
        }
        catch (Exception error)
            when (error is OperationCanceledException or TimeoutException or CommandException or Text.TextException)
        {
            // Ctrl-C reaches a whole pipeline, so a closed pipe or an empty input is its doing too.
            throw await signal.Task == PosixSignal.SIGINT
                ? new CommandException("Interrupted.", ExitCode.Interrupted)
                : new CommandException("Terminated.", ExitCode.Terminated);
        }
    }
}
