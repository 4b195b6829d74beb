using System.Collections.Concurrent;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Masks;

/// <summary>The closing tokens that share an ending, as a range of <see cref="Closers.Tokens"/>.</summary>
internal readonly record struct CloserGroup(int Ending, int Start, int End);

/// <summary>The closing tokens of some endings: those that are taken on trust, and the groups of the rest.</summary>
internal sealed record CloserChoice(int[] Trusted, CloserGroup[] Doubted);

/// <summary>
/// The tokens that close a string where an automaton accepts, by their endings. Any thread may use it.
/// </summary>
/// <param name="tokens">The tokens, group by group.</param>
/// <param name="lengths">The characters that each adds first.</param>
/// <param name="groups">The groups.</param>
internal sealed class Closers(int[] tokens, short[] lengths, CloserGroup[] groups)
{
    /// <summary>Real schemas leave a few dozen sets of endings open.</summary>
    private const int MaxChoices = 256;

    private ConcurrentDictionary<ulong, CloserChoice>? _choices;
    private int _choiceCount;

    public static Closers None { get; } = new([], [], []);

    public int[] Tokens { get; } = tokens;

    public short[] Lengths { get; } = lengths;

    public CloserGroup[] Groups { get; } = groups;

    /// <summary>The most characters that any adds.</summary>
    public int Longest { get; } = lengths.Length == 0 ? 0 : lengths.Max();

    public long Bytes => 128 + (6L * Tokens.Length) + (12L * Groups.Length);

    /// <summary>The tokens of some endings as one list, which is kept; null once too many lists are.</summary>
    public CloserChoice? Choose(EndingSet allowed, StringEndings.Reach trusted, StringEndings endings)
    {
        ulong key = Fingerprint.Combine(allowed.Fingerprint, (ulong)trusted);
        return _choices is not null && _choices.TryGetValue(key, out CloserChoice? choice) ? choice
            : _choiceCount < MaxChoices ? Add(key, allowed, trusted, endings)
            : null;
    }

    private CloserChoice Add(ulong key, EndingSet allowed, StringEndings.Reach trusted, StringEndings endings)
    {
        Interlocked.Increment(ref _choiceCount);
        List<int> listed = [];
        List<CloserGroup> doubted = [];
        foreach (CloserGroup group in Groups.Where(group => Bits.Has(allowed.Bits, group.Ending)))
        {
            if (endings.Reaches[group.Ending] <= trusted)
            {
                listed.AddRange(Tokens.AsSpan(group.Start..group.End));
            }
            else
            {
                doubted.Add(group);
            }
        }

        return LazyInitializer.EnsureInitialized(ref _choices)[key] = new([.. listed], [.. doubted]);
    }
}
