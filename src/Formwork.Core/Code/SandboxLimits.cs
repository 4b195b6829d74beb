namespace Formwork.Code;

/// <summary>What a model's code may cost.</summary>
internal sealed record SandboxLimits
{
    /// <summary>For each run, by the clock. Gemini allows as much.</summary>
    public TimeSpan Time { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>Python's own heap. Past it, Python raises a <c>MemoryError</c>.</summary>
    public int HeapBytes { get; init; } = 500_000_000;

    /// <summary>The whole process, with V8 and the files that code writes. Idle, it takes about 450 MB.</summary>
    public long ProcessBytes { get; init; } = 1_500_000_000;

    /// <summary>What one run prints: more than most contexts can take.</summary>
    public int OutputBytes { get; init; } = 64_000;

    /// <summary>The turns that have a process at once. Others wait for one.</summary>
    public int Processes { get; init; } = Math.Clamp(Environment.ProcessorCount, 2, 4);
}
