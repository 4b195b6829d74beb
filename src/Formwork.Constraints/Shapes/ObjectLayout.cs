using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Shapes;

/// <summary>A declared key that can be written.</summary>
/// <param name="Name">Its characters.</param>
/// <param name="Value">Its value.</param>
/// <param name="IsRequired">Whether it must come.</param>
/// <param name="NextRequired">The next rank that is required, or the number of ranks.</param>
/// <param name="Fingerprint">Its name's fingerprint, for ranks beyond <see cref="KeyProgress.SeenBits"/>.</param>
internal readonly record struct RankedKey(int[] Name, Node Value, bool IsRequired, int NextRequired, ulong Fingerprint)
{
    /// <summary>The bytes of the shortest member, with its quotes, colon and one separator.</summary>
    public long Cost => Costs.Add(Value.Cost, Name.Length + 4);
}

/// <summary>
/// An object's terms as a matcher asks about them. Declared keys have ranks. Those below <see cref="Strict"/> come in
/// order and before all others; those below <see cref="Gated"/> wait for every required key of a lower rank; the rest,
/// and undeclared keys, wait only for the required keys among those.
/// </summary>
internal sealed class ObjectLayout
{
    /// <summary>
    /// A bit for each of the first ranks whose value can be countless strings or numbers, and that can come as long as
    /// it is unseen.
    /// </summary>
    private ulong _countlessRanks;

    public ObjectLayout(ObjectTerms terms, Algebra algebra)
    {
        Terms = terms = algebra.Options.Narrow ? Narrowing.Apply(terms, algebra) : terms;
        if (terms.Witnesses.Length > Limits.Demands)
        {
            throw new UnenforceableException(
                "an object here must differ from too many others by keys that it does not declare. "
                    + "Use anyOf for oneOf, or close it with additionalProperties: false."
            );
        }

        (Min, Max) = (terms.Min, terms.Max);
        Regions = KeyRegion.Of(terms, algebra);
        if (Array.Exists(Regions, region => region.IsWorthListing))
        {
            Terms = terms = WithListedKeys(terms, Regions, algebra);
            Regions = Array.FindAll(Regions, region => !region.IsWorthListing);
        }

        Witnesses =
            terms.Witnesses.Length == 0
                ? WitnessTable.None
                : new WitnessTable(terms.Witnesses.Length, Regions, savesKeys: Max != int.MaxValue);
        int count = terms.Properties.Length;
        foreach (KeyRegion region in Regions)
        {
            count += region.Readings.Length;
        }

        Nodes = new Node[count];
        count = 0;
        foreach (Property property in terms.Properties)
        {
            Nodes[count++] = property.Value;
        }

        foreach (KeyRegion region in Regions)
        {
            foreach (Reading reading in region.Readings)
            {
                Nodes[count++] = reading.Node;
            }
        }
        algebra.Spend(8 + (4L * Nodes.Length) + (Witnesses.All == 0 ? 0 : Witnesses.Size / 4));
    }

    /// <summary>The terms as they are enforced, which narrowing may have tightened.</summary>
    public ObjectTerms Terms { get; }

    public Node[] Nodes { get; }

    public int Min { get; }

    public int Max { get; }

    public KeyRegion[] Regions { get; private set; }

    /// <summary>How many undeclared keys there are, up to <see cref="Automaton.Countless"/>.</summary>
    public int OtherCapacity { get; private set; }

    /// <summary>Every declared name, forbidden ones too, since none of them may pass for an undeclared key.</summary>
    public LiteralTable Names { get; private set; } = null!;

    /// <summary>The rank of each of <see cref="Names"/>; -1 for a forbidden one.</summary>
    public int[] Ranks { get; private set; } = [];

    public RankedKey[] Keys { get; private set; } = [];

    public int Strict { get; private set; }

    public int Gated { get; private set; }

    public KeyProgress Start { get; private set; }

    public WitnessTable Witnesses { get; }

    /// <summary>Whether another key can always follow.</summary>
    public bool IsEndless => OtherCapacity == Automaton.Countless && Max == int.MaxValue;

    /// <summary>True only if some key can still come whose value can differ in countless ways.</summary>
    public bool HasCountlessValue(in KeyProgress progress) => (_countlessRanks & ~progress.Seen) != 0;

    public KeyWindow WindowOf(in KeyProgress progress, int count, int pending)
    {
        int greatest = progress.FirstMissing < Gated ? progress.FirstMissing : Keys.Length;
        if (
            Min > 0
            && progress.Floor < Strict
            && (long)count + Keys.Length + OtherCapacity - Min is var last
            && last < Strict
        )
        {
            // Passing over more keys would leave too few.
            greatest = Math.Min(greatest, (int)last);
        }

        return new(progress.Floor, greatest, HasRoom(progress, count, pending));
    }

    /// <summary>Whether one more key fits beside those that must still come.</summary>
    public bool HasRoom(in KeyProgress progress, int count, int pending) =>
        count + progress.Missing + Witnesses.Keys(pending) < Max;

    public bool Allows(Reading reading, in KeyProgress progress, int count, int pending) =>
        (reading.Demands & ~pending) == 0
        && reading.Node.IsSatisfiable
        && (pending == 0 || reading.Demands != 0 || progress.Others < Witnesses.Leeway)
        && HasRoom(progress, count, pending & ~reading.Demands);

    /// <summary>
    /// The bytes of the cheapest <paramref name="count"/> keys, of some declared ones and the undeclared.
    /// </summary>
    public long FillerCost(int count, IEnumerable<long> declaredCosts, int othersUsed)
    {
        long total = 0;
        var offers = declaredCosts
            .Select(cost => (Cost: cost, Count: 1L))
            .Concat(
                Regions.Select(region =>
                    (Cost: region.CostOf(region.Readings[0]), Count: (long)region.Capacity - othersUsed)
                )
            );
        foreach (var (cost, available) in offers.Order())
        {
            int taken = (int)Math.Clamp(available, 0, count);
            total = Costs.Add(total, Costs.Times(cost, taken));
            count -= taken;
        }

        return count == 0 ? total : Costs.Impossible;
    }

    public long Measure()
    {
        Witnesses.Solve();
        long cost = 2 + Witnesses.Cost(Witnesses.All);
        int count = Witnesses.Keys(Witnesses.All);
        foreach (Property property in Terms.Properties)
        {
            if (property.IsRequired)
            {
                cost = Costs.Add(cost, CostOf(property));
                count++;
            }
        }

        return Math.Max(count, Min) > Max ? Costs.Impossible
            : count >= Min ? Math.Min(cost, Costs.Impossible)
            : Costs.Add(
                cost,
                FillerCost(
                    Min - count,
                    Terms.Properties.Where(property => !property.IsRequired).Select(CostOf),
                    othersUsed: 0
                )
            );
    }

    public void Finish(PropertyOrder order)
    {
        if (!Array.TrueForAll(Regions, region => region.IsUsable))
        {
            Regions = Array.FindAll(Regions, region => region.IsUsable);
        }
        foreach (KeyRegion region in Regions)
        {
            OtherCapacity = (int)Math.Min((long)OtherCapacity + region.Capacity, Automaton.Countless);
        }

        if (
            Witnesses.All != 0
            && !Witnesses.RelyOnPlenty(
                Max == int.MaxValue ? Max : Max - Terms.Properties.Count(property => property.IsRequired)
            )
        )
        {
            throw new UnenforceableException(
                "an object here must have one of a few keys that only a pattern names. List those keys in properties."
            );
        }

        (Property[] ranked, Strict, Gated) = KeyOrder.Arrange(Terms, order);
        int[][] names = new int[Terms.Properties.Length][];
        Ranks = new int[names.Length];
        Keys = new RankedKey[ranked.Length];
        var start = new KeyProgress { FirstMissing = ranked.Length };
        for (int rank = ranked.Length - 1; rank >= 0; rank--)
        {
            (names[rank], Ranks[rank]) = (LiteralTable.Decode(ranked[rank].Name), rank);
            Keys[rank] = new(
                names[rank],
                ranked[rank].Value,
                ranked[rank].IsRequired,
                start.FirstMissing,
                rank < KeyProgress.SeenBits ? 0 : Fingerprint.Of(names[rank])
            );
            if (
                rank < KeyProgress.SeenBits
                && ranked[rank].Value.HasCountlessScalar
                && (ranked[rank].IsRequired || (rank >= Strict && Max == int.MaxValue))
            )
            {
                _countlessRanks |= 1UL << rank;
            }

            if (ranked[rank].IsRequired)
            {
                (start.FirstMissing, start.Missing, start.MissingCost) = (
                    rank,
                    start.Missing + 1,
                    start.MissingCost + Keys[rank].Cost
                );
            }
        }

        int next = ranked.Length;
        foreach (Property property in Terms.Properties)
        {
            if (!property.Value.IsSatisfiable)
            {
                (names[next], Ranks[next++]) = (LiteralTable.Decode(property.Name), -1);
            }
        }

        Names = new LiteralTable(names, Ranks);
        Start = start;
    }

    private static ObjectTerms WithListedKeys(ObjectTerms terms, KeyRegion[] regions, Algebra algebra) =>
        terms with
        {
            Properties =
            [
                .. terms.Properties,
                .. regions.Where(region => region.IsWorthListing).SelectMany(region => region.List(terms, algebra)),
            ],
        };

    private static long CostOf(Property property) => Costs.Add(property.Value.Cost, property.Name.Length + 4);
}
