namespace Formwork.Constraints.Shapes;

internal enum ValueKind : byte
{
    Null,
    True,
    False,
    Number,
    String,
    Array,
    Object,
}

/// <summary>One plain alternative: values of a single kind, with no choice or negation left at this level.</summary>
internal abstract class Shape(ValueKind kind) : Vertex
{
    private Shape[]? _complement;

    public ValueKind Kind { get; } = kind;

    /// <summary>Numbers the shapes that a matcher can meet, from zero.</summary>
    public int Id { get; set; }

    /// <summary>Whether this is every value of its kind, with nothing declared about it.</summary>
    public bool IsWhole { get; init; }

    /// <summary>Whether the kind is allowed only because no <c>type</c> was given.</summary>
    public bool IsImplicit { get; init; }

    /// <summary>Whether a value can always be made to differ from any number of others. False is always safe.</summary>
    public virtual bool IsCountless => false;

    /// <summary>
    /// Adds the alternatives that make up the values shared with another shape of this kind. Neither is whole.
    /// </summary>
    public abstract void Intersect(Shape other, Algebra algebra, List<Shape> result);

    /// <summary>Alternatives that together are every other value of this kind.</summary>
    public Shape[] Complement(Algebra algebra) => _complement ??= IsWhole ? [] : [.. FindComplement(algebra)];

    /// <summary>True only if there is no such value. False proves nothing: the solver has the last word.</summary>
    public virtual bool IsSurelyEmpty(Algebra algebra) => false;

    /// <summary>True only if no value is also in another shape of this kind. Neither is whole.</summary>
    public virtual bool SurelyExcludes(Shape other, Algebra algebra)
    {
        List<Shape> shared = [];
        Intersect(other, algebra, shared);
        return shared.TrueForAll(shape => shape.IsSurelyEmpty(algebra));
    }

    protected abstract IEnumerable<Shape> FindComplement(Algebra algebra);
}

/// <summary><c>null</c>, <c>true</c> or <c>false</c>. With one value to its kind, it is always whole.</summary>
internal sealed class ConstantShape(ValueKind kind) : Shape(kind)
{
    public ReadOnlySpan<byte> Spelling =>
        Kind == ValueKind.Null ? "null"u8
        : Kind == ValueKind.True ? "true"u8
        : "false"u8;

    public override void Intersect(Shape other, Algebra algebra, List<Shape> result) => result.Add(this);

    public override Vertex[] Prepare(Algebra algebra) => [];

    public override long Measure() => Spelling.Length;

    protected override IEnumerable<Shape> FindComplement(Algebra algebra) => [];
}
