using System.Diagnostics;

namespace Formwork.Processes;

/// <summary>
/// Child processes that each run a <see cref="ChildLoop"/>. They are started when they are needed, replaced when they
/// die, and ended when they have been idle for a while. Any number of threads may ask at once, and wait for their turn.
/// </summary>
internal sealed class ChildPool : IDisposable
{
    private static readonly TimeSpan MaxIdleTime = TimeSpan.FromSeconds(60);

    private readonly Func<ProcessStartInfo> _command;
    private readonly SemaphoreSlim _turns;
    private readonly Timer _retiring;

    /// <summary>The one that was used last is at the end. It is also the lock.</summary>
    private readonly List<(ChildProcess Child, long Since)> _idle = [];

    public ChildPool(Func<ProcessStartInfo> command, int size)
    {
        (_command, _turns) = (command, new SemaphoreSlim(size));
        _retiring = new Timer(_ => Retire(MaxIdleTime), null, MaxIdleTime, MaxIdleTime);
    }

    /// <inheritdoc cref="ChildProcess.Ask"/>
    public byte[] Ask(ReadOnlyMemory<byte> request, ChildLimits limits, CancellationToken cancellationToken)
    {
        _turns.Wait(cancellationToken);
        ChildProcess? child = null;
        try
        {
            child = TakeIdle() ?? ChildProcess.Start(_command());
            byte[] reply = child.Ask(request, limits, cancellationToken);

            // What a process has once taken it seldom gives back, and the next request would be charged for it.
            if (child.MemoryBytes < limits.MemoryBytes / 4)
            {
                lock (_idle)
                {
                    _idle.Add((child, Stopwatch.GetTimestamp()));
                    child = null;
                }
            }

            return reply;
        }
        finally
        {
            child?.Dispose();
            _turns.Release();
        }
    }

    public void Dispose()
    {
        _retiring.Dispose();
        _turns.Dispose();
        Retire(TimeSpan.Zero);
    }

    private ChildProcess? TakeIdle()
    {
        Retire(MaxIdleTime);
        lock (_idle)
        {
            if (_idle is not [.., var last])
            {
                return null;
            }

            _idle.RemoveAt(_idle.Count - 1);
            return last.Child;
        }
    }

    private void Retire(TimeSpan idleTime)
    {
        lock (_idle)
        {
            foreach (
                var old in _idle.FindAll(idle =>
                    idle.Child.HasEnded || Stopwatch.GetElapsedTime(idle.Since) >= idleTime
                )
            )
            {
                _idle.Remove(old);
                old.Child.Dispose();
            }
        }
    }
}
