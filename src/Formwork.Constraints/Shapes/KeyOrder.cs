namespace Formwork.Constraints.Shapes;

/// <summary>
/// Turns <c>propertyOrdering</c> and a <see cref="PropertyOrder"/> into the ranks of an <see cref="ObjectLayout"/>.
/// </summary>
internal static class KeyOrder
{
    public static (Property[] Ranked, int Strict, int Gated) Arrange(ObjectTerms terms, PropertyOrder order)
    {
        Property[] ranked = Array.TrueForAll(terms.Properties, property => property.Value.IsSatisfiable)
            ? terms.Properties
            : Array.FindAll(terms.Properties, property => property.Value.IsSatisfiable);
        if (order == PropertyOrder.Any && terms.Ordering.Length == 0)
        {
            return (ranked, 0, 0);
        }

        int bound = 0;
        int listed = ranked.Count(property => property.IsListed);
        if (
            terms.Ordering.Length > 0
            || order >= PropertyOrder.Alphabetical
            || Array.FindLastIndex(ranked, property => property.IsListed) >= listed
        )
        {
            Dictionary<string, int> places = terms
                .Ordering.Index()
                .ToDictionary(entry => entry.Item, entry => entry.Index);
            bound = ranked.Count(property => places.ContainsKey(property.Name));
            listed = ranked.Count(property => property.IsListed || places.ContainsKey(property.Name));
            ranked =
            [
                .. ranked
                    .OrderBy(property => places.GetValueOrDefault(property.Name, int.MaxValue))
                    .ThenBy(property => !property.IsListed)
                    .ThenBy(property => order == PropertyOrder.RequiredFirst && !property.IsRequired)
                    .ThenBy(
                        property => order >= PropertyOrder.Alphabetical ? property.Name : "",
                        StringComparer.Ordinal
                    ),
            ];
        }

        return (
            ranked,
            order is PropertyOrder.Any or PropertyOrder.Relaxed ? bound : listed,
            order == PropertyOrder.Any ? bound : listed
        );
    }
}
