using Formwork.Fields;
using Formwork.Schemas;

namespace Formwork.Looping;

/// <summary>Looks for a loop in the items of one list, or in the undeclared members of one object.</summary>
/// <param name="start">Where its bracket stands.</param>
/// <param name="schema">What the schema says of it.</param>
/// <param name="evidence">What the request calls for.</param>
/// <param name="patience">That of the answer.</param>
/// <param name="efforts">What the answer's bytes cost.</param>
internal sealed class ContainerWatch(
    int start,
    ValueSchema? schema,
    RepeatEvidence evidence,
    Patience patience,
    EffortLog efforts
)
{
    private readonly ItemRun _run = new(evidence, patience);
    private readonly HollowRun _hollow = new(evidence, patience);
    private int _lastSeparator = start;
    private int _count;

    public int Start { get; } = start;

    private HashSet<string> DeclaredKeys => field ??= [.. schema?.PropertyNames ?? []];

    /// <summary>Starts afresh, where the schema has demanded the items so far.</summary>
    public void Excuse()
    {
        _run.Excuse();
        _hollow.Excuse();
    }

    /// <summary>False if some of what it has read was taken back.</summary>
    public bool IsWithin(ReadOnlySpan<byte> answer, int length) =>
        _lastSeparator < length && (_lastSeparator == Start || answer[_lastSeparator] == ',');

    /// <summary>Reads up to one of its commas, and gives the indexes of its junk if it is in a loop.</summary>
    public int[]? FindJunk(ReadOnlySpan<byte> answer, int comma)
    {
        var place = new JsonPlace(null);
        place.Read(answer, Start);
        for (int index = _lastSeparator + 1; index <= comma; index++)
        {
            if (answer[index] == ',' && place.StringStart == 0 && place.ContainerStart == Start)
            {
                int first = _lastSeparator + 1;
                Item? item =
                    place.IsItem ? Item.OfJson(answer[first..index], schema?.Item(_count))
                    : DeclaredKeys.Contains(place.Key!) ? null
                    : Item.OfJson([(byte)'{', .. answer[first..index], (byte)'}'], schema);
                (Effort effort, double closing) = (efforts.Between(first, index + 1), efforts.ClosingAt(index));
                _run.Add(item, first, effort, closing);
                _hollow.Add(item is null ? null : [.. item.Values, place.Key ?? ""], effort, closing);
                (_lastSeparator, _count) = (index, _count + 1);
            }

            place.Read(answer, index);
        }

        return _run.FindJunk() ?? (_hollow.IsLoop ? [] : null);
    }
}
