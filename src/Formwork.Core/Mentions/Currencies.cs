using System.Text.RegularExpressions;

namespace Formwork.Mentions;

/// <summary>Finds the currencies that stand beside a text's amounts, and gives each by its ISO 4217 code.</summary>
internal static partial class Currencies
{
    private const string Signs = "$€£¥₹₩";

    private static readonly string[] Codes = ["USD", "EUR", "GBP", "JPY", "INR", "KRW"];

    public static List<Mention> Find(string text) =>
        [
            .. BesideAmount()
                .Matches(text)
                .Select(match => new Mention(
                    match.Index,
                    match.Index + match.Length,
                    match.Length == 1 ? Codes[Signs.IndexOf(match.Value[0])] : match.Value
                )),
        ];

    /// <summary>Whether a sign or a code stands right before a place.</summary>
    public static bool IsBefore(string text, int place) =>
        text.AsSpan(0, place).TrimEnd(" (") is [.., char last] && Signs.Contains(last);

    [GeneratedRegex(
        @"(?:[$€£¥₹₩]|\b[A-Z]{3})(?= ?\(?[0-9][0-9.,]*[0-9]{2})|(?<=[0-9] ?)[$€£¥₹₩]|(?<=[.,][0-9]{2} )[A-Z]{3}\b"
    )]
    private static partial Regex BesideAmount();
}
