using System.Text;
using Formwork.Formats;

namespace Formwork.Looping;

/// <summary>
/// Looks for a loop in one string, or in a plain answer: clauses that keep coming back, or any bytes over and over.
/// </summary>
internal sealed class TextWatch(int start, bool isJson, RepeatEvidence evidence, Patience patience, EffortLog efforts)
{
    /// <summary>In bytes. A longer unit has clauses.</summary>
    private const int MaxPeriod = 256;

    private const int MinCopies = 4;

    /// <summary>
    /// The tokens that a model that hesitates may repeat: more than a ruled line or a round number has.
    /// </summary>
    private const int UnsureTokens = 24;

    /// <summary>The bytes between looks for a period.</summary>
    private const int Interval = 8;

    /// <summary>So many bytes with no more than so many different words say nothing, in whatever order.</summary>
    private const int BabbleLength = 256,
        BabbleWords = 8;

    private readonly ItemRun _clauses = new(evidence, patience);
    private int _clauseStart = start;
    private int _read = start;
    private int _nextLook = start + Interval;
    private int _nextBabble;
    private int _excused = start;

    public int Start { get; } = start;

    /// <summary>Where the answer went on when it was last read.</summary>
    public int End => _read;

    /// <summary>Starts afresh, where the schema has demanded the repeats so far.</summary>
    public void Excuse()
    {
        _clauses.Excuse();
        _excused = _read;
    }

    /// <summary>If an answer ends in a loop within this text, what comes before its junk. Otherwise null.</summary>
    public string? FindKept(ReadOnlySpan<byte> answer)
    {
        int? keep =
            ReadClauses(answer) && _clauses.FindJunk() is { } junk ? _clauses.StartOfTail(junk) ?? answer.Length : null;
        if (keep is null && answer.Length >= _nextLook)
        {
            keep = FindPeriod(answer);
        }

        if (keep is null && answer.Length >= Math.Max(_nextBabble, _excused + BabbleLength))
        {
            _nextBabble = answer.Length + (BabbleLength / 4);
            keep = FindBabble(answer);
        }

        return keep is int end ? Decode(answer[Start..end]).TrimEnd().TrimEnd(',', ';') : null;
    }

    private static bool IsInWord(byte next) => char.IsAsciiLetterOrDigit((char)next) || next >= 0x80;

    /// <summary>The text of some bytes that start with a character, without a last one that is not whole.</summary>
    private string Decode(ReadOnlySpan<byte> bytes)
    {
        int whole = 0;
        for (int next = 0; next <= bytes.Length; next += LengthOfFirst(bytes[next..]))
        {
            whole = next;
        }

        return isJson ? JsonText.Unescape(bytes[..whole]) : Encoding.UTF8.GetString(bytes[..whole]);
    }

    private int LengthOfFirst(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [(byte)'\\', (byte)'u', (byte)'d' or (byte)'D', var high, ..] when isJson && "89abAB"u8.Contains(high) =>
                12,
            [(byte)'\\', (byte)'u', ..] when isJson => 6,
            [(byte)'\\', ..] when isJson => 2,
            [>= 0xF0, ..] => 4,
            [>= 0xE0, ..] => 3,
            [>= 0xC0, ..] => 2,
            _ => 1,
        };

    private bool EndsClause(ReadOnlySpan<byte> text) =>
        text is [.., (byte)'\n'] or [.., (byte)',' or (byte)';' or (byte)'!' or (byte)'?', (byte)' ']
        || text is [.., not (>= (byte)'0' and <= (byte)'9'), (byte)'.', (byte)' ']
        || (isJson && text.EndsWith("\\n"u8))
        || text.EndsWith("。"u8)
        || text.EndsWith("，"u8);

    /// <summary>False if no clause has ended since the last call.</summary>
    private bool ReadClauses(ReadOnlySpan<byte> answer)
    {
        bool hasEnded = false;
        while (_read < answer.Length)
        {
            ReadOnlySpan<byte> clause = answer[_clauseStart..++_read];
            if (EndsClause(clause))
            {
                // A blank line or a lone bracket belongs to the layout.
                ReadOnlySpan<byte> words = isJson && clause.EndsWith("\\n"u8) ? clause[..^2] : clause;
                if (Item.OfText(words) is var item && item.Identity.Any(char.IsLetterOrDigit))
                {
                    _clauses.Add(item, _clauseStart, efforts.Between(_clauseStart, _read), closing: 0);
                    hasEnded = true;
                }

                _clauseStart = _read;
            }
        }

        return hasEnded;
    }

    /// <summary>If the text ends in a loop of the same bytes, where its junk starts.</summary>
    private int? FindPeriod(ReadOnlySpan<byte> answer)
    {
        int covered = 0;
        for (int period = 1; period <= Math.Min(MaxPeriod, (answer.Length - _excused) / MinCopies); period++)
        {
            // Within a run that has been judged, a longer period is only a multiple of the shorter one.
            if (2 * period <= covered)
            {
                continue;
            }

            int first = answer.Length - period;
            while (first > _excused && answer[first - 1] == answer[first - 1 + period])
            {
                first--;
            }

            if (answer.Length - first >= MinCopies * period)
            {
                covered = answer.Length - first;
                if (
                    CountCalledFor(answer[first..], period, efforts.Between(first + period, answer.Length))
                    is int copies
                )
                {
                    return EndOfWord(answer, first + (copies * period), period);
                }
            }
        }

        // A long run that is called for is read again less often, so that the time does not grow with its square.
        _nextLook = answer.Length + Math.Max(Interval, covered / 16);
        return null;
    }

    /// <summary>
    /// If a model that hesitates keeps going back to a few words, where the last stretch of them starts.
    /// </summary>
    private int? FindBabble(ReadOnlySpan<byte> answer)
    {
        int first = answer.Length - BabbleLength;
        if (!patience.EndsUnsure(efforts.Between(first, answer.Length), UnsureTokens))
        {
            return null;
        }

        string text = Encoding.UTF8.GetString(answer[first..]).Trim('\uFFFD');
        string[] words = [.. RepeatEvidence.WordsOf(text).Skip(1).SkipLast(1)];
        if (
            words.Distinct().Count() > BabbleWords
            || words.Count(word => char.IsLetter(word[0])) < 3 * BabbleWords
            || evidence.Has(text)
        )
        {
            return null;
        }

        // They may be labels: one for each word of the input, or as many as were asked for.
        int labels = Math.Max(evidence.WordCount, Math.Max(evidence.Times, evidence.MostNamed));
        int written = RepeatEvidence.WordsOf(Encoding.UTF8.GetString(answer[Start..])).Count();
        return written > labels * words.Distinct().Count()
            ? EndOfWord(answer, Math.Max(first, Start + 1), BabbleWords)
            : null;
    }

    /// <summary>The copies of a run that stand, or null if it is no loop.</summary>
    private int? CountCalledFor(ReadOnlySpan<byte> run, int period, Effort effort)
    {
        bool isUnsure = patience.EndsUnsure(effort, UnsureTokens);
        if (!isUnsure && !patience.EndsSure(effort, isExact: true))
        {
            return null;
        }

        // A copy may begin and end within a word.
        string text = Encoding.UTF8.GetString(run).Trim('\uFFFD');
        text = isJson ? text.Replace("\\n", "\n", StringComparison.Ordinal) : text;
        string[] words = [.. RepeatEvidence.WordsOf(text[..Math.Min(text.Length, 3 * period)]).Skip(1).SkipLast(1)];
        int inInput = isUnsure && !words.Any(word => char.IsLetter(word[0])) ? 0 : evidence.LikelyCopiesOf(words);
        int named = isUnsure ? evidence.LikelyNamed : evidence.MostNamed;
        int kept = Math.Max(1, Math.Max(inInput, evidence.Times));

        // The text before a run may happen to end as a copy does.
        int copies = (run.Length / period) - 1;
        return copies > Math.Max(kept, named) && (isUnsure || copies > evidence.Units) && !evidence.Has(text)
            ? kept
            : null;
    }

    private static int EndOfWord(ReadOnlySpan<byte> answer, int index, int period)
    {
        int end = index;
        while (end < index + period && IsInWord(answer[end - 1]) && IsInWord(answer[end]))
        {
            end++;
        }

        return end < index + period ? end : index;
    }
}
