using Formwork.Constraints.Shapes;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Matching;

/// <summary>
/// An open object or array, or the root. All alternatives read the same text and so stand at the same depth: a level
/// holds a frame for each that is alive. Frames do not point to their parents, so nested unions add up instead of
/// multiplying.
/// </summary>
internal struct Level
{
    public int Parent;
    public int FrameStart;
    public int FrameCount;
    public int Depth;

    /// <summary>The container's number, under which the journal files its keys or items.</summary>
    public int Id;

    public bool IsObject;

    /// <summary>Whether some frame forbids a repeated item.</summary>
    public bool HasUnique;

    /// <summary>Whether this level or one around it has, so that values need fingerprints.</summary>
    public bool Watches;

    /// <summary>Whether a watched value has been completed here.</summary>
    public bool HasValues;

    public ulong Fingerprint;
    public ulong KeyFingerprint;

    public readonly bool IsArray => !IsObject && Depth > 0;
}

/// <summary>One alternative of an open object or array.</summary>
internal struct Frame
{
    public Shape Shape;

    /// <summary>What the value under way, or about to start, must be.</summary>
    public Node Awaiting;

    /// <summary>The keys or items so far, that value's included.</summary>
    public int Count;

    /// <summary>An object's pending witnesses, or the state of an array's counters.</summary>
    public int State;

    public KeyProgress Keys;

    public readonly ObjectLayout Object => ((ObjectShape)Shape).Layout;

    public readonly ArrayLayout Array => ((ArrayShape)Shape).Layout;
}

internal enum RunnerKind : byte
{
    /// <summary>A number or a constant, whose progress the cursor holds.</summary>
    Scalar,
    Literal,
    DeclaredKey,
    Text,
    OtherKey,
}

/// <summary>One alternative of the scalar or key under way.</summary>
internal struct Runner
{
    /// <summary>The scalar's shape; for a key, its object's.</summary>
    public Shape Shape;

    /// <summary>The automaton, for a text or an undeclared key.</summary>
    public TextGuard? Guard;

    /// <summary>The listed texts; for any key, its object's declared names.</summary>
    public LiteralTable? Table;

    public RunnerKind Kind;

    /// <summary>A key's frame, counted from its level's first, and an undeclared key's region.</summary>
    public ushort Region;
    public int Frame;

    public int State;

    /// <summary>
    /// The entries of the table that start with the text so far. For a declared key, the first is one that is allowed.
    /// </summary>
    public int First;
    public int End;

    public readonly bool IsAtEntry(int length) => First < End && Table!.Texts[First].Length == length;
}
