namespace Formwork.Constraints.Shapes;

/// <summary>
/// Drops objects that ask for everything that another does, and more. Excluding several overlapping
/// objects in turn would otherwise multiply the ways to differ from each.
/// </summary>
internal static class Subsumption
{
    /// <summary>Every pair is compared, so beyond this many the search costs more than the budget has.</summary>
    private const int MaxShapes = 2048;

    /// <summary>The alternatives that no other covers.</summary>
    /// <param name="shapes">The alternatives.</param>
    /// <param name="algebra">The compilation.</param>
    /// <param name="isOptional">
    /// Whether to take any number of them, and stop where the budget has no more to spare.
    /// </param>
    public static List<Shape> Reduce(List<Shape> shapes, Algebra algebra, bool isOptional = false)
    {
        if (shapes.Count < 2 || (shapes.Count > MaxShapes && !isOptional))
        {
            return shapes;
        }

        List<Shape> kept = [];
        foreach (Shape shape in shapes)
        {
            if (shape is ObjectShape { Terms: var terms } && (!isOptional || algebra.CanSpare))
            {
                algebra.Spend(1 + (kept.Count / 2));
                if (kept.Exists(other => other is ObjectShape wider && Covers(wider.Terms, terms, algebra)))
                {
                    continue;
                }

                kept.RemoveAll(other => other is ObjectShape narrower && Covers(terms, narrower.Terms, algebra));
            }

            kept.Add(shape);
        }

        return kept;
    }

    private static bool Covers(ObjectTerms wider, ObjectTerms narrower, Algebra algebra)
    {
        if (
            (wider.Demands & ~narrower.Demands) != 0
            || wider.Min > narrower.Min
            || wider.Max < narrower.Max
            || !wider.EvaluatedKeys.AsSpan().SequenceEqual(narrower.EvaluatedKeys)
            || !Array.TrueForAll(wider.Rules, narrower.Rules.Contains)
            || !Array.TrueForAll(wider.Witnesses, narrower.Witnesses.Contains)
        )
        {
            return false;
        }

        algebra.Spend(wider.Properties.Length + narrower.Properties.Length);
        (Node Narrower, Node Wider)? doubt = null;
        foreach (Property property in wider.Properties)
        {
            Property other = narrower.Describe(property.Name, algebra);
            if (
                (property.IsRequired && !other.IsRequired)
                || !MayImply(other.Value, property.Value)
                || (wider.Witnesses.Length > 0 && narrower.IndexOf(property.Name) < 0)
            )
            {
                return false;
            }
        }

        foreach (Property property in narrower.Properties)
        {
            Property other = wider.Describe(property.Name, algebra);
            if ((property.IsListed && !other.IsListed) || !MayImply(property.Value, other.Value))
            {
                return false;
            }
        }

        return doubt is not var (inner, outer) || algebra.Emptiness.IsSure(algebra.All(inner, algebra.Not(outer)));

        // Looking inside values is costly, so it is done for one key at most: usually the one that tells kinds apart.
        bool MayImply(Node inner, Node outer) =>
            Implies(inner, outer, algebra)
            || (inner != algebra.Any && outer != algebra.Nothing && (doubt ??= (inner, outer)) == (inner, outer));
    }

    private static bool Implies(Node narrower, Node wider, Algebra algebra) =>
        narrower == wider
        || wider == algebra.Any
        || narrower == algebra.Nothing
        || Array.TrueForAll(wider.Conjuncts, narrower.Conjuncts.Contains);
}
