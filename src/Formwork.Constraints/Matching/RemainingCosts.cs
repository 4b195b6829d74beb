using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Matching;

/// <summary>
/// The bytes that each alternative still needs. They serve only to compare alternatives, so whatever all of them
/// share is left out: the count stops at the first level with one frame.
/// </summary>
internal sealed class RemainingCosts(Machine machine)
{
    /// <summary>
    /// In a unique array the cheapest item that is still owed may be used up. What remains after an item then has to
    /// count for more than the item's own length, or short items that meet no demand would be added for ever.
    /// </summary>
    private const int ProgressWeight = 1024;

    /// <summary>What a frame of the cursor's level needs after the value under way, before it can close.</summary>
    public long Inside(in Cursor cursor, in Frame frame, int justWritten = -1)
    {
        if (frame.Shape is not ObjectShape { Layout: var layout })
        {
            return frame.Shape is null ? 0 : Math.Min(Costs.Huge, frame.Array.Remaining(frame.Count, frame.State));
        }

        long cost = frame.Keys.MissingCost + layout.Witnesses.Cost(frame.State);
        int lacking = layout.Min - frame.Count - frame.Keys.Missing - layout.Witnesses.Keys(frame.State);
        if (lacking <= 0)
        {
            return cost;
        }

        List<long> optional = [];
        for (int rank = frame.Keys.Floor; rank < layout.Keys.Length; rank++)
        {
            if (!layout.Keys[rank].IsRequired && rank != justWritten && !machine.HasSeen(cursor, frame, rank))
            {
                optional.Add(layout.Keys[rank].Cost);
            }
        }

        return cost + Math.Min(Costs.Huge, layout.FillerCost(lacking, optional, frame.Keys.Others));
    }

    /// <summary>For each frame of the cursor's level, what is needed once it has closed.</summary>
    public long[] Around(Cursor cursor)
    {
        Stack<int> ambiguous = [];
        for (; machine.LevelOf(cursor).FrameCount > 1; cursor.Level = machine.LevelOf(cursor).Parent)
        {
            ambiguous.Push(cursor.Level);
        }

        long[] around = [0];
        while (ambiguous.TryPop(out int inner))
        {
            Dictionary<Shape, long> after = AfterValue(cursor, around);
            cursor.Level = inner;
            around = Array.ConvertAll(machine.FramesOf(machine.LevelOf(cursor)).ToArray(), frame => after[frame.Shape]);
        }

        return around;
    }

    /// <summary>For each shape that the value at a cursor may have, what is needed after that value.</summary>
    public Dictionary<Shape, long> AfterValue(in Cursor cursor) => AfterValue(cursor, Around(cursor));

    private Dictionary<Shape, long> AfterValue(in Cursor cursor, long[] around)
    {
        Dictionary<Shape, long> after = [];
        ReadOnlySpan<Frame> frames = machine.FramesOf(machine.LevelOf(cursor));
        long weight = machine.LevelOf(cursor).HasUnique ? ProgressWeight : 1;
        for (int index = 0; index < frames.Length; index++)
        {
            long cost =
                frames.Length == 1
                    ? 0
                    : Math.Min(Costs.Huge / weight, around[index] + Inside(cursor, frames[index])) * weight;
            foreach (Shape shape in frames[index].Awaiting.Shapes)
            {
                after[shape] = Math.Min(cost, after.GetValueOrDefault(shape, long.MaxValue));
            }
        }

        return after;
    }
}
