using System.ComponentModel;
using System.Diagnostics;

namespace Formwork.Processes;

/// <summary>
/// A process that does work which may crash, hang or fill memory. One thread may use it at a time, and after a
/// <see cref="ChildException"/> or a cancellation it is dead.
/// </summary>
internal sealed class ChildProcess : IDisposable
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(100);

    private readonly Process _process;
    private readonly Task<string?> _firstError;
    private long _framesRead;

    private ChildProcess(Process process)
    {
        _process = process;
        _firstError = OnOwnThread(() =>
        {
            // The rest is read too, since a child with a full pipe would wait for ever.
            char[] start = new char[1000];
            int length = process.StandardError.ReadBlock(start);
            process.StandardError.BaseStream.CopyTo(Stream.Null);
            return new string(start, 0, length).Trim().Split('\n')[0].Trim();
        });
    }

    public bool HasEnded => _process.HasExited;

    public long MemoryBytes => Measure().Memory;

    /// <exception cref="ChildException">The program cannot be started.</exception>
    public static ChildProcess Start(ProcessStartInfo command)
    {
        command.RedirectStandardInput = command.RedirectStandardOutput = command.RedirectStandardError = true;
        command.CreateNoWindow = true;
        try
        {
            return new ChildProcess(Process.Start(command)!);
        }
        catch (Win32Exception fault)
        {
            throw new ChildException(ChildFault.NotStarted, fault.Message);
        }
    }

    /// <summary>Sends a request to a child that runs a <see cref="ChildLoop"/>, and gives its reply.</summary>
    /// <exception cref="ChildException">It ended, or went past a limit.</exception>
    public byte[] Ask(ReadOnlyMemory<byte> request, ChildLimits limits, CancellationToken cancellationToken) =>
        Watch(
            () =>
            {
                Frames.Write(_process.StandardInput.BaseStream, request.Span);
                byte[] reply;
                while ((reply = Frames.Read(_process.StandardOutput.BaseStream)).Length == 0)
                {
                    Interlocked.Increment(ref _framesRead);
                }

                return reply;
            },
            limits,
            cancellationToken
        );

    /// <summary>Gives any program its whole stdin, and gives its whole stdout once it has ended well.</summary>
    /// <exception cref="ChildException">It failed, printed too much, or went past a limit.</exception>
    public byte[] RunToEnd(byte[] input, int maxOutputBytes, ChildLimits limits, CancellationToken cancellationToken) =>
        Watch(
            () =>
            {
                // Where it leaves before it has read all, its own message says why.
                _ = OnOwnThread(() =>
                {
                    using Stream stdin = _process.StandardInput.BaseStream;
                    stdin.Write(input);
                    return true;
                });
                using var output = new MemoryStream();
                byte[] buffer = new byte[16 * 1024];
                while (_process.StandardOutput.BaseStream.Read(buffer) is > 0 and int count)
                {
                    output.Write(buffer, 0, output.Length + count <= maxOutputBytes ? count : throw new IOException());
                }

                _process.WaitForExit();
                return _process.ExitCode == 0 ? output.ToArray() : throw new IOException();
            },
            limits,
            cancellationToken
        );

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    // Callers block, and on a server they may have taken all of the pool's threads. A broken pipe gives the default.
    private static Task<T?> OnOwnThread<T>(Func<T> work) =>
        Task.Factory.StartNew(
            () =>
            {
                try
                {
                    return work();
                }
                catch (Exception fault) when (fault is IOException or InvalidOperationException)
                {
                    return default;
                }
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    private byte[] Watch(Func<byte[]> talk, ChildLimits limits, CancellationToken cancellationToken)
    {
        Task<byte[]?> talking = OnOwnThread(talk);
        long start = Stopwatch.GetTimestamp();
        (long Frames, TimeSpan Work)? heard = null;
        while (!talking.Wait(WatchInterval, CancellationToken.None))
        {
            (long memory, TimeSpan work) = Measure();
            long frames = Interlocked.Read(ref _framesRead);
            heard = heard?.Frames == frames ? heard : (frames, work);
            bool isSlow = Stopwatch.GetElapsedTime(start) > limits.Time || work - heard.Value.Work > limits.SilentWork;
            if (isSlow || memory > limits.MemoryBytes || cancellationToken.IsCancellationRequested)
            {
                Kill();
                cancellationToken.ThrowIfCancellationRequested();
                throw new ChildException(isSlow ? ChildFault.Time : ChildFault.Memory, "");
            }
        }

        if (talking.Result is { } reply)
        {
            return reply;
        }

        Kill();
        cancellationToken.ThrowIfCancellationRequested();
        throw new ChildException(
            ChildFault.Ended,
            _firstError.Wait(TimeSpan.FromSeconds(2), CancellationToken.None) ? _firstError.Result ?? "" : ""
        );
    }

    private (long Memory, TimeSpan Work) Measure()
    {
        try
        {
            _process.Refresh();
            return (_process.WorkingSet64, _process.TotalProcessorTime);
        }
        catch (Exception fault) when (fault is InvalidOperationException or Win32Exception)
        {
            // It has just ended, which its pipe will show.
            return default;
        }
    }

    private void Kill()
    {
        try
        {
            _process.Kill();
        }
        catch (Win32Exception)
        {
            // It is ending by itself.
        }
    }
}
