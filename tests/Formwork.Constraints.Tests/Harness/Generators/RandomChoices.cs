namespace Formwork.Constraints.Tests.Harness;

/// <summary>Short forms for drawing from a seeded <see cref="Random"/>.</summary>
internal static class RandomChoices
{
    public static T Pick<T>(this Random random, params IReadOnlyList<T> items) => items[random.Next(items.Count)];

    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    /// <summary>From <paramref name="fewest"/> to <paramref name="most"/> items, inclusive.</summary>
    public static T[] Several<T>(this Random random, int fewest, int most, Func<T> item) =>
        [.. Enumerable.Range(0, random.Next(fewest, most + 1)).Select(_ => item())];
}
