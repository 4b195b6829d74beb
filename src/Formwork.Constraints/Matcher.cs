using Formwork.Constraints.Masks;
using Formwork.Constraints.Matching;

namespace Formwork.Constraints;

/// <summary>The state of one answer. One thread may use it at a time.</summary>
public sealed class Matcher
{
    private readonly Blueprint _blueprint;
    private readonly Vocabulary _vocabulary;
    private readonly Machine _machine;
    private readonly MaskScratch _scratch;

    /// <summary>Whether an end token has been taken. Then only end tokens are allowed.</summary>
    private bool _hasEnded;

    internal Matcher(Blueprint blueprint, Vocabulary vocabulary)
    {
        (_blueprint, _vocabulary) = (blueprint, vocabulary);
        _machine = new Machine(blueprint);
        _scratch = new MaskScratch(vocabulary.Index);
    }

    /// <summary>Whether the text so far is a whole answer: exactly when an end token is allowed.</summary>
    public bool IsComplete => _machine.IsComplete(_machine.Current);

    /// <summary>
    /// Whether the answer is whole and nothing but whitespace can follow. A complete <c>12</c> is not closed, if
    /// <c>123</c> is allowed.
    /// </summary>
    public bool IsClosed =>
        _hasEnded
        || (
            IsComplete
            && _machine.Current.Phase switch
            {
                Phase.Number => !"0123456789.e".Any(next => _machine.Allows([(byte)next])),
                Phase.Bare => _machine.RunnersOf(_machine.Current)[0] is var choices
                    && choices.End - choices.First == 1,
                _ => true,
            }
        );

    /// <summary>How many objects, arrays and strings are open.</summary>
    public int Depth => _machine.DepthOf(_machine.Current);

    /// <summary>Whether the innermost open part is a string, be it a key or a value.</summary>
    public bool IsInString => _machine.Current.IsInString;

    /// <summary>
    /// Whether the number under way has all the digits that <see cref="GrammarOptions.Narrow"/> allows. A model that
    /// wants another digit here is cut short by that limit.
    /// </summary>
    public bool IsAtDigitLimit => _machine.IsAtDigitLimit(_machine.Current);

    internal Lookahead Lookahead => new(_machine);

    /// <summary>
    /// Sets the bit of every token that may come next, and clears the others. Token t is bit t % 32 of word t / 32.
    /// </summary>
    /// <exception cref="ArgumentException">The mask is shorter than <see cref="Vocabulary.MaskLength"/>.</exception>
    public void FillMask(Span<uint> mask)
    {
        int length = _vocabulary.MaskLength;
        ArgumentOutOfRangeException.ThrowIfLessThan(mask.Length, length, nameof(mask));
        mask[(_hasEnded ? 0 : length)..].Clear();
        if (!_hasEnded)
        {
            new MaskFiller(_machine, _vocabulary, _scratch, mask[..length]).Fill();
        }

        if (IsComplete)
        {
            Bits.Set(mask, _vocabulary.EndTokens);
        }
    }

    /// <summary>Takes a token if the mask allows it. False leaves the state as it was.</summary>
    public bool TryAccept(int token)
    {
        if ((uint)token >= (uint)_vocabulary.Count)
        {
            return false;
        }

        ReadOnlySpan<byte> bytes = _vocabulary[token];
        if (!bytes.IsEmpty)
        {
            return TryAcceptBytes(bytes);
        }

        bool ends = _vocabulary.IsEndToken(token) && IsComplete;
        _hasEnded |= ends;
        return ends;
    }

    /// <summary>Takes UTF-8 bytes if they can all come next. False leaves the state as it was.</summary>
    public bool TryAcceptBytes(ReadOnlySpan<byte> bytes) => _hasEnded ? bytes.IsEmpty : _machine.TryAdvance(bytes);

    /// <summary>The bytes that every continuation starts with, up to a limit.</summary>
    public byte[] GetForcedBytes(int maxBytes = 1024)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(maxBytes);
        List<byte> forced = [];
        for (
            Cursor cursor = _machine.Current;
            forced.Count < maxBytes
                && !_machine.IsComplete(cursor)
                && _machine.OnlyByteAfter(cursor, Machine.EveryByte) is byte next;

        )
        {
            _machine.Step(ref cursor, next);
            forced.Add(next);
        }

        return [.. forced];
    }

    /// <summary>
    /// The shortest bytes that make the answer whole, or null if they are more than <paramref name="maxBytes"/>. Length
    /// is judged in characters, and a number's only roughly, so an ending a few bytes shorter may exist. It is null too
    /// where thousands of keys would have to be invented.
    /// </summary>
    /// <param name="maxBytes">The most bytes that are of use to the caller.</param>
    /// <param name="depth">
    /// Stops as soon as <see cref="Depth"/> is down to this, so as to end only the innermost parts.
    /// </param>
    public byte[]? GetEnding(int maxBytes, int depth = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(maxBytes);
        ArgumentOutOfRangeException.ThrowIfNegative(depth);
        return new Endings(_machine.Copy()).Shortest(depth, Math.Min(maxBytes, Limits.EndingBytes));
    }

    /// <summary>An independent matcher in the same state.</summary>
    public Matcher Fork()
    {
        var fork = new Matcher(_blueprint, _vocabulary);
        fork.Restore(this);
        return fork;
    }

    /// <summary>
    /// Takes the state of another matcher of the same grammar and vocabulary. To roll back, restore from a fork.
    /// </summary>
    /// <exception cref="ArgumentException">The other matcher has another grammar or vocabulary.</exception>
    public void Restore(Matcher source)
    {
        ArgumentNullException.ThrowIfNull(source);
        if (!ReferenceEquals(source._blueprint, _blueprint) || source._vocabulary != _vocabulary)
        {
            throw new ArgumentException("The matcher must come from the same grammar and vocabulary.", nameof(source));
        }

        _machine.CopyFrom(source._machine);
        _hasEnded = source._hasEnded;
    }
}
