using System.Text;
using Formwork.Constraints;
using Formwork.Fields;
using Formwork.Schemas;

namespace Formwork.Looping;

/// <summary>
/// Notices when one answer keeps repeating itself, and finds the way out. It judges each piece before that is added, so
/// a model that ends its repeats by itself is never in a loop. One thread may use it at a time.
/// </summary>
internal sealed class LoopWatch
{
    /// <summary>
    /// The levels of nesting from which a loop is looked for, and from which any is one if the model hesitates.
    /// </summary>
    private const int MinNesting = 12,
        MaxUnsureNesting = 48;

    /// <summary>The bytes from which an object is watched.</summary>
    private const int MinObjectLength = 64;

    /// <summary>The most that is written to leave a loop.</summary>
    private const int MaxEnding = 1 << 16;

    private readonly ValueSchema? _schema;
    private readonly RepeatEvidence _evidence;
    private readonly Patience _patience;
    private readonly EffortLog _efforts = new();

    // The outermost is first.
    private readonly List<ContainerWatch> _containers = [];
    private TextWatch? _text;

    /// <param name="request">What was asked.</param>
    /// <param name="schema">What the schema says of the answer, or null for plain text.</param>
    /// <param name="maxTokens">The answer's limit.</param>
    public LoopWatch(GenerationRequest request, ValueSchema? schema, int maxTokens)
    {
        (_schema, _evidence) = (schema, new RepeatEvidence(request));

        // Plain text has no later values to leave room for.
        _patience = new Patience(schema is null ? int.MaxValue : maxTokens);
    }

    /// <summary>Judges the piece that the model has chosen to add.</summary>
    /// <param name="answer">The answer with the piece.</param>
    /// <param name="start">Where the piece starts.</param>
    /// <param name="place">Where a JSON answer stands before it.</param>
    /// <param name="tokens">The answer's tokens, with the piece.</param>
    /// <param name="odds">How sure the model was of the piece.</param>
    public Loop? Find(ReadOnlySpan<byte> answer, int start, JsonPlace place, double tokens, Odds odds)
    {
        _efforts.Add(start, answer.Length, tokens, odds);
        if (_schema is null)
        {
            return FindInText(answer[..start], 0, place);
        }

        JsonPlace before = place;
        for (int index = start; index < answer.Length; index++)
        {
            char next = place.StringStart == 0 ? (char)answer[index] : ' ';
            if (next == ',' && FindInItems(answer, index, place.Step!) is { } inItems)
            {
                return inItems;
            }

            place.Read(answer, index);
            if (next is '[' or '{' && FindInNesting(answer, index, place.Step!) is { } inNesting)
            {
                return inNesting;
            }
        }

        return before.StringStart > 0 && before.StringStart == place.StringStart
            ? FindInText(answer[..start], place.StringStart, place)
            : null;
    }

    /// <summary>
    /// The bytes that take a piece's place, and close a JSON answer's loop. Null if the schema demands more.
    /// </summary>
    /// <param name="loop">What <see cref="Find"/> has just found.</param>
    /// <param name="answer">The answer with the piece.</param>
    /// <param name="start">Where the piece starts.</param>
    /// <param name="matcher">The answer's matcher, before the piece.</param>
    public byte[]? FindExit(Loop loop, ReadOnlySpan<byte> answer, int start, Matcher matcher)
    {
        byte[]? EndingAfter(ReadOnlySpan<byte> bytes) =>
            matcher.Fork() is var probe && probe.TryAcceptBytes(bytes)
                ? probe.GetEnding(MaxEnding, probe.Depth - loop.Levels)
                : null;
        ReadOnlySpan<byte> kept = answer[start..loop.Cut];
        byte[]? ending = EndingAfter(kept);
        if (ending is null || (loop.Kind == LoopKind.Items && ending.Length > 1))
        {
            _containers.LastOrDefault()?.Excuse();
            return null;
        }

        if (loop.Kind == LoopKind.Text && !(EndingAfter(answer[start..])?.Length >= ending.Length))
        {
            // Within a character the ending shrinks too, and then a later look finds the loop again.
            if (ending.Length > 12)
            {
                _text!.Excuse();
            }

            return null;
        }

        _patience.HasLooped = true;
        return [.. kept, .. ending];
    }

    private ValueSchema? SchemaOf(JsonStep? step)
    {
        var way = new Stack<JsonStep>();
        for (; step is not null; step = step.Parent)
        {
            way.Push(step);
        }

        return way.Aggregate(_schema, (schema, next) => next.IsItem ? schema?.Item(0) : schema?.Member(next.Key!));
    }

    private Loop? FindInItems(ReadOnlySpan<byte> answer, int comma, JsonStep step)
    {
        // Most objects are short, and have only declared keys.
        if (!step.IsItem && comma - step.ContainerStart < MinObjectLength)
        {
            return null;
        }

        int start = step.ContainerStart;
        while (
            _containers is [.., var last]
            && (last.Start > start || (last.Start == start && !last.IsWithin(answer, comma)))
        )
        {
            _containers.RemoveAt(_containers.Count - 1);
        }

        if (_containers.LastOrDefault()?.Start != start)
        {
            _containers.Add(new(start, SchemaOf(step.Parent), _evidence, _patience, _efforts));
        }

        return _containers[^1].FindJunk(answer, comma) is { } junk
            ? new Loop(LoopKind.Items, comma, step.Parent?.Pointer ?? "") { Junk = new() { Items = junk } }
            : null;
    }

    private Loop? FindInText(ReadOnlySpan<byte> answer, int start, JsonPlace place)
    {
        if (_text is null || _text.Start != start || _text.End > answer.Length)
        {
            _text = new TextWatch(start, isJson: _schema is not null, _evidence, _patience, _efforts);
        }

        return _text.FindKept(answer) is { } kept
            ? new Loop(LoopKind.Text, answer.Length, place.Pointer)
            {
                Junk = _schema is null || place.IsInValueString ? new() { Kept = kept } : null,
            }
            : null;
    }

    /// <summary>
    /// Finds values that open one within another without end, each level beginning as an outer one did.
    /// </summary>
    private Loop? FindInNesting(ReadOnlySpan<byte> answer, int bracket, JsonStep innermost)
    {
        List<JsonStep> levels = [];
        for (JsonStep? step = innermost; step is not null; step = step.Parent)
        {
            levels.Add(step);
        }

        if (levels.Count < MinNesting || levels.Count % 4 != 0)
        {
            return null;
        }

        levels.Reverse();
        HashSet<string> openings = [];
        int fresh = 0;
        for (int level = 0; level + 1 < levels.Count; level++)
        {
            string opening = Encoding.UTF8.GetString(
                answer[levels[level].ContainerStart..levels[level + 1].ContainerStart]
            );
            fresh = openings.Add(Item.ShapeOf(opening)) ? level + 1 : fresh;
        }

        bool repeats = levels.Count - fresh >= MinNesting - 4;
        int first = repeats ? fresh : MinNesting - 1;
        Effort effort = _efforts.Between(levels[first].ContainerStart, answer.Length);

        // A level of a tree is often an object and a list.
        bool IsBeyond(int count) => levels.Count > 2 * (1 + Math.Max(_evidence.Times, count));
        bool isLoop =
            (
                (repeats || levels.Count >= MaxUnsureNesting)
                && _patience.EndsUnsure(effort, tokens: 0)
                && IsBeyond(_evidence.LikelyNamed)
            )
            || (
                repeats
                && _patience.EndsSure(effort, isExact: true)
                && IsBeyond(Math.Max(_evidence.Units, _evidence.MostNamed))
            );
        return isLoop
            ? new Loop(LoopKind.Nesting, bracket + 1, levels[first].Parent?.Pointer ?? "")
            {
                Levels = levels.Count - first,
            }
            : null;
    }
}
