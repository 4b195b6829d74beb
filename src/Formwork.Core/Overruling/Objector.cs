using System.Globalization;
using System.Text;
using Formwork.Constraints;
using Formwork.Decoding;
using Formwork.Fields;
using Formwork.Sampling;

namespace Formwork.Overruling;

/// <summary>Weighs what a model would write next, left to itself, against what its answer may have there.</summary>
internal sealed class Objector(AnswerPlan plan, Transcript written)
{
    /// <summary>How many of the likeliest tokens are judged. What the rest hold counts as allowed.</summary>
    private const int MaxJudged = 32;

    /// <summary>Null if nothing was refused that concerns a value.</summary>
    /// <param name="from">A place in the answer.</param>
    /// <param name="path">Bytes that the answer has after that place, or might have.</param>
    /// <param name="logits">The logits after those.</param>
    /// <param name="sampler">The sampler.</param>
    /// <param name="taken">The token that comes next, or null among whole options.</param>
    public Objection? Find(Vantage from, byte[] path, ReadOnlySpan<float> logits, Sampler sampler, int? taken)
    {
        List<Objection> objections = [];
        foreach (
            (int rank, (int token, double probability)) in sampler
                .Rivals(logits, taken, Objection.Most, MaxJudged)
                .Index()
        )
        {
            byte[] bytes = [.. path, .. plan.Table.Vocabulary[token]];
            bool isEnd = bytes.Length == path.Length;
            bool isAllowed =
                !isEnd && (from.Allows(bytes) || (taken is null && AllowsInAnotherCase(from, path, token)));
            if (!isAllowed && Judge(from, bytes, path.Length) is { } objection)
            {
                // The guard is Formwork's own rule, so it is reported whenever it stops the model's likeliest token.
                bool isDecisive = rank == 0 && objection.Field.Cause == OverruleCause.DigitLimit;
                objections.Add(objection with { Share = isDecisive ? 1 : probability });
            }
        }

        return Objection.Join(objections);
    }

    /// <summary>Among whole options, a model that starts "Riverside" has chosen "riverside".</summary>
    private bool AllowsInAnotherCase(Vantage from, byte[] path, int token)
    {
        string text = Encoding.UTF8.GetString(plan.Table.Vocabulary[token]);
        string[] cases =
        [
            text.ToLowerInvariant(),
            text.ToUpperInvariant(),
            CultureInfo.InvariantCulture.TextInfo.ToTitleCase(text.ToLowerInvariant()),
        ];
        return cases.Any(other => from.Allows([.. path, .. Encoding.UTF8.GetBytes(other)]));
    }

    private Objection? Judge(Vantage from, byte[] bytes, int pathLength)
    {
        if (plan.Format.Values is { } values)
        {
            return JudgeBare(Encoding.UTF8.GetString([.. written.Bytes[..from.Length], .. bytes]).Trim(), values);
        }

        int allowed = pathLength;
        while (allowed < bytes.Length && from.Allows(bytes[..(allowed + 1)]))
        {
            allowed++;
        }

        // Only a judged token pays for this copy, and only where the model was in doubt or overruled.
        byte[] text = [.. written.Bytes[..from.Length], .. bytes];
        JsonPlace place = from.Place;
        place.ReadFrom(text.AsSpan(0, from.Length + allowed), from.Length);
        bool isInNumber =
            place is { IsInValue: true, IsInValueString: false } && !char.IsAsciiLetter((char)text[place.ValueStart]);
        bool Allows(char other) => from.Matcher.Lookahead.Allows([.. bytes[..allowed], (byte)other]);
        if (Refusal.Blame(text, from.Length + allowed, place, Allows) is not { } field)
        {
            return null;
        }

        bool isGuarded =
            isInNumber
            && allowed < bytes.Length
            && char.IsAsciiDigit((char)bytes[allowed])
            && IsAtDigitLimit(from.Matcher, bytes[..allowed]);
        return new Objection(
            isGuarded ? field with { Cause = OverruleCause.DigitLimit } : field,
            Share: 0,
            IsInNumber: isInNumber && allowed == 0
        );
    }

    private static bool IsAtDigitLimit(Matcher matcher, byte[] bytes)
    {
        Matcher after = matcher.Fork();
        return after.TryAcceptBytes(bytes) && after.IsAtDigitLimit;
    }

    /// <summary>A bare answer has no spelling to keep to, so its case and what follows it do not count.</summary>
    private static Objection? JudgeBare(string wanted, IReadOnlyList<string> values) =>
        values.Any(value =>
            value.StartsWith(wanted, StringComparison.OrdinalIgnoreCase)
            || (
                wanted.StartsWith(value, StringComparison.OrdinalIgnoreCase)
                && !char.IsLetterOrDigit(wanted[value.Length])
            )
        )
            ? null
            : new Objection(new("", OverruleCause.Schema) { Wanted = wanted }, Share: 0);
}

/// <summary>A place in an answer from which tokens are judged.</summary>
/// <param name="Length">The bytes before it.</param>
/// <param name="Place">Where that is in the document.</param>
/// <param name="Matcher">The grammar there.</param>
/// <param name="KeepsQuotes">Whether bytes keep the rule for quotes, where that can be asked.</param>
internal sealed record Vantage(int Length, JsonPlace Place, Matcher Matcher, Func<byte[], bool>? KeepsQuotes = null)
{
    public bool Allows(byte[] bytes) => Matcher.Lookahead.Allows(bytes) && KeepsQuotes?.Invoke(bytes) != false;
}
