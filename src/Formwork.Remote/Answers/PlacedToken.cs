using System.Text;
using Formwork.Constraints;

namespace Formwork.Remote.Answers;

/// <summary>
/// One of an engine's tokens, its bytes in the answer, and its probability among those that the format allowed there.
/// </summary>
internal sealed record PlacedToken(int Start, int End, TokenChoice Choice)
{
    /// <summary>
    /// How many bytes may lie between two tokens. An engine reports none for some, such as the start of a character.
    /// </summary>
    private const int MaxGap = 16;

    /// <summary>
    /// The probability that the listed tokens which the format allows have together, as the engine gave it.
    /// </summary>
    public double Listed { get; private init; }

    /// <summary>
    /// The most that one rival can have which the engine did not list, on the scale of <see cref="Choice"/>. Engines
    /// list the likeliest tokens before their grammar, and then none of them need be allowed.
    /// </summary>
    public double Unlisted { get; private init; }

    /// <summary>Its log probability, with such a rival counted.</summary>
    public double CautiousLogprob => Choice.Chosen.Logprob - Math.Log(1 + Unlisted);

    /// <summary>
    /// Finds tokens in a valid answer. Those that are no part of it, such as an end token, are left out.
    /// </summary>
    public static List<PlacedToken> Place(RemoteFormat format, string answer, IEnumerable<TokenChoice> tokens)
    {
        byte[] text = Encoding.UTF8.GetBytes(answer);
        Matcher matcher = format.CreateMatcher();
        Matcher probe = matcher.Fork();
        List<PlacedToken> placed = [];
        int position = 0;
        foreach (TokenChoice token in tokens)
        {
            TokenLogprob Trimmed(TokenLogprob given) =>
                position > 0 ? given : given with { Bytes = given.Bytes.AsSpan().TrimStart(" \t\r\n"u8).ToArray() };
            TokenLogprob chosen = Trimmed(token.Chosen);
            ReadOnlySpan<byte> rest = text.AsSpan(position);

            // The last token may run on into whitespace.
            int length = chosen.Bytes.AsSpan().StartsWith(rest) ? rest.Length : chosen.Bytes.Length;
            int gap = rest[..Math.Min(rest.Length, length + MaxGap)].IndexOf(chosen.Bytes.AsSpan(0, length));
            if (length == 0 || gap < 0)
            {
                continue;
            }

            matcher.TryAcceptBytes(rest[..gap]);
            TokenLogprob[] allowed =
            [
                chosen,
                .. token
                    .Top.Where(other => !other.Bytes.AsSpan().SequenceEqual(token.Chosen.Bytes))
                    .Select(Trimmed)
                    .Where(other =>
                    {
                        probe.Restore(matcher);
                        return other.Bytes.Length > 0 && probe.TryAcceptBytes(other.Bytes);
                    }),
            ];
            TokenChoice choice = Normalize(allowed);
            bool isForced = matcher.GetForcedBytes().AsSpan().StartsWith(rest.Slice(gap, length));
            placed.Add(
                new PlacedToken(position + gap, position + gap + length, choice)
                {
                    Listed = allowed.Sum(each => Math.Exp(each.Logprob)),
                    Unlisted = isForced ? 0 : Math.Exp(choice.Chosen.Logprob) * RivalOdds(token),
                }
            );
            matcher.TryAcceptBytes(rest.Slice(gap, length));
            position += gap + length;
        }

        return placed;
    }

    /// <summary>
    /// An unlisted token's odds against the chosen one, at most. It is no likelier than any that was listed or chosen,
    /// nor than what they leave.
    /// </summary>
    private static double RivalOdds(TokenChoice token)
    {
        double[] known =
        [
            .. token
                .Top.Where(other => !other.Bytes.AsSpan().SequenceEqual(token.Chosen.Bytes))
                .Append(token.Chosen)
                .Select(each => each.Logprob),
        ];
        double left = 1 - known.Sum(Math.Exp);
        return left < 1e-9 ? 0 : Math.Exp(Math.Min(known.Min(), Math.Log(left)) - token.Chosen.Logprob);
    }

    private static TokenChoice Normalize(TokenLogprob[] allowed)
    {
        double most = allowed.Max(token => token.Logprob);
        double total = most + Math.Log(allowed.Sum(token => Math.Exp(token.Logprob - most)));
        TokenLogprob[] shares = Array.ConvertAll(allowed, token =>
            token with
            {
                Logprob = Math.Min(token.Logprob - total, 0),
            }
        );
        return new TokenChoice(shares[0], [.. shares.OrderByDescending(token => token.Logprob)]);
    }
}
