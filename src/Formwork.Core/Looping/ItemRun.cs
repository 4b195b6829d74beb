using System.Globalization;

namespace Formwork.Looping;

/// <summary>
/// The items of one list or text, and the <i>stretch</i> at their end in which most are <i>stale</i>: they have come
/// before, or differ from the ones before only by a count, and more often than the input has them.
/// </summary>
internal sealed class ItemRun(RepeatEvidence evidence, Patience patience)
{
    /// <summary>A stretch goes on while it has this many stale items for each fresh one.</summary>
    private const int StalePerFresh = 3;

    private const int MinStale = 3;

    /// <summary>A few numbered items are common, and a count takes two of them to show.</summary>
    private const int MinCounted = 6;

    /// <summary>The tokens that a model that hesitates may spend on repeats: of words, and of plain values.</summary>
    private const int WordTokens = 48,
        PlainTokens = 128;

    /// <summary>The copies that a model that is sure may write: of a row or a clause, and of a label.</summary>
    private const int SureRows = 16,
        SureLabels = 64;

    private readonly List<Seen> _items = [];
    private readonly Dictionary<string, Seen> _lastCopies = [];
    private readonly Dictionary<string, Count> _counts = [];
    private Stretch _stretch = new();

    /// <param name="item">Null for one that the schema names, and that is therefore no repeat.</param>
    /// <param name="start">Its first byte in the answer.</param>
    /// <param name="effort">What it cost.</param>
    /// <param name="closing">The hesitation over going on after it.</param>
    public void Add(Item? item, int start, Effort effort, double closing)
    {
        Seen seen = item is null ? new(null, start, Kind: -1 - _items.Count) : Recognise(item, start);
        _items.Add(seen);
        if (seen.IsStale)
        {
            _stretch.Add(_items.Count - 1, seen, effort, closing);
        }
        else if (_stretch.Stale.Count > 0 && (_stretch.Credit -= StalePerFresh) < 0)
        {
            Excuse();
        }
    }

    /// <summary>Starts afresh, where the schema has demanded the repeats so far.</summary>
    public void Excuse() => _stretch = new();

    /// <summary>If the last item makes a loop, the indexes of those that say nothing. Otherwise null.</summary>
    /// <remarks>
    /// Plain values that recur in no order may each be true, and stay. Copies of words stay only as far as the request
    /// says "times": a question for ten names asks for ten different ones.
    /// </remarks>
    public int[]? FindJunk()
    {
        int stale = _stretch.Stale.Count;
        if (
            _items is not [.., { IsStale: true } last]
            || stale < Math.Max(last.IsCounted ? MinCounted : MinStale, 2 * _stretch.Kinds.Count)
            || stale < _stretch.NextLook
        )
        {
            return null;
        }

        // A long stretch that is called for is judged less often, so that the time does not grow with its square.
        _stretch.NextLook = stale + (stale / 32);

        // The first copy of each is not stale, nor are the first two of a count.
        int Asked(int named) =>
            Math.Max((evidence.Times - 1) * _stretch.Kinds.Count, named - 1) - (last.IsCounted ? 1 : 0);
        int cycling = CountCycling();
        int asked = Asked(evidence.LikelyNamed);
        bool isLoop = stale > asked && EndsUnsure(last, cycling > 0);
        if (!isLoop)
        {
            asked = Asked(evidence.MostNamed);
            isLoop = stale > asked && EndsSure(last, cycling > 0);
        }

        return !isLoop ? null
            : last.Item!.IsPlain ? [.. _stretch.Stale.Skip(asked).Where(index => index >= _items.Count - cycling)]
            : last.IsCounted ? [.. _stretch.Stale.Skip(asked)]
            : [.. Enumerable.Range(0, _items.Count).Where(IsCopyOfWords).Skip(Asked(named: 0))];
    }

    /// <summary>Where the junk that ends the run starts, or null if it ends in none.</summary>
    public int? StartOfTail(int[] junk)
    {
        int count = junk.Reverse().TakeWhile((index, back) => index == _items.Count - 1 - back).Count();
        return count > 0 ? _items[^count].Start : null;
    }

    private bool IsCopyOfWords(int index) => _items[index] is { IsStale: true, IsCounted: false, Item.IsPlain: false };

    private Seen Recognise(Item item, int start)
    {
        Seen? copy = _lastCopies.GetValueOrDefault(item.Identity);
        var seen = new Seen(item, start, copy?.Kind ?? _items.Count) { Copies = 1 + (copy?.Copies ?? 0) };
        _lastCopies[item.Identity] = seen;
        if (copy is null && item.Numbers.Length > 0)
        {
            Count? before = _counts.GetValueOrDefault(item.Shape);
            long[] steps = before is null ? [] : [.. item.Numbers.Zip(before.Numbers, (now, then) => now - then)];
            bool goesOn = before is not null && steps.SequenceEqual(before.Steps);
            var count = new Count(item.Numbers, steps, before?.Kind ?? seen.Kind, goesOn ? before!.Length + 1 : 2);
            _counts[item.Shape] = count;
            seen = goesOn ? seen with { Kind = count.Kind, Copies = count.Length, IsCounted = true } : seen;
        }

        // Numbers alone tell the items of a count apart, so where it has no words they speak for it.
        bool isStale =
            seen.Copies > 1
            && (
                !seen.IsCounted ? seen.Copies > evidence.LikelyCopiesOf(item.IsPlain ? item.Values : item.Texts)
                : item.IsPlain ? !HasNumbersOf(item)
                : seen.Copies > evidence.LikelyCopiesOf(item.Texts)
            );
        return seen with { IsStale = isStale };
    }

    private bool EndsUnsure(Seen last, bool cycles)
    {
        Item item = last.Item!;
        if (item.IsPlain && !cycles)
        {
            return false;
        }

        if (
            Patience.WouldHaveClosed(_stretch.Effort, _stretch.Closing)
            && (!item.IsPlain || _stretch.Effort.Tokens >= WordTokens)
        )
        {
            return true;
        }

        // To hesitate between labels is honest, while there are things left to label.
        return patience.EndsUnsure(_stretch.Effort, item.IsPlain ? PlainTokens : WordTokens)
            && (!item.IsLabel || _items.Count > Math.Min(evidence.Lines, RepeatEvidence.LikelyCount));
    }

    private bool EndsSure(Seen last, bool cycles)
    {
        Item item = last.Item!;
        // The same row may be the answer to each of the input's lines.
        bool isExact = cycles && !last.IsCounted && _items.Count > evidence.Lines;
        bool isLong =
            patience.EndsSure(_stretch.Effort, isExact)
            || (isExact && !item.IsPlain && last.Copies > (item.IsLabel ? SureLabels : SureRows) && !evidence.HasMedia);
        return isLong
            && (item.IsPlain ? item.Values : item.Texts).All(value => last.Copies > evidence.MostCopiesOf(value))
            && !(last.IsCounted && HasNumbersOf(item))
            && (!item.IsLabel || _items.Count > (cycles ? evidence.Units : evidence.WordCount));
    }

    private bool HasNumbersOf(Item item)
    {
        long[] steps = _counts[item.Shape].Steps;
        return item
            .Numbers.Where((_, index) => steps[index] != 0)
            .All(number => evidence.MostCopiesOf(number.ToString(CultureInfo.InvariantCulture)) > 0);
    }

    /// <summary>
    /// How many of the last items each repeat the one a period before, where those are most of the stretch. Else 0.
    /// </summary>
    private int CountCycling()
    {
        const int MaxPeriod = 256;
        for (int period = 1; period <= Math.Min(MaxPeriod, _stretch.Stale.Count / 2); period++)
        {
            int count = 0;
            while (count + period < _items.Count && _items[^(count + 1)].Kind == _items[^(count + 1 + period)].Kind)
            {
                count++;
            }

            if (count >= 2 * period && 2 * count > _stretch.Stale.Count)
            {
                return count;
            }
        }

        return 0;
    }

    /// <param name="Item">Null if it cannot be a repeat.</param>
    /// <param name="Start">Its first byte in the answer.</param>
    /// <param name="Kind">The same for its copies, and for the items of its count.</param>
    private sealed record Seen(Item? Item, int Start, int Kind)
    {
        /// <summary>How many of its kind there are up to here.</summary>
        public int Copies { get; init; }

        public bool IsCounted { get; init; }

        public bool IsStale { get; init; }
    }

    /// <summary>
    /// The last item of a shape, and how many in a row have had the same steps between their numbers.
    /// </summary>
    private sealed record Count(long[] Numbers, long[] Steps, int Kind, int Length);

    private sealed class Stretch
    {
        public List<int> Stale { get; } = [];

        public HashSet<int> Kinds { get; } = [];

        public Effort Effort { get; private set; }

        public double Closing { get; private set; }

        public int Credit { get; set; }

        public int NextLook { get; set; }

        public void Add(int index, Seen seen, Effort effort, double closing)
        {
            Stale.Add(index);
            Kinds.Add(seen.Kind);
            (Effort, Closing, Credit) = (Effort + effort, Closing + closing, Credit + 1);
        }
    }
}
