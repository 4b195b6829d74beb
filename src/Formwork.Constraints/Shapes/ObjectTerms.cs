using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Shapes;

/// <param name="Name">The key.</param>
/// <param name="Value">All that is asked of its value, by whichever keyword.</param>
/// <param name="IsRequired">Whether the key must be there.</param>
/// <param name="IsListed">
/// Whether <c>properties</c> declares it, so that it is evaluated and has a place in the order.
/// </param>
/// <param name="IsContrived">Whether it is required only so that the object breaks some other schema.</param>
internal readonly record struct Property(
    string Name,
    Node Value,
    bool IsRequired = false,
    bool IsListed = false,
    bool IsContrived = false
);

/// <summary>A kind of key, and a kind of value to go with it.</summary>
internal readonly record struct KeyRule(Automaton Keys, Node Value);

/// <summary>
/// What is asked of an object. Rules and witnesses speak only of the keys that are not among its properties.
/// </summary>
internal sealed record ObjectTerms
{
    private const int PropertiesWorthIndexing = 10;

    private PropertyIndex? _index;

    public static ObjectTerms None { get; } = new();

    public Property[] Properties
    {
        get;
        init => (field, _index) = (value, null);
    } = [];

    /// <summary>Every such key has such a value.</summary>
    public KeyRule[] Rules { get; init; } = [];

    /// <summary>Some such key has such a value: the negation of a rule.</summary>
    public KeyRule[] Witnesses { get; init; } = [];

    public int Min { get; init; }

    public int Max { get; init; } = int.MaxValue;

    /// <summary>The keys that <c>propertyOrdering</c> puts first.</summary>
    public string[] Ordering { get; init; } = [];

    /// <summary>The keys, beyond the listed ones, that <c>unevaluatedProperties</c> passes over.</summary>
    public Automaton[] EvaluatedKeys { get; init; } = [];

    /// <summary>Keys that other branches of an <c>anyOf</c> declare. They ask nothing, but are not invented.</summary>
    public Property[] Offers { get; init; } = [];

    /// <summary>Whether a witness is there only so that the object breaks some other schema.</summary>
    public bool HasContrivedWitness { get; init; }

    /// <summary>A bit for each required name, by its fingerprint: a quick test that two objects differ.</summary>
    public ulong Demands =>
        (_index ??= new()).Demands ??= Properties.Aggregate(0UL, (bits, property) =>
            property.IsRequired
                ? bits | (1UL << (int)(Fingerprint.Seal(Fingerprint.Of(LiteralTable.Decode(property.Name))) >> 58))
                : bits
        );

    public int IndexOf(string name)
    {
        if (Properties.Length >= PropertiesWorthIndexing)
        {
            return (
                (_index ??= new()).Positions ??= Properties
                    .Index()
                    .ToDictionary(entry => entry.Item.Name, entry => entry.Index)
            ).GetValueOrDefault(name, -1);
        }

        int index = Properties.Length - 1;
        while (index >= 0 && Properties[index].Name != name)
        {
            index--;
        }

        return index;
    }

    /// <summary>What these terms ask of a key, whether or not it is among the properties.</summary>
    public Property Describe(string name, Algebra algebra) =>
        IndexOf(name) is >= 0 and var index ? Properties[index] : new(name, ValueByRules(Rules, name, algebra));

    public static Node ValueByRules(ReadOnlySpan<KeyRule> rules, string name, Algebra algebra)
    {
        Node value = algebra.Any;
        algebra.Spend(rules.Length);
        foreach (KeyRule rule in rules)
        {
            value = rule.Keys.Accepts(name) ? algebra.All(value, rule.Value) : value;
        }

        return value;
    }

    public bool HasRuleFor(string name) => Array.Exists(Rules, rule => rule.Keys.Accepts(name));

    public bool Evaluates(Property property) =>
        property.IsListed || Array.Exists(EvaluatedKeys, keys => keys.Accepts(property.Name));

    /// <summary>The rules, and one that gives a value to every key that is no property and is not evaluated.</summary>
    public KeyRule[] WithRuleForUnevaluated(Node value, Algebra algebra)
    {
        Automaton rest = Automaton.Free;
        foreach (Automaton keys in EvaluatedKeys)
        {
            if (keys == Automaton.Free)
            {
                return Rules;
            }

            rest = algebra.Charge(Automata.Intersect(rest, algebra.Charge(Automata.Complement(keys))));
        }

        return [.. Rules, new(rest, value)];
    }

    /// <summary>Each way to break these terms.</summary>
    public IEnumerable<ObjectTerms> Breaches(Algebra algebra)
    {
        foreach (Property property in Properties)
        {
            // Negating the parts one by one keeps every node a conjunction of the schema's own, of which there are
            // finitely many. A required key may be wrong or absent, and one alternative covers both.
            foreach (Node part in property.Value == algebra.Any && !property.IsRequired ? [] : property.Value.Conjuncts)
            {
                yield return new()
                {
                    Properties =
                    [
                        new(
                            property.Name,
                            algebra.Not(part),
                            IsRequired: !property.IsRequired,
                            IsContrived: !property.IsRequired
                        ),
                    ],
                };
            }
        }

        Property[] names = Array.ConvertAll(Properties, property => new Property(property.Name, algebra.Any));
        foreach (KeyRule rule in Rules)
        {
            foreach (Node part in rule.Value == algebra.Any ? [] : rule.Value.Conjuncts)
            {
                if (!rule.Keys.IsEmpty && rule.Keys.Completions[0] > KeyRegion.MaxListedKeys)
                {
                    yield return new()
                    {
                        Properties = names,
                        Witnesses = [rule with { Value = algebra.Not(part) }],
                        HasContrivedWitness = true,
                    };
                    continue;
                }

                foreach (string name in Automata.Texts(rule.Keys).Where(name => IndexOf(name) < 0))
                {
                    algebra.Spend(10 + name.Length);
                    yield return new()
                    {
                        Properties = [new(name, algebra.Not(part), IsRequired: true, IsContrived: true)],
                    };
                }
            }
        }

        foreach (KeyRule witness in Witnesses)
        {
            yield return new() { Properties = names, Rules = [witness with { Value = algebra.Not(witness.Value) }] };
        }

        if (Min > 0)
        {
            yield return new() { Max = Min - 1 };
        }

        if (Max != int.MaxValue)
        {
            yield return new() { Min = Max + 1 };
        }
    }

    /// <summary>
    /// What is worked out from the properties on demand. Later copies that keep the properties share it.
    /// </summary>
    private sealed class PropertyIndex
    {
        public Dictionary<string, int>? Positions { get; set; }

        public ulong? Demands { get; set; }
    }
}
