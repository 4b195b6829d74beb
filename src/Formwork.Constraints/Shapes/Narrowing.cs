namespace Formwork.Constraints.Shapes;

/// <summary>Leaves out the keys and the kinds of value that generation does not write.</summary>
internal static class Narrowing
{
    public static ObjectTerms Apply(ObjectTerms terms, Algebra algebra)
    {
        if (algebra.HasOverlaps && Array.Exists(terms.Properties, property => IsJunk(property, terms)))
        {
            return new() { Properties = [new("", algebra.Nothing, IsRequired: true)] };
        }

        // This acts as unevaluatedProperties: false would, unless the object declares nothing or needs other keys.
        Property[] kept = Array.ConvertAll(terms.Properties, property =>
            property.IsRequired || terms.Evaluates(property) ? property : property with { Value = algebra.Nothing }
        );
        if (
            !Declares(terms)
            || (terms.Witnesses.Length > 0 && !(algebra.HasOverlaps && terms.HasContrivedWitness))
            || (terms.Min > 0 && terms.Min > kept.Count(property => !algebra.Emptiness.IsSure(property.Value)))
        )
        {
            return terms;
        }

        return terms with
        {
            Properties = terms.Offers.Length == 0 ? kept : WithOffers(kept, terms, algebra),
            Rules = terms.WithRuleForUnevaluated(algebra.Nothing, algebra),
        };
    }

    /// <summary>Whether an alternative says so much of its objects or arrays that no other kind is meant.</summary>
    public static bool ImpliesType(Shape shape) =>
        !shape.IsWhole
        && shape is ArrayShape or ObjectShape { Terms: not { Properties: [], Rules: [], Witnesses: [], Min: 0 } };

    /// <summary>Whether an object must have a key only so as to break some other schema.</summary>
    public static bool NeedsJunk(ObjectTerms terms) =>
        Array.Exists(terms.Properties, property => IsJunk(property, terms))
        || (terms is { HasContrivedWitness: true, Witnesses.Length: > 0, EvaluatedKeys: [] } && Declares(terms));

    private static bool Declares(ObjectTerms terms) =>
        terms.EvaluatedKeys.Length > 0 || Array.Exists(terms.Properties, property => property.IsListed);

    private static bool IsJunk(Property property, ObjectTerms terms) =>
        property is { IsContrived: true, IsListed: false } && !terms.HasRuleFor(property.Name);

    private static Property[] WithOffers(Property[] kept, ObjectTerms terms, Algebra algebra)
    {
        algebra.Spend(terms.Offers.Length);
        Property[] offered =
        [
            .. from offer in terms.Offers.DistinctBy(offer => offer.Name)
            let own = terms.Describe(offer.Name, algebra)
            where !own.IsRequired && !terms.Evaluates(own)
            select new Property(offer.Name, algebra.All(own.Value, offer.Value), IsListed: true),
        ];
        IEnumerable<Property> others = kept.ExceptBy(offered.Select(offer => offer.Name), property => property.Name);

        // In the relaxed order, an optional key at the start may come at any time.
        return algebra.Options.PropertyOrder == PropertyOrder.Relaxed
            ? [.. offered, .. others]
            : [.. others, .. offered];
    }
}
