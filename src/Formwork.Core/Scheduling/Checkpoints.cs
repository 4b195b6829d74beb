using Formwork.Decoding;

namespace Formwork.Scheduling;

/// <summary>
/// Saves the states that a model will be asked to go back to, where it cannot go back by itself. A checkpoint is a
/// lane that nobody reads on, so it is found, shared and dropped as any other. Losing one costs only time.
/// </summary>
internal sealed class Checkpoints(ITokenModel model, LaneCache cache, bool sharesPrefixes)
{
    /// <summary>A checkpoint costs a step and a lane, and is made only where it saves this many tokens.</summary>
    private const int WorthKeeping = 16;

    /// <summary>
    /// How far before a prompt's end its checkpoint lies. The next turn of a chat has the same tokens but for the last
    /// few, such as an empty thought.
    /// </summary>
    private const int AnswerOpening = 8;

    /// <summary>The most settled tokens that every tail reads again, to save a step of their own.</summary>
    private const int MaxReread = 4;

    /// <summary>Chooses where later prompts are likely to part from one that is about to be read.</summary>
    public void Plan(Sequence sequence, Answer answer, int held)
    {
        sequence.Stops.Clear();
        int length = answer.Plan.Prompt.Length;
        if (!sharesPrefixes || length <= model.Reach)
        {
            return;
        }

        // A window still reaches back to the prompt's end when the next turn comes, unless the answer was long.
        int[] stops =
        [
            answer.Plan.SharedLength.Value,
            cache.LongestMatch(answer.Plan.Prompt, answer.Scope),
            model.Reach == 0 ? length : 0,
        ];
        foreach (int stop in stops.Select(stop => Math.Min(stop, length - AnswerOpening)).Order())
        {
            if (stop >= held + WorthKeeping)
            {
                sequence.Stops.Enqueue(held = stop);
            }
        }
    }

    /// <summary>Where a lane must pause on its way to a reading, so that its state there can be saved.</summary>
    /// <param name="sequence">Whose reading it is.</param>
    /// <param name="held">The tokens that the lane has.</param>
    /// <param name="total">The tokens that the reading needs.</param>
    /// <param name="firstWanted">The position of the first token whose logits it needs.</param>
    public int FindPause(Sequence sequence, int held, int total, int firstWanted)
    {
        int firm = Math.Min(sequence.Job.FirmLength, firstWanted);
        return sequence.Stops.TryPeek(out int stop) && stop > held && stop <= firstWanted ? stop
            : MayBeTakenBack(sequence, total) && firm - held > MaxReread ? firm
            : total;
    }

    /// <summary>Saves a lane before it reads tokens that may be taken back.</summary>
    public void Anchor(Sequence sequence, Lane lane, int end, bool mayOpenLane)
    {
        if (
            MayBeTakenBack(sequence, end)
            && lane.Length <= sequence.Job.FirmLength
            && lane.Length > (sequence.Anchor?.Length ?? 0)
            && (sequence.Anchor is not null || mayOpenLane)
        )
        {
            cache.Share(lane, sequence.Anchor ??= cache.Open(lane.Scope), lane.Length);
        }
    }

    /// <summary>Saves a sequence for later prompts, if it has come to one of its stops.</summary>
    public void KeepAtStop(Sequence sequence, bool mayOpenLane)
    {
        Lane lane = sequence.Lanes[0];
        while (sequence.Stops.TryPeek(out int stop) && stop <= lane.Evaluated)
        {
            sequence.Stops.Dequeue();
            if (stop == lane.Evaluated && mayOpenLane)
            {
                cache.Keep(lane);
            }
        }
    }

    private bool MayBeTakenBack(Sequence sequence, int length) => model.Reach == 0 && length > sequence.Job.FirmLength;
}
