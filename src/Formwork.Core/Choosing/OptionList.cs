using System.Text;
using System.Text.RegularExpressions;
using Formwork.Decoding;

namespace Formwork.Choosing;

/// <summary>
/// The values that may come at one place of an answer, in a model's tokens. It never changes once built.
/// </summary>
internal sealed partial class OptionList
{
    /// <summary>The longest list that is scored as whole options. A longer one is written token by token.</summary>
    public const int MaxCount = 256;

    /// <summary>
    /// The most tokens that an option may have for its list to be scored. One reading must fit any batch.
    /// </summary>
    private const int MaxTokens = 96;

    private OptionList() { }

    /// <summary>The options as <see cref="OptionProbability"/> names them.</summary>
    public required string[] Values { get; init; }

    /// <summary>The tokens that come first whichever option is taken.</summary>
    public required int[] Common { get; init; }

    /// <summary>
    /// Each option's tokens after those. A closing quote is left out: the model writes it as one token with what
    /// follows.
    /// </summary>
    public required int[][] Tails { get; init; }

    /// <summary>The tokens by which the options are scored.</summary>
    public required OptionTrie Trie { get; init; }

    public required bool IsBare { get; init; }

    /// <summary>Whether the model was not shown the options.</summary>
    public required bool IsHidden { get; init; }

    /// <summary>The most tokens that scoring or writing an option adds to an answer.</summary>
    public required int Longest { get; init; }

    public bool HasNull => !IsBare && Values.Contains("null");

    /// <summary>Null if the model cannot spell an option, or one is too long.</summary>
    /// <param name="before">The forced text between the settled tokens and the options.</param>
    /// <param name="options">The bytes that finish the value.</param>
    /// <param name="kind">How they are written.</param>
    /// <param name="isHidden">Whether the model was not shown them, and so cannot know how they are spelled.</param>
    /// <param name="table">The model's tokens.</param>
    public static OptionList? From(
        byte[] before,
        IReadOnlyList<byte[]> options,
        OptionKind kind,
        bool isHidden,
        TokenTable table
    )
    {
        bool isBare = kind == OptionKind.Bare;

        string[] whole = [.. options.Select(option => Encoding.UTF8.GetString(option))];
        string[] written = [.. whole.Select(text => !isBare && text[^1] == '"' ? text[..^1] : text)];
        string[] scored =
            isHidden && written.Select(AsWords).Distinct().ToArray() is var words && words.Length == written.Length
                ? words
                : written;
        // A model that copies an identifier from its input spells it as it is.
        int[] respelled = [.. Enumerable.Range(0, written.Length).Where(option => scored[option] != written[option])];
        scored = respelled.Length == 0 ? written : [.. scored, .. respelled.Select(option => written[option])];
        int[][] tokens =
        [
            .. written
                .Concat(scored == written ? [] : scored)
                // The forced text may start in the middle of a character, so it stays bytes.
                .Select(text => table.Tokenizer.EncodePiece([.. before, .. Encoding.UTF8.GetBytes(text)])!),
        ];
        if (tokens.Contains(null))
        {
            return null;
        }

        int common = tokens.Min(option => option.AsSpan().CommonPrefixLength(tokens[0]));
        int[][] tails = [.. tokens.Select(option => option[common..])];
        bool[] needsEnd =
        [
            .. scored.Select(text =>
                scored.Any(other => other.Length > text.Length && other.StartsWith(text, StringComparison.Ordinal))
            ),
        ];
        return tails.Any(tail => tail.Length > MaxTokens)
            ? null
            : new OptionList
            {
                Values = kind == OptionKind.RestOfString ? [.. whole.Select(rest => '"' + rest)] : whole,
                Common = tokens[0][..common],
                Tails = tails[..written.Length],
                Trie = new OptionTrie(tails[^scored.Length..], needsEnd, respelled),
                IsBare = isBare,
                IsHidden = isHidden,
                Longest = tokens.Max(option => option.Length),
            };
    }

    /// <summary>
    /// An identifier as a person would write it: <c>card_arrival</c>, <c>cardArrival</c> and <c>CARD_ARRIVAL</c> are
    /// all "card arrival".
    /// </summary>
    public static string AsWords(string name) =>
        name.Contains(' ') || !Joint().IsMatch(name) ? name : Joint().Replace(name, " ").ToLowerInvariant();

    [GeneratedRegex(@"_+|(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex Joint();
}

internal enum OptionKind
{
    /// <summary>Whole JSON values.</summary>
    Value,

    /// <summary>What follows a string's opening quote.</summary>
    RestOfString,

    /// <summary>Whole answers without quotes.</summary>
    Bare,
}
