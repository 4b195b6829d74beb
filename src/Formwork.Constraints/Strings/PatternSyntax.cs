namespace Formwork.Constraints.Strings;

/// <summary>A parsed pattern. Anchors and word boundaries are spelt as looks behind and ahead.</summary>
internal abstract record PatternSyntax
{
    public const int Unbounded = int.MaxValue;

    public static PatternSyntax Start { get; } = new Behind(CharSet.All, Negated: true);

    public static PatternSyntax End { get; } = new Ahead(new Character(CharSet.All), Negated: true);

    public sealed record Character(CharSet Set) : PatternSyntax;

    public sealed record Sequence(PatternSyntax[] Parts) : PatternSyntax;

    public sealed record Choice(PatternSyntax[] Options) : PatternSyntax;

    public sealed record Repeat(PatternSyntax Body, int Min, int Max) : PatternSyntax;

    public sealed record Ahead(PatternSyntax Body, bool Negated) : PatternSyntax;

    /// <summary>Holds where the one character before is in the set.</summary>
    public sealed record Behind(CharSet Set, bool Negated) : PatternSyntax;
}
