using System.Diagnostics;
using System.Text;

namespace Formwork.Cli.Tests;

/// <summary>A process whose every wait fails the test instead of hanging it.</summary>
internal sealed class RunningProgram : IDisposable
{
    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(100);

    private readonly Process process;
    private readonly StringBuilder stderrSoFar = new();
    private bool stdoutClosed;

    public RunningProgram(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.StandardInputEncoding = start.StandardOutputEncoding = new UTF8Encoding(
            encoderShouldEmitUTF8Identifier: false,
            throwOnInvalidBytes: true
        );
        process = Process.Start(start)!;
    }

    public async Task SendAndCloseAsync(string stdin)
    {
        await process.StandardInput.WriteAsync(stdin);
        process.StandardInput.Close();
    }

    /// <summary>Reads stderr up to a line that has some text, and returns that line.</summary>
    public async Task<string> WaitForNoteAsync(string text)
    {
        while (await process.StandardError.ReadLineAsync().WaitAsync(Deadline) is { } line)
        {
            stderrSoFar.AppendLine(line);
            if (line.Contains(text, StringComparison.Ordinal))
            {
                return line;
            }
        }

        throw new InvalidOperationException($"The program ended without saying '{text}': {stderrSoFar}");
    }

    /// <summary>Takes the first character of stdout.</summary>
    public async Task WaitForOutputAsync() =>
        Assert.Equal(1, await process.StandardOutput.ReadAsync(new char[1], 0, 1).WaitAsync(Deadline));

    /// <summary>Takes the next line of stdout.</summary>
    public async Task<string> ReadLineAsync() =>
        await process.StandardOutput.ReadLineAsync().WaitAsync(Deadline)
        ?? throw new InvalidOperationException((await WaitAsync()).Stderr);

    public void CloseStdout()
    {
        process.StandardOutput.Close();
        stdoutClosed = true;
    }

    /// <summary>Sends a signal, such as INT, TERM or KILL.</summary>
    public async Task SignalAsync(string signal)
    {
        Prerequisites.Require(!OperatingSystem.IsWindows(), "Windows has no signals.");
        using var kill = Process.Start("sh", ["-c", $"kill -s {signal} {process.Id}"]);
        await kill.WaitForExitAsync();
    }

    public async Task<Outcome> WaitAsync()
    {
        Task<string> stdout = stdoutClosed ? Task.FromResult("") : process.StandardOutput.ReadToEndAsync();
        Task<string> stderr = process.StandardError.ReadToEndAsync();
        await Task.WhenAll(stdout, stderr, process.WaitForExitAsync()).WaitAsync(Deadline);
        return new Outcome(process.ExitCode, await stdout, (stderrSoFar + await stderr).ReplaceLineEndings("\n"));
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
