using Formwork.Constraints.Json;

namespace Formwork.Constraints.Shapes;

/// <summary>The arrays that meet some terms.</summary>
internal sealed class ArrayShape(ArrayTerms terms, JsonItem origin) : Shape(ValueKind.Array)
{
    public ArrayTerms Terms { get; } = terms;

    public JsonItem Origin { get; } = origin;

    public ArrayLayout Layout { get; private set; } = null!;

    public override bool IsCountless => Layout.IsEndless;

    public override long TableSize => Layout.Counters?.Size ?? 1;

    public override void Intersect(Shape other, Algebra algebra, List<Shape> result) =>
        result.Add(new ArrayShape(Terms.Intersect(((ArrayShape)other).Terms, algebra), algebra.Blame));

    public override bool IsSurelyEmpty(Algebra algebra)
    {
        if (IsContradictory)
        {
            return true;
        }

        for (int position = 0; position < Terms.Min && position <= Terms.Prefix.Length; position++)
        {
            if (algebra.Emptiness.IsSure(Terms.ItemAt(position, algebra)))
            {
                return true;
            }
        }

        return Array.Exists(Terms.Counters, counter =>
            counter.Min > 0
            && Enumerable
                .Range(counter.Start, Math.Max(0, Terms.Prefix.Length - counter.Start) + 1)
                .All(position =>
                    position >= Terms.Max
                    || algebra.Emptiness.IsSure(algebra.All(Terms.ItemAt(position, algebra), counter.Item))
                )
        );
    }

    public override Vertex[] Prepare(Algebra algebra)
    {
        algebra.Blame = Origin;
        Layout = new ArrayLayout(Terms, algebra) { IsImpossible = IsContradictory };
        return Layout.Nodes;
    }

    public override long Measure() => Layout.Measure();

    public override void Finish(Algebra algebra)
    {
        if (IsSatisfiable && Terms.NeedsRepeat)
        {
            throw Origin.Fault(
                "an array here would have to hold some item twice, which cannot be enforced. "
                    + "Keep uniqueItems out of not, if and overlapping oneOf branches."
            );
        }

        Layout.Finish();
    }

    protected override IEnumerable<Shape> FindComplement(Algebra algebra) =>
        Terms.Breaches(algebra).Select(breach => new ArrayShape(breach, algebra.Blame));

    private bool IsContradictory => Terms.Min > Terms.Max || (Terms.IsUnique && Terms.NeedsRepeat);
}
