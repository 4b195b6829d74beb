using Formwork.Constraints.Numbers;

namespace Formwork.Constraints.Matching;

/// <summary>What JSON's own grammar expects next. It is the same for every alternative of a schema.</summary>
internal enum Phase : byte
{
    BeforeValue,

    /// <summary>Just after <c>[</c>.</summary>
    FirstItem,

    /// <summary>Just after <c>{</c>.</summary>
    FirstKey,
    BeforeKey,
    BeforeColon,
    AfterValue,

    /// <summary>Inside <c>null</c>, <c>true</c> or <c>false</c>.</summary>
    Constant,
    Number,

    /// <summary>Inside a choice that is written without quotes.</summary>
    Bare,
    String,
    Key,
}

/// <summary>
/// A place in an answer. A step changes a cursor and adds to the <see cref="Machine"/>'s stacks above it, but never
/// changes what lies below. So to try a way on and come back, it is enough to have kept a copy.
/// </summary>
internal struct Cursor
{
    public Phase Phase;

    /// <summary>Whether the values here are, or are part of, items that must be unique.</summary>
    public bool IsWatched;

    /// <summary>The innermost open object or array, or the root.</summary>
    public int Level;
    public int LevelTop;
    public int FrameTop;

    /// <summary>The alternatives of the scalar or key under way. They are the top of their stack.</summary>
    public int RunnerStart;
    public int RunnerCount;

    /// <summary>Where the characters or the digits of the scalar under way are kept.</summary>
    public int TextStart;

    /// <summary>The characters of the string, key or constant so far.</summary>
    public int Length;

    public int JournalCount;

    /// <summary>How many objects and arrays have been opened, which gives each a number.</summary>
    public int Containers;

    /// <summary>The bytes of whitespace just read.</summary>
    public int Spaces;

    public CharDecoder Decoder;

    /// <summary>The fingerprint of the string or key so far.</summary>
    public ulong Fingerprint;

    /// <summary>
    /// The fingerprint of the signs outside strings so far, which tells one string's place from another's.
    /// </summary>
    public ulong Trail;

    public NumberPrefix Number;

    public readonly bool IsInString => Phase >= Phase.String;
}
