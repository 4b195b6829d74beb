namespace Formwork.Constraints.Shapes;

/// <summary>
/// For each set of an object's witnesses, how many keys it takes to meet them all, and their bytes. One key may meet
/// several.
/// </summary>
/// <param name="witnesses">How many there are.</param>
/// <param name="regions">The object's undeclared keys.</param>
/// <param name="savesKeys">Whether keys are limited, so that the fewest are sought, and not the fewest bytes.</param>
internal sealed class WitnessTable(int witnesses, KeyRegion[] regions, bool savesKeys)
{
    /// <summary>More keys than any object has room for, and still safe to add to.</summary>
    private const int Never = int.MaxValue / 2;

    private readonly (int Keys, long Cost)[] _plans = new (int, long)[1 << witnesses];

    public static WitnessTable None { get; } = new(0, [], savesKeys: false);

    /// <summary>A bit for each witness: those that are pending at the start.</summary>
    public int All => _plans.Length - 1;

    /// <summary>About how many steps <see cref="Solve"/> takes.</summary>
    public long Size => (long)All * regions.Sum(region => region.Readings.Length);

    /// <summary>How many undeclared keys may come before the witnesses must, lest theirs be used up.</summary>
    public int Leeway { get; private set; } = int.MaxValue;

    public int Keys(int pending) => _plans[pending].Keys;

    public long Cost(int pending) => _plans[pending].Cost;

    /// <summary>
    /// Whether every plan is as good when it may use only the regions with plenty of keys. If so, the table then holds
    /// those plans.
    /// </summary>
    /// <param name="mostKeys">
    /// The most undeclared keys that the object can have. So many are plenty, however few.
    /// </param>
    public bool RelyOnPlenty(int mostKeys)
    {
        int[] keys = Array.ConvertAll(_plans, plan => plan.Keys);
        IEnumerable<int> capacities = regions
            .Select(region => region.Capacity)
            .Where(capacity => capacity > KeyRegion.MaxListedKeys);
        foreach (
            int least in capacities
                .Where(capacity => capacity < mostKeys)
                .Append(Math.Max(1, mostKeys))
                .Distinct()
                .OrderDescending()
        )
        {
            Solve(least);
            if (Keys(All) < Never && (!savesKeys || keys.SequenceEqual(_plans.Select(plan => plan.Keys))))
            {
                Leeway = least < mostKeys ? least - witnesses : int.MaxValue;
                return true;
            }
        }

        return false;
    }

    public void Solve(int leastCapacity = 1)
    {
        for (int pending = 1; pending <= All; pending++)
        {
            _plans[pending] = (Never, Costs.Impossible);
            foreach (KeyRegion region in regions.Where(region => region.Capacity >= leastCapacity))
            {
                foreach (Reading reading in region.Readings)
                {
                    if (
                        reading.Demands != 0
                        && (reading.Demands & ~pending) == 0
                        && reading.Node.IsSatisfiable
                        && _plans[pending & ~reading.Demands] is { Keys: < Never } rest
                    )
                    {
                        (int Keys, long Cost) plan = (rest.Keys + 1, Costs.Add(rest.Cost, region.CostOf(reading)));
                        _plans[pending] =
                            (savesKeys ? plan.CompareTo(_plans[pending]) < 0 : plan.Cost < _plans[pending].Cost)
                                ? plan
                                : _plans[pending];
                    }
                }
            }
        }
    }
}
