using System.Text;
using Formwork.Remote.Engines;
using Formwork.Remote.Transport;

namespace Formwork.Remote.Answers;

/// <summary>
/// The probabilities of an enum's values. One answer shows the likeliest tokens only along its own path. A token off
/// that path may start several values, so the model is asked again with just those to choose from. A value that no
/// listed token starts is given the most that it could have, until such a question shows what it has.
/// </summary>
internal sealed class EnumOdds(Engine engine, RemoteFormat format, Question question)
{
    private const int MaxQuestions = 4;

    /// <summary>A smaller share is not worth a question.</summary>
    private const double LeastShare = 0.02;

    private readonly (byte[] Bytes, string Value)[] _spellings =
    [
        .. format.Spellings!.Select(spelling => (Encoding.UTF8.GetBytes(spelling.Key), spelling.Value)),
    ];

    /// <summary>Every value, the likeliest first.</summary>
    public async Task<OptionProbability[]> WeighAsync(
        string answer,
        List<PlacedToken> tokens,
        CancellationToken cancellationToken
    )
    {
        IReadOnlyList<string> values = format.Compiled.Values!;
        List<Share> shares = Split(new Share([.. values], 1), answer, tokens);
        for (
            int asked = 0;
            asked < MaxQuestions
                && shares
                    .Where(share => share.IsWorthAsking && share.Values.Length < values.Count)
                    .MaxBy(share => share.Size)
                    is { } widest;
            asked++
        )
        {
            shares.Remove(widest);
            shares.AddRange(await AskAsync(widest, cancellationToken).ConfigureAwait(false));
        }

        // What is still shared goes to its values as the rest has, or else evenly.
        Dictionary<string, double> known = values.ToDictionary(value => value, _ => 1e-12);
        shares.FindAll(share => share.Values.Length == 1).ForEach(share => known[share.Values[0]] += share.Size);
        Dictionary<string, double> odds = values.ToDictionary(value => value, _ => 0.0);
        foreach (Share share in shares)
        {
            double weight = share.Values.Sum(value => known[value]);
            Array.ForEach(share.Values, value => odds[value] += share.Size * known[value] / weight);
        }

        // A guess may lower the confidence in an answer, but never takes its place.
        HashSet<string> shown = [.. shares.Where(share => share.Guess is null).SelectMany(share => share.Values)];
        double best = shown.Max(value => odds[value]);
        foreach (string value in values.Where(value => !shown.Contains(value)))
        {
            odds[value] = Math.Min(odds[value], 0.99 * best);
        }

        double total = odds.Values.Sum();
        return
        [
            .. odds.Select(option => new OptionProbability(option.Key, option.Value / total))
                .OrderByDescending(option => option.Probability),
        ];
    }

    private async Task<List<Share>> AskAsync(Share share, CancellationToken cancellationToken)
    {
        Question narrower = question with
        {
            Schema = RemoteFormat.Listing(share.Values),
            Sampling = new SamplingOptions { Temperature = 0 },
        };
        try
        {
            List<Piece> pieces = await engine
                .AskAsync(narrower, cancellationToken)
                .Where(piece => piece.Thought.Length == 0)
                .ToListAsync(cancellationToken)
                .ConfigureAwait(false);
            string answer = string.Concat(pieces.Select(piece => piece.Text)).Trim();
            if (format.Spellings!.TryGetValue(answer, out string? value) && share.Values.Contains(value))
            {
                return Split(
                    share,
                    answer,
                    PlacedToken.Place(format, answer, pieces.SelectMany(piece => piece.Tokens))
                );
            }
        }
        catch (Exception fault) when (fault is RefusalException or BrokenReplyException)
        {
            throw new ModelException($"The remote model failed while its options were weighed: {fault.Message}", fault);
        }

        return [share with { IsSettled = true }];
    }

    /// <summary>Divides a share among the tokens of an answer that was chosen from its values.</summary>
    private List<Share> Split(Share whole, string answer, List<PlacedToken> tokens)
    {
        byte[] text = Encoding.UTF8.GetBytes(answer);
        HashSet<string> allowed = [.. whole.Values];
        List<Share> shares = [];
        double left = whole.Size;
        foreach (PlacedToken placed in tokens)
        {
            (int start, int end, TokenChoice choice) = placed;
            Share[] others =
            [
                .. choice
                    .Top.Where(token => !ReferenceEquals(token, choice.Chosen))
                    .Select(token => new Share(
                        Starting([.. text.AsSpan(0, start), .. token.Bytes], allowed),
                        Math.Exp(token.Logprob)
                    ))
                    .Where(other => other.Values.Length > 0),
            ];
            others =
            [
                .. others,
                .. FindUnlisted(text[..end], placed, allowed.Except(others.SelectMany(other => other.Values))),
            ];
            double chosen = Math.Max(Math.Exp(choice.Chosen.Logprob), double.Epsilon);
            double total = chosen + others.Sum(other => other.Size);
            double listed = total * placed.Listed;
            left = whole.Guess?.Start == start ? Math.Min(left, whole.Guess.Worth * listed) : left;
            shares.AddRange(
                others.Select(other =>
                    other with
                    {
                        Size = left * (other.Size / total),
                        IsSettled = other.Values.Length == whole.Values.Length,
                        Guess = other.Guess is null ? null : new(start, left / Math.Max(listed, 1e-300)),
                    }
                )
            );
            left *= chosen / total;
        }

        shares.Add(new Share([format.Spellings![answer]], left));
        return
        [
            .. shares
                .GroupBy(share => string.Join('\0', share.Values))
                .Select(same => same.First() with { Size = same.Sum(share => share.Size) }),
        ];
    }

    /// <summary>
    /// The values that part from an answer within a token, with a rival for each byte that starts one.
    /// </summary>
    private Share[] FindUnlisted(byte[] path, PlacedToken token, IEnumerable<string> candidates)
    {
        HashSet<string> values = [.. candidates];
        values.ExceptWith(Starting(path, values));
        (byte[] Bytes, string Value)[] parting =
        [
            .. _spellings.Where(spelling =>
                values.Contains(spelling.Value)
                && spelling.Bytes.Length > token.Start
                && spelling.Bytes.AsSpan().StartsWith(path.AsSpan(0, token.Start))
            ),
        ];
        int rivals = parting.DistinctBy(spelling => spelling.Bytes[token.Start]).Count();
        return rivals * token.Unlisted > 0
            ?
            [
                new Share([.. parting.Select(spelling => spelling.Value).Distinct()], rivals * token.Unlisted)
                {
                    Guess = new(token.Start, Worth: 0),
                },
            ]
            : [];
    }

    private string[] Starting(byte[] start, HashSet<string> allowed) =>
        [
            .. _spellings
                .Where(spelling => spelling.Bytes.AsSpan().StartsWith(start) && allowed.Contains(spelling.Value))
                .Select(spelling => spelling.Value)
                .Distinct(),
        ];

    /// <summary>
    /// Probability that some values have together. It is settled if asking again would show nothing new.
    /// </summary>
    private sealed record Share(string[] Values, double Size, bool IsSettled = false)
    {
        /// <summary>Null unless its size is only a bound.</summary>
        public Guess? Guess { get; init; }

        public bool IsWorthAsking => !IsSettled && (Values.Length > 1 || Guess is not null) && Size >= LeastShare;
    }

    /// <param name="Start">The byte of the answer at which the values had no listed token.</param>
    /// <param name="Worth">The share that a token there has for each unit of the engine's own probability.</param>
    private sealed record Guess(int Start, double Worth);
}
