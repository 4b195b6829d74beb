namespace Formwork.Constraints.Shapes;

/// <summary>
/// Finds which branches of a <c>oneOf</c> may share a value, without comparing every pair. Long lists of branches are
/// lists of constants, or of objects that one key's constant tells apart; both are sorted by that constant.
/// </summary>
internal sealed class Overlaps
{
    /// <summary>Below this many branches, comparing every pair is as quick.</summary>
    private const int BranchesWorthSorting = 12;

    /// <summary>Each branch's constants; null where it has other values too.</summary>
    private readonly object[]?[] _tags;
    private readonly ILookup<object, int> _tagged;
    private readonly int[] _untagged;

    public Overlaps(Shape[][] branches, Algebra algebra)
    {
        // Of the keys that the middle branch requires, the one with the most different constants.
        IEnumerable<string?> keys =
            branches.Length < BranchesWorthSorting
                ? []
                :
                [
                    null,
                    .. branches[branches.Length / 2]
                        .OfType<ObjectShape>()
                        .Take(1)
                        .SelectMany(shape => shape.Terms.Properties)
                        .Where(property => property.IsRequired)
                        .Select(property => property.Name),
                ];
        _tags = keys.Select(key => Array.ConvertAll(branches, branch => TagsOf(branch, key, algebra)))
            .MaxBy(tags => tags.SelectMany(tag => tag ?? []).Distinct().Count())
            ?? new object[]?[branches.Length];
        _tagged = _tags
            .SelectMany((tags, branch) => (tags ?? []).Select(tag => (tag, branch)))
            .ToLookup(entry => entry.tag, entry => entry.branch);
        _untagged = [.. Enumerable.Range(0, branches.Length).Where(branch => _tags[branch] is null)];
    }

    public IEnumerable<int> Of(int branch) =>
        (
            _tags[branch] is { } tags
                ? tags.SelectMany(tag => _tagged[tag]).Union(_untagged)
                : Enumerable.Range(0, _tags.Length)
        ).Where(other => other != branch);

    private static object[]? TagsOf(Shape[] shapes, string? key, Algebra algebra)
    {
        List<object> tags = [];
        foreach (Shape shape in shapes)
        {
            IEnumerable<object>? own = shape switch
            {
                StringShape text => text.Texts,
                NumberShape number => number.Values?.Cast<object>(),
                ObjectShape members
                    when key is not null && members.Terms.Describe(key, algebra) is { IsRequired: true } property =>
                    algebra.Emptiness.Peek(property.Value) is { } values ? TagsOf(values, key: null, algebra) : null,
                _ => null,
            };
            if (own is null)
            {
                return null;
            }

            tags.AddRange(own);
        }

        algebra.Spend(1 + tags.Count);
        return [.. tags];
    }
}
