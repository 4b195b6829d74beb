using Formwork.Constraints.Json;
using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Schemas;

/// <summary>
/// What generation makes of the branches of an <c>anyOf</c> or a <c>oneOf</c>, beyond their validity.
/// </summary>
internal static class Unions
{
    public const string OverlapRemedy = "Use anyOf for oneOf, or give each branch a required key with a const.";

    /// <summary>Each pair of objects is compared, and a longer list has a tag that keeps them apart anyway.</summary>
    private const int MaxSharingObjects = 64;

    /// <summary>The most keys that all of them together may be offered.</summary>
    private const int MaxOffers = 50_000;

    /// <summary>
    /// Requires the key that OpenAPI's <c>discriminator</c> names. Pydantic leaves it optional where it has a default,
    /// but rejects a value without it.
    /// </summary>
    public static Shape[] RequireTag(Shape[] branch, SchemaNode node)
    {
        if (
            !node.Algebra.Options.Narrow
            || node.Schema.Json["discriminator"]?["propertyName"] is not { IsString: true } tag
        )
        {
            return branch;
        }

        return Array.ConvertAll(branch, shape =>
        {
            if (
                shape is not ObjectShape { Terms: var terms } members
                || terms.IndexOf(tag.Text) is not (>= 0 and var index)
                || terms.Properties[index] is not { IsListed: true, IsRequired: false } property
            )
            {
                return shape;
            }

            node.Algebra.Spend(terms.Properties.Length);
            Property[] properties = [.. terms.Properties];
            properties[index] = property with { IsRequired = true };
            return new ObjectShape(terms with { Properties = properties }, members.Origin);
        });
    }

    /// <summary>Offers each object the keys of the others that describe the same sort of thing.</summary>
    public static Shape[] ShareKeys(Shape[] shapes, Algebra algebra)
    {
        ObjectShape[] objects = algebra.Options.Narrow
            ? [.. shapes.OfType<ObjectShape>().Where(shape => !shape.IsWhole)]
            : [];
        if (
            objects.Length is < 2 or > MaxSharingObjects
            || objects.Sum(shape => (long)shape.Terms.Properties.Length) * objects.Length > MaxOffers
        )
        {
            return shapes;
        }

        return Array.ConvertAll(shapes, shape =>
            shape is ObjectShape { IsWhole: false, Terms: var terms } own
            && OffersTo(terms, objects, algebra) is { Length: > 0 } offers
                ? new ObjectShape(terms with { Offers = [.. terms.Offers, .. offers] }, own.Origin)
                : shape
        );
    }

    /// <summary>
    /// Warns of a <c>oneOf</c> branch whose objects are all gone once the other branches are taken out.
    /// </summary>
    public static void CheckOverlap(Shape[] whole, Shape[] left, JsonItem branch, SchemaNode node)
    {
        if (!node.Algebra.Options.Narrow || whole == left)
        {
            return;
        }

        node.Algebra.HasOverlaps = true;
        if (
            Array.Exists(whole, shape => shape is ObjectShape { IsWhole: false })
            && !Array.Exists(left, shape => shape is ObjectShape members && !Narrowing.NeedsJunk(members.Terms))
        )
        {
            node.Reader.Warnings.Add(branch, _ =>
                $"every sensible object of this branch fits another too, so no answer takes it. {OverlapRemedy}"
            );
        }
    }

    private static Property[] OffersTo(ObjectTerms terms, ObjectShape[] objects, Algebra algebra)
    {
        List<Property> offers = [];
        foreach (ObjectShape other in objects)
        {
            Property[] lacking = Array.FindAll(other.Terms.Properties, property =>
                property is { IsListed: true } or { IsRequired: true, IsContrived: false }
                && terms.Describe(property.Name, algebra) is { IsListed: false, IsRequired: false } own
                && own.Value != algebra.Nothing
            );
            offers.AddRange(lacking.Length == 0 || AreTaggedApart(terms, other.Terms, algebra) ? [] : lacking);
        }

        return
        [
            .. offers.GroupBy(
                offer => offer.Name,
                offer => offer.Value,
                (name, values) => new Property(name, algebra.Either([.. values.Distinct()]))
            ),
        ];
    }

    private static bool IsTag(Node value, Algebra algebra) =>
        algebra.Emptiness.Peek(value) is { } shapes
        && Array.TrueForAll(shapes, shape =>
            shape is ConstantShape or StringShape { Texts: not null } or NumberShape { Values: not null }
        );

    private static bool AreTaggedApart(ObjectTerms first, ObjectTerms second, Algebra algebra) =>
        Array.Exists(first.Properties, property =>
            property.IsListed
            && second.Describe(property.Name, algebra) is { IsListed: true } other
            && other.Value != property.Value
            && IsTag(property.Value, algebra)
            && IsTag(other.Value, algebra)
            && algebra.Emptiness.IsSure(algebra.All(property.Value, other.Value))
        );
}
