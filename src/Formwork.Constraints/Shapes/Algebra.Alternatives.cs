namespace Formwork.Constraints.Shapes;

// Set operations on lists of alternatives.
internal sealed partial class Algebra
{
    public Shape[] Intersect(Shape[] first, Shape[] second)
    {
        if (first == Any.Expansion || second == Any.Expansion)
        {
            return first == Any.Expansion ? second : first;
        }

        // As a list of values beside its type.
        if (
            first is [{ Kind: < ValueKind.Array, IsWhole: false } listed]
            && second is [{ IsWhole: true } type]
            && listed.Kind == type.Kind
        )
        {
            return first;
        }

        // A lone alternative is kept even when it is empty, so that a refusal can point into it.
        bool prunes = Array.FindAll(first, IsContainer).Length + Array.FindAll(second, IsContainer).Length > 2;
        List<Shape> result = [];
        Spend(1 + ((long)first.Length * second.Length / 8));
        foreach (Shape left in first)
        {
            foreach (Shape right in second)
            {
                if (left.Kind == right.Kind)
                {
                    AddShared(left, right, prunes && IsContainer(left), result);
                }
            }
        }

        return Union(result, keepsDeclarations: true);

        static bool IsContainer(Shape shape) => shape is { Kind: >= ValueKind.Array, IsWhole: false };
    }

    /// <summary>The values of some alternatives that others lack.</summary>
    /// <param name="shapes">The alternatives.</param>
    /// <param name="excluded">The others.</param>
    /// <param name="isAsked">
    /// Whether the schema speaks of those values itself, so that no key of theirs is contrived.
    /// </param>
    public Shape[] Subtract(Shape[] shapes, Shape[] excluded, bool isAsked = false)
    {
        foreach (Shape other in excluded)
        {
            List<Shape> result = [];
            bool changed = false;
            Spend(1 + shapes.Length);
            foreach (Shape shape in shapes)
            {
                if (shape.Kind != other.Kind || (!shape.IsWhole && !other.IsWhole && shape.SurelyExcludes(other, this)))
                {
                    result.Add(shape);
                    continue;
                }

                changed = true;
                if (shape != other)
                {
                    AddDifference(shape, other, isAsked && Options.Narrow, result);
                }
            }

            shapes = changed ? Union(Subsumption.Reduce(result, this), keepsDeclarations: true) : shapes;
        }

        return shapes;
    }

    /// <summary>
    /// Drops repeats and what a whole kind makes needless, and merges listed strings and numbers into one list each.
    /// </summary>
    /// <param name="shapes">The alternatives.</param>
    /// <param name="keepsDeclarations">
    /// Keeps an object or array beside its whole kind, for the sake of what it evaluates.
    /// </param>
    public Shape[] Union(IEnumerable<Shape> shapes, bool keepsDeclarations = false)
    {
        Shape[] all = shapes as Shape[] ?? [.. shapes];
        Spend(all.Length);
        int kinds = 0;
        foreach (Shape shape in all)
        {
            kinds |= 1 << (int)shape.Kind;
        }

        if (int.PopCount(kinds) == all.Length)
        {
            return all;
        }

        List<Shape> result = [];
        foreach (IGrouping<ValueKind, Shape> kind in all.Distinct().GroupBy(shape => shape.Kind))
        {
            if (
                !(keepsDeclarations && kind.Key >= ValueKind.Array)
                && kind.Where(shape => shape.IsWhole).MinBy(shape => shape.IsImplicit) is { } whole
            )
            {
                // A kind that some alternative names is meant, even where another allows it only for want of a type.
                result.Add(whole.IsImplicit && kind.Any(shape => !shape.IsImplicit) ? Typed(kind.Key) : whole);
            }
            else
            {
                result.AddRange(
                    kind.Key switch
                    {
                        ValueKind.String => StringShape.Merge([.. kind.Cast<StringShape>()], this),
                        ValueKind.Number => NumberShape.Merge([.. kind.Cast<NumberShape>()], this),
                        _ => kind,
                    }
                );
            }
        }

        CheckCount(result.Count);
        return [.. result];
    }

    public static void CheckCount(int alternatives)
    {
        if (alternatives > Limits.Alternatives)
        {
            throw new UnenforceableException(
                $"the value here has more than {Limits.Alternatives:N0} alternatives. "
                    + "Give the branches of a oneOf a required key whose const "
                    + "tells them apart, use anyOf instead, or cut down the conditions that apply to one value."
            );
        }
    }

    private void AddDifference(Shape shape, Shape other, bool isAsked, List<Shape> result)
    {
        if (shape is StringShape { Texts: not null } listed)
        {
            listed.Filter((StringShape)other, keep: false, this, result);
        }
        else if (shape is NumberShape { Values: not null } numbers)
        {
            numbers.Filter((NumberShape)other, keep: false, this, result);
        }
        else
        {
            foreach (Shape piece in other.Complement(this))
            {
                AddShared(
                    shape,
                    isAsked && piece is ObjectShape breach ? breach.AsAsked() : piece,
                    prunes: true,
                    result
                );
            }
        }
    }

    private void AddShared(Shape left, Shape right, bool prunes, List<Shape> result)
    {
        int start = result.Count;
        if (left == right || left.IsWhole || right.IsWhole)
        {
            result.Add(!right.IsWhole || left.IsImplicit ? right : left);
        }
        else if (!(prunes && left is ObjectShape && left.SurelyExcludes(right, this)))
        {
            left.Intersect(right, this, result);
        }

        for (int i = result.Count - 1; prunes && i >= start; i--)
        {
            if (result[i].IsSurelyEmpty(this))
            {
                result.RemoveAt(i);
            }
        }

        // The margin is for alternatives that will be merged or found needless.
        CheckCount(result.Count / 4);
    }
}
