#pragma warning disable CA1822
namespace Formwork.Constraints;

/// <summary>The state of one answer. One thread may use it at a time.</summary>
public sealed class Matcher
{
    /// <summary>Whether the text so far is a whole answer: exactly when an end token is allowed.</summary>
    public bool IsComplete => throw new NotImplementedException();

    /// <summary>Whether the answer is whole and nothing but whitespace can follow. A complete <c>12</c> is not closed.</summary>
    public bool IsClosed => throw new NotImplementedException();

    /// <summary>How many objects, arrays and strings are open.</summary>
    public int Depth => throw new NotImplementedException();

    /// <summary>Whether the innermost open part is a string, be it a key or a value.</summary>
    public bool IsInString => throw new NotImplementedException();

    /// <summary>Sets the bit of every token that may come next, and clears the others. Token t is bit t % 32 of word t / 32.</summary>
    public void FillMask(Span<uint> mask) => throw new NotImplementedException();

    /// <summary>Takes a token if the mask allows it. False leaves the state as it was.</summary>
    public bool TryAccept(int token) => throw new NotImplementedException();

    /// <summary>Takes UTF-8 bytes if they can all come next. False leaves the state as it was.</summary>
    public bool TryAcceptBytes(ReadOnlySpan<byte> bytes) => throw new NotImplementedException();

    /// <summary>The bytes that every continuation starts with, up to a limit.</summary>
    public byte[] GetForcedBytes(int maxBytes = 1024) => throw new NotImplementedException();

    /// <summary>The shortest bytes that make the answer whole, or null if they are more than <paramref name="maxBytes"/>.</summary>
    /// <param name="maxBytes">The most bytes that are of use to the caller.</param>
    /// <param name="depth">Stops as soon as <see cref="Depth"/> is down to this, so as to end only the innermost parts.</param>
    public byte[]? GetEnding(int maxBytes, int depth = 0) => throw new NotImplementedException();

    /// <summary>An independent matcher in the same state.</summary>
    public Matcher Fork() => throw new NotImplementedException();

    /// <summary>Takes the state of another matcher of the same grammar and vocabulary. To roll back, restore from a fork.</summary>
    public void Restore(Matcher source) => throw new NotImplementedException();
}
