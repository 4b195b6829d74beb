using System.Globalization;
using System.Text.RegularExpressions;

namespace Formwork.ModelStore;

/// <summary>Reads the hub's refusals as its own client, huggingface_hub 1.29, does.</summary>
internal static partial class HubErrors
{
    public static bool RefusesToken(HttpResponseMessage response) =>
        (int)response.StatusCode == 401 && !response.Headers.Contains("X-Error-Code");

    /// <summary>The <c>token</c> is what the user knows the one that was sent by, or null if none was.</summary>
    public static ModelStoreException Explain(
        HttpResponseMessage response,
        Uri address,
        bool fromHub,
        string repository,
        string? token
    )
    {
        bool hasToken = token is not null;
        int status = (int)response.StatusCode;
        string host = address.Authority;
        string? Header(string name) =>
            response.Headers.TryGetValues(name, out IEnumerable<string>? values) ? values.First() : null;

        if (status == 429)
        {
            TimeSpan? wait = response.Headers.RetryAfter?.Delta ?? SecondsToReset(Header("RateLimit"));
            string when = wait is { } time
                ? string.Create(CultureInfo.InvariantCulture, $"in {time.TotalSeconds:0} s")
                : "later";
            return new(
                $"{host} is limiting requests. "
                    + $"Try again {when}{(hasToken ? "" : ", or set HF_TOKEN for a higher limit")}."
            )
            {
                IsTransient = true,
                RetryAfter = wait,
            };
        }

        // A file server's refusal is often a signed address that expired, and the next attempt gets a new one.
        if (status is >= 500 or 408 || !fromHub)
        {
            return new($"{host} answered with HTTP {status}. Try again later.") { IsTransient = true };
        }

        return new(
            (Header("X-Error-Code"), status) switch
            {
                ("GatedRepo", _) => $"{repository} is gated. Ask for access on its page on {host}, and "
                    + (
                        hasToken
                            ? $"check that {token} belongs to that account and may read gated repositories."
                            : "sign in with `hf auth login`, or set HF_TOKEN to a token of that account."
                    ),
                ("RevisionNotFound", _) =>
                    $"{host} has no such revision of {repository}. Check the branch, tag or commit.",
                ("EntryNotFound", _) => $"{repository} no longer has the file that it listed. Try again.",
                (_, 401) when Header("X-Error-Message") == "Invalid credentials in Authorization header" =>
                    $"{host} does not accept HF_TOKEN. Make a new token, or unset it for public models.",

                // To someone who is not signed in, the hub answers 401 for a missing repository too.
                ("RepoNotFound", _) or (_, 401 or 404) =>
                    $"{host} has no repository {repository}, or it is private. Check the spelling"
                        + (hasToken ? $", and that {token} may read it." : ", or set HF_TOKEN."),
                _ => $"{host} refused {repository} with HTTP {status}. Check its page there, HF_TOKEN and any proxy.",
            }
        );
    }

    private static TimeSpan? SecondsToReset(string? rateLimit) =>
        Reset().Match(rateLimit ?? "") is { Success: true } match
            ? TimeSpan.FromSeconds(int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture))
            : null;

    // As in "resolvers";r=0;t=55: no requests remain, and the count starts again in 55 seconds.
    [GeneratedRegex(@";\s*r=0\s*;\s*t=([0-9]{1,6})")]
    private static partial Regex Reset();
}
