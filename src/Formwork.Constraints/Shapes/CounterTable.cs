namespace Formwork.Constraints.Shapes;

/// <summary>
/// One way to read a value: as a member of <paramref name="Node"/>, which meets the demands whose bits are set.
/// </summary>
internal readonly record struct Reading(Node Node, int Demands);

/// <summary>
/// The counters of an array as a table: for each position and joint count, what it takes to finish. Positions
/// past the prefix and the least length are all alike, and share the last row.
/// </summary>
internal sealed class CounterTable
{
    private const int Never = int.MaxValue;

    private readonly ItemCounter[] _counters;
    private readonly int _min;
    private readonly int _max;

    /// <summary>
    /// A state is a number with one digit for each counter. These are the digits' place values, and last the number of
    /// states.
    /// </summary>
    private readonly int[] _places;
    private readonly Reading[][] _readings;
    private readonly int _lastRow;
    private readonly long[] _costs;
    private readonly int[] _fewestItems;

    public CounterTable(ArrayTerms terms, Algebra algebra)
    {
        (_counters, _min, _max) = (terms.Counters, terms.Min, terms.Max);
        if (_counters.Length > Limits.Demands)
        {
            throw new UnenforceableException(
                $"an array here must contain more than {Limits.Demands} different kinds of item. "
                    + "Cut down its contains, or the oneOf branches that overlap with it."
            );
        }

        int distinctPositions = Math.Max(terms.Prefix.Length, _counters.Max(counter => counter.Start));
        _lastRow = Math.Max(distinctPositions, _min);
        long states = 1;
        _places = new int[_counters.Length + 1];
        for (int i = 0; i <= _counters.Length; i++)
        {
            algebra.Spend(Math.Min(states * (_lastRow + 1L), int.MaxValue) << i);
            _places[i] = (int)states;
            states *= i < _counters.Length ? Cap(_counters[i]) + 1L : 1;
        }

        _readings =
        [
            .. Enumerable
                .Range(0, distinctPositions + 1)
                .Select(position => ReadingsOf(terms.ItemAt(position, algebra), position, algebra)),
        ];
        Nodes = [.. _readings.SelectMany(readings => readings).Select(reading => reading.Node)];
        _costs = new long[(_lastRow + 1) * states];
        _fewestItems = new int[_costs.Length];
    }

    public Node[] Nodes { get; }

    /// <summary>About how many steps <see cref="Solve"/> takes.</summary>
    public long Size => (long)_costs.Length << _counters.Length;

    public Reading[] ReadingsAt(int position) => _readings[Math.Min(position, _readings.Length - 1)];

    public bool IsMet(int state)
    {
        for (int i = 0; i < _counters.Length; i++)
        {
            if (CountOf(state, i) < _counters[i].Min)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The state after an item, or -1 if the array could then not be finished.</summary>
    public int Take(int count, int state, Reading reading) =>
        After(state, reading) is >= 0 and var next && CanFinish(count + 1, next) ? next : -1;

    public bool CanGrow(int count, int state)
    {
        foreach (Reading reading in ReadingsAt(count))
        {
            if (Take(count, state, reading) >= 0)
            {
                return true;
            }
        }

        return false;
    }

    public long Remaining(int count, int state) =>
        CanFinish(count, state) ? _costs[Cell(count, state)] : Costs.Impossible;

    /// <summary>Fills the table backwards. An item never lowers a count, so one pass is enough.</summary>
    public void Solve()
    {
        for (int cell = _costs.Length - 1; cell >= 0; cell--)
        {
            var (position, state) = Math.DivRem(cell, _places[^1]);
            bool closes = position >= _min && IsMet(state);
            (_costs[cell], _fewestItems[cell]) = closes ? (0, 0) : (Costs.Impossible, Never);
            foreach (Reading reading in closes ? [] : ReadingsAt(position))
            {
                if (Take(position, state, reading) is >= 0 and var next)
                {
                    int target = Cell(position + 1, next);
                    _costs[cell] = Math.Min(_costs[cell], Costs.Add(reading.Node.Cost + 1, _costs[target]));
                    _fewestItems[cell] = Math.Min(_fewestItems[cell], _fewestItems[target] + 1);
                }
            }
        }
    }

    private static int Cap(ItemCounter counter) => counter.Max == int.MaxValue ? counter.Min : counter.Max;

    /// <summary>
    /// Whether every item must be judged. Where one match is enough, an item may simply go uncounted,
    /// which spares the negation of the counter's schema.
    /// </summary>
    private static bool IsExact(ItemCounter counter) => counter.Max != int.MaxValue || counter.Min > 1;

    private bool CanFinish(int count, int state) =>
        _fewestItems[Cell(count, state)] is var fewest and not Never && (long)count + fewest <= _max;

    private int Cell(int position, int state) => (Math.Min(position, _lastRow) * _places[^1]) + state;

    private int CountOf(int state, int counter) => state % _places[counter + 1] / _places[counter];

    private int After(int state, Reading reading)
    {
        int next = reading.Node.IsSatisfiable ? state : -1;
        for (int i = 0; i < _counters.Length && next >= 0; i++)
        {
            if ((reading.Demands & (1 << i)) != 0)
            {
                next =
                    CountOf(state, i) < Cap(_counters[i]) ? next + _places[i]
                    : _counters[i] is { Max: int.MaxValue, Min: > 1 } ? next
                    : -1;
            }
        }

        return next;
    }

    private Reading[] ReadingsOf(Node item, int position, Algebra algebra)
    {
        Reading[] readings = [new(item, 0)];
        for (int i = 0; i < _counters.Length; i++)
        {
            ItemCounter counter = _counters[i];
            readings =
                position < counter.Start
                    ? readings
                    :
                    [
                        .. readings.Select(reading =>
                            IsExact(counter)
                                ? reading with
                                {
                                    Node = algebra.All(reading.Node, algebra.Not(counter.Item)),
                                }
                                : reading
                        ),
                        .. readings.Select(reading => new Reading(
                            algebra.All(reading.Node, counter.Item),
                            reading.Demands | (1 << i)
                        )),
                    ];
        }

        return readings;
    }
}
