using System.Text.RegularExpressions;

namespace Formwork.Grounding;

/// <summary>Finds the web addresses in what a user wrote.</summary>
internal static partial class PromptUrls
{
    private const int MaxCount = 20;

    /// <exception cref="RequestException">There are too many.</exception>
    public static string[] Find(IEnumerable<Message> messages)
    {
        string[] urls =
        [
            .. messages
                .Where(message => message.Role == Role.User)
                .SelectMany(message => Url().Matches(message.Text))
                .Select(match => match.Value.TrimEnd('.', ',', ';', ':', '!', '?', '\'', '*'))
                .Distinct()
                .Take(MaxCount + 1),
        ];
        return urls.Length <= MaxCount
            ? urls
            : throw new RequestException(
                RequestField.UrlContext,
                $"The prompt has over {MaxCount} URLs, which is the most that are read. Ask about fewer at a time."
            );
    }

    public static string Remove(string text) => Url().Replace(text, " ");

    // Brackets belong to an address only in pairs, as in a Wikipedia title or around an IPv6 host. Kana that
    // follow a Latin letter or a digit are the sentence going on.
    [GeneratedRegex(
        """https?://(\[[0-9a-f:.]+\])?((?!(?<=[a-z0-9])[ぁ-ゖ])[^\s<>"`()\[\]“”‘’«»、。，；！？（）「」『』]|\([^\s()]*\))*""",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Url();
}
