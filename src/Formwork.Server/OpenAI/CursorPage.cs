using Formwork.Server.Wire;

namespace Formwork.Server.OpenAI;

/// <summary>A page of one of OpenAI's lists, by the parameters <c>order</c>, <c>after</c> and <c>limit</c>.</summary>
internal static class CursorPage
{
    public static Dictionary<string, object?> Of<T>(
        HttpRequest request,
        IEnumerable<T> oldestFirst,
        Func<T, string> idOf,
        Func<T, object> describe,
        int usualSize = 20
    )
    {
        IEnumerable<T> items = request.Parameter("order") == "asc" ? oldestFirst : oldestFirst.Reverse();
        if (request.Parameter("after") is { } after)
        {
            items = items.SkipWhile(item => idOf(item) != after).Skip(1);
        }

        int size = (int)Math.Clamp(Http.Count(request.Parameter("limit"), "limit") ?? usualSize, 1, 10_000);
        T[] found = [.. items.Take(size + 1)];
        T[] page = [.. found.Take(size)];
        return new()
        {
            ["object"] = "list",
            ["data"] = page.Select(describe),
            ["first_id"] = page.Select(idOf).FirstOrDefault(),
            ["last_id"] = page.Select(idOf).LastOrDefault(),
            ["has_more"] = found.Length > size,
        };
    }
}
