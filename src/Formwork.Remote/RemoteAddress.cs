using System.Text.RegularExpressions;
using Formwork.Remote.Engines;

namespace Formwork.Remote;

/// <summary>One server, as <c>[ENGINE+]http[s]://HOST[:PORT][/PATH][#MODEL]</c> names it.</summary>
/// <param name="Root">Its URL without the API's own path, and without a closing slash.</param>
/// <param name="Api">The path that was given after the root, such as <c>/v1</c>, or else empty.</param>
/// <param name="Kind">Null where it must be detected.</param>
/// <param name="Model">Null where the server's only model is meant.</param>
internal sealed partial record RemoteAddress(string Root, string Api, EngineKind? Kind, string? Model)
{
    private const int MaxServers = 256;

    public bool IsGoogle => new Uri(Root) is { Scheme: "https", Host: "generativelanguage.googleapis.com" };

    public static bool Starts(string text) => Start().IsMatch(text);

    /// <summary>Reads URLs with commas between them. An engine or a model that one names holds for all.</summary>
    /// <exception cref="ModelException">One is malformed, or they disagree.</exception>
    public static RemoteAddress[] ParseAll(string list)
    {
        RemoteAddress[] all =
        [
            .. list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(Parse),
        ];
        EngineKind?[] kinds = [.. all.Select(address => address.Kind).Where(kind => kind is not null).Distinct()];
        string[] models = [.. all.Select(address => address.Model).OfType<string>().Distinct()];
        return kinds.Length > 1 || models.Length > 1
                ? throw new ModelException(
                    "The URLs name different engines or models. Servers that share the load must run the same."
                )
            : all.Length > MaxServers
                ? throw new ModelException(
                    $"There are {all.Length} URLs, and at most {MaxServers} are taken. "
                        + "Put a load balancer in front of them."
                )
            :
            [
                .. all.Select(address =>
                        address with
                        {
                            Kind = kinds.FirstOrDefault(),
                            Model = models.FirstOrDefault(),
                        }
                    )
                    .DistinctBy(address => address.Root),
            ];
    }

    // No error here quotes the URL, which may hold a secret.
    private static RemoteAddress Parse(string text, int index)
    {
        Group engine = Start().Match(text).Groups["engine"];
        if (
            !Starts(text)
            || !Uri.TryCreate(text[(engine.Success ? engine.Length + 1 : 0)..], UriKind.Absolute, out Uri? url)
        )
        {
            throw new ModelException(
                $"Model URL {index + 1} is malformed. "
                    + "Write one such as http://localhost:8000, with commas between several."
            );
        }

        if (url.UserInfo.Length > 0 || url.Query.Length > 0)
        {
            throw new ModelException(
                $"Model URL {index + 1} has a password or a query, which logs would show. "
                    + $"Remove it, and put the key in {RemoteOptions.KeyVariable}."
            );
        }

        GroupCollection path = ApiPath().Match(url.AbsolutePath.TrimEnd('/')).Groups;
        string? model =
            url.Fragment.Length > 1 ? url.Fragment[1..]
            : path["model"].Success ? path["model"].Value
            : null;
        var address = new RemoteAddress(
            url.GetLeftPart(UriPartial.Authority) + path["root"].Value,
            path["api"].Value,
            null,
            model is null ? null : Uri.UnescapeDataString(model)
        );
        bool isGemini =
            !address.Api.EndsWith("/openai", StringComparison.Ordinal)
            && (address.IsGoogle || path["model"].Success || address.Api is "/v1beta" or "/v1alpha");
        return address with
        {
            Kind =
                engine.Success ? KindOf(engine.Value)
                : isGemini ? EngineKind.Gemini
                : null,
        };
    }

    private static EngineKind KindOf(string name) =>
        EngineKind.All.FirstOrDefault(kind => kind.Word.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new ModelException(
            $"There is no engine '{name}'. "
                + $"Before the URL's +, write one of {string.Join(", ", EngineKind.All.Select(kind => kind.Word))}."
        );

    [GeneratedRegex(@"^\s*(?:(?<engine>[a-z.-]{1,20})\+)?https?://", RegexOptions.IgnoreCase)]
    private static partial Regex Start();

    [GeneratedRegex(
        @"^(?<root>.*?)(?:(?<api>/v\d(?:beta|alpha)?(?:/openai)?)(?:/chat/completions|/models(?:/(?<model>[^/:]+)(?::\w+)?)?)?|/api(?:/chat)?)?\z"
    )]
    private static partial Regex ApiPath();
}
