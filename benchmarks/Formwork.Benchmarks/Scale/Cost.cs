using System.Diagnostics;

namespace Formwork.Benchmarks.Scale;

/// <summary>
/// The time of some work, how much of it the garbage collector took, the bytes that it allocated, and how far the heap
/// grew at its highest.
/// </summary>
internal readonly record struct Cost(
    double Milliseconds,
    double CollectorMilliseconds,
    long AllocatedBytes,
    long PeakBytes
)
{
    public static Cost Of(Action work)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        long peak = before;
        using var done = new ManualResetEventSlim();
        var sampler = new Thread(() =>
        {
            while (!done.Wait(2))
            {
                peak = Math.Max(peak, GC.GetTotalMemory(forceFullCollection: false));
            }
        })
        {
            IsBackground = true,
        };
        sampler.Start();

        long allocated = GC.GetTotalAllocatedBytes(precise: true);
        TimeSpan paused = GC.GetTotalPauseDuration();
        long start = Stopwatch.GetTimestamp();
        work();
        double milliseconds = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        paused = GC.GetTotalPauseDuration() - paused;
        allocated = GC.GetTotalAllocatedBytes(precise: true) - allocated;
        done.Set();
        sampler.Join();
        return new Cost(
            milliseconds,
            paused.TotalMilliseconds,
            allocated,
            Math.Max(peak, GC.GetTotalMemory(forceFullCollection: false)) - before
        );
    }
}
