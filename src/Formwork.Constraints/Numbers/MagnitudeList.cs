namespace Formwork.Constraints.Numbers;

/// <summary>
/// Listed numbers, in the order of their digits and then their scales, so that those with a prefix are found by
/// halving.
/// </summary>
internal sealed class MagnitudeList : MagnitudeSet
{
    private readonly Magnitude[] _members;

    private MagnitudeList(Magnitude[] members)
    {
        _members = members;
        Array.Sort(members, (left, right) =>
            left.Digits.AsSpan().SequenceCompareTo(right.Digits) is var order and not 0
                ? order
                : left.Scale - right.Scale
        );
        LeastScale = members.Min(member => member.Scale);
    }

    public override long LeastScale { get; }

    public static MagnitudeList? Of(IEnumerable<ExactNumber> numbers) =>
        numbers.Where(number => number.Sign > 0).Select(number => new Magnitude(number)).ToArray()
            is { Length: > 0 } members
            ? new(members)
            : null;

    public override bool HasPrefix(ReadOnlySpan<byte> digits, Scales scales)
    {
        for (int i = FirstWith(digits); i < _members.Length && _members[i].Compare(digits) == 0; i++)
        {
            if (scales.Contains(_members[i].Scale))
            {
                return true;
            }
        }

        return false;
    }

    public override bool HasEveryExtension(ReadOnlySpan<byte> digits, Scales scales, int spare) => false;

    public override Scales ScalesOf(ReadOnlySpan<byte> digits, long least)
    {
        for (int i = FirstWith(digits); i < _members.Length && digits.SequenceEqual(_members[i].Digits); i++)
        {
            if (_members[i].Scale >= least)
            {
                return new(_members[i].Scale, _members[i].Scale);
            }
        }

        return new(1, 0);
    }

    public override IEnumerable<ExactNumber> Members(byte[] digits, Scales scales, int natural, int room) =>
        _members
            .Skip(FirstWith(digits))
            .TakeWhile(member => member.Compare(digits) == 0)
            .Where(member => scales.Contains(member.Scale))
            .OrderBy(member => Math.Max(member.Digits.Length, member.Scale) + (member.Scale < natural ? 3 : 0))
            .Select(member => member.Value);

    private int FirstWith(ReadOnlySpan<byte> digits)
    {
        int first = 0;
        for (int end = _members.Length; first < end;)
        {
            int middle = (first + end) >> 1;
            (first, end) = _members[middle].Compare(digits) > 0 ? (middle + 1, end) : (first, middle);
        }

        return first;
    }
}
