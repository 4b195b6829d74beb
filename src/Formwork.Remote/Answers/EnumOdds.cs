using System.Text;
using Formwork.Remote.Engines;
using Formwork.Remote.Transport;

namespace Formwork.Remote.Answers;

/// <summary>
/// The probabilities of an enum's values. One answer shows the likeliest tokens only along its own path. A token off
/// that path may start several values, so the model is asked again with just those to choose from.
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
        foreach ((int start, _, TokenChoice choice) in tokens)
        {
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
            double chosen = Math.Max(Math.Exp(choice.Chosen.Logprob), double.Epsilon);
            double total = chosen + others.Sum(other => other.Size);
            shares.AddRange(
                others.Select(other =>
                    other with
                    {
                        Size = left * (other.Size / total),
                        IsSettled = other.Values.Length == whole.Values.Length,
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
        public bool IsWorthAsking => !IsSettled && Values.Length > 1 && Size >= LeastShare;
    }
}
