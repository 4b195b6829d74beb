using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Shapes;

/// <summary>Undeclared keys that all of an object's rules and witnesses treat alike.</summary>
internal sealed class KeyRegion
{
    /// <summary>So few keys are quicker to match as declared names, which cannot run out unnoticed.</summary>
    public const int MaxListedKeys = 128;

    private KeyRegion(Automaton keys, Reading[] readings, Property[] declared)
    {
        Guard = keys == Automaton.Free ? TextGuard.Free : new TextGuard(new TextRule(keys));
        Readings = readings;
        Capacity =
            keys.Completions[0] == Automaton.Countless
                ? Automaton.Countless
                : keys.Completions[0] - declared.Count(property => keys.Accepts(property.Name));
    }

    public TextGuard Guard { get; }

    /// <summary>The value for each set of witnesses that a key could be. The first is for none.</summary>
    public Reading[] Readings { get; }

    /// <summary>How many keys it has, up to <see cref="Automaton.Countless"/>.</summary>
    public int Capacity { get; }

    public bool IsUsable => Capacity > 0 && Readings[0].Node.IsSatisfiable;

    public bool IsWorthListing => Guard.Automaton.Completions[0] <= MaxListedKeys && Readings.Length == 1;

    public static KeyRegion[] Of(ObjectTerms terms, Algebra algebra)
    {
        // Most objects treat all undeclared keys alike.
        if (
            terms.Witnesses.Length == 0
            && (terms.Rules is [] || (terms.Rules is [var rule] && rule.Keys == Automaton.Free))
        )
        {
            Node value = terms.Rules is [] ? algebra.Any : terms.Rules[0].Value;
            return value == algebra.Nothing ? [] : [new(Automaton.Free, [new(value, 0)], terms.Properties)];
        }

        return Divided(terms, algebra);
    }

    private static KeyRegion[] Divided(ObjectTerms terms, Algebra algebra)
    {
        List<(Automaton Keys, Reading[] Readings)> regions = Divide(
                new(Automaton.Free, algebra.Any),
                terms.Rules,
                algebra
            )
            .ConvertAll(region => (region.Keys, new Reading[] { new(region.Value, 0) }));
        foreach (var (index, witness) in terms.Witnesses.Index())
        {
            regions =
            [
                .. regions.SelectMany(region =>
                    Split(region.Keys, witness.Keys, algebra)
                        .Select(part =>
                            (
                                part.Keys,
                                !part.IsInside
                                    ? region.Readings
                                    :
                                    [
                                        .. region.Readings,
                                        .. region.Readings.Select(reading => new Reading(
                                            algebra.All(reading.Node, witness.Value),
                                            reading.Demands | (1 << index)
                                        )),
                                    ]
                            )
                        )
                ),
            ];
        }

        return [.. regions.Select(region => new KeyRegion(region.Keys, region.Readings, terms.Properties))];
    }

    /// <summary>Divides some keys by the rules that apply to them, leaving out those that can have no value.</summary>
    public static List<KeyRule> Divide(KeyRule whole, KeyRule[] rules, Algebra algebra)
    {
        List<KeyRule> regions = [whole];
        foreach (KeyRule rule in rules.Length > 1 ? [.. rules.OrderBy(rule => rule.Value != algebra.Nothing)] : rules)
        {
            List<KeyRule> divided = [];
            foreach (KeyRule region in regions)
            {
                Node value = algebra.All(region.Value, rule.Value);
                foreach (
                    var (keys, isInside) in value == region.Value
                        ? [(region.Keys, false)]
                        : Split(region.Keys, rule.Keys, algebra)
                )
                {
                    if (!isInside || value != algebra.Nothing)
                    {
                        divided.Add(new(keys, isInside ? value : region.Value));
                    }
                }
            }

            Algebra.CheckCount(divided.Count);
            regions = divided;
        }

        return regions;
    }

    /// <summary>Each of its few keys that is not declared already.</summary>
    public IEnumerable<Property> List(ObjectTerms terms, Algebra algebra)
    {
        algebra.Spend((long)Guard.Automaton.Completions[0] * Guard.Automaton.Longest);
        return Automata
            .Texts(Guard.Automaton)
            .Where(name => terms.IndexOf(name) < 0)
            .Select(name => new Property(name, Readings[0].Node));
    }

    /// <summary>The bytes of the shortest member with such a value, with its quotes, colon and one separator.</summary>
    public long CostOf(Reading reading) => Costs.Add(reading.Node.Cost, Guard.Remaining(0, 0) + 4);

    private static (Automaton Keys, bool IsInside)[] Split(Automaton keys, Automaton by, Algebra algebra)
    {
        algebra.Spend(8);
        Automaton inside = algebra.Charge(Automata.Intersect(keys, by));
        if (inside.IsEmpty)
        {
            return [(keys, false)];
        }

        Automaton outside =
            inside == keys ? inside : algebra.Charge(Automata.Intersect(keys, algebra.Charge(Automata.Complement(by))));
        return outside == inside || outside.IsEmpty ? [(keys, true)] : [(inside, true), (outside, false)];
    }
}
